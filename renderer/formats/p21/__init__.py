"""Pinnacle 21's workbook. `layout` declares its sheets; start with `reading` or `writing`."""
