"""Nonlinear static solution along a load path, with automatic cut-back.

    solver = NonlinearStatic(structure, [FollowerPressure(faces, 2.0)], large_displacement=True)
    solution = solver.solve(loads, [Stage(steps=10)])
    stress = solver.stresses(block, solution.last)

Non-zero supports give displacement control. Beams, shells, springs and links stay linear.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace

import numpy as np
from numpy.typing import ArrayLike

from pipeline.arrays import Floats
from pipeline.errors import InputError, Problem, suggest
from pipeline.fem.assembly import check_structure_fits
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.loads import thermal_loads
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.newton import Attempt, Newton
from pipeline.fem.nonlinear.part import Part
from pipeline.fem.nonlinear.path import NonlinearSolution, Record, Stage, Status, Step
from pipeline.fem.nonlinear.solid import SolidPart
from pipeline.fem.nonlinear.stepping import DeadEndError, Stepper
from pipeline.fem.nonlinear.system import Footprint, Level, System
from pipeline.fem.reduction import build_reduction
from pipeline.fem.solvers.restraint import check_supports
from pipeline.fem.solvers.static import (
    EQUILIBRIUM_TOLERANCE,
    equilibrium_error,
    refuse_lost_loads,
    resultant,
    support_forces,
)
from pipeline.fem.structure import Structure
from pipeline.progress import report_progress

# Radians. The error of a linear arm, half its square, is then 0.5 % of the arm's length.
_SMALL_ROTATION = 0.1


class NonlinearStatic:
    """`parts` are further forces, such as follower pressure or contact. They lead `self.parts`.

    `temperature` is the rise at factor 1, for every block: one number, or one for every node.
    `tolerance` bounds the residual over the loads and reactions. Under a changing load, an
    equilibrium whose tangent is not definite ends the path as a limit, if `stop_if_unstable`.
    Otherwise, and under displacement control, the path goes on with a warning.
    """

    def __init__(
        self,
        structure: Structure,
        parts: Sequence[Part] = (),
        *,
        large_displacement: bool = False,
        temperature: ArrayLike = 0.0,
        tolerance: float = 1e-7,
        stop_if_unstable: bool = True,
    ) -> None:
        check_structure_fits(structure)
        self._large, self._temperature = large_displacement, temperature
        self._stop_if_unstable = stop_if_unstable
        self.parts, linear = list(parts), []
        self._solids: dict[Continuum, tuple[int, SolidPart]] = {}
        kinked = any(not part.external for part in parts)
        for block in structure.blocks:
            plastic = isinstance(block, Continuum) and isinstance(block.material, Plastic)
            if isinstance(block, Continuum) and (plastic or large_displacement):
                solid = SolidPart(block, large_displacement, temperature)
                self._solids[block] = len(self.parts), solid
                self.parts.append(solid)
            else:
                linear.append(block)
            kinked |= plastic
        footprints = [Footprint(part.cells, part.components) for part in parts]
        self.structure = replace(structure, blocks=[*structure.blocks, *footprints])
        reduction = build_reduction(self.structure)
        check_supports(self.structure, reduction)
        heat = thermal_loads(replace(structure, blocks=linear), temperature)
        thermal = self.structure.dofs.from_nodes(heat)
        self._system = System(self.structure, reduction, linear, self.parts, thermal)
        self._newton = Newton(self._system, tolerance, kinked, large_displacement or bool(parts))
        # Whatever stays linear balances its moments where it was, not where it is.
        self._partly_linear = large_displacement and bool(linear or structure.constraints.links)

    def solve(
        self,
        loads: Floats | None = None,
        stages: Sequence[Stage] = (Stage(),),
        on_step: Callable[[Step], bool | None] | None = None,
    ) -> NonlinearSolution:
        """From rest, for (nodes, 6) dead loads. `on_step` sees each step, and stops it by True."""
        loads = np.zeros(self.structure.dofs.used.shape) if loads is None else loads
        levels = [self._level(stage, loads) for stage in stages]
        stepper = Stepper(self._newton, self._stop_if_unstable)
        last = self._step(stepper, Attempt(residual=0.0), 0.0, True)
        history: list[Record] = []
        turn = 0.0
        status: Status = "completed"
        message = "The whole load path was followed."
        try:
            for last in self._steps(stepper, stages, levels):
                history.append(Record(*(getattr(last, item.name) for item in fields(Record))))
                turn = max(turn, np.linalg.norm(last.displacements[:, 3:], axis=1).max())
                report_progress("Load steps", last.time, len(stages))
                if on_step is not None and on_step(last):
                    status, message = "stopped", f"Stopped at load factor {last.factor:.6g}."
                    break
        except DeadEndError as end:
            status = "limit reached" if end.is_limit else "did not converge"
            where = f"load factor {last.factor:.6g}"
            if len(stages) > 1:
                where += f", in stage {min(int(last.time) + 1, len(stages))}"
            message = f"{status.capitalize()} at {where}: {end}."
            if not end.is_limit:
                message += " This is not the structure's strength."
        return NonlinearSolution(status, message, last, history, self._warnings(history, turn))

    def stresses(self, block: Continuum, step: Step) -> Floats:
        """True stress in global axes at the block's quadrature points, (elements, points, 6)."""
        if block in self._solids:
            return np.concatenate(step.states[self._solids[block][0]].stresses)
        return block.stresses(step.displacements, step.factor * np.asarray(self._temperature))

    def plastic_strains(self, block: Continuum, step: Step) -> Floats:
        """Equivalent plastic strain, (elements, points)."""
        if block in self._solids:
            index, solid = self._solids[block]
            return solid.plastic_strains(step.states[index])
        return np.zeros((len(block.cells), len(block.rule.weights)))

    def _level(self, stage: Stage, loads: Floats) -> Level:
        structure, constraints = self.structure, self.structure.constraints
        nodal = stage.factor * loads if stage.loads is None else stage.loads
        refuse_lost_loads(structure, nodal[None])
        if stage.steps < 1:
            raise InputError(Problem(f"A stage has {stage.steps} steps", "Give it at least one."))
        names = [support.name for support in constraints.held]
        for name in stage.supports:
            if name not in names:
                message = f"The load path scales '{name}', which imposes no displacement"
                raise InputError(Problem(message, suggest(name, names)))
        imposed = stage.factor * self._system.reduction.imposed
        if stage.supports:
            held = [
                replace(held, values=held.values * stage.supports.get(held.name, stage.factor))
                for held in constraints.held
            ]
            scaled = replace(structure, constraints=replace(constraints, held=held))
            imposed = build_reduction(scaled).imposed
        return Level(stage.factor, structure.dofs.from_nodes(nodal), imposed)

    def _steps(
        self, stepper: Stepper, stages: Sequence[Stage], levels: list[Level]
    ) -> Iterator[Step]:
        for number, (stage, level) in enumerate(zip(stages, levels, strict=True)):
            for share, requested, attempt in stepper.follow(level, stage.steps):
                yield self._step(stepper, attempt, number + share, requested)

    def _step(self, stepper: Stepper, attempt: Attempt, time: float, requested: bool) -> Step:
        structure, trial = self.structure, stepper.trial
        nodal = support_forces(
            structure, self._system.reduction, trial.unbalanced[None], trial.displacements[None]
        )
        points = structure.points + self._large * trial.displacements[:, :3]
        applied = structure.dofs.to_nodes(trial.applied)[None]
        reactions = sum(nodal.values(), 0 * applied)
        floor = max(stepper.floor, 1e6 * self._newton.round_off(trial).sum())
        if self._partly_linear:
            applied[..., 3:] = reactions[..., 3:] = 0.0
        error = equilibrium_error(
            0 * points if self._partly_linear else points, applied, reactions, floor
        )
        if time and not error <= max(EQUILIBRIUM_TOLERANCE, 100 * self._newton.tolerance):
            fault = f"the loads and reactions are out of balance by {error:.1e} of their size"
            raise DeadEndError(fault, is_limit=False)
        return Step(
            time=time,
            factor=trial.level.factor,
            reactions={name: resultant(points, forces[0]) for name, forces in nodal.items()},
            iterations=attempt.iterations,
            residual=attempt.residual,
            equilibrium_error=error,
            stable=attempt.stable,
            requested=requested,
            displacements=trial.displacements,
            states=stepper.states,
        )

    def _warnings(self, history: list[Record], turn: float) -> list[str]:
        warnings = []
        if self._large and turn > _SMALL_ROTATION:
            warnings.append(
                f"A beam, shell or link turns by {np.degrees(turn):.3g}°. These assume small "
                "rotations even under large displacement, and lose accuracy beyond about 6°."
            )
        unstable = [record.factor for record in history if not record.stable]
        if unstable:
            warnings.append(
                f"The equilibrium at load factor {unstable[0]:.4g} is not stable. The real part "
                "would buckle or neck by then, and may carry less than is shown."
            )
        return warnings
