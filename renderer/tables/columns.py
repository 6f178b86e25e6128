"""Every table and column, declared once for the reader, the writer and the reference page."""

from renderer.model import records, vocabulary
from renderer.model.study import Study
from renderer.model.vocabulary import NONE
from renderer.tables import cells
from renderer.tables.cells import NAMES, PAGES, TEXT_OR_NONE, WHOLE_NUMBER, YES_NO, one_of
from renderer.tables.common_columns import (
    aliases,
    citations,
    comment,
    item_columns,
    oid,
    where,
)
from renderer.tables.fields import Column, Group, Repeat, Words
from renderer.tables.table import Table

# fmt: off
_STANDARD_NAME = one_of(*vocabulary.STANDARD_NAMES, free_in_2_0=True)
_NON_STANDARD = Column("non_standard", "Yes if no CDISC standard defines it (2.1).", YES_NO)

OWN_STANDARD = Group("standards", records.Standard, (
    Column("standard_name", "The implementation guide. Not needed with a standards table.",
           _STANDARD_NAME, field="name"),
    Column("standard_version", "The guide's version, such as 3.4.", cells.VERSION, field="version"),
))

STUDY = Table("study", "The study as a whole, as attribute and value rows.", (), Group("", Study, (
    Column("study_name", "The study's short name, usually STUDYID.", field="name", usual=True),
    Column("study_description", "The study's title.", field="description", usual=True),
    Column("protocol_name", "The protocol's identifier.", field="protocol", usual=True),
    OWN_STANDARD,
    Column("define_version", "The Define-XML version that these tables are written for. A patch "
           "number such as 2.1.7 may be added. Blank: 2.1.", cells.DEFINE_VERSION, usual=True),
    Column("language", "The language of the text, such as en or ja. Blank: en."),
    Column("context", "What the define is for (2.1). Blank: Submission.",
           one_of(*vocabulary.CONTEXTS)),
    Column("originator", "The organisation that made the define."),
    Column("as_of", "When the metadata was last current, such as 2025-03-31T17:00:00."),
    Column("metadata_name", 'A name for this version of the metadata. Blank: "Study <study_name>, '
           'Data Definitions".'),
    Column("metadata_description", "A description of this version of the metadata."),
    comment("the define as a whole (2.1)"),
    oid("study_oid", "STDY.<study_name>"),
    oid("file_oid", "DEF.<study_name>", field="file_oid"),
    oid("metadata_oid", "MDV.<study_name>", field="metadata_oid"),
)))

STANDARDS = Table("standards", "Optional: a row for each implementation guide and terminology "
                  "package (2.1). The first guide is the study's own.", ("standard",),
                  Group("standards", records.Standard, (
    Column("standard", "What the other tables call it, such as SDTM CT. Blank: its name.",
           field="id", usual=True),
    Column("name", "The standard's name; CDISC/NCI for terminology.", _STANDARD_NAME, usual=True),
    Column("version", "Its version, or a terminology package's date.", cells.VERSION, usual=True),
    Column("type", "Blank: CT for CDISC/NCI, else IG.", one_of(*vocabulary.STANDARD_TYPES)),
    Column("publishing_set", "Which terminology it is.", one_of(*vocabulary.PUBLISHING_SETS),
           usual=True),
    Column("status", "Blank: Final.", one_of(*vocabulary.STATUSES, open_ended=True)),
    comment("the standard"),
    oid("oid", "STD.<standard>"),
)), recognised_by=("name", "version"), optional=True)

DATASETS = Table("datasets", "A row for each dataset, in the order they should appear.",
                 ("dataset",), Group("datasets", records.Dataset, (
    Column("dataset", "The dataset's name, such as AE.", field="name", usual=True),
    Words("label", "The dataset's label.", usual=True),
    Column("class", "The dataset's class.", one_of(*vocabulary.CLASSES, free_in_2_0=True),
           field="dataset_class", usual=True),
    Repeat("subclasses", records.Subclass, (
        Column("subclass", "A subclass (2.1).", one_of(*vocabulary.SUBCLASSES), field="name"),
        Column("subclass_parent", "The class or subclass that it belongs to.",
               one_of(*vocabulary.CLASSES, *vocabulary.SUBCLASSES), field="parent"),
    )),
    Column("domain", "The domain, for SDTM and SEND: QS for QSPH, DM for SUPPDM."),
    Column("domain_description", "The whole domain's label, for a split or SUPP dataset."),
    Column("structure", 'Such as "One record per subject".', usual=True),
    Column("keys", "The key variables in order, with commas between. Write a supplemental "
           "qualifier as QNAM.RATER.", NAMES, usual=True),
    Column("repeating", "Yes if a subject can have several records.", YES_NO, usual=True),
    Column("reference_data", "Yes if it has no subject data.", YES_NO, usual=True),
    Column("purpose", f"Blank: Analysis for ADaM, else Tabulation. {NONE}: left out.",
           one_of(*vocabulary.PURPOSES, NONE, open_ended=True)),
    Column("file", "The data file, relative to define.xml. Blank: <dataset>.xpt in lower case, "
           f"unless it has no data. {NONE}: no file.", TEXT_OR_NONE),
    Column("file_title", "The text of the link to the file. Blank: the file's name."),
    Column("standard", "The standard it follows (2.1). Blank: the study's guide, unless it is "
           f"non-standard. {NONE}: left out.", TEXT_OR_NONE),
    _NON_STANDARD,
    Column("has_no_data", "Yes if it was planned but has no records (2.1).", YES_NO),
    comment("the dataset", usual=True),
    aliases(),
    Column("listed_as", "Its name in the define, where the pieces of a split domain all go by the "
           "domain's, as in 1.0. Blank: the dataset's name."),
    Column("sas_name", "The name in the transport file. Blank: the dataset's name."),
    oid("oid", "IG.<dataset>"),
    oid("file_oid", "LF.<dataset>", field="file_oid"),
)))

VARIABLES = Table("variables", "A row for each variable of each dataset.", ("dataset", "variable"),
                  Group("variables", records.Variable, (
    Column("dataset", "The dataset it is in.", usual=True),
    Column("variable", "The variable's name.", field="name", usual=True),
    *item_columns(),
    oid("oid", "IT.<dataset>.<variable>"),
    Words("value_list_description", "A description of its value-level rows as a whole (2.1)."),
    oid("value_list_oid", "VL.<dataset>.<variable>", field="value_list_oid"),
)))

VALUES = Table("values", "Value-level metadata: a row for what a variable contains in the records "
               "that a where clause selects.", ("dataset", "variable", "where"),
               Group("values", records.Value, (
    Column("dataset", "The dataset.", usual=True),
    Column("variable", "The variable that is described, such as VSORRES.", usual=True),
    where('The records that it applies to, such as VSTESTCD EQ "HEIGHT".'),
    *item_columns(),
    Column("name", "The item's own name, such as a QNAM. Blank: the variable's name."),
    oid("oid", "IT.<dataset>.<variable>.<where>"),
)), recognised_by=("dataset", "variable"))

_TERM = Group("terms", records.Term, (
    Column("term", "The value as it is in the data.", cells.TERM, field="value", usual=True),
    Words("decode", "What the term means. Give it for all terms of a list, or none.", usual=True),
    Column("term_code", "The term's NCI code.", field="nci_code", usual=True),
    Column("extended", "Yes if the sponsor added it to a CDISC codelist.", YES_NO),
    Column("on_crf", "Yes if the CRF offers it, so that mining keeps it though nobody chose it.",
           YES_NO),
    Column("order", "The term's order number. Blank: left out.", WHOLE_NUMBER),
    Column("rank", "Its size relative to the other terms.", cells.DECIMAL),
    Words("term_description", "A definition of the term (2.1).", field="description"),
    aliases("term_"),
))

CODELISTS = Table("codelists", "A row for each term, or one for an external dictionary. What "
                  "belongs to the whole codelist can be in one of its rows or in all.",
                  ("codelist", "term"), Group("codelists", records.Codelist, (
    Column("codelist", "What the other tables call it, such as SEX.", field="id", usual=True),
    Column("name", "The name that reviewers see. Blank: the same as codelist.", usual=True),
    Column("data_type", "Blank: that of the first variable to use it.",
           one_of(*vocabulary.SIZED_TYPES), usual=True),
    Column("codelist_code", "The codelist's NCI code.", field="nci_code", usual=True),
    _TERM,
    Group("dictionary", records.Dictionary, (
        Column("dictionary", "An external dictionary in place of terms, such as MedDRA. "
               f"{NONE}: one without a name.", TEXT_OR_NONE, field="name"),
        Column("dictionary_version", "Its version.", cells.VERSION, field="version"),
        Column("dictionary_href", "Its web address.", field="href"),
        Column("dictionary_ref", "Its name in a local system.", field="ref"),
    )),
    Column("standard", "The terminology package it comes from (2.1)."),
    _NON_STANDARD,
    Column("sas_format", "Its SAS format, such as $SEX."),
    Words("description", "A description of the codelist."),
    comment("the codelist (2.1)"),
    aliases(),
    oid("oid", "CL.<codelist>"),
)), recognised_by=("codelist",), each_row=_TERM)

DOCUMENTS = Table("documents", "A row for each document that the define links to.", ("document",),
                  Group("documents", records.Document, (
    Column("document", "What the other tables call it, such as acrf.", field="id", usual=True),
    Column("title", "The text of the link.", usual=True),
    Column("file", "The file, relative to define.xml, or a web address.", usual=True),
    Column("annotated_crf", "Yes for the annotated CRF.", YES_NO, usual=True),
    Column("supplemental", "Yes to list it among the study's documents, No if it is only cited. "
           "Blank: Yes, except for the annotated CRF.", YES_NO),
    Column("pages", "The pages that the list of documents should link to.", PAGES),
    oid("oid", "LF.<document>"),
)))

_RESULT = Group("results", records.AnalysisResult, (
    Words("result", "What the result is.", field="description", usual=True),
    Column("reason", "Why the analysis was done.",
           one_of(*vocabulary.ANALYSIS_REASONS, open_ended=True), usual=True),
    Column("purpose", "What it is for.", one_of(*vocabulary.ANALYSIS_PURPOSES, open_ended=True),
           usual=True),
    Column("parameter", "The parameter variable, usually PARAMCD.", usual=True),
    Repeat("datasets", records.AnalysisDataset, (
        Column("dataset", "The dataset that is analysed.", usual=True),
        Column("variables", "The analysis variables, with commas between.", NAMES, usual=True),
        where("The records that are analysed. It cannot have OR."),
    )),
    comment("how the datasets are joined"),
    Words("documentation", "How the analysis was done.", usual=True),
    citations("documentation_", field="documentation_citations"),
    Column("code", "The program code."),
    Column("code_context", "Its language and version, such as SAS 9.4."),
    citations("code_", field="code_citations"),
    oid("oid", "AR.<display>.R.<number>"),
))

ANALYSIS_RESULTS = Table("analysis_results", "Optional: Analysis Results Metadata, a row for each "
                         "result. What belongs to the display can be in one of its rows or in "
                         "all.", ("display", "result"), Group("displays", records.Display, (
    Column("display", "The table or figure, such as Table 14.2.1.", field="name", usual=True),
    Words("display_title", "Its title.", field="title", usual=True),
    citations("display_"),
    _RESULT,
    oid("display_oid", "RD.<display>"),
)), recognised_by=("display",), each_row=_RESULT, optional=True)
# fmt: on

RECORD_TABLES = (DATASETS, VARIABLES, VALUES, CODELISTS, DOCUMENTS, STANDARDS, ANALYSIS_RESULTS)
TABLES = {table.name: table for table in (STUDY, *RECORD_TABLES)}
