"""Solving a body with explicit joints.

By default each panel is a sandwich shell on the members' lines, like the skin that it replaces, and
both its faces carry load. So the two bodies differ only in the method's two short cuts. An
eccentric panel lies on the outside of its members, and is joined by its outer face.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pipeline.analyses.body.checks.assessment import Assessment
from pipeline.analyses.body.checks.frame import assess_frame
from pipeline.analyses.body.checks.life import Damage, screw_damage, weld_damage
from pipeline.analyses.body.checks.method import EdgeResult
from pipeline.analyses.body.checks.screws import EdgeLoad, load_edge
from pipeline.analyses.body.checks.solved import SolvedBody
from pipeline.analyses.body.layout.panels import Panel, construction_of
from pipeline.analyses.body.layout.seating import seat_panel
from pipeline.analyses.body.models.connectors import ExplicitJoint, join_edge
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.body.models.response import Response
from pipeline.analyses.body.models.skins import Skin
from pipeline.analyses.panel.detailed.sandwich import core_law
from pipeline.analyses.panel.joint_forces import edge_axes
from pipeline.fem.elements.shell import Shells
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.sections.shell import Ply, sandwich_section
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.structure import Structure

# Below this utilisation a force is round-off, and no ratio is made with it.
_NEGLIGIBLE = 1e-6


def solve_with_joints(method: SolvedBody) -> tuple[SolvedBody, list[EdgeLoad]]:
    """The same body as `method`, and the load on each of its edges in each case."""
    layout, cases = method.model.layout, method.assessment.cases
    model, joints = _join_panels(method.model)
    pairs = zip(layout.panels, model.skins, strict=True)
    blocks = [
        *model.frame.blocks,
        *(_sandwich(model, panel, skin) for panel, skin in pairs),
        *(block for _, _, joint in joints for block in joint.blocks),
    ]
    system = LinearStatic(Structure(model.points, blocks, model.frame_constraints, model.name_of))
    solution = system.solve(model.loads.nodal)
    moved = solution.displacements

    loads, edges, by_method = [], [], iter(method.assessment.edges)
    for panel, index, joint in joints:
        load_in = partial(load_edge, layout.config, panel, index, joint.forces(moved))
        for case in cases:
            loads.append(load_in(case))
            overloads = [load_in(case.overload).check] if case.is_fatigue else []
            edges.append(replace(compared(next(by_method), loads[-1]), overloads=overloads))
    section_forces = model.frame.section_forces(moved, model.loads.line)
    frames = [assess_frame(model, moved, section_forces, case) for case in cases]
    damage = Damage(screw_damage(edges, cases), weld_damage(model, frames, cases))
    response = Response(moved, section_forces, shear_flows=[])
    assessment = Assessment(cases, edges, frames, damage)
    return SolvedBody(model, system, solution, response, assessment), loads


def _join_panels(model: BodyModel) -> tuple[BodyModel, list[tuple[Panel, int, ExplicitJoint]]]:
    """The model with each panel's nodes on its mid-surface, and the joint of each edge."""
    points, joints = model.points.copy(), []
    for number, (panel, skin) in enumerate(zip(model.layout.panels, model.skins, strict=True)):
        axes, arms = panel.rectangle.axes, np.zeros((2, 3))
        if model.layout.config.explicit.eccentric:
            seating, face = seat_panel(model.layout, number), panel.sandwich.faces.thickness
            heights = seating.height + face / 2, (panel.sandwich.core.thickness + face) / 2
            axes, arms = seating.axes, np.outer(heights, seating.axes[2])
            points[skin.nodes] += arms[0] - arms[1]
        joints += [
            (panel, index, join_edge(joint, skin.edges[index], edge_axes(axes, index), arms))
            for index, joint in enumerate(panel.joints)
        ]
    return replace(model, points=points), joints


def _sandwich(model: BodyModel, panel: Panel, skin: Skin) -> Shells:
    built = construction_of(model.layout.config, panel)
    face = Ply(Isotropic(built.young, built.poisson), built.face_thickness)
    section = sandwich_section(face, Ply(core_law(built.core), built.core.thickness))
    return Shells(model.points, skin.cells, section, panel.rectangle.axes[0])


def compared(edge: EdgeResult, load: EdgeLoad) -> EdgeResult:
    """The method's row with the explicit values beside it, and the explicit check."""
    row, check = edge.row, load.check
    values: dict[str, Any] = load.summary() | {"method_ratio": None, "method_ratio_screw": None}
    if check.utilisation > _NEGLIGIBLE and load.joint.pitch:
        values["method_ratio"] = row["F"] / values["F_explicit"]
        values["method_ratio_screw"] = row["F"] / values["F_screw"]
    elif check.utilisation > _NEGLIGIBLE:
        values["method_ratio"] = row["bond_strain"] / check.demand
    if row["damage"] is not None:
        values["damage"] = check.utilisation**load.joint.screw.fatigue.exponent
    values |= {"method_utilisation": edge.check.utilisation, "utilisation": check.utilisation}
    return replace(edge, row={**row, **values}, check=check)
