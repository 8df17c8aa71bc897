"""Finding points in continuum, shell and beam blocks, and reading results there."""

from dataclasses import dataclass

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import rigid_motion
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.lumped.rod import Rods
from pipeline.fem.elements.reference import Reference, reference
from pipeline.fem.elements.shells.shell import Shells

Locatable = Continuum | Shells | Beams | Rods
_NEAREST_CELLS, _ITERATIONS = 8, 25
# Curved edges may bulge beyond the nodes.
_BULGE = 1.25


@dataclass(frozen=True)
class Location:
    """For each point: the nearest element, and the reference coordinates of the nearest place.

    `offsets` (points, 3) lead from there to the point: zero inside a solid. `sizes` are the
    elements' diameters, against which to judge `distances`.
    """

    elements: Ints
    places: Floats
    offsets: Floats
    sizes: Floats

    @property
    def distances(self) -> Floats:
        return np.linalg.norm(self.offsets, axis=1)


def locate(block: Locatable, targets: Floats) -> Location:
    """For (points, 3) targets, in the undeformed mesh. The caller decides what is too far."""
    from scipy.spatial import KDTree  # Slow to load, and many models have no probe or tie.

    targets, cell = np.atleast_2d(np.asarray(targets, dtype=float)), reference(block.cell_type)
    nodes = block.points[block.cells]
    centres = nodes.mean(axis=1)
    radii = np.linalg.norm(nodes - centres[:, None], axis=2).max(axis=1)
    nearest = KDTree(centres).query(targets, range(1, min(_NEAREST_CELLS, len(centres)) + 1))[1]
    within = KDTree(targets).query_ball_point(centres, _BULGE * radii)
    counts = np.fromiter(map(len, within), dtype=int)
    element = np.concatenate([nearest.ravel(), np.repeat(np.arange(len(centres)), counts)])
    asked = np.repeat(np.arange(len(targets)), nearest.shape[1])
    target = np.concatenate([asked, *within[counts > 0]]).astype(int)

    arms = nodes[element] - targets[target, None]
    beyond = _invert(cell, arms)
    # A point found inside one cell needs no search of the others' boundaries.
    places = cell.nearest_inside(beyond)
    misses = np.linalg.norm(cell.shapes(places)[:, None] @ arms, axis=(1, 2))
    lost = ~np.isin(target, target[misses < 1e-9 * radii[element]])
    places[lost] = _onto_boundary(cell, arms[lost], beyond[lost])
    offsets = -(cell.shapes(places)[:, None] @ arms)[:, 0]
    order = np.lexsort([np.linalg.norm(offsets, axis=1), target])
    best = order[np.unique(target[order], return_index=True)[1]]
    element = element[best]
    return Location(element, places[best], offsets[best], 2 * radii[element])


def _step(tangents: Floats, misses: Floats) -> Floats:
    """The (cells, k) least-squares step along (cells, k, 3) tangents that cancels the misses."""
    metric = tangents @ tangents.mT
    # A collapsed corner has no inverse.
    floor = 1e-14 * np.trace(metric, axis1=1, axis2=2) + 1e-300
    metric += floor[:, None, None] * np.eye(metric.shape[1])
    return -np.linalg.solve(metric, tangents @ misses.mT)[..., 0].astype(float)


def _invert(cell: Reference, arms: Floats) -> Floats:
    """Gauss-Newton, for the places nearest the origin in cells whose nodes are at `arms`."""
    places, active = np.repeat(cell.centre, len(arms), axis=0), np.arange(len(arms))
    for _ in range(_ITERATIONS):
        now, nodes = places[active], arms[active]
        step = _step(cell.slopes(now) @ nodes, cell.shapes(now)[:, None] @ nodes)
        places[active] = (now + step.clip(-0.5, 0.5)).clip(-0.5, 1.5)
        active = active[np.abs(places[active] - now).max(axis=1) > 1e-13]
        if not len(active):
            break
    return places


def _onto_boundary(cell: Reference, arms: Floats, beyond: Floats) -> Floats:
    """For points outside, the nearest place on a face. In a skewed cell, clipping is far off."""
    places = cell.nearest_inside(beyond)
    outside = np.flatnonzero(np.abs(places - beyond).max(axis=1) > 1e-9)
    if cell.dimension == 1 or not len(outside):
        return places
    face = reference(cell.face_type)
    nodes = arms[outside][:, cell.faces].reshape(-1, len(face.nodes), 3)
    shapes = face.shapes(_onto_boundary(face, nodes, _invert(face, nodes)))[:, None]
    misses = np.linalg.norm(shapes @ nodes, axis=2).reshape(len(outside), -1)
    on_faces = shapes.reshape(*misses.shape, 1, -1) @ cell.nodes[cell.faces]
    places[outside] = on_faces[np.arange(len(outside)), misses.argmin(axis=1), 0]
    return places


def interpolate(block: Locatable, location: Location, nodal: Floats) -> Floats:
    """(points, k), from (nodes, k) values such as those of `recovery.nodal_values`."""
    shapes = reference(block.cell_type).shapes(location.places)
    return (shapes[:, None] @ nodal[block.cells[location.elements]])[:, 0]


def displacements_at(
    block: Locatable, location: Location, displacements: Floats, line_load: Floats | None = None
) -> Floats:
    """(points, 6) from (nodes, 6). Off a beam's axis or a shell's surface, on a rigid arm.

    A beam's are exact, given its (elements, 3) `line_load`.
    """
    if isinstance(block, Beams):
        where = location.elements, location.places[:, 0]
        values = block.displacements_at(displacements, *where, line_load)
    else:
        values = interpolate(block, location, displacements)
    if isinstance(block, Continuum):
        return values
    return (rigid_motion(location.offsets) @ values[..., None])[..., 0]
