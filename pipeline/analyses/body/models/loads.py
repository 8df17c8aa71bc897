"""Masses and basic loads on the frame's elements and nodes."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.members import Member
from pipeline.analyses.body.layout.panels import Panel
from pipeline.analyses.body.models.frame import Frame
from pipeline.analyses.body.models.skins import Skin
from pipeline.analyses.body.schema.loads import SELF_WEIGHT
from pipeline.arrays import Floats
from pipeline.errors import KeyPath
from pipeline.inputs.units import STANDARD_GRAVITY, TONNES_PER_KG


@dataclass(frozen=True)
class MassSpread:
    """In kg: spread evenly along each frame element, and lumped at each node."""

    on_elements: Floats
    at_nodes: Floats

    @property
    def total(self) -> float:
        return float(self.on_elements.sum() + self.at_nodes.sum())


@dataclass(frozen=True)
class BasicLoads:
    """For each of `names`: `line` (loads, elements, 3) in N/mm, and `nodal` (loads, nodes, 6).

    `nodal` includes the end forces of the line loads.
    """

    names: list[str]
    line: Floats
    nodal: Floats

    def factors(self, named: dict[str, float]) -> Floats:
        return np.array([named.get(name, 0.0) for name in self.names])


def spread_masses(
    layout: Layout, frame: Frame, skins: list[Skin], node_count: int
) -> dict[str, MassSpread]:
    """What lies on a panel goes to the nearest edge: a thin skin cannot carry it in bending."""
    shares: dict[Member | Panel, tuple[np.ndarray, Floats]] = {}
    for member, elements in zip(layout.members, frame.elements_of, strict=True):
        shares[member] = elements, frame.lengths[elements]
    for panel, skin in zip(layout.panels, skins, strict=True):
        depth = min(panel.rectangle.size) / 2
        shares[panel] = (
            np.concatenate([frame.elements_along(edge.line) for edge in skin.edges]),
            np.concatenate([_tributary_areas(edge.positions, depth) for edge in skin.edges]),
        )

    def over(parts: list[tuple[Member | Panel, float]]) -> Floats:
        on_elements = np.zeros(len(frame.lengths))
        for part, intensity in parts:
            np.add.at(on_elements, shares[part][0], intensity * shares[part][1])
        return on_elements

    areas = {
        stock: block.section.area for stock, block in zip(frame.stocks, frame.beams, strict=True)
    }
    own = over([(each, 1e-9 * each.stock.density * areas[each.stock]) for each in layout.members])
    own += over([(panel, panel.sandwich.mass_per_area) for panel in layout.panels])
    masses = {SELF_WEIGHT: MassSpread(own, np.zeros(node_count))}
    for name, entry in layout.config.masses.items():
        spread = over([(part, 1.0) for part in layout.carriers[name]])
        lumped = _shares(layout, ("masses", name, "at"), node_count)
        scale = entry.mass / (spread.sum() + lumped.sum())
        masses[name] = MassSpread(scale * spread, scale * lumped)
    return masses


def build_loads(
    layout: Layout, frame: Frame, masses: dict[str, MassSpread], node_count: int
) -> BasicLoads:
    loads = layout.config.loads
    line, nodal = (
        np.zeros((len(loads), len(frame.lengths), 3)),
        np.zeros((len(loads), node_count, 6)),
    )
    for index, (name, load) in enumerate(loads.items()):
        pull = np.array(load.acceleration) * STANDARD_GRAVITY * TONNES_PER_KG
        for mass_name, mass in masses.items():
            if load.masses is None or mass_name in load.masses:
                line[index] += np.outer(mass.on_elements / frame.lengths, pull)
                nodal[index, :, :3] += np.outer(mass.at_nodes, pull)
        for number, given in enumerate(load.forces):
            shares = _shares(layout, ("loads", name, "forces", number), node_count)
            nodal[index] += np.outer(shares, given.force + given.moment)
        np.add.at(nodal[index], frame.cells, frame.line_load_forces(line[index]))
    return BasicLoads(list(loads), line, nodal)


def _shares(layout: Layout, key: KeyPath, node_count: int) -> Floats:
    """Equal shares for the nodes at the key's points; none if it has no points."""
    stations = [layout.lattice.station_at(point) for point in layout.points.get(key, ())]
    return np.bincount(np.array(stations, dtype=int), minlength=node_count) / max(len(stations), 1)


def _tributary_areas(positions: Floats, depth: float) -> Floats:
    """The part of the edge's trapezium, bounded by 45° lines, that lies over each element."""
    rising = np.minimum(positions, depth)
    falling = np.maximum(positions - (positions[-1] - depth), 0)
    return np.diff(rising**2 / 2 + depth * (positions - rising) - falling**2 / 2)
