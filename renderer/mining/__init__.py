"""From datasets and specs to tables, for the `mine` command.

Start with `study`, which calls `datasets` for each file. `value_level` makes the value-level rows,
and `codelists` the codelists. `specs` reads what the sponsor says, and `merge` keeps the user's
edits when the tables exist already.
"""
