"""The report's table of load cases: what acts in each, and its worst check."""

from collections.abc import Mapping, Sequence
from typing import Any

from pipeline.inputs.schema import Config
from pipeline.output.files.formats import display
from pipeline.output.report.verdict import utilisation_text
from pipeline.results import Check, Row, worst_first


def case_rows(config: Config, checks: Sequence[Check]) -> list[Row]:
    """Empty for a kind whose config has no `cases`."""
    cases = config.model_dump(mode="json", include={"cases"}, exclude_defaults=True).get("cases")
    if not isinstance(cases, dict):
        return []
    worst = {check.load_case: check for check in reversed(worst_first(checks))}
    return [
        {"case": name, "mode": case.get("mode"), "loads": _loads(case)}
        | {"worst check": worst[name].title if name in worst else None}
        | {"utilisation": utilisation_text(worst[name]) if name in worst else None}
        for name, case in cases.items()
    ]


def _loads(case: Mapping[str, Any]) -> str:
    steady, alternating = (_sum(case.get(key) or {}) for key in ("loads", "alternating"))
    acting = f"{steady} ± ({alternating})".lstrip() if alternating else steady
    others = [
        f"{key.replace('_', ' ')} {display(value)}"
        for key, value in case.items()
        if key not in ("mode", "loads", "alternating")
    ]
    return "; ".join(filter(None, [acting, *others]))


def _sum(factors: Mapping[str, float]) -> str:
    terms = (f"{'−' if k < 0 else '+'} {abs(k):g} × {name}" for name, k in factors.items())
    return " ".join(terms).removeprefix("+ ")
