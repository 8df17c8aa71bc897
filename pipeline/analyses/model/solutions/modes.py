"""A model's natural frequencies and buckling factors, with their shapes."""

from typing import Any

import numpy as np

from pipeline.analyses.model.layout.building import Model
from pipeline.analyses.model.solutions import findings
from pipeline.analyses.model.solutions.statics import linear_loads, result_of, solve_linear
from pipeline.arrays import Floats
from pipeline.fem.nonlinear.pressure import FollowerPressure
from pipeline.fem.solvers.eigen import buckling_modes, natural_modes
from pipeline.fem.solvers.static import LinearStatic
from pipeline.figures import FieldPicture
from pipeline.inputs.units import TONNES_PER_KG
from pipeline.results import Check, Highlight, Result, Row

_PICTURED_MODES = 4


def modal(model: Model) -> Result:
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


def buckling(model: Model) -> Result:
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
    result = result_of(model, solved)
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
