"""The workbook layout of the R package defineR, and of the SAS macros that it follows.

Start with `reading`, which turns the sheets into our tables. `workbook` finds the sheets and the
definitions that rows point to, `origins` reads origins, and `analysis` reads analysis results.
"""
