"""The verdict in words, the same in the terminal and in the report."""

import math

from pipeline.results import Check, Result, Row, worst_first


def utilisation_text(check: Check) -> str:
    """Rounded up, so that a check that fails never reads as 1.000."""
    value = check.utilisation
    if not abs(value) < 1e6:
        return f"{value:.3g}"
    return f"{max(math.ceil(round(value * 1000, 9)), -1e9 if check.holds else 1001) / 1000:.3f}"


def verdict_sentence(result: Result) -> str:
    if not result.solved:
        return "NO ANSWER: the solver gave up. The results are those of its last converged state."
    if not result.checks:
        return "DONE: no check was made."
    if failed := sum(not check.holds for check in result.checks):
        return f"FAIL: {failed} of {len(result.checks)} checks fail."
    if left_out := len({each.subject for each in result.not_checked}):
        ways = "1 way to fail is" if left_out == 1 else f"{left_out} ways to fail are"
        return f"PASS: the checks made hold, but {ways} not checked."
    return "PASS: the checks made hold."


def verdict_line(result: Result) -> str:
    if not (result.solved and result.checks):
        return verdict_sentence(result)
    governing = worst_first(result.checks)[0]
    case = f", case {governing.load_case}" if governing.load_case else ""
    return (
        f"{verdict_sentence(result)} Governing: {governing.name} at {governing.place}{case}, "
        f"utilisation {utilisation_text(governing)}."
    )


def worst_of_each_kind(result: Result) -> list[Check]:
    worst: dict[str, Check] = {}
    for check in worst_first(result.checks):
        worst.setdefault(check.name, check)
    return list(worst.values())


def check_rows(result: Result) -> list[Row]:
    return [
        {
            "check": check.name,
            "place": check.place,
            "case": check.load_case,
            "demand": check.demand,
            "allowable": check.allowable,
            "unit": check.unit,
            "utilisation": utilisation_text(check),
        }
        for check in worst_of_each_kind(result)
    ]
