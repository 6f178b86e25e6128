"""The six tables: their columns, and reading and writing them as CSV files or a workbook.

`columns` declares every column once. `reading` turns rows into a study, and `writing` does the
reverse. `editing` changes stored tables in place, with `xlsx` for workbooks.
"""
