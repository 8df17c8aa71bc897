"""The few points of a meshed section that find its peak stress under any section forces.

Stresses are nominal. The notch of a hollow corner is left out, since a sharp one has no finite
peak, and the fatigue category of a detail covers it.
"""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from pipeline.arrays import Bools, Floats, Ints
from pipeline.fem.sections.beam import BeamSection

_MOST_POINTS = 64
_SHORTFALL = 0.005
_CORNER = np.radians(40)


def with_stress_points(section: BeamSection, ends: Ints) -> BeamSection:
    """`ends` are the nodes of the boundary's sides."""
    edges = section.boundary
    assert edges is not None
    following = np.argsort(ends[:, 0])[np.searchsorted(np.sort(ends[:, 0]), ends[:, 1])]
    spans = (edges.sides[:, 1] - edges.sides[:, 0]) @ np.array([1, 1j])
    turns = np.angle(spans[following] / spans)
    at_nodes = (edges.shear + edges.shear[following]) / 2 * (turns < _CORNER)[:, None]
    points = np.vstack([edges.sides[:, 1], edges.sides.mean(axis=1)])
    shear = np.vstack([at_nodes, edges.shear])
    wall = _depths(edges.sides).clip(max=2 * section.area / np.abs(spans).sum())
    shear[_in_notch(np.abs(spans), turns, following, wall)] = 0.0
    chosen = _covering(section.normal_at(points), shear, section.torque)
    return replace(section, outline=points[chosen], shear=shear[chosen])


def _depths(sides: Floats) -> Floats:
    """The material's thickness behind the middle of each side."""
    ends = sides @ np.array([1, 1j])
    spans = ends[:, 1] - ends[:, 0]
    # Every side as seen from each middle, with that side along the real axis.
    seen = (ends - ends.mean(axis=1)[:, None, None]) * (np.abs(spans) / spans)[:, None, None]
    rows, others = np.nonzero((seen[..., 0].real > 0) & (seen[..., 1].real <= 0))
    first, second = seen[rows, others].T
    heights = (first + (second - first) * first.real / (first - second).real).imag
    depths = np.full(len(sides), np.inf)
    np.minimum.at(depths, rows[heights > 0], heights[heights > 0])
    return depths


def _in_notch(lengths: Floats, turns: Floats, following: Ints, wall: Floats) -> Bools:
    """For each side's end and then its middle: whether the edge turns inwards sharply near it."""
    notched, left = np.zeros((2, len(lengths)), dtype=bool), set(range(len(lengths)))
    while left:
        ring = [min(left)]
        while (side := int(following[ring[-1]])) != ring[0]:
            ring.append(side)
        left -= set(ring)
        stops = np.cumsum(lengths[ring])
        round_about = np.concatenate([stops - stops[-1], stops, stops + stops[-1]])
        hollow = np.concatenate([[0.0], np.cumsum(np.tile(-turns[ring].clip(max=0), 3))])
        places = np.array([stops, stops - lengths[ring] / 2])
        behind, ahead = np.searchsorted(round_about, [places - wall[ring], places + wall[ring]])
        notched[:, ring] = hollow[ahead] - hollow[behind] > _CORNER
    return notched.ravel()


def _covering(normal: Floats, shear: Floats, torque: Floats) -> Ints:
    """Adds the governing point of whichever trial load the points so far serve worst."""
    # Trial shear forces act at the shear centre, since their torque would hide their own stress.
    through_centre = np.eye(6)
    through_centre[3, 1:3] = -torque[1:3]
    loads = _trial_loads() / np.sqrt((normal**2 + 3 * (shear @ through_centre) ** 2).max(axis=0))
    loads = loads @ through_centre.T
    squares = (normal @ loads.T) ** 2 + 3 * (shear @ loads.T) ** 2
    squares /= squares.max(axis=0)
    # The peaks of the single forces come first, and are exact.
    single = np.hstack([normal[:, 4:], -normal[:, 4:], np.abs(shear[:, 1:4])])
    chosen = list(dict.fromkeys(single.argmax(axis=0).tolist()))
    found, enough = squares[chosen].max(axis=0), (1 - _SHORTFALL) ** 2
    while len(chosen) < _MOST_POINTS and found.min() < enough:
        serving = np.flatnonzero(squares[:, found.argmin()] >= enough)
        gains = (squares[serving] >= enough) @ (enough - found).clip(min=0)
        chosen.append(int(serving[gains.argmax()]))
        found = np.maximum(found, squares[chosen[-1]])
    return np.array(chosen)


@cache
def _trial_loads() -> Floats:
    """Each force on or off with either sign, and an even spread of other proportions."""
    signs = np.array([row for row in product((0, 1, -1), repeat=6) if row > (0,) * 6])
    spread = np.arange(1, 10 * len(signs) + 1)[:, None] * np.sqrt([2, 3, 5, 7, 11, 13]) % 1
    return np.vstack([signs, np.tile(signs, (10, 1)) * spread**2])
