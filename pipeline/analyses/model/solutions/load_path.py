"""Following a model's load path, step by step."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pipeline.analyses.model.layout.building import Model
from pipeline.analyses.model.layout.state import State
from pipeline.analyses.model.schema.loads import StageEntry
from pipeline.analyses.model.solutions import findings
from pipeline.analyses.model.solutions.statics import Solved, blocks_of, result_of
from pipeline.analyses.model.solutions.yielding import unresolved_yield
from pipeline.arrays import Floats
from pipeline.errors import SolveError
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.path import Stage, Step
from pipeline.fem.nonlinear.pressure import FollowerPressure
from pipeline.fem.nonlinear.solver import NonlinearStatic
from pipeline.figures import Chart, Curve, Plot
from pipeline.results import Check, Highlight, Result, Row


def along_path(model: Model) -> Result:
    history: list[Row] = []
    stages: list[dict[str, Any]] = []
    passed: list[Check] = []
    coarse: dict[str, str] = {}

    def record(step: Step, state: State, ends_stage: bool) -> None:
        row = {"time": step.time, "load_factor": step.factor, "iterations": step.iterations}
        row["largest_displacement"] = state.largest_displacement
        for probe in model.probes:
            motion = probe.motion(state.displacements, state)
            row |= {f"{probe.name}.u{axis}": motion[i] for i, axis in enumerate("xyz")}
        for name, force in state.reactions.items():
            row |= {f"{name}.f{axis}": force[i] for i, axis in enumerate("xyz")}
        history.append(row)
        if ends_stage and model.config.analysis.path:
            recovered = findings.recover(model, state)
            stages.append(findings.point_values(model, state, recovered))
            checks, warnings = unresolved_yield(model, state)
            checks += findings.peaks(model, recovered)[1]
            coarse.update(warnings)
            passed.extend(replace(check, load_case=f"stage {len(stages)}") for check in checks)

    solved = _solve_nonlinear(model, record)
    result = result_of(model, solved)
    checks, warnings = unresolved_yield(model, solved.state)
    result.checks += checks
    result.warnings += (warnings | coarse).values()
    result.checks = passed + result.checks if solved.carried < 1 or not passed else passed
    result.values |= {"history": history, "stages": stages}
    result.tables["history"] = history
    result.figures.append(_path_chart(model, history))
    status = solved.values["status"]
    result.solved = status != "did not converge"
    if status != "completed":
        # The displacement at a limit is arbitrary; only the load means something.
        result.key_quantities = {"load_factor": solved.values["load_factor"]}
        if (model.config.analysis.type, status) != ("limit_load", "limit reached"):
            result.checks.append(
                Check(f"load carried ({status})", "the model", None, 1.0, solved.carried)
            )
        row = {"status": status, "load factor": solved.values["load_factor"]}
        result.highlights.insert(0, Highlight("End of the load path", [row]))
    return result


def _path_chart(model: Model, history: list[Row]) -> Chart:
    def column(*names: str) -> Floats:
        return np.linalg.norm(
            [[0.0] * len(names), *([row[n] for n in names] for row in history)], axis=1
        )

    moved, label = column("largest_displacement"), "largest displacement, mm"
    factors = [0.0, *(row["load_factor"] for row in history)]
    plots = [Plot("Load", label, "load factor", [Curve("", moved, factors, "line_points")])]
    reactions = [
        Curve(name, moved, column(*(f"{name}.f{axis}" for axis in "xyz")), "line_points")
        for name in model.centres
    ]
    plots.append(Plot("Reactions", label, "force, N", reactions))
    return Chart("load_path", "The load path", plots)


def _solve_nonlinear(model: Model, on_step: Callable[[Step, State, bool], None]) -> Solved:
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
        blocks, times = blocks_of(model, Continuum), np.arange(len(entries))
        weights = (1 - np.abs(times - step.time)).clip(min=0)
        line_loads = {
            block: np.tensordot(weights, [model.line_loads(block, stage) for stage in entries], 1)
            for block in blocks_of(model, Beams)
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
