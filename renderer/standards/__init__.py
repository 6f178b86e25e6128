"""What CDISC publishes: naming conventions, terminology and specializations.

`naming` and `domains` have the conventions. `terminology_files` reads terminology, and `library` is
the client of the CDISC Library.
"""
