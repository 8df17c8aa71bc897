"""The design's tables and messages."""

from collections.abc import Sequence

from pipeline.analyses.body.layout.panels import Panel
from pipeline.figures import BarChart
from pipeline.results import Check, Row
from pipeline.studies.body_studies import screw_count
from pipeline.studies.design.trials import Trial, Trials

_LABELS = {
    "target_line_stiffness": "aimed C_l, N/mm²",
    "frame_stress": "frame stress, MPa",
    "weld_stress_range": "weld range, MPa",
    "frame_life": "frame life, cycles",
}


def round_row(number: int, trial: Trial, target: float) -> Row:
    governing = trial.governing
    return {
        "round": number,
        "target_line_stiffness": target,
        "screws": trial.screws,
        "governing": governing.name,
        "place": governing.place,
        "utilisation": governing.utilisation,
    }


def comparison_row(trials: Trials, name: str, panels: Sequence[Panel]) -> Row:
    head = {"layout": name, "screws": screw_count(panels)}
    if any(sum(j.is_bonded or j.pitch is not None for j in panel.joints) < 2 for panel in panels):
        return head | {"passed": False, "governing": "a panel is loose"}
    trial = trials.of(panels)
    worst = trial.governing
    verdict = {"passed": trials.holds(trial), "governing": worst.name}
    return head | trial.figures | verdict | {"utilisation": worst.utilisation}


def labelled(rows: Sequence[Row]) -> list[Row]:
    return [{_LABELS.get(name, name): value for name, value in row.items()} for row in rows]


def blocked(check: Check) -> str:
    return (
        f"No layout was found that holds. In the best one, {check.name} at {check.place} in case "
        f"{check.load_case} is {100 * (check.utilisation - 1):.3g} % over its limit. No drawings "
        "are made, and the schedule is marked as failing."
    )


def comparison_chart(rows: Sequence[Row]) -> BarChart:
    labels = [f"{row['layout']} ({'holds' if row['passed'] else 'fails'})" for row in rows]
    screws = [row["screws"] for row in rows]
    return BarChart("comparison", "Screws in each layout", "screws", labels, screws)
