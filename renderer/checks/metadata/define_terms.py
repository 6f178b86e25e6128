"""The words of the define itself, against Define-XML's own terminology."""

from collections.abc import Iterator

from renderer.checks.context import Case
from renderer.checks.rules import ONLY_2_1, Hit, checks
from renderer.model import records, vocabulary
from renderer.standards.releases import DEFINE_XML
from renderer.standards.terminology import PublishedList

#: The codelists of Define-XML's own terminology for a record's field, and the words that we know.
_DEFINE_XML_FIELDS = (
    (records.Dataset, "dataset_class", ("GNRLOBSC",), vocabulary.CLASSES),
    (records.Subclass, "name", ("BDSSC", "OCCSC", "MDBDSSC"), vocabulary.SUBCLASSES),
    (records.Origin, "type", ("ORIGINT",), vocabulary.ORIGINS),
    (records.Origin, "source", ("ORIGINS",), vocabulary.SOURCES),
    (records.Standard, "name", ("STDNAM",), vocabulary.STANDARD_NAMES),
    (records.Standard, "publishing_set", ("CTSTDTYP",), vocabulary.PUBLISHING_SETS),
)


@checks("warning", "", "Terms", "Use the published term, or declare a later release.", ONLY_2_1)
def define_terminology(case: Case) -> Iterator[Hit]:
    """Classes, origins, standards and dictionaries are named as Define-XML's terminology does."""
    own = [one for one in case.terminology.all if one.package.publishing_set == DEFINE_XML]
    lists = {one.short_name: one for one in own}
    for kind, field, short_names, known_words in _DEFINE_XML_FIELDS:
        published = [lists[name] for name in short_names if name in lists]
        if not published:
            continue
        for record in case.study.all(kind):
            # Other rules report a word that no release has.
            word = getattr(record, field)
            if word in known_words and not any(word in one.terms for one in published):
                yield Hit(record, f'{published[0].package.release} does not have "{word}".', field)
    if "DICTNAM" in lists:
        yield from _check_dictionary_names(case, lists["DICTNAM"])


def _check_dictionary_names(case: Case, published: PublishedList) -> Iterator[Hit]:
    for codelist in case.study.codelists:
        dictionary = codelist.dictionary
        meant = published.equivalent(dictionary.name) if dictionary else None
        if dictionary and meant and meant != dictionary.name:
            message = f'{published.package.release} writes "{dictionary.name}" as "{meant}".'
            yield Hit(codelist, message, dictionary.place.at("name"))
