from pathlib import Path

import pytest

from . import targets

FOUND = sorted(Path(__file__).with_name("found").glob("*-*"))


@pytest.mark.parametrize("path", FOUND, ids=lambda path: path.name[:24])
def test_inputs_that_once_failed(path):
    assert getattr(targets, path.name.partition("-")[0])(path.read_bytes()) is None


@pytest.mark.parametrize("target", targets.SEEDS)
def test_every_start_of_each_seed(target):
    for seed in targets.SEEDS[target]:
        assert not any(
            target(seed[:length]) for length in range(0, len(seed) + 1, 1 + len(seed) // 99)
        )
