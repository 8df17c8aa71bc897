"""A deck's links, equations, springs and masses, as constraints and blocks."""

from collections import Counter

import numpy as np

from pipeline.analyses.model.layout.rigging.rig import GROUND, Rig
from pipeline.arrays import Floats
from pipeline.errors import InputError
from pipeline.fem.constraints import rigid_motion
from pipeline.fem.dofs import ALL_COMPONENTS, TRANSLATIONS
from pipeline.fem.elements.lumped.point_mass import PointMasses, RotaryInertias
from pipeline.mesh.fittings import Bush, Equation, Fittings, Held, Mass, Rigid, Spread, Spring

PERMANENT = "the deck's permanent constraints"


def add_fittings(rig: Rig, fittings: Fittings, is_plane: bool) -> None:
    for part in fittings.parts:
        match part:
            case Rigid():
                _rigid(rig, fittings, part)
            case Spread():
                _spread(rig, fittings, part, is_plane)
            case Equation():
                rig.equate(part.card, part.nodes, part.motions[None])
            case Bush():
                _bush(rig, part)
            case Spring():
                _spring(rig, part)
            case Held():
                hold_in_own_axes(
                    rig, fittings, PERMANENT, part.nodes, dict.fromkeys(part.components, 0)
                )
    if rig.unbalanced:
        cards = ", ".join(Counter(rig.unbalanced))
        rig.warnings.append(
            f"{len(rig.unbalanced)} equations or springs ({cards}) resist a rigid motion of the "
            f'model. What they carry out of it is in the reaction "{GROUND}".'
        )


def turning_nodes(fittings: Fittings) -> list[int]:
    """Those that links and springs give rotations, whatever their elements."""
    nodes = []
    for part in fittings.parts:
        if isinstance(part, Rigid | Bush):
            turns = isinstance(part, Bush) or max(part.components, default=0) > 2
            nodes += part.nodes[: None if turns else 1].tolist()
        elif isinstance(part, Spread) and max(part.components, default=0) > 2:
            nodes.append(part.nodes[0])
        elif isinstance(part, Equation | Spring):
            nodes += part.nodes[part.motions[:, 3:].any(axis=1)].tolist()
    return nodes


def hold_in_own_axes(
    rig: Rig, fittings: Fittings, name: str, nodes: np.ndarray, values: dict[int, float]
) -> None:
    turned, amounts = np.isin(nodes, list(fittings.axes)), np.array([*values.values()], dtype=float)
    rig.constraints.hold(name, nodes[~turned], list(values), amounts)
    for node in nodes[turned]:
        rig.hold_along(name, node, fittings.node_axes(node)[list(values)], amounts)


def _rigid(rig: Rig, fittings: Fittings, part: Rigid) -> None:
    master, nodes = part.nodes[0], np.setdiff1d(part.nodes[1:], part.nodes[0])
    is_whole = part.components in (ALL_COMPONENTS, TRANSLATIONS)
    turned = np.isin(nodes, [] if is_whole else list(fittings.axes))
    if part.components and not turned.all():
        rig.constraints.rigid_link(rig.points, nodes[~turned], master, part.components)
    for node in nodes[turned] if part.components else ():
        rig.follow(node, master, fittings.node_axes(node)[list(part.components)])


def _spread(rig: Rig, fittings: Fittings, part: Spread, is_plane: bool) -> None:
    """Weighted least squares. A rotation counts as the shift that it gives at the mean arm."""
    node, masters, weights = part.nodes[0], part.nodes[1:], part.weights.copy()
    weights[~rig.turning[masters], 3:] = 0.0
    weights[:, 2] *= not is_plane
    arms = (rig.points[masters] - rig.points[node]) * (not part.shifts_only)
    scale = np.repeat([1.0, np.linalg.norm(arms, axis=1).mean() or 1.0], 3)
    axes = np.array([fittings.node_axes(master) for master in masters]) * scale
    carried = axes @ rigid_motion(arms) / scale
    weighted = carried.mT * weights[:, None]
    sizes, modes = np.linalg.eigh((weighted @ carried).sum(axis=0))
    known = sizes > 1e-10 * sizes.max()
    fit = (modes[:, known] / sizes[known] @ modes[:, known].T) @ weighted @ axes
    wanted = fittings.node_axes(node)[list(part.components)]
    # Only those combinations of the components are kept that the other nodes determine.
    combinations, doubts, _ = np.linalg.svd(wanted @ modes[:, ~known])
    if lost := np.count_nonzero(doubts > 1e-6):
        wanted = combinations[:, lost:].T @ wanted
        if not is_plane:
            rig.warnings.append(
                f"Some {part.card} rest on too few nodes, or on nodes in a line, to pass all the "
                "moments that they name. They pass the others."
            )
    if len(wanted):
        motions = np.hstack([(wanted * scale)[:, None], -(wanted @ fit).swapaxes(0, 1)])
        rig.equate(part.card, part.nodes, motions)


def _bush(rig: Rig, part: Bush) -> None:
    if not part.rates.any():
        return
    components = ALL_COMPONENTS if part.rates[3:].any() else TRANSLATIONS
    ends = [rig.on_arm(node, part.at, components) for node in part.nodes]
    axes = np.kron(np.eye(2), part.axes)
    rig.add_spring(part.name, [*ends, *_ground(rig, ends)], axes.T * part.rates @ axes)


def _ground(rig: Rig, ends: list[int]) -> list[int]:
    return [rig.held_at(rig.points[ends[0]])] if len(ends) == 1 else []


def _spring(rig: Rig, part: Spring) -> None:
    if not part.rate:
        return
    ends, first, last = part.nodes.tolist(), part.motions[0], part.motions[-1]
    carried = last @ rigid_motion(rig.points[ends[-1]] - rig.points[ends[0]])
    if np.abs((carried - first) / np.repeat([1.0, rig.size], 3)).max() > 1e-9 or (
        first[3:].any() and not np.allclose(first, last)
    ):
        # The second node's motion is copied onto a node beside the first.
        own = np.eye(6)[3:] if first[3:].any() else np.eye(6)[:3]
        copy = rig.add_node(rig.points[ends[0]])
        rig.equate(
            part.card, [copy, ends[1]], np.stack([own, -np.outer(own @ first, last)], axis=1)
        )
        ends[1] = copy
    rig.add_spring(part.name, [*ends, *_ground(rig, ends)], part.rate * np.outer(first, first))


def mass_blocks(rig: Rig, masses: list[Mass], is_plane: bool) -> list[PointMasses | RotaryInertias]:
    nodes: list[int] = []
    spinning: list[tuple[int, Floats]] = []
    for part in masses:
        (node,) = part.nodes
        if not rig.turning[node] and (part.offset.any() or part.inertia.any()):
            message = f"a {part.card} with an offset or an inertia is on a node without rotations"
            raise InputError.at(
                ("mesh", "file"), message, "Join it by a rigid or distributing link."
            )
        nodes.append(rig.on_arm(node, rig.points[node] + part.offset, TRANSLATIONS))
        spinning += [(node, part.inertia)] if part.inertia.any() else []
    blocks: list[PointMasses | RotaryInertias] = []
    if masses:
        amounts = np.array([part.mass for part in masses])
        blocks.append(PointMasses(np.array(nodes)[:, None], amounts, TRANSLATIONS[: 3 - is_plane]))
    if spinning:
        cells, inertias = map(np.array, zip(*spinning, strict=True))
        blocks.append(RotaryInertias(cells[:, None], inertias))
    return blocks
