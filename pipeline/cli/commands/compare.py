"""The `compare` command."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from pipeline.cli.outcome import reporting_failures

First = Annotated[Path, typer.Argument(metavar="A", help="The folder of a run.")]
Second = Annotated[Path, typer.Argument(metavar="B", help="The folder of another run.")]
Everything = Annotated[bool, typer.Option("--all", help="List every change, however many.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print every change as JSON.")]

_MOST_ROWS = 25
_LABELS = {
    "passed": "verdict",
    "mass": "mass, kg",
    "failing": "failing checks",
    "not_checked": "ways to fail not checked",
}


def compare(
    first: First, second: Second, everything: Everything = False, as_json: AsJson = False
) -> None:
    """Set two result folders side by side: what changed in the inputs, and in the checks."""
    import json

    from pipeline.cli.terminal import say, show_table
    from pipeline.output.store import comparison

    def show(title: str, rows: Sequence[dict[str, Any]], if_none: str) -> None:
        shown = rows if everything else rows[:_MOST_ROWS]
        show_table(title, shown)
        if len(shown) < len(rows):
            say(f"and {len(rows) - len(shown)} more, which --all lists.")
        elif not rows:
            say(f"\n{if_none}")

    with reporting_failures():
        found = comparison.compare(first, second)
        if as_json:
            print(json.dumps(found, indent=1, default=str))
            return
        say(f"A: {first}\nB: {second}")
        show_table("The two runs", _overview(found["a"], found["b"]))
        show("Inputs that differ", list(map(_input_row, found["inputs"])), "No input differs.")
        show_table("Worst check of each kind", list(map(_worst_row, found["worst"])))
        show("Checks that differ", list(map(_check_row, found["checks"])), "No check differs.")
        for title, key in (("Not checked", "not_checked"), ("Warned of", "warnings")):
            for side, entries in found[key].items():
                if entries:
                    say("\n  ".join([f"\n{title} in {side.upper()} alone:", *entries]))


def _overview(a: dict[str, Any], b: dict[str, Any]) -> list[dict[str, Any]]:
    def told(run: dict[str, Any]) -> dict[str, Any]:
        check = run["governing"]
        verdict = "FAIL" if not run["passed"] else "PASS" if check else "DONE"
        return run | {
            "passed": verdict,
            "governing": check and f"{check['name']}, {_utilisation(check)}",
        }

    a, b = told(a), told(b)
    keys = [key for key in a if a[key] is not None or b[key] is not None]
    return [{"": _LABELS.get(key, key), "A": a[key], "B": b[key]} for key in keys]


def _input_row(change: dict[str, Any]) -> dict[str, Any]:
    return {"key": change["key"], "A": _in_full(change["a"]), "B": _in_full(change["b"])}


def _in_full(value: Any) -> str:
    """Two values that differ never read alike."""
    if isinstance(value, list):
        return f"[{', '.join(map(_in_full, value))}]"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _worst_row(pair: dict[str, Any]) -> dict[str, Any]:
    a, b = pair["a"], pair["b"]
    places = {f"place in {side.upper()}": check and _where(check) for side, check in pair.items()}
    return {"check": (b or a)["name"], "A": _utilisation(a), "B": _utilisation(b)} | places


def _check_row(pair: dict[str, Any]) -> dict[str, Any]:
    check = pair["b"] or pair["a"]
    values = {side.upper(): _utilisation(own) for side, own in pair.items()}
    return {"check": check["name"], "place": _where(check)} | values


def _where(check: dict[str, Any]) -> str:
    return ", ".join(filter(None, [check["place"], check["load_case"]]))


def _utilisation(stored: dict[str, Any] | None) -> str:
    from pipeline.output.report.verdict import utilisation_text
    from pipeline.output.store.comparison import utilisation
    from pipeline.results import Check

    if stored is None:
        return "not made"
    check = Check("", "", None, utilisation(stored), 1.0)
    return utilisation_text(check) + ("" if check.holds else " fails")


COMMANDS = (compare,)
