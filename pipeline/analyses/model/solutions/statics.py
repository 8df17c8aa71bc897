"""The linear static solution, and what it shares with one along a load path."""

from dataclasses import dataclass, field
from typing import Any

from pipeline.analyses.model.layout.building import Model
from pipeline.analyses.model.layout.state import State
from pipeline.analyses.model.schema.loads import StageEntry
from pipeline.analyses.model.solutions import findings
from pipeline.arrays import Floats
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.loads import thermal_loads
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.solvers.static import LinearStatic
from pipeline.fem.voigt import von_mises
from pipeline.results import Result


@dataclass(frozen=True)
class Solved:
    """`values` says how the solution went. `carried` is the share of the path that was followed."""

    state: State
    values: dict[str, Any]
    solver: str | None = None
    carried: float = 1.0
    warnings: list[str] = field(default_factory=list)


def blocks_of(model: Model, kind: type) -> list[Any]:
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
        {block: block.stresses(moved, model.temperature) for block in blocks_of(model, Continuum)},
        {block: model.line_loads(block, whole) for block in blocks_of(model, Beams)},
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


def result_of(model: Model, solved: Solved) -> Result:
    result = findings.static_result(model, solved.state)
    result.values = solved.values | result.values
    result.warnings += solved.warnings
    result.solver = solved.solver
    return result
