"""Analysis Results Metadata, from Define-XML 2."""

from renderer.formats.define_xml.datasets import DatasetReader
from renderer.formats.define_xml.definitions import Definitions
from renderer.formats.define_xml.nodes import Node
from renderer.model import records


class DisplayReader:
    def __init__(self, definitions: Definitions, datasets: DatasetReader) -> None:
        self._definitions = definitions
        self._datasets = datasets

    def display(self, node: Node) -> records.Display:
        return records.Display(
            name=node["Name"],
            title=node.translated(),
            citations=self._definitions.citations(node),
            results=tuple(map(self._read_result, node.children("AnalysisResult"))),
            oid=node.required("OID"),
            place=node.place,
        )

    def _read_result(self, node: Node) -> records.AnalysisResult:
        definitions = self._definitions
        joined = node.child("AnalysisDatasets")
        documentation = node.child("Documentation")
        code = node.child("ProgrammingCode")
        datasets = tuple(map(self._read_dataset, node.below("AnalysisDatasets", "AnalysisDataset")))
        names = [analysed.dataset for analysed in datasets]
        return records.AnalysisResult(
            description=node.translated(),
            reason=node["AnalysisReason"],
            purpose=node["AnalysisPurpose"],
            parameter=node["ParameterOID"] and self._name_reference(node, "ParameterOID", names),
            datasets=datasets,
            comment=definitions.comment(joined) if joined else None,
            documentation=documentation.translated() if documentation else records.Text(),
            documentation_citations=definitions.citations(documentation) if documentation else (),
            code=code.text_of("Code") if code else "",
            code_context=code["Context"] if code else "",
            code_citations=definitions.citations(code) if code else (),
            oid=node.required("OID"),
            place=node.place,
        )

    def _read_dataset(self, node: Node) -> records.AnalysisDataset:
        index = self._definitions.datasets
        oid = node["ItemGroupOID"]
        group = index.nodes.get(oid)
        name = self._datasets.names[group] if group else index.name(oid, records.Dataset)
        variables = node.children("AnalysisVariable")
        return records.AnalysisDataset(
            dataset=name,
            variables=tuple(
                self._name_reference(variable, "ItemOID", [name]) for variable in variables
            ),
            where=self._datasets.clauses(node, name),
            place=node.place,
        )

    def _name_reference(self, node: Node, attribute: str, datasets: list[str]) -> str:
        return ".".join(filter(None, self._datasets.target(node, attribute, datasets)))
