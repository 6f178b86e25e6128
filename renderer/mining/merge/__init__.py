"""How the user's edits are kept when a study is mined again.

The merge compares three versions of each cell: the baseline (what was mined last time), the
user's tables, and what is mined now. It works on text and not on a `Study`, because that keeps
exactly what the user typed, including cells that we cannot read.

Start with `apply.merge_into_tables`. The decisions are in `three_way`.
"""
