"""Solids, plane elements and beams."""

from dataclasses import dataclass, field, replace

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.faces import Faces
from pipeline.fem.materials.elastic import Isotropic, Orthotropic
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.sections.beam import BeamSection
from pipeline.mesh.shapes import SHAPES
from pipeline.output.calculix.materials import write_material, write_orientation
from pipeline.output.calculix.sheet import Sheet

_PREFIXES = {"solid": "C3D", "plane_stress": "CPS", "plane_strain": "CPE"}
# Above it, the elements here relax their volume constraint, and CalculiX's must do the like.
_NEARLY_INCOMPRESSIBLE = 0.452
# The share of a stiffness that is left in the bar that should have none of it.
_SLACK = 1e-4


@dataclass
class Sides:
    """The deck's element and side number for each face of the continuum blocks."""

    blocks: list[tuple[str, Ints, Ints]] = field(default_factory=list)
    _by_corners: dict[tuple[int, ...], tuple[int, int]] = field(default_factory=dict)

    def of(self, faces: Faces) -> list[tuple[int, int]]:
        """Where two elements share a face, the one that it points out of."""
        while self.blocks:
            cell_type, cells, numbers = self.blocks.pop()
            for side, facet in enumerate(SHAPES[cell_type].facets, start=1):
                for key, number in zip(_keys(cells[:, facet]), numbers.tolist(), strict=True):
                    self._by_corners[key] = number, side
        corners = faces.cells[:, : len(SHAPES[faces.cell_type].corners)]
        return [self._by_corners[key] for key in _keys(corners)]


def _keys(corners: Ints) -> list[tuple[int, ...]]:
    """Equal for equal faces that turn the same way."""
    count = corners.shape[1]
    if count > 2:
        turns = (corners.argmin(axis=1)[:, None] + np.arange(count)) % count
        corners = np.take_along_axis(corners, turns, axis=1)
    return list(map(tuple, corners.tolist()))


def write_continuum(
    sheet: Sheet, label: str, block: Continuum, sides: Sides, *, plastic: bool, large: bool
) -> None:
    law, shape = block.material, SHAPES[block.cell_type]
    kind = f"{_PREFIXES[block.behaviour]}{block.cells.shape[1]}"
    keeps_volume = block.behaviour != "plane_stress" and (
        (isinstance(law, Plastic) and plastic)
        or (isinstance(law, Isotropic) and law.poisson > _NEARLY_INCOMPRESSIBLE)
    )
    if kind == "C3D8" and block.enhanced:
        kind += "I"
    elif keeps_volume and kind in ("C3D20", "CPE8"):
        kind += "R"
    if keeps_volume:
        sheet.note(
            f"'{label}' keeps its volume. CalculiX has no mixed element, so it is {kind}"
            + (", with reduced integration." if kind[-1] == "R" else ", which may be too stiff.")
        )
    if kind == "C3D8I" and _is_distorted(block):
        sheet.note(
            f"'{label}' has bricks that are no parallelepipeds. C3D8I fails the patch test in "
            "such cells, so it may differ by a percent or more. Second order has no such fault."
        )
    if kind == "C3D6":
        sheet.note("C3D6 has only two integration points, so on a coarse mesh it is far softer.")
    if kind in ("CPS4", "CPE4") and block.enhanced:
        sheet.note(f"{kind} has no incompatible modes, so it is stiffer in bending.")
    if block.behaviour == "plane_stress":
        sheet.note(
            "CalculiX solves plane stress as one layer of solids, which is stiffer where the "
            "thickness is not small beside the elements."
        )
    cells = block.cells if block.orientation > 0 else block.cells[:, shape.turned_over]
    name = sheet.name(label)
    sides.blocks.append((block.cell_type, cells, sheet.add_elements(kind, name, cells)))
    options = (
        f"ELSET={name}, MATERIAL={write_material(sheet, label, law, plastic=plastic, large=large)}"
    )
    if isinstance(law, Orthotropic):
        options += f", ORIENTATION={write_orientation(sheet, label, *law.axes[:2])}"
    sheet.card(f"*SOLID SECTION, {options}", *([[block.thickness]] * (block.dimension == 2)))


def _is_distorted(block: Continuum) -> bool:
    """Whether the Jacobian's determinant varies within a linear cell."""
    return any(
        (np.ptp(batch.volumes, axis=1) > 1e-3 * batch.volumes.max(axis=1)).any()
        for _, batch in block.integrations()
    )


@dataclass
class Middles:
    """The nodes that the deck adds at the middles of edges, by the edges' ends."""

    nodes: dict[tuple[int, int], int] = field(default_factory=dict)

    def of(self, sheet: Sheet, ends: Ints) -> Ints:
        pairs = [(a, b) for a, b in np.sort(ends.reshape(-1, 2)).tolist()]
        new = [pair for pair in dict.fromkeys(pairs) if pair not in self.nodes]
        if new:
            added = sheet.add_nodes(sheet.points[np.array(new)].mean(axis=1))
            self.nodes.update(zip(new, added.tolist(), strict=True))
        return np.array([self.nodes[pair] for pair in pairs]).reshape(ends.shape[:-1])


def alike(axes: Floats) -> list[tuple[Ints, Floats]]:
    """The elements that share each distinct set of axes."""
    _, first, which = np.unique(axes.round(6) + 0.0, axis=0, return_index=True, return_inverse=True)
    return [(np.flatnonzero(which.ravel() == index), axes[row]) for index, row in enumerate(first)]


def write_beams(sheet: Sheet, label: str, block: Beams, middles: Middles) -> None:
    cells = np.column_stack([block.cells[:, 0], middles.of(sheet, block.cells), block.cells[:, 1]])
    if block.section.boundary is not None:
        _write_paired_bars(sheet, label, block, cells)
        return
    sheet.note(
        "CalculiX expands beams into solids, joined by rigid knots. Their sections do not warp, so "
        "they are too stiff in shear and torsion. A lower shear modulus makes up for part of that."
    )
    # With any Poisson's ratio but 0, the knots would stiffen the beam in bending too.
    young, alpha = block.young, block.expansion
    shear = block.shear_modulus * unwarped_share(block.section)
    constants = (young, young, young), (0.0, 0.0, 0.0), (shear, shear, shear)
    law = Orthotropic(*constants, density=block.density, expansion=(alpha, alpha, alpha))
    material, (shape, sizes) = write_material(sheet, label, law), _section(block.section)
    for rows, axes in alike(block.axes[:, :2]):
        name, orientation = sheet.name(label), write_orientation(sheet, label, *axes)
        sheet.add_elements("B32R", name, cells[rows])
        options = f"ELSET={name}, MATERIAL={material}, ORIENTATION={orientation}, SECTION={shape}"
        sheet.card(f"*BEAM SECTION, {options}", sizes, axes[1].round(14))


def _write_paired_bars(sheet: Sheet, label: str, block: Beams, cells: Ints) -> None:
    """One bar about the centroid stretches and bends; one about the shear centre shears and twists.

    A single solid cannot do both, since its torsion constant is always its polar moment.
    """
    sheet.note(
        f"CalculiX has no section like that of '{label}'. Each beam is two rectangular bars on the "
        "same nodes, which together have its stiffness, shear centre and mass. Their stresses mean "
        "nothing, and loads that buckle it by twisting are approximate."
    )
    section = block.section
    moments, bending_axes = np.linalg.eigh(section.inertia[::-1, ::-1] * [[1, -1], [-1, 1]])
    sizes = np.sqrt(12 * moments / section.area)
    share = section.area / sizes.prod()
    flexibilities, shear_axes = np.linalg.eigh(section.shear_flexibility)
    side = np.sqrt(12 * section.torsion_constant / (1 / flexibilities).sum())
    shears = block.shear_modulus / flexibilities / side**2
    young, slack = block.young * share, _SLACK * block.shear_modulus * section.torsion_constant
    soft, limp = slack / moments.sum() * share, slack / side**4
    expansion, none = (block.expansion,) * 3, (0.0, 0.0, 0.0)
    bending = Orthotropic(
        (young, young, young),
        none,
        (soft, soft, young),
        density=block.density * share,
        expansion=expansion,
    )
    shearing = Orthotropic(
        (limp, young, young),
        none,
        (shears[0], shears[1], young),
        density=block.density * _SLACK**2,
        expansion=expansion,
    )
    centre = np.array(section.shear_centre)
    bars = [
        (bending, bending_axes[:, 0], sizes, np.zeros(2)),
        (shearing, shear_axes[:, 0], np.full(2, side), centre),
    ]
    if centre.any():
        # CalculiX reports a node's motion as the mean of its bars', so a limp one balances them.
        idle = replace(shearing, shear=(limp, limp, young))
        bars.append((idle, shear_axes[:, 0], np.full(2, side), -centre))
    for law, turn, size, centre in bars:
        material = write_material(sheet, label, law)
        # CalculiX's offset leads from the bar's middle to the nodes, in shares of its sizes.
        offsets = -np.array([turn, [-turn[1], turn[0]]]) @ centre / size
        for rows, axes in alike(block.axes):
            first = turn @ axes[1:]
            name, orientation = sheet.name(label), write_orientation(sheet, label, axes[0], first)
            sheet.add_elements("B32R", name, cells[rows])
            sheet.card(
                f"*BEAM SECTION, ELSET={name}, MATERIAL={material}, ORIENTATION={orientation}, "
                f"SECTION=RECT, OFFSET1={offsets[0]:.6f}, OFFSET2={offsets[1]:.6f}",
                size,
                first.round(14),
            )


def unwarped_share(section: BeamSection) -> float:
    """The least share of G at which a section that cannot warp is in no way too soft."""
    twisting = section.torsion_constant / (section.inertia_y + section.inertia_z)
    return max(twisting, min(max(section.shear_area_y, section.shear_area_z) / section.area, 1.0))


def _section(section: BeamSection) -> tuple[str, list[float]]:
    """The shape and its sizes, from the outline and the area. Direction 1 is the width."""
    width, height = (float(size) for size in np.ptp(section.outline, axis=0))
    if section.is_round:
        bore = np.sqrt(max(width**2 / 4 - section.area / np.pi, 0.0))
        return "PIPE", [width / 2, width / 2 - max(bore, 1e-3 * width)]
    if np.isclose(section.area, width * height):
        return "RECT", [width, height]
    wall = (width + height - np.sqrt((width + height) ** 2 - 4 * section.area)) / 4
    return "BOX", [width, height, *[wall] * 4]
