"""What is left for people to fill in.

`gaps` counts it for the end of a run. `decisions` groups it into one row for each decision, with
the usual origins from `suggestions`. `layout` has the columns of the file that `writing` writes.
"""
