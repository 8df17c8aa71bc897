"""A lap joint by its closed forms, and by the finite-element model that the config names."""

from dataclasses import replace

import numpy as np

from pipeline.analyses.failure_modes import not_checked
from pipeline.analyses.lap_joint.criteria import plate_criteria, worst_window
from pipeline.analyses.lap_joint.failure_modes import failure_modes
from pipeline.analyses.lap_joint.findings.charts import curve_chart, stress_chart
from pipeline.analyses.lap_joint.findings.fields import add_fields
from pipeline.analyses.lap_joint.findings.outcome import Outcome, as_check
from pipeline.analyses.lap_joint.findings.strength import (
    add_prediction,
    check_fasteners,
    equivalent_shear,
)
from pipeline.analyses.lap_joint.loading import History, Loading
from pipeline.analyses.lap_joint.measured import read_curves
from pipeline.analyses.lap_joint.models.closed_form import TITLES, ClosedForms
from pipeline.analyses.lap_joint.models.model import Model
from pipeline.analyses.lap_joint.models.plane_model import mid_bond, plane_model
from pipeline.analyses.lap_joint.prestress import clamped_model
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.errors import SolveError
from pipeline.figures import Curve
from pipeline.results import Check, Highlight, Result, Row


def solve(config: LapJoint) -> Result:
    result = {"closed_form": _closed_form, "plane": _plane, "solid": _solid}[config.model](config)
    add_prediction(result, config)
    result.not_checked = not_checked(failure_modes(config), result.checks)
    return result


def pull(config: LapJoint, model: Model, to_failure: bool) -> History:
    history = Loading(config, model, to_failure).run()
    if len(history.readings) < 2:
        raise SolveError(f"Not even the smallest step converged: {history.fault}.")
    return history


def _add_closed_forms(
    result: Result, config: LapJoint, force: float, computed: dict[str, Curve]
) -> ClosedForms:
    forms = ClosedForms(config, force)
    result.values["closed_form"] = {"force": force, **forms.values}
    result.warnings += forms.warnings
    rows: list[Row] = [
        {
            "theory": TITLES[name],
            "peak shear, MPa": values["peak_shear"],
            "peak peel, MPa": values["peak_peel"],
            "within its range": not values["outside_range"],
        }
        for name, values in forms.values.items()
        if values["peak_shear"] is not None
    ]
    if config.adhesive:
        result.highlights.append(Highlight(f"Closed forms at {force:.4g} N", rows))
        result.figures.append(stress_chart(forms, force, computed))
        columns = {"x": forms.places} | {
            f"{name}_{kind}": stress
            for name, theory in forms.theories.items()
            for kind in ("shear", "peel")
            if (stress := getattr(theory.stresses, kind, None)) is not None
        }
        result.tables["closed_forms"] = [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ]
    return forms


def _check_bond(result: Result, config: LapJoint, forms: ClosedForms, strength: float) -> None:
    shear, peel = forms.envelope()
    demands = {"peak shear": shear, "equivalent shear": equivalent_shear(config, shear, peel)}
    result.checks += [
        Check(f"bond: {name}", "worst closed form", None, float(demand.max()), strength, "MPa")
        for name, demand in demands.items()
    ]
    if config.lap == "single" and not forms.equal:
        result.warnings.append(
            "No closed form covers the bending of unequal adherends, so the bond's checks are "
            "estimates and may be too low. Confirm them with 'model: plane'."
        )


def _closed_form(config: LapJoint) -> Result:
    result, force = Result({}), config.load.force or 0.0
    forms = _add_closed_forms(result, config, force, {})
    values = forms.values
    hybrid = values["hybrid"]
    rows = enumerate(hybrid["fastener_forces"], start=1)
    forces = [(f"row {row}", abs(load) / config.planes) for row, load in rows]
    result.checks += map(as_check, plate_criteria(config, force, forces))
    check_fasteners(result, config, forces)
    peaks = {
        name: one["peak_shear"] for name, one in values.items() if one["peak_shear"] is not None
    }
    if strength := config.bond and config.bond.shear_strength:
        _check_bond(result, config, forms, strength)
    if config.load.force is None and not config.load.temperature_change:
        result.checks.clear()
    summary = {
        "stiffness, N/mm": hybrid["stiffness"],
        "of the bond, N/mm": hybrid["bond_stiffness"],
        "of one fastener, N/mm": hybrid["fastener_stiffness"],
        "fasteners' share": hybrid["screw_share"],
    }
    result.highlights.append(Highlight("Bond and fasteners as parallel springs", [summary]))
    result.key_quantities = {f"{name}_peak_shear": peak for name, peak in peaks.items()}
    result.key_quantities["joint_stiffness"] = hybrid["stiffness"]
    if config.measured or config.load.displacement:
        result.warnings.append(
            "The closed forms give no curve, so 'measured' and 'load.displacement' are not used."
        )
    return result


def _pulled(config: LapJoint, model: Model, history: History) -> Result:
    outcome = Outcome(config, history)
    values, failure, first_yield = outcome.values, outcome.failure or {}, outcome.first_yield or {}
    values["mesh"] = {
        "nodes": len(model.points),
        "elements": sum(len(member.block.cells) for member in model.solids),
        "steps": len(history.readings) - 1,
    }
    summary = {
        "stiffness, N/mm": values["stiffness"],
        "first yield, N": first_yield.get("force"),
        "ultimate load, N": outcome.ultimate,
        "mode": failure.get("mode"),
        "place": failure.get("place"),
        "fasteners' share": values["screw_share"],
    }
    highlights = [Highlight("Joint", [summary])]
    if outcome.events:
        units = {"force": "force, N", "displacement": "travel, mm"}
        rows = [
            {units.get(key, key): value for key, value in row.items()} for row in outcome.events
        ]
        highlights.append(Highlight("Criteria met along the curve", rows))
    criteria: list[Row] = [
        {"mode": one.mode, "place": one.place, "measure": one.measure}
        | {"value": one.demand, "limit": one.limit, "unit": one.unit}
        for one in outcome.peak.criteria
    ]
    balance = {"equilibrium error": values["equilibrium_error"]}
    followed = ("stiffness", "ultimate_load", "screw_stiffness")
    result = Result(
        values,
        outcome.checks,
        outcome.warnings,
        highlights,
        {name: values[name] for name in followed if values[name] is not None},
        dict(outcome.tables),
        figures=[curve_chart(outcome, read_curves(config.measured))],
        workings=[Highlight("Criteria at the highest force", criteria)] if criteria else [],
        evidence=[Highlight("Mesh and equilibrium", [values["mesh"] | balance])],
        solved=history.status != "did not converge" or outcome.ultimate is not None,
    )
    if outcome.loaded:
        forces = zip(model.fasteners, outcome.loaded.fastener_forces, strict=True)
        check_fasteners(result, config, [(one.name, load) for one, load in forces])
    add_fields(result, model, history)
    return result


def _solid(config: LapJoint) -> Result:
    model = clamped_model(config)
    result = _pulled(config, model, pull(config, model, config.runs_to_failure))
    force = config.load.force or config.load.stiffness_force
    result.values["closed_form"] = {"force": force, **ClosedForms(config, force).values}
    return result


def _plane(config: LapJoint) -> Result:
    """Stresses come from a bond that is resolved, and failure from one that is a cohesive layer."""
    model, load, elastic = plane_model(config), config.load, config
    if config.runs_to_failure:
        force = None if load.is_heat_alone else load.force or load.stiffness_force
        only_force = {"force": force, "displacement": None}
        elastic = config.model_copy(update={"load": load.model_copy(update=only_force)})
    history = pull(elastic, model, False)
    if config.runs_to_failure:
        failing = plane_model(config, cohesive=True)
        result = _pulled(config, failing, pull(config, failing, True))
    else:
        result = _pulled(config, model, history)
    loaded = history.under(elastic.load)
    reading, computed = loaded or history.readings[-1], {}
    if load.is_heat_alone:
        reading = replace(reading, force=0.0)
    if config.bond:
        stresses = np.concatenate(reading.station.states[len(model.solids) - 1].stresses)
        bond = mid_bond(model, stresses, reading.station.displacements)
        peaks = {"peak_shear": float(np.abs(bond.shear).max()), "peak_peel": float(bond.peel.max())}
        result.values["mid_bond"] = {"force": reading.force, **peaks}
        result.key_quantities |= {f"mid_bond_{name}": peak for name, peak in peaks.items()}
        result.values["reference_sizes"] = {"mid_bond_peak_peel": peaks["peak_shear"]}
        rows = zip(bond.places, bond.shear, bond.peel, strict=True)
        result.tables["mid_bond"] = [
            {"x": x, "shear": shear, "peel": peel} for x, shear, peel in rows
        ]
        summary = {"peak shear, MPa": peaks["peak_shear"], "peak peel, MPa": peaks["peak_peel"]}
        result.highlights.append(Highlight(f"Mid-bond at {reading.force:.4g} N", [summary]))
        computed = {
            name: Curve("plane model", bond.places, getattr(bond, name))
            for name in ("shear", "peel")
        }
        if (strength := config.bond.shear_strength) and loaded and not config.runs_to_failure:
            equivalent = equivalent_shear(config, bond.shear, bond.peel)
            means = (equivalent[1:] + equivalent[:-1]) / 2
            demand, place = (
                worst_window(bond.places, means, config.spacing),
                "over one bond thickness",
            )
            result.checks.append(
                Check("bond: equivalent shear", place, None, demand, strength, "MPa")
            )
        if load.force and not loaded:
            result.warnings.append(
                f"The mid-bond stresses are those at {reading.force:.4g} N, the last force reached."
            )
    _add_closed_forms(result, config, (loaded and elastic.load.force) or reading.force, computed)
    return result
