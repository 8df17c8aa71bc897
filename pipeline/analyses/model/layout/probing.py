"""Displacement and stress at any point."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.analyses.model.layout.places import Places
from pipeline.analyses.model.layout.regions import Region
from pipeline.analyses.model.layout.state import Recovered, State, forces_along
from pipeline.analyses.model.schema import ProbeEntry
from pipeline.arrays import Bools, Floats
from pipeline.errors import InputError
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.lumped.rod import Rods
from pipeline.fem.elements.shells.offset import OffsetShells
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.locate import Locatable, Location, displacements_at, interpolate, locate
from pipeline.fem.recovery import average_at_nodes
from pipeline.fem.voigt import strain_rotation, von_mises
from pipeline.mesh.mesh import place_text

# Of an element's diameter: a point on a curved face may lie so far outside the facets.
_REACH, _TOUCHING = 0.05, 1e-4
_SMOOTH_FOLD = np.cos(np.radians(30))


@dataclass(frozen=True, eq=False)
class Hit:
    """`gap` is the distance from the point to the region's material."""

    region: Region
    block: Locatable
    location: Location
    gap: float


@dataclass(frozen=True, eq=False)
class Probe:
    """In one region, or else (`hit` is None) at a linked `node` outside all regions."""

    name: str
    hit: Hit | None
    node: int = -1

    def motion(self, displacements: Floats, state: State | None = None) -> Floats:
        """(6,) from (nodes, 6)."""
        if self.hit is None:
            return displacements[self.node]
        block = self.hit.block
        line_load = state.line_loads[block] if state and isinstance(block, Beams) else None
        return displacements_at(block, self.hit.location, displacements, line_load)[0]


def _lift(block: Shells) -> float:
    return block.offset if isinstance(block, OffsetShells) else 0.0


def _hit(region: Region, block: Locatable, point: Floats) -> Hit:
    if isinstance(block, Continuum) and block.dimension == 2 and not point[2]:
        point = np.array([*point[:2], block.points[block.cells[0, 0], 2]])
    location = locate(block, point)
    gap = location.offsets[0]
    if not isinstance(block, Continuum):
        local = np.abs(block.axes[location.elements[0]] @ gap)
        if isinstance(block, Shells):
            gap = (local - [0, 0, block.section.thickness / 2 + abs(_lift(block))]).clip(min=0)
        elif isinstance(block, Rods):
            gap = local
        else:
            gap = (local - [0, *np.abs(block.section.rings[0]).max(axis=0)]).clip(min=0)
    return Hit(region, block, location, float(np.linalg.norm(gap)))


def place_probe(places: Places, name: str, entry: ProbeEntry, used: Bools) -> Probe:
    key, point, points = ("probes", name), np.array(entry.point), places.mesh.points
    regions = [places.region(entry.region, (*key, "region"))] if entry.region else places.regions
    hits = [_hit(region, block, point) for region in regions for block in region.blocks]
    touching = [hit for hit in hits if hit.gap <= _TOUCHING * hit.location.sizes[0]]
    if touching:
        # A region's own surface or axis goes before another's thickness.
        hit = min(touching, key=lambda h: round(h.location.distances[0] / h.location.sizes[0], 4))
        alike = _make_of(hit.region)
        if others := {h.region.name for h in touching if _make_of(h.region) != alike}:
            places.warnings.append(
                f"The probe '{name}' lies where '{hit.region.name}' meets '{min(others)}'. Its "
                f"stress is that of '{hit.region.name}'; the probe's 'region' key picks another."
            )
        return Probe(name, hit)
    linked = np.setdiff1d(
        np.flatnonzero(used.any(axis=1)), np.concatenate([r.nodes for r in places.regions])
    )
    at_point = np.linalg.norm(points[linked] - point, axis=1) < 1e-6 * np.ptp(points, axis=0).max()
    if at_point.any() and not entry.region:
        return Probe(name, None, int(linked[at_point][0]))
    hit = min(hits, key=lambda hit: hit.gap)
    if hit.gap > _REACH * hit.location.sizes[0]:
        nearest = place_text(point - hit.location.offsets[0])
        message = f"lies {hit.gap:.3g} mm outside the model; the nearest place is {nearest}"
        raise InputError.at(key, message, "Check its coordinates and the mesh's unit.")
    places.warnings.append(
        f"The probe '{name}' lies {hit.gap:.2g} mm outside the mesh, and is read at the nearest "
        "place."
    )
    return Probe(name, hit)


def _make_of(region: Region) -> tuple[Any, ...]:
    block = region.blocks[0]
    thickness = block.section.thickness if isinstance(block, Shells) else None
    return region.type, [use.name for use in region.materials], thickness


def read_probe(probe: Probe, state: State, recovered: Mapping[str, Recovered]) -> dict[str, Any]:
    """`von_mises` is the largest through a shell's thickness or round a beam's outline."""
    motion, hit = probe.motion(state.displacements, state), probe.hit
    values: dict[str, Any] = {"displacement": motion[:3], "stress": None, "von_mises": None}
    if hit is None or not isinstance(hit.block, Continuum):
        values["rotation"] = np.degrees(motion[3:])
    if hit is None:
        return values
    block, found = hit.block, recovered[hit.region.name]
    values["region"] = hit.region.name
    if isinstance(block, Shells):
        return values | _in_shell(hit, block, state)
    if isinstance(block, Beams):
        unknown = {} if hit.region.has_stresses else {"stress": None, "von_mises": None}
        return values | _in_beam(hit.location, block, state) | unknown
    if isinstance(block, Rods):
        element = hit.location.elements[0]
        axial = block.stresses(state.displacements, state.temperature)[element]
        stress = axial * strain_rotation(block.axes[element])[0]
        forces = np.eye(6)[0] * axial * block.area
        return values | {"stress": stress, "von_mises": abs(axial), "section_forces": forces}
    stress = interpolate(block, hit.location, found.stress)[0]
    if block in state.plastic_strains:
        strain = interpolate(block, hit.location, found.plastic_strain[:, None])
        values["plastic_strain"] = max(float(strain[0, 0]), 0.0)
    return values | {"stress": stress, "von_mises": float(von_mises(stress))}


def _in_shell(hit: Hit, block: Shells, state: State) -> dict[str, Any]:
    """Averaged with the neighbours that lie in the same smooth sheet, whichever way they face."""
    element, section = hit.location.elements[0], block.section
    normal, half = block.axes[element, 2], section.thickness / 2
    patches = []
    for other in hit.region.blocks:
        assert isinstance(other, Shells)
        touching = np.isin(other.cells, block.cells[element]).any(axis=1)
        for side in (1, -1):
            rows = np.flatnonzero(touching & (side * other.axes[:, 2] @ normal > _SMOOTH_FOLD))
            if len(rows):
                patches.append((side, other.part(rows)))

    def stress_at(height: float, ply: int | None = None) -> Floats:
        nodes, values = [], []
        for side, part in patches:
            layer = ply if ply is None or side > 0 else len(section.plies) - 1 - ply
            where = part.facets.node_places, side * height, layer
            values.append(
                part.stresses(state.displacements, *where, state.temperature).reshape(-1, 6)
            )
            nodes.append(part.cells.ravel())
        nodal = average_at_nodes(np.concatenate(nodes), np.concatenate(values), len(block.points))
        return interpolate(block, hit.location, nodal)[0]

    faces = [
        stress_at(height, ply)
        for ply in range(len(section.plies))
        for height in section.interfaces[ply : ply + 2]
    ]
    stress = stress_at(float(np.clip(hit.location.offsets[0] @ normal - _lift(block), -half, half)))
    return {
        "stress": stress,
        "stress_front": faces[-1],
        "stress_back": faces[0],
        "normal": normal,
        "von_mises": float(von_mises(np.array([stress, *faces])).max()),
    }


def _in_beam(location: Location, block: Beams, state: State) -> dict[str, Any]:
    """Shear stress is known on the outline. Inside it, the section's mean is given."""
    element, section = location.elements[0], block.section
    forces = forces_along(block, state, location.places[0, 0])[element]
    axes, local = block.axes[element], np.zeros(6)
    local[[0, 3, 5]] = section.stress_at((axes @ location.offsets[0])[1:], forces)
    return {
        "stress": local @ strain_rotation(axes),
        "section_forces": forces,
        "von_mises": float(section.von_mises(forces)),
    }
