"""The verdict in words, the same in the terminal and in the report."""

import math

from pipeline.results import Check, Result, Row, worst_first


def _utilisation(check: Check) -> str:
    """Rounded up, so that a check that fails never reads as 1.000."""
    value = check.utilisation
    return f"{math.ceil(round(value * 1000, 9)) / 1000:.3f}" if math.isfinite(value) else str(value)


def verdict_line(result: Result) -> str:
    if not result.checks:
        return "DONE: there is nothing to check."
    governing = worst_first(result.checks)[0]
    failed = sum(not check.holds for check in result.checks)
    count = len(result.checks)
    opening = f"FAIL: {failed} of {count} checks fail" if failed else "PASS: every check holds"
    case = f", case {governing.load_case}" if governing.load_case else ""
    return (
        f"{opening}. Governing: {governing.name} at {governing.place}{case}, "
        f"utilisation {_utilisation(governing)}."
    )


def check_rows(result: Result) -> list[Row]:
    """The worst check of each name."""
    worst: dict[str, Check] = {}
    for check in worst_first(result.checks):
        worst.setdefault(check.name, check)
    return [
        {
            "check": check.name,
            "place": check.place,
            "case": check.load_case,
            "demand": check.demand,
            "allowable": check.allowable,
            "unit": check.unit,
            "utilisation": _utilisation(check),
        }
        for check in worst.values()
    ]
