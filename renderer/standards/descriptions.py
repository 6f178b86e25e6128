"""The description of a whole domain, which its split pieces and SUPP datasets carry."""

from dataclasses import replace

from renderer.model.records import Dataset
from renderer.model.study import Study
from renderer.standards import domains


def is_supplement_of_a_domain(dataset: Dataset) -> bool:
    """Return whether this is a SUPP or SQAP dataset. SUPPQUAL spans domains, so it is none."""
    parent = domains.supplemented(dataset.name) or domains.supplemented(dataset.sas_name)
    return parent not in (None, "QUAL")


def find_undescribed(study: Study) -> list[Dataset]:
    """Return the split pieces and SUPP datasets that lack their domain's description."""
    if study.model == "ADaM" or study.release == "1.0":
        return []
    undescribed = []
    for dataset in study.datasets:
        if not dataset.domain or dataset.domain_description:
            continue
        is_piece = dataset.name != dataset.domain and dataset.name.startswith(dataset.domain)
        if is_piece or is_supplement_of_a_domain(dataset):
            undescribed.append(dataset)
    return undescribed


def find_description(study: Study, dataset: Dataset) -> str:
    """Return the label of the dataset's domain, from the study or else from the standard."""
    parent_name = domains.supplemented(dataset.name) or ""
    parent = study.dataset(parent_name)
    # SUPPQSPH may give its parent, QSPH, as its domain, or give no domain at all.
    domain = (parent and parent.domain) or dataset.domain or parent_name
    whole = study.dataset(domain)
    if whole and whole.label:
        return whole.label.words
    for other in study.datasets:
        if other.domain == domain and other.domain_description:
            return other.domain_description
    return domains.describe_domain(domain)


def with_descriptions(study: Study) -> Study:
    """Return the study with each missing description that `find_description` knows."""
    found = {d.name: find_description(study, d) for d in find_undescribed(study)}
    datasets = [
        replace(dataset, domain_description=found.get(dataset.name, dataset.domain_description))
        for dataset in study.datasets
    ]
    return replace(study, datasets=tuple(datasets))
