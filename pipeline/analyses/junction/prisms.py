"""Where each tube starts, and how much of it the junction's mesh needs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pipeline.analyses.junction.arms import UnfitJunctionError
from pipeline.analyses.junction.tubes import STRAIGHT, Tube
from pipeline.arrays import Floats
from pipeline.fem.elements.axes import unit
from pipeline.mesh.gmsh.tubes import Prism


def prisms_of(tubes: Sequence[Tube]) -> list[Prism]:
    prisms = []
    for index, tube in enumerate(tubes):
        others = [other for other in tubes if other is not tube]
        margin = tube.half.sum() * 0.6 + 3 * tube.wall
        end = _clear_of(tube, tube.axes[0], others) + margin
        mitre = None
        if tube.through:
            start = -_clear_of(tube, -tube.axes[0], others) - margin
        elif tube.mitred:
            start, mitre = -end, (np.zeros(3), unit(tube.axes[0] - tubes[1 - index].axes[0]))
        else:
            start = _nearest(tube, tubes[0]) if index else _covering(tube, others)
        shape = tube.half, tube.is_round, tube.wall
        prisms.append(Prism(tube.centre, tube.axes, *shape, (start, end), tube.through, mitre))
    return prisms


def _clear_of(tube: Tube, along: Floats, others: Sequence[Tube]) -> float:
    """The station beyond which an arm touches no other tube."""
    stations: list[Any] = [0.0]
    for other in others:
        cosine = along @ other.axes[0]
        cosine = abs(cosine) if other.through else cosine
        if cosine > STRAIGHT:
            raise UnfitJunctionError("two of its members run nearly side by side")
        if cosine < -0.7:
            stations.append(np.linalg.norm(other.half) + np.linalg.norm(other.centre))
            continue
        away = unit(along - (along @ other.axes[0]) * other.axes[0])
        depth = (other.centre - tube.centre) @ away + other.extent(away) + tube.extent(away)
        stations.append(depth / (along @ away))
    return float(max(stations))


def _nearest(tube: Tube, chord: Tube) -> float:
    """The station at which a branch passes the chord's axis."""
    away = tube.axes[0] - (tube.axes[0] @ chord.axes[0]) * chord.axes[0]
    if away @ away < 1 - STRAIGHT**2:
        return 0.0
    return float((chord.centre - tube.centre) @ away / (away @ away))


def _covering(chord: Tube, branches: Sequence[Tube]) -> float:
    """The station at which a chord must start to take the whole of each branch's end."""
    along, stations = chord.axes[0], []
    for branch in branches:
        end = branch.centre + _nearest(branch, chord) * branch.axes[0]
        sine = max(float(np.linalg.norm(np.cross(along, branch.axes[0]))), 0.5)
        # A round wall must not graze the end plate.
        ledge = 3 * chord.wall if chord.is_round or branch.is_round else 0.0
        stations.append(end @ along - branch.extent(along) / sine**2 - ledge)
    return float(min(stations))
