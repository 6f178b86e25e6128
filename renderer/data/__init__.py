"""Reading datasets, and asking what is in them.

Start with `folder`, which reads each file into a `frame.Frame` with the reader for its format.
`profile` describes one column, and `selection` applies a where clause.
"""
