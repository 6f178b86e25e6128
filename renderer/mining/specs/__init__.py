"""What the sponsor says about the study, in any number of specs.

`load` reads one spec, and `combine` joins several. `overlay` lays the result over the mined facts,
and `study_parts` adds what belongs to no dataset.
"""
