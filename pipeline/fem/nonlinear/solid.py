"""A continuum block as a nonlinear part, in total Lagrangian form."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats
from pipeline.fem.elements.continuum import Continuum, displacement_gradient
from pipeline.fem.materials.hyperelastic import NeoHookean
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.constitutive import Constitutive, History
from pipeline.fem.nonlinear.kinematics import LogarithmicStrain, SmallStrain
from pipeline.fem.nonlinear.part import Response
from pipeline.fem.voigt import IDENTITY


@dataclass(frozen=True)
class SolidState:
    """The history and the true stress of each chunk of elements."""

    histories: tuple[History, ...]
    stresses: tuple[Floats, ...]


class SolidPart:
    """`temperature` is the rise at load factor 1: one number, or one for every node.

    `prestrain` (elements, 6) is a further strain that is free of stress at load factor 1.
    """

    external = False

    def __init__(
        self,
        block: Continuum,
        large_displacement: bool,
        temperature: ArrayLike = 0.0,
        prestrain: Floats | None = None,
    ) -> None:
        if isinstance(block.material, NeoHookean):
            # Enhanced modes buckle on their own under the compression that rubber sees.
            block = replace(block, enhanced=False)
        self.block, self.cells, self.components = block, block.cells, block.components
        self._kinematics = LogarithmicStrain if large_displacement else SmallStrain
        heated = np.any(temperature)
        self._chunks = [
            (
                block.cells[span],
                Constitutive(block, batch),
                (block.thermal_strains(temperature, span) if heated else np.zeros(6))
                + (0.0 if prestrain is None else prestrain[span, None]),
            )
            for span, batch in block.integrations()
        ]

    def initial_state(self) -> SolidState:
        laws = [law for _, law, _ in self._chunks]
        stresses = tuple(np.zeros((*law.batch.volumes.shape, 6)) for law in laws)
        return SolidState(tuple(law.fresh_history() for law in laws), stresses)

    def plastic_strains(self, state: SolidState) -> Floats:
        """(elements, points), equivalent."""
        if isinstance(self.block.material, Plastic):
            return np.concatenate([history.material[..., 6] for history in state.histories])
        return np.zeros((len(self.cells), len(self.block.rule.weights)))

    def respond(self, displacements: Floats, factor: float, state: SolidState) -> Response:
        size, nodes = self.block.dimension, self.cells.shape[1]
        forces, stresses, evaluated = [], [], []
        for (cells, law, thermal), old in zip(self._chunks, state.histories, strict=True):
            batch = law.batch
            gradient = displacement_gradient(batch.gradients, displacements[cells, :size])
            motion = self._kinematics(batch, gradient)
            stressed = law.respond(motion.strain - factor * thermal, old)
            nominal = motion.nominal_stress(stressed.stress)
            forces.append(batch.product(batch.gradients, nominal.mT[..., :size, :size]))
            swelling = stressed.swelling + factor * thermal @ IDENTITY
            if self.block.behaviour == "plane_stress":
                swelling += stressed.history.material[..., -1] + factor * thermal[..., 2]
            stresses.append(motion.true_stress(stressed.stress, nominal, swelling))
            evaluated.append((law, motion, stressed))

        def tangent() -> Iterator[Floats]:
            for law, motion, stressed in evaluated:
                operator, from_stress = motion.linearise(stressed.stress)
                matrices = law.stiffness(stressed, operator) + from_stress
                by_node = matrices.reshape(-1, size, nodes, size, nodes).transpose(0, 2, 1, 4, 3)
                yield by_node.reshape(matrices.shape)

        new = SolidState(tuple(stressed.history for *_, stressed in evaluated), tuple(stresses))
        return Response(self.cells, np.concatenate(forces), tangent, new)
