"""A whole deck, from what a kind exports."""

import textwrap
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from pipeline.analyses.exported import Exported, ExportedContact, ExportedStep
from pipeline.errors import InputError, Problem
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.lumped.point_mass import PointMasses
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.elements.spring import Springs
from pipeline.fem.materials.plastic import Plastic
from pipeline.output.calculix import elements
from pipeline.output.calculix.constraints import Freedoms
from pipeline.output.calculix.sheet import Sheet, comment, entry
from pipeline.output.calculix.shells import keeps_plies, write_shells
from pipeline.version import __version__

_LEAST_INCREMENT = 1e-5


@dataclass(frozen=True)
class Deck:
    text: str
    approximations: list[str]
    nodes: int
    elements: int


def write_deck(exported: Exported, title: str) -> Deck:
    """The structure's node n is the deck's node n + 1. Units are mm, N, s and tonnes."""
    structure = exported.structure
    points = structure.points.copy()
    plane = [b for b in structure.blocks if isinstance(b, Continuum) and b.dimension == 2]
    if plane:  # CalculiX wants them at z = 0.
        points[:, 2] -= points[plane[0].cells[0, 0], 2]
    points[np.abs(points) < 1e-12 * np.abs(points).max()] = 0.0
    sheet, sides = Sheet(points, notes=list(exported.approximations)), elements.Sides()
    freedoms = Freedoms(sheet, structure, exported.steps, elements.Middles())
    _write_blocks(sheet, exported, sides, freedoms)
    freedoms.write_ground_springs()
    freedoms.write_links()
    freedoms.write_knots()
    for contact in exported.contacts:
        _write_contact(sheet, contact, sides)
    watched = [sheet.add_node_set(label, nodes) for label, nodes in exported.node_sets.items()]
    held = defaultdict(list)
    for support in structure.constraints.held:
        held[support.name].append(support.slots // 6)
    supports = []
    for name, parts in held.items():
        nodes = np.unique(np.concatenate(parts))
        if not freedoms.turning[nodes].any():
            supports.append(sheet.add_node_set(name, nodes))
        elif exported.analysis == "static":
            sheet.note(
                "No force is printed for supports on shells and beams: CalculiX's totals there "
                "are not the reactions."
            )
    heated = any(step.temperature for step in exported.steps) and exported.analysis != "modal"
    if heated:
        sheet.card("*INITIAL CONDITIONS, TYPE=TEMPERATURE", ["NALL", 0.0])
    for step in exported.steps:
        _write_step(sheet, exported, step, sides, freedoms)
        if heated:
            sheet.card("*TEMPERATURE", ["NALL", float(step.temperature)])
        _write_output(sheet, exported, watched, supports)

    every = sheet.all_points
    used = np.append(structure.dofs.used.any(axis=1), np.ones(len(every) - len(points), dtype=bool))
    lines = [comment(title), comment(f"Written by bondline {__version__}, in mm, N, s and tonnes.")]
    for note in sheet.notes:
        lines += map(comment, textwrap.wrap(f"Approximated: {note}", 58))
    lines.append("*NODE, NSET=NALL")
    lines += [f"{n + 1},{','.join(map(entry, every[n].tolist()))}" for n in np.flatnonzero(used)]
    text = "\n".join([*lines, *sheet.lines, ""])
    return Deck(text, sheet.notes, int(used.sum()), sheet.element_count)


def _write_blocks(
    sheet: Sheet, exported: Exported, sides: elements.Sides, freedoms: Freedoms
) -> None:
    blocks, middles = exported.structure.blocks, freedoms.middles
    layered = keeps_plies(blocks)
    quadratic = layered or any(isinstance(b, Shells) and b.cell_type == "triangle" for b in blocks)
    plastic, large = exported.analysis == "static", exported.large_displacement
    for number, block in enumerate(blocks, start=1):
        label = exported.names.get(block, f"block {number}")
        if not len(block.cells):
            continue
        if isinstance(block, Continuum):
            elements.write_continuum(sheet, label, block, sides, plastic=plastic, large=large)
        elif isinstance(block, Shells):
            write_shells(sheet, label, block, middles if quadratic else None, layered=layered)
        elif isinstance(block, Beams):
            elements.write_beams(sheet, label, block, middles)
        elif isinstance(block, Springs):
            freedoms.write_springs(label, block)
        elif isinstance(block, PointMasses):
            for cell, mass in zip(block.cells, block.masses, strict=True):
                name = sheet.name(label)
                sheet.add_elements("MASS", name, cell[None])
                sheet.card(f"*MASS, ELSET={name}", [mass])
        else:
            message = f"The {type(block).__name__} elements of '{label}' have no form in CalculiX"
            raise InputError(Problem(message, "Export the model without them."))


def _write_contact(sheet: Sheet, contact: ExportedContact, sides: elements.Sides) -> None:
    names = []
    for label, faces in (("slave", contact.slave), ("master", contact.master)):
        names.append(sheet.name(label))
        sheet.card(f"*SURFACE, NAME={names[-1]}")
        sheet.rows((number, f"S{side}") for number, side in sides.of(faces))
    name = sheet.name("contact")
    sheet.card(f"*SURFACE INTERACTION, NAME={name}")
    sheet.card("*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", [float(contact.penalty)])
    if contact.friction:
        sheet.card("*FRICTION", [contact.friction, contact.penalty / 10])
    sheet.card(f"*CONTACT PAIR, INTERACTION={name}, TYPE=SURFACE TO SURFACE", names)
    sheet.note("Contact is CalculiX's face-to-face penalty contact.")


def _is_nonlinear(exported: Exported) -> bool:
    blocks = exported.structure.blocks
    plastic = any(isinstance(b, Continuum) and isinstance(b.material, Plastic) for b in blocks)
    return plastic or exported.large_displacement or bool(exported.contacts)


def _write_step(
    sheet: Sheet, exported: Exported, step: ExportedStep, sides: elements.Sides, freedoms: Freedoms
) -> None:
    sheet.lines.append(comment(step.name))
    sheet.card("*STEP, INC=100000" + ", NLGEOM" * exported.large_displacement)
    if exported.analysis == "modal":
        sheet.card("*FREQUENCY", [exported.modes])
    elif exported.analysis == "buckling":
        sheet.card("*BUCKLE", [exported.modes, 1e-6])
        sheet.note(
            "CalculiX finds the buckling factors nearest 1, and its pressures do not follow."
        )
    elif _is_nonlinear(exported):
        share = 1 / step.increments
        sheet.card("*STATIC", [share, 1.0, min(share, _LEAST_INCREMENT), share])
    else:
        sheet.card("*STATIC")
    scale = float(exported.analysis != "modal")
    if held := [(node, way, way, scale * value) for node, way, value in freedoms.boundary(step)]:
        sheet.card("*BOUNDARY", *held)
    if exported.analysis == "modal":
        return
    sheet.card("*CLOAD, OP=NEW", *freedoms.loads(step))
    pressures: dict[tuple[int, int], float] = defaultdict(float)
    for faces, pressure in step.pressures:
        for side in sides.of(faces):
            pressures[side] += pressure
    sheet.card("*DLOAD, OP=NEW")
    sheet.rows((number, f"P{side}", value) for (number, side), value in pressures.items())


def _write_output(
    sheet: Sheet, exported: Exported, watched: list[str], supports: list[str]
) -> None:
    last_only = "FREQUENCY=100000" if exported.analysis == "static" else "GLOBAL=YES"
    sheet.card(f"*NODE FILE, OUTPUT=2D, {last_only}", ["U"])
    sheet.card("*EL FILE", ["S", *["PEEQ"] * ("*PLASTIC" in sheet.lines)])
    for name in [*watched, "NALL"]:
        sheet.card(f"*NODE PRINT, NSET={name}", ["U"])
    for name in supports if exported.analysis == "static" else ():
        sheet.card(f"*NODE PRINT, NSET={name}, TOTALS=ONLY", ["RF"])
    sheet.card("*END STEP")
