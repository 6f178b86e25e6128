"""What CDISC publishes: guides, terminology, naming conventions and specializations.

Start with `selection`, which chooses a study's guides and terminology from the standards `folder`.
`guidance` says what the guides know about one dataset, and `naming` and `domains` have the
conventions that apply without a guide. `library` and `nci` download.
"""
