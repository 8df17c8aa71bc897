"""Shells, which CalculiX expands into one layer of solids."""

from collections.abc import Sequence

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.materials.elastic import Orthotropic
from pipeline.fem.sections.shell import ShellSection
from pipeline.fem.structure import ElementBlock
from pipeline.mesh.shapes import SHAPES
from pipeline.output.calculix.elements import Middles, alike
from pipeline.output.calculix.materials import write_material, write_orientation
from pipeline.output.calculix.sheet import Sheet

SMOOTH = np.cos(np.radians(20))
_CLOSE_FIT = 0.01


def _one_layer(section: ShellSection) -> tuple[float, float]:
    """The thickness of the plain layer that is most like the section, and its misfit."""
    membrane, coupling, bending = section.abd[:3, :3], section.abd[:3, 3:], section.abd[3:, 3:]
    square = np.trace(bending) / np.trace(membrane)
    misfits = [bending - square * membrane, np.sqrt(square) * coupling]
    return float(np.sqrt(12 * square)), float(np.abs(misfits).max() / np.abs(bending).max())


def keeps_plies(blocks: Sequence[ElementBlock]) -> bool:
    """CalculiX's layered shell fails at knots, so it serves only for one smooth laminate."""
    shells = [block for block in blocks if isinstance(block, Shells)]
    if len(shells) < len(blocks) or len({block.section for block in shells}) != 1:
        return False
    normals = np.zeros_like(shells[0].points)
    for block in shells:
        normals[block.cells] = block.axes[:, None, 2]
    smooth = all(
        ((normals[b.cells] * b.axes[:, None, 2]).sum(axis=2) > SMOOTH).all() for b in shells
    )
    return smooth and _one_layer(shells[0].section)[1] > _CLOSE_FIT


def write_shells(
    sheet: Sheet, label: str, block: Shells, middles: Middles | None, *, layered: bool
) -> None:
    """Given `middles`, the shells are quadratic, as layered ones and triangles must be."""
    cells, plies = block.cells, block.section.plies
    sheet.note("CalculiX expands shells into solids, and joins them at folds by rigid knots.")
    if middles is not None:
        edges = cells[:, np.array(SHAPES[block.cell_type].edges)]
        cells = np.hstack([cells, middles.of(sheet, edges)])
        sheet.note("Shells gain mid-side nodes; their loads and links stay on the corner nodes.")
    if layered or len(plies) == 1:
        layers = [
            (
                p.thickness,
                write_material(sheet, label, p.material),
                p.angle if isinstance(p.material, Orthotropic) else None,
            )
            for p in plies
        ]
    else:
        layers = [(*_write_one_layer(sheet, label, block.section), 0.0)]
    directed = any(angle is not None for *_, angle in layers)
    for rows, axes in alike(_axes(block) * directed):
        name = sheet.name(label)
        sheet.add_elements({4: "S4", 6: "S6", 8: "S8R"}[cells.shape[1]], name, cells[rows])
        table: list[list[float | str]] = []
        for thickness, material, angle in layers:
            table.append([thickness, "", material])
            if angle is not None:
                cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
                table[-1].append(
                    write_orientation(sheet, label, *np.array([[cos, sin], [-sin, cos]]) @ axes)
                )
        if layered:
            sheet.card(f"*SHELL SECTION, ELSET={name}, COMPOSITE", *table)
            sheet.note("CalculiX's layered shell is too stiff in shear if a layer is soft.")
        else:
            orientation = f", ORIENTATION={table[0][3]}" if directed else ""
            sheet.card(
                f"*SHELL SECTION, ELSET={name}, MATERIAL={table[0][2]}{orientation}", table[0][:1]
            )


def _axes(block: Shells) -> Floats:
    """(elements, 2, 3). Without a direction, only the normal counts."""
    if block.direction is not None:
        return block.axes[:, :2]
    normals = block.axes[:, 2]
    first = np.cross(normals, np.eye(3)[np.abs(normals).round(6).argmin(axis=1)])
    return np.stack([first, np.cross(normals, first)], axis=1)


def _write_one_layer(sheet: Sheet, label: str, section: ShellSection) -> tuple[float, str]:
    thickness, misfit = _one_layer(section)
    sheet.note(
        f"The layers of '{label}' are one layer, {thickness:.4g} mm thick, of the same mass and "
        f"stiffness; its bending and coupling terms are off by up to {100 * misfit:.2g} %. Its "
        "stresses are not those of the layers."
    )
    # In CalculiX's order: 11, 22, 33, 12, 13, 23.
    moduli, in_plane = np.zeros((6, 6)), np.ix_([0, 1, 3], [0, 1, 3])
    moduli[in_plane], moduli[4:, 4:] = section.abd[:3, :3], section.transverse_shear
    moduli[2, 2] = moduli[0, 0]
    constants = (moduli / thickness)[np.tril_indices(6)]
    first, second, shear = np.linalg.solve(section.abd[:3, :3], section.thermal[:3])
    name = sheet.name(label, "M_")
    sheet.card(f"*MATERIAL, NAME={name}")
    sheet.card("*ELASTIC, TYPE=ANISO", constants[:8], constants[8:16], constants[16:])
    sheet.card("*EXPANSION, TYPE=ANISO", [first, second, 0.0, shear / 2, 0.0, 0.0])
    if section.inertia[0]:
        sheet.card("*DENSITY", [section.inertia[0] / thickness])
    return thickness, name
