from pathlib import Path

import pandas as pd
import pyreadstat

import renderer

from . import adam, sdtm
from .documents import CRF, headings, write_pdf
from .standards import write_guide, write_terminology
from .subjects import Row

SAMPLES = Path(__file__).parent.parent


def write_datasets(name: str, datasets: dict[str, list[Row]], suffix: str = "") -> Path:
    """The sample's tables say which variables each dataset has, and their labels."""
    study = renderer.load(SAMPLES / name)
    folder = SAMPLES / "data" / f"{name}{suffix}"
    folder.mkdir(parents=True, exist_ok=True)
    for dataset in study.datasets:
        variables = study.variables_of(dataset.name)
        frame = pd.DataFrame(datasets[dataset.name]).reindex(columns=[v.name for v in variables])
        for variable in variables:
            is_number = variable.data_type in ("integer", "float")
            column = frame[variable.name]
            frame[variable.name] = (
                column.astype(float) if is_number else column.astype(object).fillna("")
            )
        pyreadstat.write_xport(
            frame,
            folder / f"{dataset.name.lower()}.xpt",
            table_name=dataset.name,
            file_label=str(dataset.label),
            column_labels=[str(variable.label) for variable in variables],
            variable_format={v.name: v.display_format for v in variables if v.display_format},
            file_format_version=5,
        )
    return folder


tabulations = sdtm.datasets()
for cut, suffix in ((tabulations, ""), (sdtm.make_second_cut(), "_cut2")):
    folder = write_datasets("sdtm", cut, suffix)
    write_pdf(folder / "acrf.pdf", CRF)
    write_pdf(folder / "csdrg.pdf", headings("Introduction", "Subject Data", "Laboratory Data"))
folder = write_datasets("adam", adam.datasets(tabulations))
write_pdf(folder / "adrg.pdf", headings("Introduction", "Analysis Populations"))
write_pdf(folder / "csr.pdf", headings("Statistical Methods", "Table 14.2.1", "Table 14.3.1"))

studies = [renderer.load(SAMPLES / name) for name in ("sdtm", "adam")]
folder = SAMPLES / "standards"
write_guide(studies[0], "SDTMIG v3.4", folder / "made-up SDTMIG.csv")
write_terminology(studies, "SDTM CT", folder / "made-up SDTM Terminology 2023-12-15.csv")
