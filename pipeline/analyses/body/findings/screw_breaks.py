"""Where and when the first screw breaks in each static case, if screws follow their curves."""

from pipeline.analyses.body.checks.joints.screw_break import breakings
from pipeline.analyses.body.checks.table import Verdict
from pipeline.figures import Chart, Curve, Plot
from pipeline.results import Highlight, Result

_HEADS = {
    "load_case": "case",
    "place": "first to break",
    "position": "at, mm",
    "slip": "slip, mm",
    "factor": "factor on the loads",
    "linear_factor": "with linear screws",
}


def add_screw_breaks(result: Result, verdict: Verdict) -> None:
    """Each case is from the worse end of the adhesives' range."""
    found = [pair for body in verdict.ends for pair in breakings(body)]
    worst = {pair[0].case.name: pair for pair in sorted(found, key=lambda pair: -pair[0].factor)}
    rows, curves = [], []
    for breaking, demand in (worst[c.name] for c in verdict.ends[0].cases if c.name in worst):
        line, name = demand.loads.lines[breaking.line], breaking.case.name
        position = float(line.joint.screw_positions[breaking.screw])
        cells = name, line.place, position, breaking.slip, breaking.factor, breaking.linear_factor
        rows.append(dict(zip(_HEADS, cells, strict=True)))
        curves.append(Curve(name, breaking.path[:, 0], breaking.path[:, 1], "line_points"))
        result.key_quantities[f"{name}_break_factor"] = breaking.factor
    if not rows:
        return
    result.values["screw_breaks"] = result.tables["screw_breaks"] = rows
    shown = [{_HEADS[key]: value for key, value in row.items()} for row in rows]
    result.highlights.append(Highlight("Screws on their design curves", shown))
    plot = Plot("", "slip of the screw that breaks first, mm", "factor on the case's loads", curves)
    result.figures.append(Chart("screw_breaks", "The way to the first broken screw", [plot]))
