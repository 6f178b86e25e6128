"""What a study's guides say about one of its datasets.

A standard domain has a table of its own in a guide. A split domain, a SUPP dataset and a domain of
associated persons follow the table that they are made from. A custom domain follows what the
domains of its class have in common, and an ADaM dataset follows its data structure.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from renderer.standards import domains
from renderer.standards.guides import Guide, GuideDataset, GuideVariable
from renderer.standards.model_variables import is_in_model

T = TypeVar("T")

_OTHER_IDENTIFIERS = ("POOLID", "APID", "SPDEVID")
_NOTHING = GuideDataset("")


@dataclass(frozen=True)
class Guidance:
    """The guides' word on one dataset. Without a guide, it knows nothing."""

    guide: Guide | None = None
    #: The guide's table for the dataset's domain or data structure, or one made for its class.
    table: GuideDataset = _NOTHING
    #: Tables that describe variables which the dataset may have too, but need not.
    fallbacks: tuple[GuideDataset, ...] = ()
    #: Whether the dataset is the table's own, so that the label and the structure apply to it.
    is_exact: bool = False
    #: Variables that the table requires, but that this dataset can do without.
    waived: frozenset[str] = field(default_factory=frozenset)

    def __bool__(self) -> bool:
        return self.guide is not None

    @property
    def source(self) -> str:
        """The guide's name for a message."""
        return str(self.guide.release) if self.guide and self.guide.release else "the guide"

    def find_listed(self, name: str) -> GuideVariable | None:
        """Return the variable as the dataset's own table has it."""
        found = self.table.find_variable(name.upper())
        return replace(found, core="Perm") if found and found.name in self.waived else found

    def find(self, name: str) -> GuideVariable | None:
        """Return the variable as its own table has it, or else as similar datasets have it."""
        listed = self.find_listed(name)
        if listed and not _is_wildcard(listed):
            return listed
        similar = filter(None, (table.find_variable(name.upper()) for table in self.fallbacks))
        best = min(similar, key=_is_wildcard, default=listed)
        return replace(best, core="Perm") if best else None

    def list_needed(self, core: str) -> list[str]:
        """Return the names of the variables that are Req, or that are Exp."""
        names = []
        for variable in self.table.variables.values():
            if variable.core == core and variable.name not in self.waived:
                names.append(variable.name.replace("xx", "01"))
        return [name for name in names if name == name.upper() and "*" not in name]

    def allows(self, name: str, domain: str) -> bool:
        """Return whether a tabulation dataset may have the variable."""
        if self.find(name):
            return True
        is_supplement = self.table.name == "SUPPQUAL"
        prefix = "SUPPQUAL" if is_supplement else domains.prefix_of(domain)
        model = self.guide.release.model if self.guide and self.guide.release else ""
        return is_in_model(name.upper(), domain, prefix, self.table.dataset_class, model)


def _is_wildcard(variable: GuideVariable) -> bool:
    return variable.is_indexed and not variable.label


class Guides:
    """The guides at hand for a study. Where two have a table for a dataset, the earlier wins."""

    def __init__(self, guides: Iterable[Guide] = ()) -> None:
        self.all = list(guides)

    def for_tabulation(
        self, name: str, domain: str, dataset_class: str, variables: Collection[str]
    ) -> Guidance:
        guides = [guide for guide in self.all if not guide.is_analysis]
        prefix = domains.prefix_of(domain)
        waived = _find_waived(domain, variables)
        table_names = ["SUPPQUAL"] if domains.supplemented(name) else [name, domain, prefix]
        for table_name in table_names:
            for guide in guides:
                if table := guide.datasets.get(table_name):
                    common = _make_class_table(guides, table.dataset_class, prefix)
                    if prefix != domain:
                        waived |= _list_optional_for_persons(table, common)
                    return Guidance(guide, table, (common,), table_name == name, waived)
        table = _make_class_table(guides, dataset_class, prefix)
        return Guidance(guides[0], table, waived=waived) if table.variables else Guidance()

    def for_analysis(self, dataset_class: str, variables: Collection[str]) -> Guidance:
        guides = [guide for guide in self.all if guide.is_analysis]
        if not guides:
            return Guidance()
        structures = [(guide, table) for guide in guides for table in _list_structures(guide)]
        # ADaM gives a name one meaning in every dataset, and keeps that of an SDTM variable.
        fallbacks = (*(table for _, table in structures), self._make_copies_table(variables))
        waived = _find_waived("", variables)
        for guide, table in structures:
            if table.dataset_class == dataset_class:
                return Guidance(guide, table, fallbacks, table.name == "ADSL", waived)
        return Guidance(guides[0], fallbacks=fallbacks)

    def find_labels(self, suffix: str) -> set[str]:
        """Return the labels that a qualifier such as SEV has in the domains that have it."""
        labels = set()
        for guide in self.all:
            for table in guide.datasets.values():
                if variable := table.variables.get(table.name + suffix):
                    labels.add(variable.label)
        return labels

    def _make_copies_table(self, variables: Collection[str]) -> GuideDataset:
        """Return a table of those variables of an ADaM dataset that have the names of SDTM's."""
        copies = {}
        tables: list[GuideDataset] = []
        for guide in self.all:
            if not guide.is_analysis:
                tables.extend(guide.datasets.values())
        for name in variables:
            namesakes = [table.variables[name] for table in tables if name in table.variables]
            if namesakes:
                copies[name] = replace(_find_consensus(name, namesakes), role="")
        return GuideDataset("", variables=copies)


def _list_structures(guide: Guide) -> list[GuideDataset]:
    """Return the guide's data structures, without those that are only for a subclass."""
    return [table for table in guide.datasets.values() if table.variables and not table.subclass]


def _find_waived(domain: str, variables: Collection[str]) -> frozenset[str]:
    has_other_subjects = any(name in variables for name in _OTHER_IDENTIFIERS)
    is_of_persons = domains.prefix_of(domain) != domain
    return frozenset(["USUBJID"] if has_other_subjects or is_of_persons else [])


def _list_optional_for_persons(table: GuideDataset, common: GuideDataset) -> set[str]:
    """Return what associated persons can do without: all but what the whole class requires."""
    if table.name == "SUPPQUAL":
        return set()
    needed = {name for name, variable in common.variables.items() if variable.core == "Req"}
    return table.variables.keys() - needed - {"STUDYID", "DOMAIN"}


def _make_class_table(guides: Sequence[Guide], dataset_class: str, prefix: str) -> GuideDataset:
    """Return what the domains of a general class have in common, for a domain with `prefix`."""
    if dataset_class not in domains.GENERAL_CLASSES:
        return _NOTHING
    peers: list[GuideDataset] = []
    for guide in guides:
        peers.extend(one for one in guide.datasets.values() if one.dataset_class == dataset_class)

    namesakes: dict[str, list[GuideVariable]] = {}
    for peer in peers:
        for name, variable in peer.variables.items():
            has_prefix = name.startswith(peer.name) and name != "DOMAIN"
            own_name = prefix + name.removeprefix(peer.name) if has_prefix else name
            namesakes.setdefault(own_name, []).append(variable)

    variables = {}
    for name, found in namesakes.items():
        is_required = len(found) == len(peers) and all(one.core == "Req" for one in found)
        # One domain alone cannot show what its class requires, or which codelists it shares.
        is_shared = len(found) > 1
        consensus = _find_consensus(name, found)
        variables[name] = replace(
            consensus,
            core="Req" if is_required and is_shared else "Perm",
            label=consensus.label if is_shared else "",
            codelists=consensus.codelists if is_shared else (),
        )
    return GuideDataset("", dataset_class=dataset_class, variables=variables)


def _find_consensus(name: str, namesakes: list[GuideVariable]) -> GuideVariable:
    """Return a variable with what most of its namesakes say of it."""
    labels = {one.label for one in namesakes}
    return GuideVariable(
        name,
        label=labels.pop() if len(labels) == 1 else "",
        storage=_find_majority([one.storage for one in namesakes], ""),
        role=_find_majority([one.role for one in namesakes], ""),
        codelists=_find_majority([one.codelists for one in namesakes], ()),
    )


def _find_majority(votes: list[T], otherwise: T) -> T:
    winner, count = Counter(votes).most_common(1)[0]
    return winner if count > len(votes) / 2 else otherwise
