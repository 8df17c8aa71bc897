"""Regions as blocks of elements."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.analyses.cross_sections import beam_section
from pipeline.analyses.material_laws import elastic_law, material_law
from pipeline.analyses.model.layout.region_materials import ply_law, region_materials
from pipeline.analyses.model.layout.rigging.beam_ends import BeamEnds
from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.schema.regions import (
    BeamRegion,
    PlaneRegion,
    RodRegion,
    ShellRegion,
    SolidRegion,
)
from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, KeyPath
from pipeline.fem.elements.axes import axes_from, unit
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.lumped.rod import Rods
from pipeline.fem.elements.shells.offset import OffsetShells
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.locate import Locatable
from pipeline.fem.materials.elastic import Isotropic, Orthotropic
from pipeline.fem.sections.shell import Ply, laminate_section
from pipeline.inputs.materials import MaterialUse
from pipeline.inputs.sections.outlines import has_stresses
from pipeline.inputs.units import TONNES_PER_KG
from pipeline.mesh.mesh import Mesh, Selection, distinct_numbers, place_text
from pipeline.mesh.topology import opposed_edge

# From kg/m and kg/m².
_PER_LENGTH, _PER_AREA = 1e-3 * TONNES_PER_KG, 1e-6 * TONNES_PER_KG


@dataclass(frozen=True, eq=False)
class Region:
    """One block for each cell type and offset. `materials` has one entry, or one for each ply."""

    name: str
    type: str
    cells: Selection
    blocks: list[Locatable]
    materials: list[MaterialUse]
    has_stresses: bool = True
    warnings: tuple[str, ...] = ()

    @cached_property
    def nodes(self) -> Ints:
        return distinct_numbers(np.concatenate([block.cells.ravel() for block in self.blocks]))


def build_region(
    config: ModelConfig,
    mesh: Mesh,
    name: str,
    cells: Selection,
    heating: float,
    ends: BeamEnds | None,
) -> Region:
    """`heating` scales the thermal expansion, so that regions can differ in temperature."""
    entry, key, uses = config.regions[name], ("regions", name), region_materials(config, name)
    table = {kind: mesh.cells[kind].nodes[rows] for kind, rows in cells.items()}
    blocks: list[Locatable]
    warnings: tuple[str, ...] = ()
    if isinstance(entry, ShellRegion):
        shells = _shells(entry, key, mesh, cells, uses, heating)
        blocks, warnings = [*shells], _overridden_directions(entry, name, mesh, cells, shells[0])
    elif isinstance(entry, BeamRegion | RodRegion):
        blocks = [_lines(entry, mesh.points, ends or table["line"], uses[0], heating)]
    else:
        assert isinstance(entry, SolidRegion | PlaneRegion)
        law = _heated(material_law(uses[0], _material_axes(entry, key)), heating)
        thickness = entry.thickness if isinstance(entry, PlaneRegion) else 1.0
        enhanced = entry.formulation != "plain"
        degrees = {"hexahedron20": 3, "quad8": 3} if entry.formulation == "reduced" else {}
        blocks = [
            Continuum(
                mesh.points, nodes, kind, law, entry.type, thickness, enhanced, degrees.get(kind)
            )
            for kind, nodes in table.items()
        ]
    for block in blocks:
        try:
            _ = block.orientation if isinstance(block, Continuum) else block.axes
        except InputError as error:
            raise InputError(*(replace(found, key=key) for found in error.problems)) from None
    known = not isinstance(entry, BeamRegion) or has_stresses(entry.section)
    return Region(name, entry.type, cells, blocks, uses, known, warnings)


def _heated(law: Isotropic | Orthotropic, heating: float) -> Isotropic | Orthotropic:
    if isinstance(law, Isotropic):
        return replace(law, expansion=heating * law.expansion)
    first, second, third = (heating * value for value in law.expansion)
    return replace(law, expansion=(first, second, third))


def _material_axes(entry: SolidRegion | PlaneRegion, key: KeyPath) -> Floats:
    first = unit(np.array(entry.direction))
    third = unit(np.array(entry.normal if isinstance(entry, SolidRegion) else (0.0, 0.0, 1.0)))
    if abs(first @ third) > 0.01:
        message = f"is not square to the material's axis 3, {place_text(third)}"
        raise InputError.at((*key, "direction"), message, "Give directions at right angles.")
    return axes_from(first, np.cross(third, first))


def _shells(
    entry: ShellRegion,
    key: KeyPath,
    mesh: Mesh,
    cells: Selection,
    uses: list[MaterialUse],
    heating: float,
) -> list[Shells]:
    layers = [layer for _, layer in entry.layers()]
    plies = zip(uses, layers, strict=True)
    section = laminate_section(
        [Ply(_heated(ply_law(use), heating), ply.thickness, ply.angle) for use, ply in plies]
    )
    section = replace(
        section, inertia=section.inertia + np.eye(3)[0] * entry.added_mass * _PER_AREA
    )
    chosen = {kind: mesh.cells[kind].take(rows) for kind, rows in cells.items()}
    sided = layers != layers[::-1] or any(layer.angle % 90 for layer in layers)
    # A deck states each element's side along with its direction.
    if (sided and entry.direction != "deck") or entry.offset:
        refuse_opposed_normals(mesh, {kind: some.nodes for kind, some in chosen.items()}, key)
    blocks: list[Shells] = []
    for some in chosen.values():
        details = mesh.fittings.details[some.details]
        if entry.direction == "deck" and not details["direction"].any(axis=1).all():
            remedy = "Give a direction, such as [1, 0, 0]."
            raise InputError.at((*key, "direction"), "no deck gives these shells one", remedy)
        for lift in np.unique(details["lift"]):
            rows, offset = details["lift"] == lift, float(lift + entry.offset)
            given = None if entry.direction is None else np.array(entry.direction)
            direction = details["direction"][rows] if entry.direction == "deck" else given
            shared = mesh.points, some.nodes[rows], section, direction
            blocks.append(OffsetShells(*shared, offset=offset) if offset else Shells(*shared))
    return blocks


def _overridden_directions(
    entry: ShellRegion, name: str, mesh: Mesh, cells: Selection, block: Shells
) -> tuple[str, ...]:
    stated = mesh.fittings.details["stated"]
    count = sum(stated[mesh.cells[kind].details[rows]].sum() for kind, rows in cells.items())
    if not count or entry.direction == "deck" or block.section.is_isotropic:
        return ()
    return (
        f"The deck gives {count} shells of '{name}' their own material orientation, and "
        "'direction' takes its place. 'direction: deck' keeps it.",
    )


def refuse_opposed_normals(mesh: Mesh, table: dict[str, Ints], key: KeyPath) -> None:
    edge = opposed_edge(mesh, table)
    if edge is not None:
        place = place_text(mesh.points[edge].mean(axis=0))
        message = f"neighbouring shells at {place} face opposite ways, so they have no one front"
        raise InputError.at(key, message, "Reverse one of the surfaces.")


def _lines(
    entry: BeamRegion | RodRegion,
    points: Floats,
    ends: BeamEnds | Ints,
    use: MaterialUse,
    heating: float,
) -> Beams | Rods:
    law, added = _heated(elastic_law(use), heating), entry.added_mass * _PER_LENGTH
    assert isinstance(law, Isotropic)
    if isinstance(entry, RodRegion):
        law = replace(law, density=law.density + added / entry.area)
        return Rods(points, np.asarray(ends), law, entry.area, entry.j)
    assert isinstance(ends, BeamEnds)
    section = beam_section(entry.section, law.poisson)
    density = law.density + added / section.area
    return Beams(points, ends.cells, section, law.young, law.shear, ends.up, density, law.expansion)
