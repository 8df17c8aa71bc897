"""A junction's flexibility as springs and links between the ends of beams."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.linalg import block_diag

from pipeline.analyses.junction.arms import Arm, beam_flexibility
from pipeline.analyses.junction.tubes import tube_of
from pipeline.analyses.junction.walls import section_of
from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import Constraints, rigid_motion
from pipeline.fem.dofs import ALL_COMPONENTS, slots
from pipeline.fem.elements.spring import Springs

# Any rates would do. These are like a short beam's, which keeps the equations well scaled.
_RATES = np.repeat([1e5, 1e8], 3)
# A way of giving that is this small beside a piece of tube as long as it is thick counts as rigid.
_NEGLIGIBLE = 0.01


def ways_of_giving(arms: Sequence[Arm], flexibility: Floats) -> Floats:
    """(6 × arms, ways) Φ such that Φ·Φᵀ is the positive part of `flexibility`."""
    pieces = []
    for arm in arms:
        tube = tube_of([arm])
        own = beam_flexibility(section_of(tube), arm.young, arm.poisson, 0.0, tube.half.sum())
        pieces.append(np.linalg.cholesky(own))
    measure = block_diag(*pieces)
    sizes, ways = np.linalg.eigh(np.linalg.solve(measure, np.linalg.solve(measure, flexibility).T))
    kept = sizes > _NEGLIGIBLE
    return measure @ ways[:, kept] * np.sqrt(sizes[kept])


def join_ends(
    constraints: Constraints,
    centre: int,
    ends: Ints,
    arms: Sequence[Arm],
    ways: Floats,
    copy_node: Callable[[Ints], Ints],
) -> Springs:
    """Each of the arms' `ends` follows the node `centre` rigidly, and gives in all the `ways`.

    How far it gives in six of them is the stretch of one spring, from `centre` to a copy of it.
    """
    count = max(-(-ways.shape[1] // 6), 1)
    centres = np.full(count, centre)
    copies = copy_node(centres)
    stretching = np.zeros((len(arms), 6, 6 * count))
    stretching[..., : ways.shape[1]] = ways.reshape(len(arms), 6, -1)
    to_global = np.array([np.kron(np.eye(2), arm.axes.T) for arm in arms])
    stretching = to_global @ stretching * np.sqrt(np.tile(_RATES, count))
    offsets = np.array([arm.offset for arm in arms])
    following = rigid_motion(offsets) - stretching.reshape(len(arms), 6, count, 6).sum(axis=2)
    weights = np.concatenate([following, stretching], axis=2)
    masters = slots(np.append(centre, copies), ALL_COMPONENTS).ravel()
    constraints.link(slots(ends, ALL_COMPONENTS), np.broadcast_to(masters, weights.shape), weights)
    rates = np.tile(np.diag(_RATES), (count, 1, 1))
    return Springs(np.column_stack([centres, copies]), ALL_COMPONENTS, rates)
