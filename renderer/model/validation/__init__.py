"""What a study needs to become a valid define.xml.

An error is something that the schema would refuse, or a name that points nowhere. A warning is a
gap that the schema lets through. Each module lists its validators in `ALL`.
"""

from renderer.model.defaults import with_defaults
from renderer.model.language import undeclared_language
from renderer.model.problems import Problem
from renderer.model.study import Study
from renderer.model.validation import allowed_values, duplicates, references, required

_VALIDATORS = (
    *required.ALL,
    *allowed_values.ALL,
    *references.ALL,
    *duplicates.ALL,
    undeclared_language,
)


def validate(study: Study) -> list[Problem]:
    return validate_filled(with_defaults(study), study.problems)


def validate_filled(study: Study, known: tuple[Problem, ...]) -> list[Problem]:
    """Return `known`, and the problems of a study whose defaults are filled in."""
    # A cell that could not be read is blank by now, which is not worth a second message.
    unreadable = {p.place for p in known if p.severity == "error" and p.place.column}
    problems = list(known)
    for validator in _VALIDATORS:
        problems.extend(problem for problem in validator(study) if problem.place not in unreadable)
    return problems
