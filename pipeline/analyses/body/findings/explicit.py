"""What an explicit-joint body adds to a result: every screw, and how the method compares."""

from collections.abc import Iterator, Sequence

import numpy as np

from pipeline.analyses.body.checks.method import EdgeResult
from pipeline.analyses.body.checks.screws import EdgeLoad
from pipeline.analyses.body.checks.solved import SolvedBody
from pipeline.analyses.body.findings.fields import worst_edges
from pipeline.analyses.panel.joint_forces import in_plane
from pipeline.errors import listed
from pipeline.figures import Chart, Curve, FieldPicture, Figure, Plot
from pipeline.results import FieldSet, Highlight, Result, Row

# The two models' meshes alone leave about this much between them.
_TOLERANCE = 0.02
_EDGES_SHOWN, _EDGES_DRAWN = 3, 2
_SHOWN_COLUMNS = {
    "panel": "panel",
    "edge": "edge",
    "load_case": "case",
    "worst_position": "at, mm",
    "F_explicit": "screw and bond, N",
    "F_screw": "screw, N",
    "bond_share": "bond's share",
    "F": "method's F, N",
    "method_ratio": "method / explicit",
}


def add_explicit_findings(
    result: Result, body: SolvedBody, method: SolvedBody, loads: list[EdgeLoad]
) -> None:
    assessment = body.assessment
    comparison = list(_comparison(body, method))
    result.values["comparison"] = result.tables["comparison"] = comparison
    result.tables["screws"] = [row for load in loads for row in load.screw_rows()]
    result.warnings += method_warnings(assessment.edges)
    if loads and not body.model.layout.config.explicit.eccentric:
        result.warnings.append(
            "The panels lie on the members' lines, so members that bend out of a panel's plane do "
            "not load its screws. Set explicit.eccentric to count that."
        )
    shown = [
        {label: edge.row[name] for name, label in _SHOWN_COLUMNS.items()}
        for case in assessment.cases
        for edge in worst_edges(assessment, case)[:_EDGES_SHOWN]
    ]
    result.highlights[:1] = [
        Highlight("Worst joints", shown),
        Highlight("Equivalent skins against explicit joints", comparison),
    ]
    for case in assessment.cases:
        for name in ("F0", "bond_strain"):
            result.key_quantities.pop(f"{case.name}.{name}", None)
    result.key_quantities |= {
        f"{row['load_case']}.{row['quantity']}": row["explicit"]
        for row in comparison
        if row["quantity"] in ("joint_force", "screw_force", "bond_strain")
    }
    if loads:
        result.figures[1:1] = _charts(assessment.edges, loads)
        for case in assessment.cases:
            own = [load for load in loads if load.case is case]
            name = result.add_fields(f"{case.name} joints", _joint_field(own))
            title = f"{case.name}: utilisation of each screw, or of the bond where there is none"
            result.figures.append(FieldPicture(name, title, name, "utilisation", "utilisation"))


def method_warnings(edges: Sequence[EdgeResult]) -> Iterator[str]:
    """The most highly utilised edges come first."""
    ranked = sorted(edges, key=lambda edge: -edge.check.utilisation)

    def places(some: list[EdgeResult]) -> list[str]:
        return list(dict.fromkeys(edge.check.place for edge in some))

    ratios = [(edge, edge.row["method_ratio"]) for edge in ranked]
    if low := [edge for edge, ratio in ratios if ratio is not None and ratio < 1 - _TOLERANCE]:
        yield (
            f"The method is unconservative on {len(places(low))} of {len(places(ranked))} edges: "
            f"{listed(places(low))}. On the first it finds {low[0].row['method_ratio']:.2f} of the "
            "largest force. See method_ratio in joints.csv."
        )
    if missed := [e for e in ranked if not e.check.holds and e.row["method_utilisation"] <= 1]:
        yield f"The method passes joints that fail with explicit joints: {listed(places(missed))}."


def _comparison(body: SolvedBody, method: SolvedBody) -> Iterator[Row]:
    """Each model's largest value anywhere in the body."""
    frames = zip(method.assessment.frames, body.assessment.frames, strict=True)
    for case, (by_method, explicit) in zip(body.assessment.cases, frames, strict=True):
        pairs = {
            name: (by_method.summary[name], explicit.summary[name])
            for name in ("deflection", "frame_stress", "weld_stress_range")
            if explicit.summary.get(name) is not None
        }
        rows = [edge.row for edge in body.assessment.edges if edge.row["load_case"] == case.name]
        for name, own, other in (
            ("central_force", "F", "F_central"),
            ("joint_force", "F", "F_explicit"),
            ("screw_force", "F", "F_screw"),
            ("bond_strain", "bond_strain", "bond_strain_explicit"),
        ):
            if some := [row for row in rows if row[own] is not None]:
                pairs[name] = max(row[own] for row in some), max(row[other] for row in some)
        for name, (equivalent, value) in pairs.items():
            yield {
                "load_case": case.name,
                "quantity": name,
                "equivalent": equivalent,
                "explicit": value,
                "ratio": equivalent / value if value else None,
            }


def _joint_field(loads: list[EdgeLoad]) -> FieldSet:
    """A short line for each window, drawn a little inside its panel so that neighbours show."""
    ends = []
    for load in loads:
        along = load.stations[:, None] + load.joint.window * np.array([-0.5, 0.5])
        ends.append(load.panel.rectangle.on_edge(load.index, along.ravel(), load.joint.width / 2))
    points = np.vstack(ends)
    arrays = {
        "utilisation": np.concatenate([load.utilisations for load in loads]),
        "joint_force": np.concatenate([in_plane(load.together) for load in loads]),
        "screw_force": np.concatenate([in_plane(load.screws) for load in loads]),
    }
    return FieldSet(points, [("line", np.arange(len(points)).reshape(-1, 2))], {}, arrays)


def _charts(edges: list[EdgeResult], loads: list[EdgeLoad]) -> list[Figure]:
    profiles, clouds = [], []
    ranked = sorted(zip(edges, loads, strict=True), key=lambda pair: -pair[1].check.utilisation)
    for name in dict.fromkeys(load.case.name for load in loads):
        own = [pair for pair in ranked if pair[1].case.name == name]
        profiles += [_profile(edge.row, load) for edge, load in own[:_EDGES_DRAWN]]
        x = [edge.row["method_utilisation"] for edge, _ in own]
        y = [load.check.utilisation for _, load in own]
        equal = [0.0, max(*x, *y)]
        curves = [Curve("an edge", x, y, "points"), Curve("equal", equal, equal, "dashed")]
        clouds.append(Plot(name, "utilisation by the method", "with explicit joints", curves))
    return [
        Chart("screw_forces", "The forces along the worst edges, with k3", profiles),
        Chart("method", "Above the line, the method is unconservative", clouds),
    ]


def _profile(row: Row, load: EdgeLoad) -> Plot:
    curves = [Curve("bond", load.stations, load.bond)]
    if load.joint.pitch:
        curves += [
            Curve("screw", load.stations, in_plane(load.screws), "points"),
            Curve("together", load.stations, in_plane(load.together), "line_points"),
            Curve("the method's F", [0, load.joint.length], [row["F"]] * 2, "dashed"),
        ]
    label = f"force in {load.joint.window:g} mm, N"
    return Plot(f"{load.check.place}, {load.case.name}", "x, mm", label, curves)
