"""Measuring whole processes, each with the same two threads."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import median

HERE = Path(__file__).resolve().parent
CONFIGS = HERE.parents[1] / "configs"
THREADS = 2
_THREAD_VARIABLES = (
    *("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"),
    "CCX_NPROC_EQUATION_SOLVER",
)
BONDLINE = (sys.executable, "-m", "pipeline")
# A failed check (3) is a finished run.
_FINISHED = (0, 3)
HEADER = (
    "| run | repeats | wall, s | CPU, s | peak, GB | load before | times ours | answer |\n"
    + "| --- " * 8
    + "|"
)


class BenchmarkError(Exception):
    """A run failed, or two answers disagree."""


@dataclass(frozen=True)
class Cost:
    """Median times, the largest peak, and the load average before the first repeat.

    `ratio` is the median of a peer's times, each over that of our run just before it.
    """

    seconds: float
    cpu_seconds: float
    gigabytes: float
    load: float
    repeats: int
    command: tuple[str | Path, ...] = ()
    ratio: float | None = None


@dataclass(frozen=True)
class Bench:
    """Repeats stop early once they have taken `patience` seconds. `peers` is an interpreter."""

    folder: Path
    peers: Path | None
    repeats: int
    patience: float
    threads: int = THREADS

    def once(self, *command: str | Path) -> dict[str, float]:
        finished = _FINISHED if command[: len(BONDLINE)] == BONDLINE else (0,)
        log = self.folder / "last.log"
        if "out" in command:  # A study would resume from what it finds there.
            shutil.rmtree(self.folder / "out", ignore_errors=True)
        done = subprocess.run(
            [sys.executable, HERE / "stopwatch.py", log, *command],
            cwd=self.folder,
            env=os.environ | dict.fromkeys(_THREAD_VARIABLES, str(self.threads)),
            stdout=subprocess.PIPE,
            check=True,
        )
        cost = json.loads(done.stdout)
        if cost["code"] not in finished:
            ending = log.read_text()[-2000:]
            raise BenchmarkError(f"{' '.join(map(str, command))} failed:\n{ending}")
        return cost

    def measure(self, *command: str | Path, ours: Cost | None = None) -> Cost:
        """A peer takes turns with `ours`, since a shared machine's speed drifts."""
        runs: list[dict[str, float]] = []
        ratios = []
        while len(runs) < self.repeats and sum(run["seconds"] for run in runs) < self.patience:
            before = self.once(*ours.command) if ours else None
            runs.append(self.once(*command))
            if before:
                ratios.append(runs[-1]["seconds"] / before["seconds"])
        return Cost(
            median(run["seconds"] for run in runs),
            median(run["cpu_seconds"] for run in runs),
            max(run["gigabytes"] for run in runs),
            runs[0]["load"],
            len(runs),
            command,
            median(ratios) if ratios else None,
        )

    def bondline(self, command: str, config: str | Path, *options: str) -> Cost:
        """Leaves its results in `out`."""
        return self.measure(*BONDLINE, command, config, "--out", "out", *options)

    def peer(self, ours: Cost, script: str, *arguments: str) -> Cost:
        return self.measure(str(self.peers), HERE / "peers" / script, *arguments, ours=ours)

    def results(self) -> dict:
        return json.loads((self.folder / "out" / "summary.json").read_text())["results"]


def report(name: str, cost: Cost, answer: str = "") -> None:
    ratio = f"{cost.ratio:.2f}" if cost.ratio else ""
    figures = (
        f"{cost.seconds:.3g} | {cost.cpu_seconds:.3g} | {cost.gigabytes:.2f} | {cost.load:.1f}"
    )
    print(f"| {name} | {cost.repeats} | {figures} | {ratio} | {answer} |", flush=True)


def agreement(what: str, difference: float, tolerance: float) -> str:
    """A time counts only if the answer is the same."""
    if not difference <= tolerance:
        raise BenchmarkError(f"The {what} differs by {difference:.3g}; {tolerance:g} is allowed.")
    return f"{what} within " + (f"{difference:.1%}" if difference > 1e-3 else f"{difference:.0e}")
