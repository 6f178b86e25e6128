"""Tables to validated XML and HTML, beside CDISC's stylesheet making the HTML alone."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from .measure import OURS, compare, corpus, run

define = corpus() / "defines" / "2.1-sdtm-msg.xml"
with TemporaryDirectory() as scratch:
    folder = Path(scratch)
    run([*OURS, "convert", define, folder / "tables"])
    peer = [sys.executable, "-m", "defineutils.definehtml", "-d", define, "-o", folder / "a.html"]
    ours = [*OURS, folder / "tables", folder / "out"]
    compare({"defineutils.definehtml": peer, "render-define": ours}, runs=9)
    compare({"render-define --help": [*OURS, "--help"]}, runs=9)
