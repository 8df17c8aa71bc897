"""Finding what can move without resistance. Sparse solvers return numbers for it regardless."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from pipeline.arrays import Bools, Floats, Ints
from pipeline.errors import InputError, Problem
from pipeline.fem.assembly import support_springs
from pipeline.fem.matrices.symmetric import AnyMatrix, SingularMatrixError, SymmetricMatrix
from pipeline.fem.reduction import Reduction
from pipeline.fem.solvers.factor import Factor, factorise, factorise_stiffness
from pipeline.fem.structure import Structure, position_text

_MOTIONS = [f"{verb} {axis}" for verb in ("move along", "rotate about") for axis in "xyz"]
_RANK_TOLERANCE = 1e-9
# A mode's energy over that of the diagonal alone. Round-off leaves a mechanism about 1e-16.
_MECHANISM_ENERGY = 1e-14
_PARTS_REPORTED = 5


class LooseStructureError(InputError):
    """Part of the structure is unsupported, or is a mechanism."""


def check_supports(structure: Structure, reduction: Reduction) -> None:
    """Refuse any connected part that the supports leave free to move as a rigid body."""
    nodes, components = np.nonzero(structure.dofs.used)
    equations = reduction.equations
    restrained = support_springs(structure) > 0
    restrained[equations.leading[equations.owner >= 0]] = True
    part_of = _connected_parts(structure)[nodes]
    order = np.argsort(part_of, kind="stable")
    problems = []
    for part in np.split(order, np.flatnonzero(np.diff(part_of[order])) + 1):
        points = structure.points[nodes[part]]
        free = _free_motions(points, components[part], restrained[part])
        if free:
            name = structure.name_of(np.unique(nodes[part]))
            message = (
                f"Not supported: {name} around {position_text(points.mean(axis=0).round())} is "
                f"free to {', '.join(free)}"
            )
            problems.append(Problem(message, "Add a support, or join it to a supported part."))
        if len(problems) == _PARTS_REPORTED:
            break
    if problems:
        raise LooseStructureError(*problems)


def _connected_parts(structure: Structure) -> Ints:
    pairs = [np.broadcast_arrays(block.cells[:, :1], block.cells) for block in structure.blocks]
    pairs += [
        np.broadcast_arrays(link.dependent[:, None] // 6, link.masters // 6)
        for link in structure.constraints.links
    ]
    starts, ends = (np.concatenate([pair[side].ravel() for pair in pairs]) for side in (0, 1))
    shape = (len(structure.points),) * 2
    graph = sparse.coo_array((np.ones(len(starts), dtype=bool), (starts, ends)), shape=shape)
    return connected_components(graph, directed=False)[1]


def _free_motions(points: Floats, components: Ints, restrained: Bools) -> list[str]:
    """Name the rigid motions that move some displacement but no restrained one."""
    arms = points - points.mean(axis=0)
    arms /= np.abs(arms).max() or 1.0
    held = _rigid_motions(arms[restrained], components[restrained])
    if np.linalg.matrix_rank(held, tol=_RANK_TOLERANCE) == len(_MOTIONS):
        return []
    everywhere = _rigid_motions(arms, components)
    free: list[str] = []
    for count, motion in enumerate(_MOTIONS, start=1):
        possible, prevented = (
            np.linalg.matrix_rank(matrix[:, :count], tol=_RANK_TOLERANCE)
            for matrix in (everywhere, held)
        )
        if possible - prevented > len(free):
            free.append(motion)
    return free


def _rigid_motions(arms: Floats, components: Ints) -> Floats:
    """The triangular factor of each displacement's share in each motion. It has the same ranks."""
    motions = np.zeros((len(arms), 6))
    motions[np.arange(len(arms)), components] = 1.0
    translating = components < 3
    motions[translating, 3:] = np.cross(arms[translating], motions[translating, :3])
    return np.asarray(np.linalg.qr(np.vstack([np.zeros(6), motions]), mode="r"))


def factorise_restrained(
    structure: Structure, reduction: Reduction, reduced: AnyMatrix, *, few_solves: bool = False
) -> Factor:
    """Factorise the reduced stiffness, refusing a mechanism even if no load excites it."""
    diagonal = reduced.diagonal()
    if not len(diagonal):
        return factorise(reduced)
    if diagonal.min() <= 0:
        raise _mechanism(structure, reduction, (diagonal <= 0).astype(float))
    try:
        factor = factorise_stiffness(structure, reduction, reduced, few_solves=few_solves)
        mode = _softest_mode(factor, diagonal, 1)
    except SingularMatrixError:
        shifted = factorise(
            SymmetricMatrix.of(reduced).plus_diagonal(1e-12 * diagonal), definite=False
        )
        raise _mechanism(structure, reduction, _softest_mode(shifted, diagonal, 4)) from None
    if not mode @ (reduced @ mode) > _MECHANISM_ENERGY:
        raise _mechanism(structure, reduction, mode)
    return factor


def _softest_mode(factor: Factor, diagonal: Floats, iterations: int) -> Floats:
    """Inverse iteration from a random start, scaled to unit energy in the diagonal."""
    mode = np.random.default_rng(0).standard_normal(len(diagonal)) / np.sqrt(diagonal)
    solve = getattr(factor, "probe", factor.solve)
    for _ in range(iterations):
        mode = solve(diagonal * mode)
        mode /= np.sqrt(mode @ (diagonal * mode))
    return mode


def _mechanism(structure: Structure, reduction: Reduction, mode: Floats) -> LooseStructureError:
    motion = np.abs(structure.dofs.to_nodes(reduction.basis @ mode))
    size = np.linalg.norm(np.ptp(structure.points, axis=0))
    # A rotation is named only where next to nothing translates.
    motion[:, 3:] *= 1e-3 * size or 1.0
    node, component = np.unravel_index(np.argmax(motion), motion.shape)
    moving = np.flatnonzero(motion[:, component] > 0.5 * motion.max())
    message = (
        f"Mechanism: {structure.name_of(moving)} at {position_text(structure.points[node])} can "
        f"{_MOTIONS[component]} with no resistance, or next to none"
    )
    return LooseStructureError(Problem(message, "Add a support, a brace or a stiffer joint."))
