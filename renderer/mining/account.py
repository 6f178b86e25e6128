"""What is left for people to fill in, since data cannot tell it."""

from collections.abc import Iterator

from renderer.model.problems import NOWHERE, Problem, counted, note, some_of
from renderer.model.study import Study
from renderer.model.validation.gaps import lacks_origin


def left_to_do(study: Study) -> Iterator[Problem]:
    variables = {f"{v.dataset}.{v.name}": v for v in study.variables}
    derived = [i for i in study.items if any(o.type == "Derived" for o in i.origins)]
    dictionaries = (codelist.dictionary for codelist in study.codelists if codelist.dictionary)
    header = {"study_name": study.name, "study_description": study.description}
    gaps = {
        ("", "attribute"): [name for name, value in header.items() if not value],
        ("the label of", "dataset"): [d.name for d in study.datasets if not d.label],
        ("the class of", "dataset"): [d.name for d in study.datasets if not d.dataset_class],
        ("the keys of", "dataset"): [d.name for d in study.datasets if not study.keys_of(d)],
        ("the label of", "variable"): [name for name, v in variables.items() if not v.label],
        ("the origin of", "variable"): [n for n, v in variables.items() if lacks_origin(study, v)],
        ("the method of", "derived item"): [
            f"{item.dataset}.{item.name or getattr(item, 'variable', '')}"
            for item in derived
            if not item.method
        ],
        ("a comment on why there is no data in", "item"): [
            *(d.name for d in study.datasets if d.has_no_data and not d.comment),
            *(name for name, v in variables.items() if v.has_no_data and not v.comment),
        ],
        ("the version of", "term source"): list({d.name: 0 for d in dictionaries if not d.version}),
    }
    for (what, noun), names in gaps.items():
        if names:
            which = (
                f"{counted(len(names), noun)}: {some_of(names, 4)}"
                if names[2:]
                else " and ".join(names)
            )
            yield note(NOWHERE, " ".join(filter(None, ("left to fill in:", what, which))))
