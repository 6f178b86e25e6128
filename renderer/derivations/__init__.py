"""Origins and methods, tested against the records.

`joins` finds the records that belong together, and `comparison` compares a variable with what it
should be. On these two, `proving` finds origins for `mine`, from the copies in `copies` and the
formulas in `formulas`. `verifying` tests the origins and methods that a define states.
"""
