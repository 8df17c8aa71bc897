"""A region of the meshed body, and its cut: where the rest of the body holds it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeline.analyses.body.layout.submodels import choices
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Region:
    """`panels` are numbers in the layout. Each of `stretches` lists the frame's elements along one
    member, from a junction to the next.
    """

    model: BodyModel
    corner: Floats | None
    panels: list[int]
    stretches: list[Ints]

    @cached_property
    def elements(self) -> Ints:
        return np.concatenate(self.stretches)

    @cached_property
    def line_nodes(self) -> Ints:
        return np.unique(self.model.frame.line_cells[self.elements])

    @cached_property
    def driven(self) -> Bools:
        """(nodes, 6): what other members, other panels and supports act on."""
        model = self.model
        driven = np.zeros((len(model.points), 6), dtype=bool)
        driven[np.delete(model.frame.line_cells, self.elements, axis=0)] = True
        for number, skin in enumerate(model.skins):
            if number not in self.panels:
                driven[np.concatenate([edge.line for edge in skin.edges]), :3] = True
        for support in (*model.constraints.held, *model.constraints.springs):
            driven.flat[support.slots] = True
        return driven & np.isin(np.arange(len(driven)), self.line_nodes)[:, None]

    @cached_property
    def point_loads(self) -> Floats:
        """(loads, nodes, 6): those on the region that are not line loads."""
        model = self.model
        loads = model.loads.nodal - self._line_loads(np.arange(len(model.frame.cells)))
        return loads * np.isin(np.arange(len(model.points)), self.line_nodes)[:, None]

    @property
    def loads(self) -> Floats:
        return self.point_loads + self._line_loads(self.elements)

    def _line_loads(self, elements: Ints) -> Floats:
        frame, nodal = self.model.frame, np.zeros_like(self.model.loads.nodal)
        forces = frame.line_load_forces(self.model.loads.line)[:, elements]
        add_to_nodes(nodal, frame.cells[elements], forces)
        return nodal


def add_to_nodes(nodal: Floats, cells: Ints, values: Floats) -> None:
    """Add (loads, cells, corners, 6) values to a (loads, nodes, 6) array."""
    for of_load, added in zip(nodal, values, strict=True):
        np.add.at(of_load, cells, added)


def find_region(model: BodyModel, name: str, utilisation: Floats) -> Region:
    """Of several corners, the one with the highest of the elements' `utilisation`."""
    frame = model.frame

    def meeting(corner: Floats | None) -> Ints:
        if corner is None:
            return np.zeros(0, dtype=int)
        distances = np.linalg.norm(model.points[frame.line_cells] - corner, axis=-1).min(axis=1)
        return np.flatnonzero(distances <= distances.min() + 1e-6)

    corner, panels = max(
        choices(model.layout, name),
        key=lambda choice: round(utilisation[meeting(choice[0])].max(initial=0), 6),
    )
    under = [frame.elements_along(edge.line) for n in panels for edge in model.skins[n].edges]
    wanted = np.concatenate([meeting(corner), *under])
    stretches = [stretch for stretch in _stretches(model) if np.isin(stretch, wanted).any()]
    return Region(model, corner, panels, stretches)


def _stretches(model: BodyModel) -> Iterator[Ints]:
    for elements in model.frame.elements_of:
        yield from np.split(elements, np.flatnonzero(model.frame.welded[elements[:-1], 1]) + 1)
