"""Timing whole processes, each beside a peer in the same run."""

import compileall
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]

OURS = (sys.executable, "-m", "renderer")


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:6.2f} s {self.megabytes:6.0f} MB"


def corpus() -> Path:
    if not (folder := os.environ.get("RENDER_DEFINE_CORPUS")):
        sys.exit("Set RENDER_DEFINE_CORPUS to the folder of public studies.")
    return Path(folder)


def run(command: Command) -> Cost:
    """Wall time and peak memory. Exit 1 is a result too, as when `check` finds errors."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0 and not (process.returncode == 1 and "check" in command):
        sys.exit(f"exit {process.returncode}: {' '.join(map(str, command))}")
    unit = 1 << 20 if sys.platform == "darwin" else 1 << 10
    return Cost(time.perf_counter() - start, usage.ru_maxrss / unit)


def compare(
    commands: dict[str, Command], runs: int, before_each: Callable[[], object] = lambda: None
) -> None:
    """Print each command's median, and its time as a multiple of the first one's."""
    # pip compiles what it installs, but not a checkout.
    compileall.compile_dir(Path(__file__).parents[1] / "renderer", quiet=1)
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(runs + 1):
        for name, command in commands.items():
            before_each()
            costs[name].append(run(command))
    # The first round only warms the caches.
    medians = {
        name: Cost(*map(statistics.median, zip(*measured[1:], strict=True)))
        for name, measured in costs.items()
    }
    first = next(iter(medians.values()))
    for name, cost in medians.items():
        print(f"{name:<44}{cost} {cost.seconds / first.seconds:6.2f}x")
