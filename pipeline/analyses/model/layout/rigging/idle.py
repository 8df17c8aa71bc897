"""Motions of single nodes that nothing resists, such as those across a flat truss.

They move nothing else, so holding them changes no force. A load along one is refused.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pipeline.arrays import Floats, Ints
from pipeline.errors import InputError, KeyPath
from pipeline.fem.elements.lumped.point_mass import PointMasses, RotaryInertias
from pipeline.fem.elements.lumped.rod import Rods
from pipeline.fem.elements.spring import Springs
from pipeline.fem.structure import Structure, position_text

IDLE = "what nothing resists"


@dataclass(frozen=True, eq=False)
class Idle:
    """Each of the (k, 3) `directions` belongs to a triple of slots: 2·node, plus 1 if it turns."""

    triples: Ints
    directions: Floats

    def warnings(self, points: Floats) -> list[str]:
        """Of displacements only: a pin's rotation is no surprise."""
        nodes = np.unique(self.triples[self.triples % 2 == 0]) // 2
        return [
            f"{len(nodes)} nodes can move in a direction that nothing resists or loads, the first "
            f"at {position_text(points[node])}. They are held in it, in buckling and modes too."
            for node in nodes[:1]
        ]

    def refuse_loaded(self, points: Floats, nodal: Floats, key: KeyPath) -> None:
        loads = nodal.reshape(-1, 3)[self.triples]
        lost = np.abs((loads * self.directions).sum(axis=1)) > 1e-6 * np.linalg.norm(loads, axis=1)
        if lost.any():
            node, turns = divmod(int(self.triples[lost][0]), 2)
            direction = position_text(self.directions[lost][0])
            message = (
                f"the node at {position_text(points[node])} is loaded "
                f"{'about' if turns else 'along'} {direction}, where nothing resists it"
            )
            raise InputError.at(key, message, "Add a support or a brace there.")


def hold_idle(structure: Structure) -> Idle:
    """Adds a support for them, on the component nearest to each."""
    constraints, sure = structure.constraints, ~structure.dofs.used
    resisted = np.zeros((sure.size // 3, 3, 3))
    for block in structure.blocks:
        if isinstance(block, Rods | Springs):
            size, own = len(block.components), np.zeros((len(block.cells), 6, 6))
            own[np.ix_(range(len(own)), block.components, block.components)] = block.stiffness()[
                :, :size, :size
            ]
            for turns, part in enumerate((own[:, :3, :3], own[:, 3:, 3:])):
                scale = np.trace(part, axis1=1, axis2=2).clip(min=1e-300)[:, None, None]
                np.add.at(resisted, 2 * block.cells + turns, (part / scale)[:, None])
        elif not isinstance(block, PointMasses | RotaryInertias):
            sure[block.cells.reshape(-1, 1), list(block.components)] = True
    for support in (*constraints.held, *constraints.springs):
        sure.flat[support.slots] = True
    resisted += _in_links(structure) + sure.reshape(-1, 3, 1) * np.eye(3)
    doubted = np.flatnonzero(~sure.reshape(-1, 3).all(axis=1))
    sizes, modes = np.linalg.eigh(resisted[doubted])
    rows, columns = np.nonzero(sizes <= 1e-13 * sizes[:, -1:].clip(min=1.0))
    for row in np.unique(rows):
        free = modes[row][:, columns[rows == row]]
        node, turns = divmod(int(doubted[row]), 2)
        nearest = np.argsort(-(free**2).sum(axis=1), kind="stable")[: free.shape[1]]
        constraints.hold(IDLE, node, (3 * turns + nearest).tolist())
    return Idle(doubted[rows], modes[rows, :, columns])


def _in_links(structure: Structure) -> Floats:
    """(triples, 3, 3): the sum of the squares of each equation's terms in a triple."""
    shape, count = (0, structure.dofs.used.size), 0
    rows, columns, weights = ([np.zeros(0, dtype=int)] for _ in range(3))
    for link in structure.constraints.links:
        named = np.column_stack([link.dependent, link.masters])
        rows.append(np.repeat(count + np.arange(len(named)), named.shape[1]))
        columns.append(named.ravel())
        weights.append(np.column_stack([-np.ones(len(named)), link.weights]).ravel())
        count += len(named)
    places = np.concatenate(rows), np.concatenate(columns)
    matrix = sparse.csc_array((np.concatenate(weights), places), shape=(count, shape[1]))
    along = [matrix[:, axis::3] for axis in range(3)]
    return np.array([[(one * other).sum(axis=0) for one in along] for other in along]).T
