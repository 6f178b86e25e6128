"""The parts of a define that others point to by OID, and the names they get in the tables."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

from renderer.formats.define_xml.nodes import Node
from renderer.model import records
from renderer.model.defaults import DEFAULT_METHOD_TYPE, default_method_name
from renderer.model.names import unused_name
from renderer.model.oids import name_in
from renderer.model.phrases import hint
from renderer.model.vocabulary import NCI_CONTEXT, NONE, TERMINOLOGY

AShared = TypeVar("AShared", bound=records.Shared)


class Index:
    """One kind of definition by OID. Of two with the same OID, the first is the one meant."""

    def __init__(
        self, nodes: Iterable[Node], name: Callable[[Node], str], key: str = "OID"
    ) -> None:
        self.nodes: dict[str, Node] = {}
        self.names: dict[Node, str] = {}
        taken: set[str] = set()
        for node in nodes:
            oid = node.attributes.get(key, "")
            node.asked.add(key)
            if not oid:
                node.complain(f"<{node.kind}> has no {key}.", code="missing-attribute")
            elif oid not in self.nodes:
                self.nodes[oid] = node
            else:
                first = self.nodes[oid]
                node.is_duplicate = True
                node.complain(
                    f'<{node.kind}> repeats the {key} "{oid}" of line {first.place.line}. '
                    "References to it use the first one.",
                    code="repeated-oid",
                )
            self.names[node] = unused_name(name(node), taken.__contains__)
            taken.add(self.names[node])

    def name(self, oid: str, kind: type[records.Record]) -> str:
        """A dangling OID keeps a name that nothing has, so the flaw is still there to mend."""
        if oid in self.nodes:
            return self.names[self.nodes[oid]]
        return oid and unused_name(name_in(oid, kind), set(self.names.values()).__contains__)

    def follow(self, referrer: Node, attribute: str, noun: str) -> Node | None:
        """Return the definition, for references that the tables have no cell to keep."""
        oid = referrer.required(attribute)
        if oid and oid not in self.nodes:
            message = f'No {noun} has the OID "{oid}"{hint(oid, self.nodes)}'
            referrer.complain(message, code="dangling-oid")
        return self.nodes.get(oid)


def own_oid(node: Node, key: str = "OID") -> str:
    return "" if node.is_duplicate else node[key]


def named_after_oid(kind: type[records.Record], key: str = "OID") -> Callable[[Node], str]:
    def name(node: Node) -> str:
        oid = node.attributes.get(key, "")
        title = node.attributes.get("Name", "")
        # A generated OID, such as CL.5df06289-8457, is nothing that a person wants to type.
        is_readable = name_in(oid, kind) != oid or not title
        return name_in(oid, kind) if is_readable or kind is not records.Codelist else title

    return name


def _standard_name(node: Node) -> str:
    name, publishing_set = (node.attributes.get(key, "") for key in ("Name", "PublishingSet"))
    return f"{publishing_set} CT".strip() if name == TERMINOLOGY else name


class Definitions:
    def __init__(self, metadata: Node) -> None:
        def index(kind: str, record: type[records.Record]) -> Index:
            return Index(metadata.children(kind), named_after_oid(record))

        self.items = index("ItemDef", records.Variable)
        self.value_lists = index("ValueListDef", records.Variable)
        self.clauses = index("WhereClauseDef", records.Clause)
        self.codelists = index("CodeList", records.Codelist)
        methods = metadata.children("MethodDef", "ComputationMethod")
        self.methods = Index(methods, named_after_oid(records.Method))
        self.comments = index("CommentDef", records.Comment)
        self.datasets = index("ItemGroupDef", records.Dataset)
        self.standards = Index(metadata.below("Standards", "Standard"), _standard_name)
        self.documents = Index(
            metadata.children("leaf"), named_after_oid(records.Document, "ID"), key="ID"
        )
        self._shared: dict[Node, records.Shared] = {}

    def comment(self, referrer: Node) -> records.Comment | None:
        return self._follow(referrer, "CommentOID", self.comments, records.Comment)

    def method(self, referrer: Node, attribute: str = "MethodOID") -> records.Method | None:
        return self._follow(referrer, attribute, self.methods, records.Method)

    def citations(self, parent: Node) -> tuple[records.Citation, ...]:
        return tuple(
            records.Citation(
                document=self.documents.name(node.required("leafID"), records.Document),
                pages=pages(node),
                place=node.place,
            )
            for node in parent.children("DocumentRef")
        )

    def _follow(
        self, referrer: Node, attribute: str, index: Index, kind: type[AShared]
    ) -> AShared | None:
        oid = referrer[attribute]
        if not oid:
            return None
        name = index.name(oid, kind)
        node = index.nodes.get(oid)
        if node is None:
            return kind(id=name, place=referrer.place)
        if node not in self._shared:
            self._shared[node] = self._read_shared(node, kind(id=name, oid=oid, place=node.place))
        shared = self._shared[node]
        says_nothing = shared == kind(id=name, oid=oid)
        return shared if isinstance(shared, kind) and not says_nothing else None

    def _read_shared(self, node: Node, blank: records.Shared) -> records.Shared:
        if node.kind == "ComputationMethod":
            return replace(blank, text=records.Text(node.text))
        shared = replace(blank, text=node.translated(), citations=self.citations(node))
        if not isinstance(shared, records.Method):
            if shared == blank:
                node.warn("A comment without text was left out.", code="missing-text")
            return shared
        name = node.required("Name")
        kind = node["Type"] or NONE
        expressions = node.children("FormalExpression")
        return replace(
            shared,
            name="" if shared.text and name == default_method_name(shared.id) else name,
            type="" if kind == DEFAULT_METHOD_TYPE else kind,
            expressions=tuple(
                records.Expression(code=e.text, context=e["Context"], place=e.place)
                for e in expressions
            ),
            aliases=aliases(node)[1],
        )


def aliases(parent: Node, own: str = "") -> tuple[str, tuple[records.Alias, ...]]:
    """Return the alias of the context `own`, which has a column to itself, and all the others."""
    found = [
        records.Alias(name=node["Name"], context=node["Context"], place=node.place)
        for node in parent.children("Alias")
    ]
    special = next((alias for alias in found if own and alias.context == own), None)
    return special.name if special else "", tuple(a for a in found if a is not special)


def nci_aliases(parent: Node) -> tuple[str, tuple[records.Alias, ...]]:
    return aliases(parent, NCI_CONTEXT)


def pages(document_ref: Node) -> tuple[records.Pages, ...]:
    found = []
    for node in document_ref.children("PDFPageRef"):
        kind = node.required("Type")
        if kind not in ("", "PhysicalRef", "NamedDestination"):
            node.complain(
                f'Type is "{kind}", not PhysicalRef or NamedDestination.', code="page-type"
            )
        refs = " ".join(node["PageRefs"].split())
        title = node["Title"]
        first = node.number("FirstPage")
        last = node.number("LastPage")
        if first is None and last is not None:
            node.warn("A LastPage without a FirstPage was left out.", code="page-range")
        if refs or first is None:
            found.append(records.Pages(refs, named=kind == "NamedDestination", title=title))
        if first is not None:
            found.append(records.Pages(first=first, last=last, title="" if refs else title))
    return tuple(found)
