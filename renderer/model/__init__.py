"""The study and its records, where clauses, defaults, OIDs and validation. No file is touched here.

Start with `records` and `study`. `problems` has the messages that every other package reports.
"""
