"""What differs between two result folders, in their inputs and in their checks."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any, Self

from ruamel.yaml import YAML, YAMLError

from pipeline.errors import InputError, KeyPath, Problem, dotted
from pipeline.output.store.replacing import reading_results
from pipeline.output.store.result_folder import read_summary

Entry = dict[str, Any]
ABSENT = "(absent)"
# A utilisation that moves by less is not listed, unless it crosses 1.
_LEAST_CHANGE = 5e-4
_COORDINATES = re.compile(r"\s*\([-+\d.e, ]+\)")


@dataclass(frozen=True)
class Run:
    summary: dict[str, Any]
    inputs: dict[str, Any]

    @classmethod
    def read(cls, folder: Path) -> Self:
        summary, name = read_summary(folder), "config.resolved.yaml"
        file = folder / Path(summary.get("provenance", {}).get("renamed", {}).get(name, name)).name
        try:
            with reading_results(folder):
                config = YAML(typ="safe", pure=True).load(file.read_bytes())
        except (OSError, YAMLError) as error:
            message = f"cannot be read ({getattr(error, 'strerror', None) or 'it is not YAML'})"
            remedy = "Copy the whole folder, or run again."
            raise InputError(Problem(message, remedy, file=str(file))) from None
        hashes = summary.get("provenance", {}).get("input_hashes", {})
        return cls(summary, dict(_leaves(config, (), hashes)))

    def worst_by(self, key: Callable[[Entry], Any]) -> dict[Any, Entry]:
        checks = sorted(self.summary.get("checks", ()), key=utilisation)
        return {key(check): check for check in checks}

    @property
    def overview(self) -> Entry:
        provenance, mass = self.summary.get("provenance", {}), self.summary["results"].get("mass")
        checks = self.summary["checks"]
        return {
            "kind": self.summary["kind"],
            "command": provenance.get("command"),
            "version": provenance.get("versions", {}).get("bondline"),
            "passed": self.summary["passed"],
            "checks": len(checks),
            "failing": sum(utilisation(check) > 1 for check in checks),
            "not_checked": len(listed) if (listed := self.summary.get("not_checked")) else None,
            "governing": checks[0] if checks else None,
            "screws": self.summary["results"].get("screw_count"),
            "mass": mass.get("total") if isinstance(mass, dict) else None,
        }


def utilisation(check: Entry) -> float:
    """One that is infinite or not a number is stored as null."""
    return math.inf if check["utilisation"] is None else float(check["utilisation"])


def compare(first: Path, second: Path) -> dict[str, Any]:
    """Each entry has `a` from the first folder and `b` from the second."""
    a, b = Run.read(first), Run.read(second)
    return {
        "a": a.overview,
        "b": b.overview,
        "inputs": [
            {"key": key, "a": a.inputs.get(key, ABSENT), "b": b.inputs.get(key, ABSENT)}
            for key in a.inputs | b.inputs
            if a.inputs.get(key, ABSENT) != b.inputs.get(key, ABSENT)
        ],
        "worst": sorted(_paired(a, b, lambda check: check["name"]), key=_by_severity),
        "checks": sorted(filter(_has_changed, _paired(a, b, _identity)), key=_by_change),
        "not_checked": _one_sided(
            *([each["subject"] for each in run.summary.get("not_checked", ())] for run in (a, b))
        ),
        "warnings": _one_sided(a.summary["warnings"], b.summary["warnings"]),
    }


def _leaves(value: Any, key: KeyPath, hashes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """A data file is known by its name and content, since its folder may have moved."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _leaves(item, (*key, name), hashes)
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        yield from _leaves(dict(enumerate(value)), key, hashes)
    elif isinstance(value, str) and value != "resolved config" and hashes.get(value):
        yield dotted(key), f"{PureWindowsPath(value).name} (SHA-256 {hashes[value][:12]})"
    else:
        yield dotted(key), value


def _identity(check: Entry) -> tuple[str, str, str | None]:
    """The worst point of a member may move, and it is still the same member's check."""
    return check["name"], _COORDINATES.sub("", check["place"]), check["load_case"]


def _paired(a: Run, b: Run, key: Callable[[Entry], Any]) -> list[Entry]:
    of_a, of_b = a.worst_by(key), b.worst_by(key)
    return [{"a": of_a.get(each), "b": of_b.get(each)} for each in of_a | of_b]


def _utilisations(pair: Entry) -> list[float]:
    return [utilisation(check) for check in pair.values() if check]


def _crosses_one(pair: Entry) -> bool:
    """Also for a failing check that only one of the two runs made."""
    return sum(each > 1 for each in _utilisations(pair)) == 1


def _has_changed(pair: Entry) -> bool:
    found = _utilisations(pair)
    return len(found) == 1 or _crosses_one(pair) or abs(found[0] - found[1]) >= _LEAST_CHANGE


def _by_severity(pair: Entry) -> float:
    return -max(_utilisations(pair))


def _by_change(pair: Entry) -> tuple[bool, float, float]:
    found = _utilisations(pair)
    return not _crosses_one(pair), min(found) - max(found) if len(found) == 2 else 0, -max(found)


def _one_sided(a: list[str], b: list[str]) -> dict[str, list[str]]:
    return {"a": [each for each in a if each not in b], "b": [each for each in b if each not in a]}
