"""The basic loads, on the frame's elements and on the nodes.

Under heat the whole body is first let grow by the frame's mean strain, and only the rest is solved
for. So rigid arms and offsets grow with the frame, and a body of one material has no force.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.members import Member
from pipeline.analyses.body.models.frame import Frame
from pipeline.analyses.body.models.masses import MassSpread
from pipeline.arrays import Floats, Ints
from pipeline.errors import KeyPath
from pipeline.fem.constraints import rigid_motion
from pipeline.fem.dofs import COMPONENTS
from pipeline.inputs.units import STANDARD_GRAVITY, TONNES_PER_KG


@dataclass(frozen=True)
class BasicLoads:
    """For each of `names`: `line` (loads, elements, 3) in N/mm, and `nodal` (loads, nodes, 6).

    `growth` (loads,) is the frame's mean strain from heat, and `strains` (loads, elements) each
    element's beyond it. `nodal` includes the end forces of those and of the line loads. `imposed`
    (loads, nodes, 6) moves the supports.
    """

    names: list[str]
    line: Floats
    nodal: Floats
    imposed: Floats
    growth: Floats
    strains: Floats

    def factors(self, named: dict[str, float]) -> Floats:
        return np.array([named.get(name, 0.0) for name in self.names])


def build_loads(
    layout: Layout, frame: Frame, masses: dict[str, MassSpread], points: Floats, *, with_heat: bool
) -> BasicLoads:
    """Pressure and the panels' own heat are for the model of the panels to add."""
    loads, elements = layout.config.loads, dict(zip(layout.members, frame.elements_of, strict=True))
    line, strains = (
        np.zeros((len(loads), len(frame.lengths), 3)),
        np.zeros((len(loads), len(frame.lengths))),
    )
    nodal, imposed = np.zeros((len(loads), len(points), 6)), np.zeros((len(loads), len(points), 6))
    for index, (name, load) in enumerate(loads.items()):
        pull, spread = (
            np.array(load.acceleration) * STANDARD_GRAVITY * TONNES_PER_KG,
            layout.spreads[name],
        )
        for mass_name, mass in masses.items():
            if load.masses is None or mass_name in load.masses:
                line[index] += np.outer(mass.on_elements / frame.lengths, pull)
                nodal[index, :, :3] += np.outer(mass.at_nodes, pull)
                if mass.height:
                    nodal[index] += _overturning(mass, frame, points, pull)
        for number, given in enumerate(load.forces):
            key: KeyPath = ("loads", name, "forces", number)
            stations = layout.stations(key)
            share = len(set(layout.located[key].modules)) / len(stations)
            np.add.at(nodal[index], stations, share * np.array(given.force + given.moment))
        for along, members in zip(load.line_loads, spread.lines, strict=True):
            line[index, np.concatenate([elements[member] for member in members])] += along.force
        for number, moved in enumerate(load.displacements):
            stations = layout.stations(("loads", name, "displacements", number))
            for component, value in moved.given.items():
                amount = np.radians(value) if component[0] == "r" else value
                imposed[index, stations, COMPONENTS.index(component)] += amount
        for part, rise in spread.temperatures.items() if with_heat else ():
            if isinstance(part, Member):
                strains[index, elements[part]] = rise * (part.stock.expansion or 0.0)
        np.add.at(nodal[index], frame.cells, frame.line_load_forces(line[index]))

    growth = np.average(strains, axis=1, weights=frame.lengths)
    strains -= growth[:, None]
    strains[np.abs(strains) < 1e-12 * np.abs(growth[:, None])] = 0.0
    for index in np.flatnonzero(strains.any(axis=1) | (growth != 0)).tolist():
        np.add.at(nodal[index, :, :3], frame.cells, frame.strain_forces(strains[index]))
        imposed[index, :, :3] -= growth[index] * (points - layout.lattice.centre())
    return BasicLoads(list(loads), line, nodal, imposed, growth, strains)


def lumped(mass: MassSpread, frame: Frame) -> Floats:
    """(nodes,): the mass with each element's halves at its ends."""
    halves = np.repeat(mass.on_elements / 2, 2)
    return mass.at_nodes + np.bincount(frame.cells.ravel(), halves, len(mass.at_nodes))


def tilting(
    mass: MassSpread, frame: Frame, points: Floats
) -> Iterator[tuple[Ints, Floats, Floats]]:
    """Each panel's nodes, their masses, and the (3, nodes, 3) sway of its centre as they move.

    It tilts with the panel's lines as a whole, so it loads them by a couple and twists none.
    """
    for elements, masses in mass.by_panel:
        nodes, which = np.unique(frame.cells[elements].ravel(), return_inverse=True)
        shares = np.bincount(which, np.repeat(masses / 2, 2)).astype(float)
        turning = rigid_motion(points[nodes] - shares @ points[nodes] / shares.sum())[:, :3, 3:]
        weighted = (shares[:, None, None] * turning).reshape(-1, 3).T
        tilt = np.linalg.pinv(weighted @ turning.reshape(-1, 3), 1e-9) @ weighted
        sway = rigid_motion(np.array([0.0, 0.0, mass.height]))[:3, 3:] @ tilt
        yield nodes, shares, sway.reshape(3, -1, 3)


def _overturning(mass: MassSpread, frame: Frame, points: Floats, pull: Floats) -> Floats:
    """(nodes, 6): the loads that its height adds, under this force for each kg."""
    loads = np.zeros((len(points), 6))
    if not mass.by_panel:
        loads[:, 3:] = np.outer(lumped(mass, frame), np.cross([0, 0, mass.height], pull))
    for nodes, shares, sway in tilting(mass, frame, points):
        loads[nodes, :3] += shares.sum() * np.tensordot(pull, sway, 1)
    return loads
