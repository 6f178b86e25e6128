"""The `refresh` command, which corrects a finished define for a new data cut.

Start in `command`. `comparison` reads the data and makes a `Plan`, with the help of `sizes`,
`new_terms`, `new_rows` and `stale_rows`. `table_edits` enters the plan in the user's tables.
"""
