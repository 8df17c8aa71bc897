"""Where the body's masses lie."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.loading import Part
from pipeline.analyses.body.layout.members import Member
from pipeline.analyses.body.layout.panels.panel import Panel
from pipeline.analyses.body.models.frame import Frame
from pipeline.analyses.body.models.skins import Skin
from pipeline.analyses.body.schema.loads import SELF_WEIGHT
from pipeline.arrays import Floats, Ints


@dataclass(frozen=True)
class MassSpread:
    """In kg: spread evenly along each frame element, and lumped at each node of frame or panel.

    Its centre lies `height` above those. If it is raised over panels and yet lies on the frame,
    `by_panel` has each one's elements and their masses.
    """

    on_elements: Floats
    at_nodes: Floats
    height: float = 0.0
    by_panel: tuple[tuple[Ints, Floats], ...] = ()

    @property
    def total(self) -> float:
        return float(self.on_elements.sum() + self.at_nodes.sum())

    def first_moment(self, points: Floats, frame: Frame) -> Floats:
        moment = self.on_elements @ points[frame.cells].mean(axis=1) + self.at_nodes @ points
        return np.asarray(moment + np.array([0.0, 0.0, self.total * self.height]))


def spread_masses(
    layout: Layout, frame: Frame, skins: list[Skin], points: Floats, *, on_panels: bool
) -> dict[str, MassSpread]:
    """Unless panels carry what is `on_panels`, that goes to the nearest line of each."""
    elements = dict(zip(layout.members, frame.elements_of, strict=True))
    skin_of = dict(zip(layout.panels, skins, strict=True))
    nearest: dict[Part, tuple[Ints, Floats]]
    nearest = {} if on_panels else {p: _on_lines(p, s, frame) for p, s in skin_of.items()}

    def over(intensities: Mapping[Part, float]) -> tuple[Floats, Floats]:
        on_elements, at_nodes = np.zeros(len(frame.lengths)), np.zeros(len(points))
        for part, intensity in intensities.items():
            if isinstance(part, Member):
                on_elements[elements[part]] += intensity * frame.lengths[elements[part]]
            elif on_panels:
                at_nodes[skin_of[part].nodes] += intensity * skin_of[part].node_areas
            else:
                np.add.at(on_elements, nearest[part][0], intensity * nearest[part][1])
        return on_elements, at_nodes

    areas = {
        stock: block.section.area for stock, block in zip(frame.stocks, frame.beams, strict=True)
    }
    own: dict[Part, float] = {m: 1e-9 * m.stock.density * areas[m.stock] for m in layout.members}
    own |= {panel: panel.layup.mass_per_area for panel in layout.panels}
    masses = {SELF_WEIGHT: MassSpread(*over(own))}
    for name, entry in layout.config.masses.items():
        spread, lumped = np.zeros(len(frame.lengths)), np.zeros(len(points))
        stations, by_panel = layout.stations(("masses", name, "at")), []
        for module, in_module in layout.lattice.modules.items():
            parts = [part for part in layout.carriers[name] if part.module == module]
            on_elements, at_nodes = over(dict.fromkeys(parts, 1.0))
            np.add.at(at_nodes, stations[np.isin(stations, in_module)], 1.0)
            if total := on_elements.sum() + at_nodes.sum():
                spread += entry.mass / total * on_elements
                lumped += entry.mass / total * at_nodes
                lines = (nearest[part] for part in parts if entry.height and part in nearest)
                by_panel += [(own, entry.mass / total * shares) for own, shares in lines]
        masses[name] = MassSpread(spread, lumped, entry.height, tuple(by_panel))
    return masses


def _on_lines(panel: Panel, skin: Skin, frame: Frame) -> tuple[Ints, Floats]:
    """The elements under the panel's lines, and the area that is nearest to each."""
    elements = np.concatenate([frame.elements_along(edge.line) for edge in skin.edges])
    if panel.is_plain_rectangle:
        depth = min(panel.shape.size) / 2
        return elements, np.concatenate([_tributary_areas(e.positions, depth) for e in skin.edges])
    rows = [skin.flat[edge.nodes - skin.nodes[0]] for edge in skin.edges]
    middles = np.vstack([(row[1:] + row[:-1]) / 2 for row in rows])
    # The two nearest share each cell, so that a symmetric panel stays symmetric.
    _, nearest = KDTree(middles).query(skin.flat[skin.own_cells].mean(axis=1), k=2)
    return elements, np.bincount(nearest.ravel(), np.repeat(skin.cell_areas, 2), len(elements)) / 2


def _tributary_areas(positions: Floats, depth: float) -> Floats:
    """The part of the edge's trapezium, bounded by 45° lines, that lies over each element."""
    rising = np.minimum(positions, depth)
    falling = np.maximum(positions - (positions[-1] - depth), 0)
    return np.diff(rising**2 / 2 + depth * (positions - rising) - falling**2 / 2)
