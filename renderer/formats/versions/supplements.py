"""What a 2.1 submission requires of SUPP datasets, and older versions did not."""

from dataclasses import replace

from renderer.formats.versions.remarks import Remarks
from renderer.model.study import Study
from renderer.standards import descriptions


def describe_supplements(study: Study, remarks: Remarks) -> Study:
    """Give each SUPP dataset the description of its parent's domain."""
    if study.model == "ADaM":
        return study
    datasets = []
    for dataset in study.datasets:
        if dataset.domain_description or not descriptions.is_supplement_of_a_domain(dataset):
            datasets.append(dataset)
            continue
        description = descriptions.find_description(study, dataset)
        place = dataset.place.at("domain_description")
        if description:
            remarks.assumed(place, "a SUPP dataset gets the label of its domain as a description")
        else:
            remarks.assumed(place, "add the description of this SUPP dataset's domain")
        datasets.append(replace(dataset, domain_description=description))
    return replace(study, datasets=tuple(datasets))
