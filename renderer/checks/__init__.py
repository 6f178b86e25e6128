"""The rules of the `check` command, and the reports.

A rule is a function under `@checks`: in `metadata` if it needs only the define, and in `data` if it
needs the datasets. `catalogue` lists the rules, and `findings` turns what they yield into findings.
"""
