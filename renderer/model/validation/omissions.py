"""What a person still has to fill in. A render, `check` and `mine` all ask here."""

from collections.abc import Iterator

from renderer.model.records import Codelist, Dataset, Item, Standard, Value, Variable
from renderer.model.study import Study


def standards_without_version(study: Study) -> list[Standard]:
    return [standard for standard in study.standards if not standard.version]


def datasets_without_label(study: Study) -> list[Dataset]:
    return [dataset for dataset in study.datasets if not dataset.label]


def datasets_without_class(study: Study) -> list[Dataset]:
    return [dataset for dataset in study.datasets if not dataset.dataset_class]


def datasets_without_keys(study: Study) -> list[Dataset]:
    return [dataset for dataset in study.datasets if not study.keys_of(dataset)]


def variables_without_label(study: Study) -> list[Variable]:
    return [variable for variable in study.variables if not variable.label]


def variables_without_origin(study: Study) -> list[Variable]:
    return [variable for variable in study.variables if _lacks_origin(study, variable)]


def _lacks_origin(study: Study, variable: Variable) -> bool:
    """Return whether neither the variable nor all of its value-level rows have an origin."""
    values = study.values_of(variable)
    return not variable.origins and not (values and all(value.origins for value in values))


def derived_without_method(study: Study) -> Iterator[Item]:
    """Yield each derived item that has no method, on the variable or on its value-level rows."""
    for item in study.items:
        is_derived = any(origin.type.title() == "Derived" for origin in item.origins)
        if is_derived and not item.method and not _has_method_elsewhere(study, item):
            yield item


def _has_method_elsewhere(study: Study, item: Item) -> bool:
    if isinstance(item, Value):
        variable = study.variable(item.dataset, item.variable)
        return bool(variable and variable.method)
    values = study.values_of(item) if isinstance(item, Variable) else []
    # A row that has an origin of its own is judged by that origin.
    return bool(values) and all(value.method or value.origins for value in values)


def empty_without_comment(study: Study) -> Iterator[Dataset | Variable]:
    """Yield each dataset or variable that has no data, and no comment that says why."""
    for dataset in study.datasets:
        if dataset.has_no_data:
            if not dataset.comment:
                yield dataset
            continue
        for variable in study.variables_of(dataset.name):
            if variable.has_no_data and not variable.comment:
                yield variable


def dictionaries_without_version(study: Study) -> list[Codelist]:
    return [one for one in study.codelists if one.dictionary and not one.dictionary.version]
