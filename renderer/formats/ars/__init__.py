"""Reporting events of CDISC's Analysis Results Standard, as analysis results metadata.

Start with `displays`, which turns outputs into displays and analyses into results. `event` reads
the file, `selection` turns its conditions into where clauses, and `code` finds the program code.
"""
