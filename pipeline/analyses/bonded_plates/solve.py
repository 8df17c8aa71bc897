"""Two bonded plates: the adhesive's shear over the plan, the checks and the comparison."""

from typing import Any

import numpy as np

from pipeline.analyses.bonded_plates.failure_modes import failure_modes
from pipeline.analyses.bonded_plates.findings.cautions import solution_warnings
from pipeline.analyses.bonded_plates.findings.comparison import EndProfile, end_profile
from pipeline.analyses.bonded_plates.findings.fields import (
    bond_force,
    nodal_fields,
    screw_cell_forces,
)
from pipeline.analyses.bonded_plates.findings.presentation import FIELD, figures, workings
from pipeline.analyses.bonded_plates.layout.joint import Joint
from pipeline.analyses.bonded_plates.models.model import Solution, solve_joint
from pipeline.analyses.bonded_plates.schema import LAYERS, BondedPlates, Screws
from pipeline.analyses.failure_modes import not_checked
from pipeline.arrays import Floats
from pipeline.results import Check, FieldSet, Highlight, Result, Row

Fields = dict[str, Floats]


def solve(joint: Joint) -> Result:
    config, solution = joint.config, solve_joint(joint)
    space, fields = solution.space, nodal_fields(solution)
    nodes, shear = space.nodes, fields["adhesive_shear"]
    peak = int(np.nanargmax(shear))
    profiles = [end_profile(joint, "left", nodes, shear), end_profile(joint, "right", nodes, shear)]
    quantities = {"peak_shear": float(shear[peak])}
    if config.deflection:
        quantities["peak_deflection"] = float(np.abs(fields["deflection"]).max())
    values: dict[str, Any] = {
        **quantities,
        "peak_place": nodes[peak],
        "bond_force": bond_force(solution),
        "ends": {profile.edge: profile.summary for profile in profiles},
        "layers": {name: _layer_peaks(name, fields) for name in LAYERS},
        "decay_length": joint.decay_length,
        "elements": len(space.cells),
        "unknowns": space.count,
        "equilibrium_error": solution.equilibrium_error,
    }
    mesh = FieldSet(
        np.pad(nodes, ((0, 0), (0, 1))),
        [("triangle6", space.cells)],
        fields,
        {"bonded": space.plan.bonded.astype(float)},
    )
    result = Result(
        values,
        checks=_checks(config, nodes, fields),
        warnings=solution_warnings(solution, fields),
        highlights=_highlights(values),
        key_quantities=quantities,
        tables={"across_width": [row for profile in profiles for row in _profile_rows(profile)]},
        fields={FIELD: mesh},
        figures=figures(config, profiles),
        solver=solution.solver,
    )
    result.key_quantities |= {
        check.name.replace(" ", "_"): check.demand
        for check in result.checks
        if "layer" in check.name
    }
    if config.screws:
        _add_screws(config.screws, solution, fields, result)
    result.not_checked = not_checked(failure_modes(config), result.checks)
    result.workings.append(workings(joint, nodes, fields, result.checks))
    return result


def _place(point: Any) -> str:
    x, y = np.round(point, 6) + 0.0
    return f"({x:.4g}, {y:.4g})"


def _point(in_plan: Floats) -> tuple[float, ...]:
    return (*in_plan.tolist(), 0.0)


def _layer_peaks(name: str, fields: Fields) -> dict[str, float]:
    return {
        f"peak_{quantity}": float(np.abs(fields[f"{name}_{quantity}"]).max())
        for quantity in ("von_mises", "strain", "shear_flow")
    }


def _checks(config: BondedPlates, nodes: Floats, fields: Fields) -> list[Check]:
    candidates = [("bond shear", "adhesive_shear", config.adhesive.allowable_shear, "MPa")]
    for name in LAYERS:
        layer = config.layer(name)
        candidates += [
            (f"{name} layer stress", f"{name}_von_mises", layer.allowable_stress, "MPa"),
            (f"{name} layer strain", f"{name}_strain", layer.allowable_strain, ""),
        ]
    checks = []
    for title, array, allowable, unit in candidates:
        if allowable:
            worst = np.nanargmax(fields[array])
            demand, at = float(fields[array][worst]), nodes[worst]
            checks.append(Check(title, _place(at), None, demand, allowable, unit, _point(at)))
    return checks


def _highlights(values: dict[str, Any]) -> list[Highlight]:
    peak = {"peak shear, MPa": values["peak_shear"], "at": _place(values["peak_place"])}
    if "peak_deflection" in values:
        peak["peak deflection, mm"] = values["peak_deflection"]
    for name in LAYERS:
        peak[f"{name} shear flow, N/mm"] = values["layers"][name]["peak_shear_flow"]
    ends = [
        {
            "end": edge,
            "one-dimensional, MPa": end["one_dimensional_shear"],
            "ratio in the middle": end["middle_ratio"],
            "at a corner": end["corner_ratio"],
            "greatest": end["greatest_ratio"],
        }
        for edge, end in values["ends"].items()
        if np.isfinite(end["greatest_ratio"])
    ]
    return [Highlight("The bond", [peak]), Highlight("Against one-dimensional theory", ends)]


def _profile_rows(profile: EndProfile) -> list[Row]:
    columns = (profile.y, profile.shear, profile.one_dimensional, profile.ratio)
    return [
        {"edge": profile.edge, "y": y, "shear": shear, "one_dimensional": theory, "ratio": ratio}
        for y, shear, theory, ratio in zip(*columns, strict=True)
    ]


def _add_screws(screws: Screws, solution: Solution, fields: Fields, result: Result) -> None:
    in_cells = screw_cell_forces(solution, fields)
    if screws.positions:
        places, owners = np.array(screws.positions, dtype=float), solution.space.plan.screw + 1
        forces: Floats = np.column_stack([np.bincount(owners, part)[1:] for part in in_cells.T])
        result.tables["screws"] = [
            {"x": x, "y": y, "force_x": along, "force_y": across, "force": np.hypot(along, across)}
            for (x, y), (along, across) in zip(places, forces, strict=True)
        ]
    else:
        places = solution.space.nodes
        forces = screws.stiffness * np.column_stack([fields["slip_x"], fields["slip_y"]])
    sizes = np.hypot(*forces.T)
    largest, at = float(sizes.max()), places[sizes.argmax()]
    place = _place(at)
    result.values |= {"screw_force": in_cells.sum(axis=0), "largest_screw_force": largest}
    result.key_quantities["largest_screw_force"] = largest
    row = {
        "largest force, N": largest,
        "at": place,
        "all screws along x, N": in_cells[:, 0].sum(),
        "the bond along x, N": result.values["bond_force"][0],
    }
    result.highlights.append(Highlight("The screws", [row]))
    if limit := screws.allowable_force:
        result.checks.append(
            Check("screw shear", f"the screw at {place}", None, largest, limit, "N", _point(at))
        )
