"""Links that join unlike parts. Each keeps rigid motions, and so balances force and moment.

| to join | use |
| --- | --- |
| a beam's end, or a load point, to a solid's face or a sheet's edge | `distribute_over_faces` |
| a node to any cloud of nodes, without stiffening them | `distribute` |
| meshes that do not match | `tie_to_block`, with the finer mesh's nodes |
| a shell's edge to a solid's face | `tie_to_block`, with the face's nodes and the shell |
"""

from collections.abc import Sequence

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, Problem
from pipeline.fem.constraints import Constraints, cross_matrix, rigid_motion
from pipeline.fem.dofs import ALL_COMPONENTS, TRANSLATIONS, slots
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.faces import Faces
from pipeline.fem.elements.reference import reference
from pipeline.fem.locate import Locatable, locate
from pipeline.fem.structure import position_text

_IN_PLANE_MOTIONS = (0, 1, 5)
# Of an element's diameter: more than the gap between two facetings of one curved surface.
_DEFAULT_REACH = 0.1


def distribute(
    constraints: Constraints,
    points: Floats,
    node: int,
    masters: Ints,
    weights: Floats | None = None,
    master_components: Sequence[int] = TRANSLATIONS,
) -> None:
    """`node` follows the weighted best rigid fit to `masters`, as in Nastran's RBE3.

    `master_components` is what the masters have: (0, 1) in a plane model. Their rotations are used
    only about a line on which they all lie.
    """
    weights = np.ones(len(masters)) if weights is None else weights
    moments = weights[:, None] * (points[masters] - weights @ points[masters] / weights.sum())
    _distribute(constraints, points, node, masters, weights, moments, master_components)


def distribute_over_faces(
    constraints: Constraints,
    node: int,
    faces: Sequence[Faces],
    master_components: Sequence[int] = TRANSLATIONS,
) -> None:
    """As `distribute`, so that a force is a uniform traction and a moment a linear one."""
    points = faces[0].points
    weights, moments = np.zeros(len(points)), np.zeros((len(points), 3))
    for some in faces:
        np.add.at(weights, some.cells, some.shares)
    centre = weights @ points / weights.sum()
    for some in faces:
        arms = some.rule.shapes @ (points[some.cells] - centre)
        np.add.at(moments, some.cells, some.rule.shapes.T @ (some.areas[..., None] * arms))
    masters = np.unique(np.concatenate([some.cells.ravel() for some in faces]))
    _distribute(
        constraints, points, node, masters, weights[masters], moments[masters], master_components
    )


def _distribute(
    constraints: Constraints,
    points: Floats,
    node: int,
    masters: Ints,
    weights: Floats,
    moments: Floats,
    components: Sequence[int],
) -> None:
    """`moments` (masters, 3) is each weight times its arm from the weighted centre."""
    weights, moments = weights / weights.sum(), moments / weights.sum()
    centre = weights @ points[masters]
    spread = moments.T @ (points[masters] - centre)
    inertia = np.trace(spread) * np.eye(3) - (spread + spread.T) / 2
    flexibility = np.linalg.pinv(inertia, rcond=1e-8, hermitian=True)
    unresolved = np.eye(3) - flexibility @ inertia
    own = _IN_PLANE_MOTIONS if 2 not in components else ALL_COMPONENTS
    if 5 not in components and np.abs(unresolved[[c - 3 for c in own if c > 2]]).max() > 0.1:
        message = (
            f"The distributing link at {position_text(points[node])} rests on nodes in one line, "
            "so it cannot pass a moment about that line"
        )
        raise InputError(Problem(message, "Spread it over a face."))
    fit = np.zeros((len(masters), 6, 6))
    fit[:, :3, :3] = weights[:, None, None] * np.eye(3)
    fit[:, 3:, :3] = flexibility @ cross_matrix(moments)
    fit[:, 3:, 3:] = weights[:, None, None] * np.where(np.abs(unresolved) > 1e-7, unresolved, 0.0)
    arm = points[node] - centre
    nodes = np.array([node])
    _link(constraints, nodes, own, masters[None], components, (rigid_motion(arm) @ fit)[None])
    constraints.note_arms(nodes, arm[None])


def tie_to_block(
    constraints: Constraints,
    nodes: Ints,
    block: Locatable,
    components: Sequence[int] = TRANSLATIONS,
    reach: float | None = None,
) -> None:
    """Each node moves with the place of `block` nearest to it, at most `reach` away.

    Off a shell or a beam it rides on a rigid arm; off a continuum, the element's field is carried
    on to it. A rotation tied to a continuum follows the local spin, which depends on the mesh.
    """
    nodes = np.setdiff1d(nodes, block.cells)
    if not len(nodes):
        return
    location, cell = locate(block, block.points[nodes]), reference(block.cell_type)
    too_far = location.distances > (_DEFAULT_REACH * location.sizes if reach is None else reach)
    if too_far.any():
        worst = np.argmax(location.distances * too_far)
        message = (
            f"The tied node at {position_text(block.points[nodes[worst]])} is "
            f"{location.distances[worst]:.3g} mm from the part that it is tied to"
        )
        raise InputError(Problem(message, "Tie only nodes that touch it."))
    masters = block.cells[location.elements]
    if not isinstance(block, Continuum):
        shapes = cell.shapes(location.places)[..., None, None]
        weights = shapes * rigid_motion(location.offsets)[:, None]
    else:
        size, coordinates = block.dimension, block.points[masters][..., : block.dimension]
        slopes = cell.slopes(location.places)
        gradients = np.zeros((*masters.shape, 3))
        gradients[..., :size] = (np.linalg.pinv(slopes @ coordinates) @ slopes).mT
        shapes = cell.shapes(location.places) + (gradients @ location.offsets[..., None])[..., 0]
        weights = np.zeros((*masters.shape, 6, 6))
        weights[..., :3, :3] = shapes[..., None, None] * np.eye(3)
        weights[..., 3:, :3] = cross_matrix(gradients) / 2
        if size == 2:
            components = [c for c in components if c in _IN_PLANE_MOTIONS]
    _link(constraints, nodes, components, masters, block.components, weights)


def _link(
    constraints: Constraints,
    nodes: Ints,
    components: Sequence[int],
    masters: Ints,
    master_components: Sequence[int],
    weights: Floats,
) -> None:
    """`masters` is (nodes, k) and `weights` (nodes, k, 6, 6)."""
    chosen = weights[:, :, list(components)][..., list(master_components)].swapaxes(1, 2)
    rows = chosen.reshape(len(nodes), len(components), -1)
    # Round-off would otherwise fill the matrix.
    rows = np.where(np.abs(rows) > 1e-12 * np.abs(rows).max(axis=2, keepdims=True), rows, 0.0)
    columns = slots(masters, master_components).reshape(len(nodes), 1, -1)
    constraints.link(slots(nodes, components), np.broadcast_to(columns, rows.shape), rows)
