"""The example tram's cost with other joints, with more panels and with more cases."""

import json
import sys
from pathlib import Path

from benchmarks.speed.bench import BONDLINE, CONFIGS, HERE, Bench, Cost, agreement, report
from pipeline.analyses.job import open_job
from pipeline.output.files.formats import yaml_text
from pipeline.output.files.summary import resolved_config

EXAMPLE = CONFIGS / "tram_door.yaml"
_SPACING = 7000  # mm, which is more than the example's length


def _write(path: Path, modules: int, copies: int) -> Path:
    """Each module stands on its own supports. Each copy of a case has other load factors."""
    config = resolved_config(open_job(EXAMPLE))
    config["modules"] = {f"module_{n}": {"x": n * _SPACING} for n in range(modules)}
    config["cases"] = {
        f"{name}_{n}": case
        | {
            part: {load: factor * (1 - n / 100) for load, factor in case[part].items()}
            for part in ("loads", "alternating")
        }
        for name, case in config["cases"].items()
        for n in range(copies)
    }
    path.write_text(yaml_text(config), encoding="utf-8")
    return path


def scaling(bench: Bench) -> None:
    usual = bench.bondline("run", _write(bench.folder / "usual.yaml", 1, 1), "--no-figures")
    report("scaling: the example tram", usual)
    for name, counts in (("panels", (10, 1)), ("cases", (1, 10))):
        config = _write(bench.folder / f"{name}.yaml", *counts)
        cost = bench.measure(*BONDLINE, "run", config, "--out", "out", "--no-figures", ours=usual)
        answer = f"{cost.gigabytes / usual.gigabytes:.1f} times the memory"
        report(f"scaling: ten times the {name}", cost, answer)


def reanalysis(bench: Bench) -> None:
    _reanalyse(bench, EXAMPLE)


def reanalysis_articulated(bench: Bench) -> None:
    _reanalyse(bench, CONFIGS / "tram_articulated.yaml")


def _reanalyse(bench: Bench, config: Path) -> None:
    fresh = bench.bondline("run", config, "--no-figures")
    report(f"reanalysis: {config.stem}, fresh run", fresh)
    process = bench.once(sys.executable, HERE / "changes.py", config, str(bench.repeats))
    found = json.loads((bench.folder / "last.log").read_text())
    for change, (seconds, cpu_seconds, repeats, difference) in found.items():
        cost = Cost(seconds, cpu_seconds, process["gigabytes"], process["load"], repeats)
        answer = f"{fresh.seconds / seconds:.1f} times as quick; "
        answer += agreement("utilisations", difference, 1e-6)
        report(f"reanalysis: {config.stem}, {change}", cost, answer=answer)
