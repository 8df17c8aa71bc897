"""Rectangular tubes as shells on the middles of their walls."""

from dataclasses import dataclass

import numpy as np

from pipeline.analyses.panel.construction import Tube
from pipeline.analyses.panel.detailed.assembly import Assembly, Placement
from pipeline.analyses.panel.detailed.meshing import FINE_SHARE, divided, mesh_grid
from pipeline.arrays import Floats, Ints
from pipeline.fem.elements.shells.shell import Shells
from pipeline.fem.sections.shell import isotropic_section

# Each wall's outward normal over the tube's y and z, in order round the tube.
_NORMALS = np.array([[0.0, -1], [1, 0], [0, 1], [-1, 0]])


@dataclass(frozen=True, eq=False)
class TubeMesh:
    """`rings` is (stations, nodes round the tube); `ring_shares` is each node's part of a ring."""

    shells: Shells
    stations: Floats
    rings: Ints
    ring_shares: Floats
    wall_of: Ints
    normals: Floats

    def wall_facing(self, direction: Floats) -> Shells:
        return self.shells.part(np.flatnonzero(self.wall_of == np.argmax(self.normals @ direction)))


def add_tube(
    assembly: Assembly, tube: Tube, placement: Placement, stations: Floats, size: float
) -> TubeMesh:
    """Along the placement's x, with the width along y and the height along z."""
    half = (np.array([tube.width, tube.height]) - tube.wall) / 2
    corners = half * [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]
    stops = np.concatenate([[0.0], np.cumsum(np.tile(2 * half, 2))])
    around = divided(stops, max(FINE_SHARE * size, half.max() * size / 100))
    sheet = mesh_grid(stations, around)
    # The flat sheet is folded round the tube, and its last line of nodes joins its first.
    local = sheet.points[:, :-1].copy()
    for axis in (0, 1):
        local[..., axis + 1] = np.interp(around[:-1], stops, corners[:, axis])
    rings = assembly.add_nodes(placement.place(local))
    cells = np.hstack([rings, rings[:, :1]]).ravel()[sheet.cells.reshape(-1, 4)]
    section = isotropic_section(tube.young, tube.poisson, tube.wall)
    shells = Shells(assembly.points, cells, section, placement.axes[0])
    assembly.blocks.append(shells)
    spaces = np.diff(around)
    walls = np.searchsorted(stops, around[:-1] + spaces / 2) - 1
    return TubeMesh(
        shells,
        stations,
        rings,
        (spaces + np.roll(spaces, 1)) / 2,
        np.tile(walls, len(stations) - 1),
        _NORMALS @ placement.axes[1:],
    )
