"""Valid studies that use every field, filled with awkward text."""

from hypothesis import strategies as st

from renderer.model import records as r
from renderer.model import vocabulary as v
from renderer.model.study import Study

AWKWARD = [
    *("NA", "None", "001", "1.0", "TRUE", "=AGE+1", "--DY is", "++", "'=x", "@a", "-1", "1e5"),
    *('a,"b";c', "<r>x</r>", "&amp; <b> ]]>", "{{ x }}", "one\ntwo", "a\tb", "体重", "é😀", "a  b"),
]
words = st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=2).map(" ".join)
maybe = st.just("") | words
flags = st.booleans()
texts = st.builds(r.Text, words, st.just(()) | st.tuples(st.tuples(st.just("ja"), words)))
optional_texts = st.just(r.Text()) | texts


def some(strategy, least=0, most=2, **options):
    return st.lists(strategy, min_size=least, max_size=most, **options).map(tuple)


def of(kind, **fields):
    fields = {k: f if isinstance(f, st.SearchStrategy) else st.just(f) for k, f in fields.items()}
    return st.fixed_dictionaries(fields).map(lambda values: kind(**values))


def one_of(*choices):
    return st.sampled_from(choices)


pages = some(
    of(r.Pages, refs="3 5", title=maybe)
    | of(r.Pages, first=4, last=7)
    | of(r.Pages, refs="s1", named=True)
)
citations = some(of(r.Citation, document=one_of("crf", "guide"), pages=pages))
aliases = some(of(r.Alias, name=words, context=words), unique_by=lambda alias: alias.context)
comments = st.none() | of(r.Comment, text=texts, citations=citations)
methods = st.none() | of(
    r.Method,
    text=texts,
    name=maybe,
    type=one_of("", *v.METHOD_TYPES),
    expressions=some(of(r.Expression, code=words, context=words), unique_by=lambda e: e.context),
    citations=citations,
)
origins = some(
    of(r.Origin, type="Collected", source=one_of("", *v.SOURCES), citations=citations)
    | of(r.Origin, type="Derived", description=optional_texts)
    | of(r.Origin, type="Predecessor", predecessor=texts)
)
conditions = of(
    r.Condition,
    variable=one_of("A", "B"),
    comparator=one_of(*v.COMPARATORS),
    values=st.tuples(maybe),
    dataset=one_of("", "DM"),
) | of(r.Condition, variable="A", comparator="IN", values=some(words, 2))
clauses = of(r.Clause, conditions=some(conditions, 1), comment=comments, hard=flags)
ITEM = {
    "label": texts,
    "data_type": one_of(*v.DATA_TYPES),
    "length": st.none() | st.integers(1, 200),
    "significant_digits": st.none() | st.integers(0, 9),
    "display_format": one_of("", "8.2", "DATE9.", "8."),
    "mandatory": flags,
    "role": maybe,
    "codelist": one_of("", "TERMS", "EXTERNAL"),
    "origins": origins,
    "method": methods,
    "comment": comments,
    "has_no_data": flags,
    "non_standard": flags,
    "aliases": aliases,
}
terms = of(r.Term, value=words, decode=texts, nci_code=maybe, extended=flags, aliases=aliases)
results = of(
    r.AnalysisResult,
    description=texts,
    reason=words,
    purpose=words,
    parameter=one_of("", "A"),
    datasets=st.tuples(
        of(r.AnalysisDataset, dataset="LB", variables=("A", "B"), where=some(clauses, most=1)),
        of(r.AnalysisDataset, dataset="DM"),
    ),
    comment=comments,
    documentation=texts,
    documentation_citations=citations,
    code=maybe,
    code_context=maybe,
)


def dataset(name):
    return of(
        r.Dataset,
        name=name,
        label=texts,
        dataset_class=one_of(*v.CLASSES),
        subclasses=some(of(r.Subclass, name=one_of(*v.SUBCLASSES))),
        domain_description=maybe,
        structure=words,
        keys=one_of((), ("B", "A")),
        repeating=flags,
        has_no_data=flags,
        non_standard=flags,
        comment=comments,
    )


studies = of(
    Study,
    name=words,
    description=words,
    protocol=words,
    originator=maybe,
    comment=comments,
    standards=(r.Standard(name="SDTMIG", version="3.4"),),
    documents=st.tuples(
        of(r.Document, id="crf", title=words, file="acrf.pdf", annotated_crf=True),
        of(r.Document, id="guide", title=words, file="g.pdf", supplemental=flags),
    ),
    datasets=st.tuples(dataset("DM"), dataset("LB")),
    variables=st.tuples(
        *(of(r.Variable, dataset=d, name=n, **ITEM) for d in ("DM", "LB") for n in "AB")
    ),
    values=some(of(r.Value, dataset="LB", variable="B", where=some(clauses, 1), **ITEM)),
    codelists=st.tuples(
        of(
            r.Codelist, id="TERMS", name=words, terms=some(terms, 1, 3, unique_by=lambda t: t.value)
        ),
        of(r.Codelist, id="EXTERNAL", dictionary=of(r.Dictionary, name=words, version="26.0")),
    ),
    displays=some(of(r.Display, name=words, title=texts, results=some(results, 1)), most=1),
)
