"""A sandwich panel in detail.

The outer face reaches over the joints to the far side of the bond. The core and the inner face lie
between the tubes, and touch neither them nor the bond.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.analyses.panel.construction import Construction, Core
from pipeline.analyses.panel.detailed.assembly import Assembly, Placement
from pipeline.analyses.panel.detailed.meshing import FINE_SHARE, divided, graded, mesh_grid
from pipeline.arrays import Floats
from pipeline.fem.dofs import TRANSLATIONS
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.materials.elastic import Orthotropic
from pipeline.fem.sections.shell import isotropic_section

_SLIVER = 1.0  # mm


@dataclass(frozen=True, eq=False)
class SandwichMesh:
    """Cells run in rows over `lines` (the outer face) or `core_lines`, which are along u and v.

    The placement's origin is at a corner of the joints' centre lines, under the outer face.
    """

    construction: Construction
    placement: Placement
    lines: list[Floats]
    core_lines: list[Floats]
    outer: Shells
    inner: Shells
    core: Continuum

    def edge_stations(self, index: int) -> Floats:
        lines, length = self.lines[index // 2], self.construction.size[index // 2]
        return lines[(lines > -1e-9) & (lines < length + 1e-9)]

    def edge_placement(self, index: int) -> Placement:
        """At the edge's start: along it, across it up the panel's other axis, and outward."""
        along, across = index // 2, 1 - index // 2
        axes = self.placement.axes
        shift = index % 2 * self.construction.size[across] * axes[across]
        return Placement(self.placement.origin + shift, axes[[along, across, 2]])


def add_sandwich(
    assembly: Assembly,
    construction: Construction,
    placement: Placement,
    clearances: Sequence[float],
    size: float,
) -> SandwichMesh:
    """`clearances` say how far each edge's tube reaches into the panel from its centre line."""
    plans = [_plan(construction, clearances, axis, size) for axis in (0, 1)]
    lines, core_lines = [whole for whole, _ in plans], [whole[part] for whole, part in plans]
    thickness, depth = construction.face_thickness, construction.core.thickness
    section = isotropic_section(construction.young, construction.poisson, thickness)

    def add_face(over: list[Floats], height: float) -> tuple[np.ndarray, Shells]:
        raised = Placement(placement.place(np.array([0, 0, height])), placement.axes)
        nodes, cells = assembly.add_grid(mesh_grid(*over), raised)
        return nodes, Shells(assembly.points, cells, section, placement.axes[0])

    outer_nodes, outer = add_face(lines, thickness / 2)
    inner_nodes, inner = add_face(core_lines, -depth - thickness / 2)
    layers = divided([-depth, 0.0], max(size, depth * size / 50))
    nodes, cells = assembly.add_grid(mesh_grid(*core_lines, layers), placement)
    core = Continuum(assembly.points, cells, "hexahedron", core_law(construction.core, placement))
    for own, face in (
        (nodes[..., 0], inner_nodes),
        (nodes[..., -1], outer_nodes[plans[0][1]][:, plans[1][1]]),
    ):
        assembly.constraints.rigid_link(assembly.points, own.ravel(), face.ravel(), TRANSLATIONS)
    assembly.blocks += [outer, inner, core]
    return SandwichMesh(construction, placement, lines, core_lines, outer, inner, core)


def core_law(core: Core, placement: Placement | None = None) -> Orthotropic:
    axes = np.eye(3) if placement is None else placement.axes
    return Orthotropic((core.young,) * 3, (core.poisson,) * 3, (core.shear,) * 3, axes)


def _plan(
    construction: Construction, clearances: Sequence[float], axis: int, size: float
) -> tuple[Floats, slice]:
    """The outer face's lines along one axis, and those of them that the core shares."""
    margins = []
    for index in (2, 3) if axis == 0 else (0, 1):
        half = construction.joints[index].width / 2
        beyond = [clearances[index]] if clearances[index] > half + _SLIVER else []
        margins.append(divided([-half, 0.0, half, *beyond], FINE_SHARE * size))
    low, high = margins[0], construction.size[axis] - margins[1][::-1]
    middle = graded(low[-1], high[0], size)
    lines = np.concatenate([low[:-1], middle, high[1:]])
    return lines, slice(len(low) - 1, len(low) - 1 + len(middle))
