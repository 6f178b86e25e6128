"""Value-level metadata from CDISC's SDTM Dataset Specializations, for `specialize`.

`selection` chooses the specializations that apply to a study, and `rows` makes rows of them.
"""
