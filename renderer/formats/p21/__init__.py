"""Pinnacle 21's specification workbooks."""
