from dataclasses import replace

import pytest

import renderer
from renderer.model.language import undeclared_language
from renderer.model.problems import Place
from renderer.model.records import Text, Variable
from renderer.model.study import Study

from ..datasets import write_xpt


@pytest.mark.parametrize(
    ("labels", "language"),
    [
        (["試験の識別子", "被験者ID", "Term"], "ja"),
        (["試験識別子", "被験者識別子", "有害事象名"], "ja"),
        (["研究标识符", "受试者", "不良事件"], "zh"),
        (["研究識別碼", "受試者", "查詢說明"], "zh"),
        (["연구 식별자", "대상자", "이상반응"], "ko"),
        (["研究", "患者", "有害事象"], ""),
        (["Study", "Subject", "報告された用語"], ""),
        (["Étude", "Sujet", "Événement"], ""),
    ],
    ids=range(8),
)
def test_mine_gives_the_language_that_the_labels_show(here, labels, language):
    columns = {"STUDYID": ["S"], "USUBJID": ["1"], "AETERM": ["X"]}
    write_xpt("AE", columns, labels=dict(zip(columns, labels, strict=True)))
    result = renderer.mine("d", "m", standard="SDTMIG 3.4")
    assert result.study.language == language
    assert ("language-detected" in [problem.code for problem in result.problems]) == bool(language)


def study_with(label, language=""):
    place = Place("variables.csv", row=2, fields={"label": "label"})
    return Study(language=language, variables=(Variable(label=label, place=place),))


@pytest.mark.parametrize("language", ["", "en", "EN-us"])
def test_east_asian_text_marked_as_english_gets_a_warning(language):
    study = study_with(Text("有害事象"), language)
    [problem] = undeclared_language(study)
    assert (problem.code, str(problem.place)) == (
        "undeclared-language",
        "variables.csv row 2, label",
    )
    assert list(undeclared_language(replace(study, language="ja"))) == []


@pytest.mark.parametrize(
    "label",
    [Text("Sex", (("ja", "性別"),)), Text("Taken from 性別 on the form"), Text("µg/m²")],
    ids=range(3),
)
def test_translations_and_quoted_words_get_no_warning(label):
    assert list(undeclared_language(study_with(label))) == []
