"""The body's fields for one case, and the figures that show them."""

from collections import defaultdict

import numpy as np

from pipeline.analyses.body.checks.assessment import Assessment
from pipeline.analyses.body.checks.frame import FrameResult
from pipeline.analyses.body.checks.method import EdgeResult
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.models.response import Case, Response, combine
from pipeline.arrays import Floats
from pipeline.fem.elements.shell import Shells
from pipeline.figures import Band, BarChart, Chart, Curve, FieldPicture, Figure, Plot
from pipeline.results import FieldSet, worst_first

_SECTION_FORCES = ("axial_force", "shear_y", "shear_z", "torque", "moment_y", "moment_z")
_CHECKS_DRAWN, _PROFILES_DRAWN = 4, 2


def case_fields(
    model: BodyModel, shells: list[Shells], response: Response, assessment: Assessment
) -> dict[str, FieldSet]:
    """A fatigue case is shown at its crest; its stress and utilisation are those of its checks."""
    frame = model.frame
    cells = [frame.cells, *(block.cells for block in shells)]
    kept, renumbered = np.unique(
        np.concatenate([part.ravel() for part in cells]), return_inverse=True
    )
    lines, quads = np.split(renumbered, [frame.cells.size])
    blocks = [("line", lines.reshape(-1, 2)), ("quad", quads.reshape(-1, 4))][: 1 + bool(shells)]
    counts = [len(block.cells) for block in shells]
    skin_forces = [
        block.resultants(response.displacements, block.facets.centre)[:, :, 0, 2]
        for block in shells
    ]

    def on_cells(of_frame: Floats | float, of_skins: Floats | float) -> Floats:
        sizes = (len(frame.cells), sum(counts))
        return np.concatenate(
            [np.broadcast_to(of_frame, sizes[0]), np.broadcast_to(of_skins, sizes[1])]
        )

    def arrays(case: Case, result: FrameResult) -> dict[str, Floats]:
        worst: dict[str, float] = defaultdict(float)
        for edge in assessment.edges:
            if edge.row["load_case"] == case.name:
                worst[edge.row["panel"]] = max(worst[edge.row["panel"]], edge.check.utilisation)
        by_panel = np.repeat([worst[panel.name] for panel in model.layout.panels], counts)
        flows = np.concatenate([np.zeros(0), *(case.crest @ forces for forces in skin_forces)])
        means = combine(case.crest, response.section_forces).mean(axis=1).T
        return {
            "utilisation": on_cells(result.utilisation, by_panel),
            "frame_stress": on_cells(result.stress, np.nan),
            "skin_shear_stress": on_cells(np.nan, flows / model.layout.config.skin_thickness),
            "member": on_cells(frame.member_of.astype(float), np.nan),
            "panel": on_cells(np.nan, np.repeat(np.arange(len(counts), dtype=float), counts)),
        } | {name: on_cells(row, np.nan) for name, row in zip(_SECTION_FORCES, means, strict=True)}

    fields = {}
    for case, result in zip(assessment.cases, assessment.frames, strict=True):
        moved = combine(case.crest, response.displacements)[kept]
        at_nodes = {"displacement": moved[:, :3], "rotation": moved[:, 3:]}
        fields[case.name] = FieldSet(model.points[kept], blocks, at_nodes, arrays(case, result))
    return fields


def body_figures(assessment: Assessment) -> list[Figure]:
    figures: list[Figure] = [_utilisation_bars(assessment)]
    for case in assessment.cases:
        name = case.name
        figures += [
            FieldPicture(
                f"utilisation_{name}",
                f"{name}: utilisation of {'welds' if case.is_fatigue else 'members'}, "
                "and of each panel's worst joint",
                name,
                "utilisation",
                "utilisation",
                limits=(0.0, 1.0),
            ),
            FieldPicture(
                f"deformed_{name}",
                f"{name}: deformed body",
                name,
                "displacement",
                "displacement, mm",
                deformed=True,
            ),
        ]
    plots = [
        _profile_plot(edge)
        for case in assessment.cases
        for edge in worst_edges(assessment, case)[:_PROFILES_DRAWN]
    ]
    if plots:
        figures.insert(1, Chart("shear_profiles", "Shear stress along the worst edges", plots))
    return figures


def worst_edges(assessment: Assessment, case: Case) -> list[EdgeResult]:
    edges = [edge for edge in assessment.edges if edge.row["load_case"] == case.name]
    return sorted(edges, key=lambda edge: -edge.check.utilisation)


def _utilisation_bars(assessment: Assessment) -> BarChart:
    by_name = defaultdict(list)
    for check in worst_first(assessment.checks):
        by_name[check.name].append(check)
    shown = [check for checks in by_name.values() for check in checks[:_CHECKS_DRAWN]]
    return BarChart(
        "utilisations",
        "The highest utilisations of each check",
        "utilisation",
        [f"{check.name}: {check.place}, {check.load_case}" for check in shown],
        [check.utilisation for check in shown],
        limit=1.0,
    )


def _profile_plot(edge: EdgeResult) -> Plot:
    row, x, stress = edge.row, edge.positions, edge.shear_stress
    bands = []
    if row["pitch"]:
        window = x[-1] / 2 + row["pitch"] * np.linspace(-0.5, 0.5, 21)
        label = f"central pitch of {row['pitch']:g} mm: F0 = {row['F0']:.4g} N"
        bands.append(Band(label, window, 0 * window, np.interp(window, x, stress)))
    curves = [Curve("", x, stress, "line_points")]
    return Plot(f"{edge.check.place}, {row['load_case']}", "x, mm", "τ, MPa", curves, bands)
