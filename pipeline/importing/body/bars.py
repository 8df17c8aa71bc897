"""From elements or drawn lines to whole members, straight or circular."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from pipeline.arrays import Floats
from pipeline.mesh.decks.systems import unit

SAME = 0.05  # mm: points closer than this are one.
OFF_AN_ARC = 0.9  # mm: a body's arc passes through points that are this near.
_SHARPEST_TURN, _LEAST_TURN = np.radians(16), np.radians(0.5)
_LEAST_FACETS, _ARC_POINTS = 4, 65


@dataclass(frozen=True)
class Make:
    """What all elements of one member share. `loads` are names with forces per length.

    `symmetry` counts the axes about which the section is symmetric: up, both, or 3 if round.
    """

    name: str
    section: str
    material: str
    symmetry: int = 2
    offset: tuple[float, ...] = (0.0, 0.0, 0.0)
    added_mass: float = 0.0
    loads: tuple[tuple[str, tuple[float, ...]], ...] = ()


@dataclass(frozen=True, eq=False)
class Bar:
    """`ends` is (2, 3), and `rise` leads from the middle of the chord to an arc's crown.

    `pins` are the free rotations at each end. `nodes` and `cells` are a deck's.
    """

    make: Make
    ends: Floats
    up: Floats | None = None
    rise: Floats | None = None
    pins: tuple[tuple[str, ...], ...] = ((), ())
    nodes: frozenset[int] = frozenset()
    cells: frozenset[tuple[str, int]] = field(default_factory=frozenset)

    @cached_property
    def along(self) -> Floats:
        return unit(self.ends[1] - self.ends[0])

    @cached_property
    def path(self) -> Floats:
        if self.rise is None:
            return self.ends
        half, height = np.linalg.norm(np.diff(self.ends, axis=0)) / 2, np.linalg.norm(self.rise)
        radius = (half**2 + height**2) / (2 * height)
        angles = np.linspace(-1, 1, _ARC_POINTS)[:, None] * 2 * np.arctan2(height, half)
        arms = np.sin(angles) * self.along + (np.cos(angles) - 1) * unit(self.rise)
        return self.ends.mean(axis=0) + self.rise + radius * arms

    @property
    def length(self) -> float:
        return float(np.linalg.norm(np.diff(self.path, axis=0), axis=1).sum())

    def reversed(self) -> "Bar":
        return replace(self, ends=self.ends[::-1], pins=self.pins[::-1])


def rise_through(start: Floats, middle: Floats, end: Floats) -> tuple[Floats, Floats]:
    """The rise and the centre of the arc through three points."""
    first, second = start - middle, end - middle
    normal = np.cross(first, second)
    centre = middle + np.cross(first @ first * second - second @ second * first, normal) / (
        2 * normal @ normal
    )
    outward = unit(np.cross(end - start, np.cross(middle - start, end - start)))
    return centre + np.linalg.norm(start - centre) * outward - (start + end) / 2, centre


def joined(bars: list[Bar], tolerance: float) -> list[Bar]:
    """Straight bars of one make that continue each other become one, or an arc."""
    from scipy.spatial import KDTree

    straight = [bar for bar in bars if bar.rise is None]
    members, ends = [bar for bar in bars if bar.rise is not None], np.array([b.ends for b in bars])
    tree = KDTree(ends.reshape(-1, 3))
    for chain in _chains(straight):
        # Where a third end meets them, the member must pass through that point.
        meeting = [len(tree.query_ball_point(bar.ends[1], SAME)) > 2 for bar in chain[:-1]]
        junctions = np.reshape([bar.ends[1] for bar in chain[:-1]], (-1, 3))[meeting]
        members += _straightened(_with_arcs(_straightened(chain, SAME), junctions), tolerance)
    return members


def _chains(bars: list[Bar]) -> list[list[Bar]]:
    from scipy.spatial import KDTree

    points = np.reshape([bar.ends for bar in bars], (-1, 3))
    meeting = defaultdict(list)
    for tip, near in enumerate(KDTree(points).query_ball_point(points, SAME) if bars else ()):
        meeting[min(near)].append(tip)
    partner: dict[int, int] = {}
    for tips in meeting.values():
        turns = [(_turn(bars, *pair), *pair) for pair in combinations(tips, 2)]
        for turn, one, other in sorted(turns):
            if turn <= _SHARPEST_TURN and one not in partner and other not in partner:
                partner |= {one: other, other: one}
    chains, seen = [], set()
    # Loose tips come first, so that only a ring is entered in its middle.
    for tip in sorted(range(len(points)), key=lambda tip: tip in partner):
        chain, entry = [], tip
        while entry >= 0 and entry // 2 not in seen:
            seen.add(entry // 2)
            chain.append(bars[entry // 2].reversed() if entry % 2 else bars[entry // 2])
            entry = partner.get(entry ^ 1, -1)
        if chain and not chain[0].make.symmetry and tip % 2:
            chain = [bar.reversed() for bar in chain[::-1]]
        chains += [chain] if chain else []
    return chains


def _turn(bars: list[Bar], tip: int, other_tip: int) -> float:
    """The angle by which one bar continues another, or infinity if it is no part of its member."""
    one, other = bars[tip // 2], bars[other_tip // 2]
    is_reversed = tip % 2 == other_tip % 2
    if one.make != other.make or one.pins[tip % 2] or other.pins[other_tip % 2]:
        return np.inf
    turn = float(np.arccos(np.clip(one.along @ other.along * (-1 if is_reversed else 1), -1, 1)))
    if one.up is not None and other.up is not None and one.make.symmetry < 3:
        cosine = abs(one.up @ other.up) if one.make.symmetry == 2 else one.up @ other.up
        if cosine < np.cos(turn + _LEAST_TURN):
            return np.inf
    return np.inf if is_reversed and not one.make.symmetry else turn


def _merged(run: list[Bar], rise: Floats | None = None) -> Bar:
    ends, up = np.array([run[0].ends[0], run[-1].ends[1]]), run[len(run) // 2].up
    if up is not None and rise is not None:
        # From the middle facet to the chord, the section turns in the arc's plane.
        tangent, chord = run[len(run) // 2].along, unit(ends[1] - ends[0])
        up = up - (chord @ up) / (1 + chord @ tangent) * (tangent + chord)
    nodes = frozenset(node for bar in run for node in bar.nodes)
    cells = frozenset(cell for bar in run for cell in bar.cells)
    return Bar(run[0].make, ends, up, rise, (run[0].pins[0], run[-1].pins[1]), nodes, cells)


def _straightened(chain: list[Bar], slack: float) -> list[Bar]:
    """Runs that stay within `slack` of their chord become one bar."""
    points, merged, first = np.array([chain[0].ends[0], *(b.ends[1] for b in chain)]), [], 0
    for last in range(1, len(chain) + 1):
        goes_on = last < len(chain) and chain[last].rise is None and chain[last - 1].rise is None
        if goes_on:
            arms = points[first : last + 2] - points[first]
            goes_on = np.linalg.norm(np.cross(arms, unit(arms[-1])), axis=1).max() <= slack
        if not goes_on:
            merged.append(chain[first] if last - first == 1 else _merged(chain[first:last]))
            first = last
    return merged


def _with_arcs(chain: list[Bar], junctions: Floats) -> list[Bar]:
    """Four or more facets whose corners lie on one circle become an arc, of a half turn at most."""
    points, found, first = np.array([chain[0].ends[0], *(b.ends[1] for b in chain)]), [], 0
    while first < len(chain):
        best = None
        for last in range(first + _LEAST_FACETS, len(chain) + 1):
            rise = _arc_through(points[first : last + 1], junctions)
            if rise is None:
                break
            best = last, rise
        found.append(_merged(chain[first : best[0]], best[1]) if best else chain[first])
        first = best[0] if best else first + 1
    return found


def _arc_through(points: Floats, junctions: Floats) -> Floats | None:
    start, middle, end = points[[0, len(points) // 2, -1]]
    normal = np.cross(middle - start, end - start)
    if np.linalg.norm(normal) <= SAME * np.linalg.norm(end - start):
        return None
    rise, centre = rise_through(start, middle, end)
    between = (junctions - start) @ unit(rise) > SAME
    arms, radius = np.vstack([points, junctions[between]]) - centre, np.linalg.norm(start - centre)
    misses = np.hypot(np.linalg.norm(arms, axis=1) - radius, arms @ unit(normal))
    return rise if misses.max() <= OFF_AN_ARC and np.linalg.norm(rise) <= 1.001 * radius else None
