"""Reading and changing an .xlsx file part by part, so that the user's extras stay.

Start with `editing`. `pointers` moves everything that refers to a row when rows are inserted.
"""
