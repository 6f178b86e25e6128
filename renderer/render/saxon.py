"""The program that runs Saxon, in a process of its own.

There it compiles the stylesheet while the XML is still being made, its messages can be caught,
and a stylesheet that crashes it takes nothing else along. It imports nothing of ours, to start
quickly. Its folder has `0.xsl`. A line of input says that the XML and the
parameters are there too. The file `started` shows that Saxon itself can run here.
"""

import json
import os
import sys
from pathlib import Path

from saxonche import PySaxonApiError, PySaxonProcessor


def transform(folder: Path) -> None:
    saxon = PySaxonProcessor(license=False)
    (folder / "started").touch()
    saxon.set_configuration_property("http://saxon.sf.net/feature/allowedProtocols", "file")
    compiled = saxon.new_xslt30_processor().compile_stylesheet(
        stylesheet_file=str(folder / "0.xsl")
    )
    if not sys.stdin.readline():
        return
    for name, value in json.loads((folder / "parameters.json").read_bytes()).items():
        compiled.set_parameter(name, saxon.make_string_value(value, encoding="utf-8"))
    document = saxon.parse_xml(xml_file_name=str(folder / "define.xml"))
    compiled.set_global_context_item(xdm_item=document)
    compiled.transform_to_file(xdm_node=document, output_file=str(folder / "define.html"))
    os._exit(0)  # The page is written, and taking Saxon down in good order only costs time.


if __name__ == "__main__":
    try:
        transform(Path(sys.argv[1]))
    except PySaxonApiError as failure:
        sys.exit(str(failure))
