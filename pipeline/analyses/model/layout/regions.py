"""Regions as blocks of elements."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.analyses.cross_sections import beam_section
from pipeline.analyses.material_laws import elastic_law, material_law
from pipeline.analyses.model.layout.region_materials import ply_law, region_materials
from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.schema.regions import BeamRegion, PlaneRegion, ShellRegion, SolidRegion
from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, KeyPath
from pipeline.fem.elements.axes import axes_from, unit
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.shell import Shells
from pipeline.fem.locate import Locatable
from pipeline.fem.materials.elastic import Isotropic, Orthotropic
from pipeline.fem.sections.shell import Ply, laminate_section
from pipeline.inputs.materials import MaterialUse
from pipeline.mesh.mesh import Mesh, Selection, distinct_numbers, place_text
from pipeline.mesh.topology import opposed_edge


@dataclass(frozen=True, eq=False)
class Region:
    """One block for each cell type. `materials` has one entry, or one for each ply."""

    name: str
    type: str
    cells: Selection
    blocks: list[Locatable]
    materials: list[MaterialUse]

    @cached_property
    def nodes(self) -> Ints:
        return distinct_numbers(np.concatenate([block.cells.ravel() for block in self.blocks]))


def build_region(
    config: ModelConfig, mesh: Mesh, name: str, cells: Selection, heating: float
) -> Region:
    """`heating` scales the thermal expansion, so that regions can differ in temperature."""
    entry, key, uses = config.regions[name], ("regions", name), region_materials(config, name)
    table = {kind: mesh.cells[kind].nodes[rows] for kind, rows in cells.items()}
    blocks: list[Locatable]
    if isinstance(entry, ShellRegion):
        blocks = [*_shells(entry, key, mesh, table, uses, heating)]
    elif isinstance(entry, BeamRegion):
        blocks = [_beams(entry, mesh.points, table["line"], uses[0], heating)]
    else:
        assert isinstance(entry, SolidRegion | PlaneRegion)
        law = _heated(material_law(uses[0], _material_axes(entry, key)), heating)
        thickness = entry.thickness if isinstance(entry, PlaneRegion) else 1.0
        blocks = [
            Continuum(mesh.points, nodes, kind, law, entry.type, thickness)
            for kind, nodes in table.items()
        ]
    for block in blocks:
        try:
            _ = block.orientation if isinstance(block, Continuum) else block.axes
        except InputError as error:
            raise InputError(*(replace(found, key=key) for found in error.problems)) from None
    return Region(name, entry.type, cells, blocks, uses)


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
    table: dict[str, Ints],
    uses: list[MaterialUse],
    heating: float,
) -> list[Shells]:
    layers = [layer for _, layer in entry.layers()]
    plies = zip(uses, layers, strict=True)
    section = laminate_section(
        [Ply(_heated(ply_law(use), heating), ply.thickness, ply.angle) for use, ply in plies]
    )
    sided = layers != layers[::-1] or any(layer.angle % 90 for layer in layers)
    if sided:
        refuse_opposed_normals(mesh, table, key)
    direction = None if entry.direction is None else np.array(entry.direction)
    return [Shells(mesh.points, nodes, section, direction) for nodes in table.values()]


def refuse_opposed_normals(mesh: Mesh, table: dict[str, Ints], key: KeyPath) -> None:
    edge = opposed_edge(mesh, table)
    if edge is not None:
        place = place_text(mesh.points[edge].mean(axis=0))
        message = f"neighbouring shells at {place} face opposite ways, so they have no one front"
        raise InputError.at(key, message, "Reverse one of the surfaces.")


def _beams(
    entry: BeamRegion, points: Floats, cells: Ints, use: MaterialUse, heating: float
) -> Beams:
    law = elastic_law(use)
    assert isinstance(law, Isotropic)
    along = unit(points[cells[:, 1]] - points[cells[:, 0]])
    up = np.array(entry.up or (0.0, 0.0, 1.0))
    if entry.section.shape in ("circle", "pipe"):
        upright = np.linalg.norm(np.cross(along, unit(up)), axis=1, keepdims=True) < 1e-3
        up = np.where(upright, np.eye(3)[np.argmin(np.abs(up))], up)
    section = beam_section(entry.section, law.poisson)
    return Beams(
        points, cells, section, law.young, law.shear, up, law.density, heating * law.expansion
    )
