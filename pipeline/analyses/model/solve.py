"""Solving a model: statics, natural frequencies or buckling."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from pipeline.analyses.model import findings
from pipeline.analyses.model.building import Model, model_of
from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.state import State
from pipeline.analyses.model.statics import (
    Solved,
    linear_loads,
    solve_linear,
    solve_nonlinear,
    yields,
)
from pipeline.analyses.model.yielding import unresolved_yield
from pipeline.arrays import Floats
from pipeline.fem.eigen import buckling_modes, natural_modes
from pipeline.fem.nonlinear.path import Step
from pipeline.fem.nonlinear.pressure import FollowerPressure
from pipeline.fem.static import LinearStatic
from pipeline.figures import Chart, Curve, FieldPicture, Plot
from pipeline.inputs.units import TONNES_PER_KG
from pipeline.results import Check, Highlight, Result, Row

_PICTURED_MODES = 4
# Of the model's size. Beyond it, a linear solution's second-order terms reach about 1 %.
_SMALL_DISPLACEMENT = 0.1


def solve(config: ModelConfig) -> Result:
    model = model_of(config)
    analyses = {"modal": _modal, "buckling": _buckling}
    result = analyses.get(config.analysis.type, _static)(model)
    structure, qualities = model.structure, model.mesh.qualities
    result.values["mesh"] = {
        "nodes": int(structure.dofs.used.any(axis=1).sum()),
        "elements": sum(quality.count for quality in qualities),
        "unknowns": structure.dofs.count,
        "quality": [asdict(quality) for quality in qualities],
        "included_files": model.mesh.included_files,
    }
    rows = [
        {
            "element": quality.cell_type,
            "count": quality.count,
            "least scaled Jacobian": quality.least_scaled_jacobian,
            "largest aspect ratio": quality.largest_aspect_ratio,
            "poor": quality.poor,
        }
        for quality in qualities
    ]
    result.highlights.append(Highlight("Mesh quality", rows))
    result.warnings = [*model.warnings, *result.warnings]
    return result


def _with_state(model: Model, solved: Solved) -> Result:
    result = findings.static_result(model, solved.state)
    result.values = solved.values | result.values
    result.warnings += solved.warnings
    result.solver = solved.solver
    return result


def _static(model: Model) -> Result:
    analysis = model.config.analysis
    solved = None
    if not (analysis.large_displacement or analysis.path):
        solved = solve_linear(model, LinearStatic(model.structure))
    if solved is None or yields(solved.state):
        result = _along_path(model)
    else:
        result = _with_state(model, solved)
        checks, warnings = unresolved_yield(model, solved.state)
        result.checks += checks
        result.warnings += warnings.values()
    values, size = result.values, np.ptp(model.structure.points, axis=0).max()
    if (
        not analysis.large_displacement
        and values["largest_displacement"] > _SMALL_DISPLACEMENT * size
    ):
        result.warnings.append(
            f"The largest displacement is {values['largest_displacement'] / size:.0%} of the "
            "model's size, but this solution assumes small displacement."
        )
    for name, peak in values["materials"].items():
        if strain := peak.get("peak_plastic_strain"):
            result.warnings.append(f"'{name}' yields: its plastic strain reaches {strain:.3g}.")
    if analysis.type == "limit_load":
        found = values["status"] == "limit reached"
        values["limit_factor"] = values["load_factor"] if found else None
        if values["status"] == "completed":
            result.warnings.append("No limit was reached: the loads are carried. Raise them.")
    return result


def _along_path(model: Model) -> Result:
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

    solved = solve_nonlinear(model, record)
    result = _with_state(model, solved)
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


def _modal(model: Model) -> Result:
    modes = natural_modes(model.structure, model.config.analysis.mode_count)
    shares = modes.effective_masses / np.where(modes.mass > 0, modes.mass, np.inf)
    rows: list[Row] = [
        {"mode": number, "frequency, Hz": frequency}
        | {f"mass along {axis}, %": round(100 * share[i], 3) for i, axis in enumerate("xyz")}
        for number, (frequency, share) in enumerate(zip(modes.frequencies, shares, strict=True), 1)
    ]
    result = Result(
        {
            "frequencies": modes.frequencies,
            "effective_mass_shares": shares,
            "mass": float(modes.mass.max()) / TONNES_PER_KG,
            "residual": modes.residual,
            "probes": {
                probe.name: {"modes": [probe.motion(shape)[:3] for shape in modes.shapes]}
                for probe in model.probes
            },
        },
        highlights=[Highlight("Natural frequencies", rows)],
        key_quantities={
            f"frequency_{n}": float(f) for n, f in enumerate(modes.frequencies, 1) if f
        },
        tables={"modes": rows},
    )
    if rigid := np.count_nonzero(modes.frequencies == 0):
        result.warnings.append(
            f"{rigid} modes have no stiffness: the model is free to move in them."
        )
    titles = [f"{frequency:.4g} Hz" if frequency else None for frequency in modes.frequencies]
    _add_shapes(result, model, modes.shapes, titles)
    return result


def _buckling(model: Model) -> Result:
    system = LinearStatic(model.structure)
    solved = solve_linear(model, system)
    count = model.config.analysis.mode_count
    pressures = [
        FollowerPressure(faces, pressure)
        for load in model.loads
        for faces, pressure in (*load.pressures, *load.on_shells)
        if len(faces.cells)
    ]
    modes = buckling_modes(system, linear_loads(model), count, model.temperature, pressures)
    result = _with_state(model, solved)
    rows: list[Row] = [{"mode": n, "load factor": f} for n, f in enumerate(modes.factors, start=1)]
    result.values["buckling_factors"] = modes.factors
    result.key_quantities = {
        f"buckling_factor_{n}": float(f) for n, f in enumerate(modes.factors, 1)
    }
    result.tables["modes"] = rows
    result.highlights.insert(0, Highlight("Buckling factors", rows))
    if not rows:
        result.warnings.append("No multiple of these loads buckles the model.")
        return result
    first, required = float(modes.factors[0]), model.config.analysis.required_factor or 1.0
    result.checks.append(Check("buckling", "the model", None, required, first))
    if first < 1:
        result.warnings.append(f"The model buckles at {first:.3g} of the given loads.")
    for name, peak in result.values["materials"].items():
        limit = model.config.materials[name].yield_stress
        if limit is not None and first * peak["peak_von_mises"] > limit:
            result.warnings.append(
                f"'{name}' yields at a load factor of {limit / peak['peak_von_mises']:.3g}, before "
                "it buckles. The buckling factors assume that it stays elastic."
            )
    _add_shapes(result, model, modes.shapes, [f"load factor {f:.4g}" for f in modes.factors])
    return result


def _add_shapes(result: Result, model: Model, shapes: Floats, titles: list[Any]) -> None:
    """A mode without a title is stored but not drawn."""
    size, pictures = np.ptp(model.structure.points, axis=0).max(), []
    for number, (shape, title) in enumerate(zip(shapes[..., :3], titles, strict=True), start=1):
        name, largest = f"mode_{number}", np.linalg.norm(shape, axis=1).max() or 1.0
        arrays = {"displacement": shape * (0.06 * size / largest), "amplitude": shape / largest}
        data = {label: [values] * len(model.regions) for label, values in arrays.items()}
        result.fields[name] = findings.region_field(model, data)
        if title:
            title = f"Mode {number}: {title}"
            pictures.append(
                FieldPicture(name, title, name, "amplitude", "amplitude", deformed=True)
            )
    result.figures += pictures[:_PICTURED_MODES]
