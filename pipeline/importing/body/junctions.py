"""Closing near misses between members, and finding points on the frame."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.importing.body.bars import OFF_AN_ARC, SAME, Bar, joined
from pipeline.mesh.decks.systems import unit
from pipeline.mesh.mesh import place_text
from pipeline.results import Row

_DECIMALS, _ROUNDS = 3, 3


@dataclass(frozen=True, eq=False)
class Frame:
    members: list[Bar]

    @cached_property
    def segments(self) -> tuple[Floats, Floats, Ints]:
        """Starts, spans, and the member of each."""
        paths = [member.path for member in self.members]
        owners = np.repeat(np.arange(len(paths)), [len(path) - 1 for path in paths])
        starts = np.vstack([path[:-1] for path in paths])
        return starts, np.vstack([np.diff(path, axis=0) for path in paths]), owners

    @cached_property
    def kinks(self) -> Floats:
        """(n, 3): where two or more members end, away from any arc."""
        ends = np.reshape([member.ends for member in self.members], (-1, 3))
        points, counts = np.unique(ends, axis=0, return_counts=True)
        is_curved = np.array([member.rise is not None for member in self.members])[self.segments[2]]
        kept = [
            p for p in points[counts > 1] if not (self.feet(p)[1][is_curved] <= OFF_AN_ARC).any()
        ]
        return np.reshape(kept, (-1, 3))

    @property
    def size(self) -> float:
        return float(np.ptp([member.ends for member in self.members], axis=(0, 1)).max())

    def feet(self, point: Floats) -> tuple[Floats, Floats]:
        """The nearest point of each segment, and its distance."""
        starts, spans, _ = self.segments
        shares = ((point - starts) * spans).sum(axis=1) / (spans**2).sum(axis=1).clip(min=1e-12)
        feet = starts + shares.clip(0, 1)[:, None] * spans
        return feet, np.linalg.norm(feet - point, axis=1)

    def nearest(self, point: Floats, reach: float) -> Floats:
        """The point of the frame that stands for one beside it: a member's end, if one is near."""
        ends = np.reshape([member.ends for member in self.members], (-1, 3))
        gaps = np.linalg.norm(ends - point, axis=1)
        if gaps.min() <= reach:
            return ends[gaps.argmin()]
        feet, distances = self.feet(point)
        return feet[distances.argmin()].round(_DECIMALS)

    def touching(self) -> list[tuple[int, int, Floats]]:
        """Pairs of members that meet or cross, and where."""
        starts, spans, owners = self.segments
        found, squares = {}, (spans**2).sum(axis=1)
        for index, (start, span) in enumerate(zip(starts, spans, strict=True)):
            normals = np.cross(span, spans)
            shares = (np.cross(starts - start, spans) * normals).sum(axis=1)
            shares = (shares / (normals**2).sum(axis=1).clip(min=1e-9)).clip(0, 1)
            points = start + shares[:, None] * span
            back = (((points - starts) * spans).sum(axis=1) / squares).clip(0, 1)
            gaps = np.linalg.norm(starts + back[:, None] * spans - points, axis=1)
            for other in np.flatnonzero((gaps <= 2 * SAME) & (owners != owners[index])):
                found[tuple(sorted((owners[index], owners[other])))] = points[other]
        return [(one, other, point.round(_DECIMALS)) for (one, other), point in found.items()]


def closed_frame(bars: list[Bar], tolerance: float) -> tuple[Frame, list[Row]]:
    """The members, and a row for each end that was moved."""
    members = joined(bars, tolerance / 2)
    before = np.array([member.ends for member in members])
    weights = np.repeat([member.length for member in members], 2)
    ends = np.column_stack([_on_lines(c, weights, tolerance) for c in before.reshape(-1, 3).T])
    for _ in range(_ROUNDS):
        frame = Frame(
            [replace(m, ends=e) for m, e in zip(members, ends.reshape(-1, 2, 3), strict=True)]
        )
        points, which = np.unique(ends, axis=0, return_inverse=True)
        ends = np.array([_onto_others(frame, point, tolerance) for point in points])[which.ravel()]
    rows: list[Row] = [
        {"member": members[index // 2].make.name, "from": place_text(old), "to": place_text(new)}
        | {"by, mm": float(np.linalg.norm(new - old))}
        for index, (old, new) in enumerate(zip(before.reshape(-1, 3), ends, strict=True))
        if np.linalg.norm(new - old) > SAME
    ]
    moved = [replace(m, ends=e) for m, e in zip(members, ends.reshape(-1, 2, 3), strict=True)]
    kept = [member for member in moved if np.linalg.norm(np.diff(member.ends, axis=0)) > SAME]
    return Frame(joined(kept, SAME) if kept else []), rows


def _on_lines(values: Floats, weights: Floats, tolerance: float) -> Floats:
    """Coordinates take the value of a near one at which more length of member ends."""
    distinct, which = np.unique(values.round(_DECIMALS), return_inverse=True)
    taken = np.full(len(distinct), np.nan)
    for index in np.argsort(-np.bincount(which, weights), kind="stable"):
        if np.isnan(taken[index]):
            taken[np.isnan(taken) & (np.abs(distinct - distinct[index]) <= tolerance)] = distinct[
                index
            ]
    return taken[which] + 0.0


def _onto_others(frame: Frame, point: Floats, tolerance: float) -> Floats:
    """An end that nearly lies on other members is put where it is nearest to them all."""
    (feet, distances), (_, spans, owners) = frame.feet(point), frame.segments
    near = np.flatnonzero(distances <= tolerance)
    nearest = [min(near[owners[near] == m], key=distances.__getitem__) for m in set(owners[near])]
    passing = [
        i for i in nearest if np.abs(frame.members[owners[i]].ends - point).max(axis=1).min() > 0
    ]
    slacks = [SAME / 10 if frame.members[owners[i]].rise is None else OFF_AN_ARC for i in passing]
    if (distances[passing] <= slacks).all():
        return point
    along = unit(spans[passing])
    across = np.eye(3) - along[:, :, None] * along[:, None]
    misses = (across @ (feet[passing] - point)[..., None]).ravel()
    step = np.linalg.lstsq(across.reshape(-1, 3), misses, rcond=0.05)[0]
    return (point + step).round(_DECIMALS)
