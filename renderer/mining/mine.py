"""The `mine` command."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from renderer.data.folder import DataFolder, Progress
from renderer.formats.saving import Result, save_sheets
from renderer.formats.sources import PathLike
from renderer.formats.versions import in_version
from renderer.mining import header
from renderer.mining.account import left_to_do
from renderer.mining.study import mine_study
from renderer.model.problems import in_reading_order, refusal
from renderer.model.study import Study
from renderer.model.where import parse_where
from renderer.settings import encoding_flag, find_settings, overridden
from renderer.settings.mining import MiningRules, ValueListRule, qualified_name, split_variables
from renderer.tables.writing import sheets, text_rows


def mine(
    data: PathLike,
    metadata: PathLike,
    *,
    standard: str | None = None,
    define_version: str | None = None,
    encoding: str | None = None,
    value_lists: Mapping[str, Sequence[str]] | None = None,
    where: Mapping[str, Sequence[str]] | None = None,
    leave_out: Sequence[str] = (),
    numeric_length: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Write the tables that describe the datasets in `data` to a folder or an .xlsx file."""
    dest = Path(metadata)
    settings = overridden(
        find_settings(dest), define_version=define_version, data_encoding=encoding_flag(encoding)
    )
    rules = overridden(
        settings.mining,
        standard=standard,
        leave_out=tuple(leave_out),
        numeric_length=numeric_length,
        value_lists=_value_list_rules(settings.mining, value_lists or {}, where or {}),
    )
    problems = list(settings.problems)
    folder = DataFolder(Path(data), settings.data_encoding, progress)
    guide = header.standard(rules.standard, None, folder, problems)
    study = in_version(mine_study(folder, guide, rules, Study(), problems), settings.define_version)
    files = save_sheets(sheets(text_rows(study)), dest)
    return Result(
        study, files, (*in_reading_order([*problems, *study.problems]), *left_to_do(study))
    )


def _value_list_rules(
    known: MiningRules, splits: Mapping[str, Sequence[str]], where: Mapping[str, Sequence[str]]
) -> dict[str, ValueListRule]:
    rules = dict(known.value_lists)
    for typed in (*splits, *where):
        try:
            rule = rules.get(target := qualified_name(typed), ValueListRule())
            if typed in splits:
                rule = replace(rule, by=split_variables(tuple(splits[typed])))
            if typed in where:
                rule = replace(rule, where=tuple(map(parse_where, where[typed])))
        except ValueError as failure:
            raise refusal(typed, str(failure)) from None
        rules[target] = rule
    return rules
