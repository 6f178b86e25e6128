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


def run(command: Command) -> Cost:
    """Wall time and peak memory. Exit 1 is a result too, as when `check` finds errors."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    has_findings = process.returncode == 1 and ("check" in command or "diff" in command)
    if process.returncode and not has_findings:
        sys.exit(f"exit {process.returncode}: {' '.join(map(str, command))}")
    unit = 1 << 20 if sys.platform == "darwin" else 1 << 10
    return Cost(time.perf_counter() - start, usage.ru_maxrss / unit)


def compare(
    commands: dict[str, Command], runs: int, before_each: Callable[[], object] = lambda: None
) -> None:
    """Print each command's medians, and the median of its time over the first one's in a round."""
    # pip compiles what it installs, but not a checkout.
    compileall.compile_dir(Path(__file__).parents[1] / "renderer", quiet=1)
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(runs + 1):
        for name, command in commands.items():
            before_each()
            costs[name].append(run(command))
    # The first round only warms the caches.
    peer_costs = next(iter(costs.values()))[1:]
    for name, (_, *measured) in costs.items():
        median = Cost(*map(statistics.median, zip(*measured, strict=True)))
        pairs = zip(measured, peer_costs, strict=True)
        ratio = statistics.median(own.seconds / peer.seconds for own, peer in pairs)
        print(f"{name:<44}{median} {ratio:6.2f}x", flush=True)
