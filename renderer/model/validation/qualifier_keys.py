"""Keys that are supplemental qualifiers, such as QNAM.RATER."""

from collections.abc import Iterator

from renderer.model.grouping import grouped
from renderer.model.phrases import hint
from renderer.model.problems import Problem, error, warning
from renderer.model.qualifiers import KEY_PREFIX
from renderer.model.records import Dataset
from renderer.model.study import Study


def means_qualifier(study: Study, dataset: Dataset, key: str) -> bool:
    """Return whether a key that is no variable is meant as a qualifier, however it is written."""
    return key.upper().startswith(KEY_PREFIX) or _respell(key) in study.qualifiers_of(dataset)


def find_unknown_qualifier(study: Study, dataset: Dataset, key: str) -> Iterator[Problem]:
    """Report a key for which the SUPP dataset has no value-level row."""
    known = study.qualifiers_of(dataset)
    if key in known:
        return
    supplement = study.supplement_of(dataset)
    if not supplement:
        message = (
            f'The key "{key}" is a supplemental qualifier, but {dataset.name} has no SUPP '
            "dataset. Add that dataset, or remove the key."
        )
    elif _respell(key) in known:
        message = f'The key "{key}" is a qualifier in {supplement.name}. Write "{_respell(key)}".'
    else:
        name = key[len(KEY_PREFIX) :]
        message = (
            f'The key "{key}" needs a value-level row of {supplement.name}.QVAL of its '
            f'own, where QNAM EQ "{name}"{hint(key, known)}'
        )
    yield error(dataset.place.at("keys"), message, code="unknown-qualifier-key")


def find_conflicting_numbers(study: Study) -> Iterator[Problem]:
    """Report qualifiers that have two numbers among the keys, or share one with another key."""
    first_parents: dict[tuple[str, str], Dataset] = {}
    for dataset in study.datasets:
        keys = study.keys_of(dataset)
        by_number = grouped(keys, keys.__getitem__)
        for key, value in study.qualifiers_of(dataset).items():
            if key not in keys:
                continue
            place = value.place.at("key_sequence")
            first = first_parents.setdefault((value.dataset, key), dataset)
            rivals = [other for other in by_number[keys[key]] if other != key]
            if value.key_sequence not in (None, keys[key]):
                message = (
                    f"This cell disagrees with the keys at {dataset.place}. Give keys in one place."
                )
                yield error(place, message, code="conflicting-qualifier-key")
            elif study.keys_of(first)[key] != keys[key]:
                message = (
                    f"{key} has another position in the keys of {first.name}, and "
                    f"{value.dataset} can store only one. Give it the same position in "
                    "both datasets."
                )
                yield error(dataset.place.at("keys"), message, code="conflicting-qualifier-key")
            elif rivals:
                message = (
                    f"{key} and {rivals[0]} are both key {keys[key]} of {dataset.name}. "
                    "Give each key its own number."
                )
                yield warning(place, message, code="shared-key-number")


def _respell(key: str) -> str:
    """Return QNAM.RATER for RATER, SUPPQS.RATER or qnam.rater."""
    return KEY_PREFIX + key.rpartition(".")[2].upper()
