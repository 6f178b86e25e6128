from pathlib import Path

import pytest

from . import targets

FOUND = sorted(Path(__file__).with_name("found").glob("*-*"))


@pytest.mark.parametrize("path", FOUND, ids=lambda path: path.name[:24])
def test_inputs_that_once_failed(path):
    """The assertions are in the target."""
    target = getattr(targets, path.name.partition("-")[0])
    target(path.read_bytes())


@pytest.mark.parametrize("target", targets.SEEDS)
def test_every_start_of_each_seed(target):
    """The assertions are in the target."""
    for seed in targets.SEEDS[target]:
        for length in range(0, len(seed) + 1, 1 + len(seed) // 99):
            target(seed[:length])
