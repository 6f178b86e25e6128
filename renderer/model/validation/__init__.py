"""What must hold for a study to become a valid define.xml, told at the cell that breaks it.

An error is what the schema would refuse, or a name that points nowhere. A warning is a gap
that the schema lets through.
"""

from renderer.model.defaults import with_defaults
from renderer.model.language import undeclared_language
from renderer.model.problems import Problem
from renderer.model.study import Study
from renderer.model.validation import contents, gaps, references, repeats

_VALIDATORS = (*gaps.ALL, *contents.ALL, *references.ALL, *repeats.ALL, undeclared_language)


def validate(study: Study) -> list[Problem]:
    return validate_filled(with_defaults(study), study.problems)


def validate_filled(study: Study, known: tuple[Problem, ...]) -> list[Problem]:
    """`known` and the problems of a study whose defaults are filled in."""
    # A cell that could not be read is blank by now, which is not worth a second message.
    told = {p.place for p in known if p.severity == "error" and p.place.column}
    return [
        *known,
        *(p for validator in _VALIDATORS for p in validator(study) if p.place not in told),
    ]
