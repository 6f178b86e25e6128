"""`python -m tests.fuzzing TARGET SECONDS`. An input that fails is written to `found/`."""

import sys
from pathlib import Path
from tempfile import mkdtemp

import atheris

with atheris.instrument_imports(include=["renderer"]):
    import renderer.data.xport  # noqa: F401

    from . import targets

name, seconds = sys.argv[1:]
target, seeds = getattr(targets, name), Path(mkdtemp())
for number, seed in enumerate(targets.SEEDS[target]):
    (seeds / str(number)).write_bytes(seed)
found = Path(__file__).with_name("found") / f"{name}-"
found.parent.mkdir(exist_ok=True)
flags = [f"-max_total_time={seconds}", "-timeout=2", f"-artifact_prefix={found}", str(seeds)]
atheris.Setup([sys.argv[0], *flags], target)
atheris.Fuzz()
