"""Static solution: linear where that is exact, and otherwise along the load path."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pipeline.analyses.model.building import Model
from pipeline.analyses.model.load_schema import StageEntry
from pipeline.analyses.model.state import State
from pipeline.arrays import Floats
from pipeline.errors import SolveError
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.loads import thermal_loads
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.path import Stage, Step
from pipeline.fem.nonlinear.pressure import FollowerPressure
from pipeline.fem.nonlinear.solver import NonlinearStatic
from pipeline.fem.static import LinearStatic
from pipeline.fem.voigt import von_mises


@dataclass(frozen=True)
class Solved:
    """`values` says how the solution went. `carried` is the share of the path that was followed."""

    state: State
    values: dict[str, Any]
    solver: str | None = None
    carried: float = 1.0
    warnings: list[str] = field(default_factory=list)


def _blocks(model: Model, kind: type) -> list[Any]:
    return [block for block in model.structure.blocks if isinstance(block, kind)]


def linear_loads(model: Model) -> Floats:
    return model.nodal_loads(StageEntry()) + thermal_loads(model.structure, model.temperature)


def solve_linear(model: Model, system: LinearStatic) -> Solved:
    whole, solution = StageEntry(), system.solve(linear_loads(model)[None])
    moved = solution.displacements[0]
    state = State(
        moved,
        model.temperature,
        {name: forces[0] for name, forces in solution.reactions.items()},
        {block: block.stresses(moved, model.temperature) for block in _blocks(model, Continuum)},
        {block: model.line_loads(block, whole) for block in _blocks(model, Beams)},
    )
    values = {
        "status": "completed",
        "load_factor": 1.0,
        "equilibrium_error": solution.equilibrium_error,
        "residual": solution.residual,
    }
    return Solved(state, values, system.factor.name)


def yields(state: State) -> bool:
    return any(
        isinstance(block.material, Plastic)
        and von_mises(stress).max() > block.material.yield_stress
        for block, stress in state.stresses.items()
    )


def solve_nonlinear(model: Model, on_step: Callable[[Step, State, bool], None]) -> Solved:
    """`on_step` sees every converged step, and whether it ends a stage."""
    analysis = model.config.analysis
    large, entries = analysis.large_displacement, [StageEntry(factor=0.0)]
    entries += [stage for stage, _ in analysis.stages]
    following = [FollowerPressure(*pressure) for load in model.loads for pressure in load.pressures]
    solver = NonlinearStatic(
        model.structure,
        following if large else (),
        large_displacement=large,
        temperature=model.temperature,
    )
    stages = [
        Stage(
            stage.factor, steps, stage.supports, model.nodal_loads(stage, with_pressures=not large)
        )
        for stage, steps in analysis.stages
    ]

    def state_of(step: Step) -> State:
        blocks, times = _blocks(model, Continuum), np.arange(len(entries))
        weights = (1 - np.abs(times - step.time)).clip(min=0)
        line_loads = {
            block: np.tensordot(weights, [model.line_loads(block, stage) for stage in entries], 1)
            for block in _blocks(model, Beams)
        }
        return State(
            step.displacements,
            step.factor * model.temperature,
            step.reactions,
            {block: solver.stresses(block, step) for block in blocks},
            line_loads,
            {b: solver.plastic_strains(b, step) for b in blocks if isinstance(b.material, Plastic)},
        )

    def watch(step: Step) -> None:
        on_step(step, state_of(step), abs(step.time - round(step.time)) < 1e-12)

    solution = solver.solve(None, stages, watch)
    last, warnings = solution.last, list(solution.warnings)
    if not last.time:
        raise SolveError(solution.message)
    if solution.status != "completed":
        warnings.append(f"{solution.message} The results are those of the last converged step.")
    values = {
        "status": solution.status,
        "load_factor": last.factor,
        "equilibrium_error": last.equilibrium_error,
        "residual": last.residual,
    }
    return Solved(state_of(last), values, "Newton", last.time / len(stages), warnings)
