"""`kind: panel` with `model: detailed`."""

from dataclasses import replace
from typing import Any

import numpy as np

from pipeline.analyses.panel.detailed import fields
from pipeline.analyses.panel.detailed.buckling import shear_buckling
from pipeline.analyses.panel.detailed.racking import RackedPanel, rack_in_detail
from pipeline.analyses.panel.detailed.stresses import sandwich_stresses
from pipeline.analyses.panel.equivalence import from_joint_forces, membrane_equivalence
from pipeline.analyses.panel.findings import SHOWN_EDGES, panel_result
from pipeline.analyses.panel.joint_forces import JointForces, in_plane
from pipeline.analyses.panel.membrane import Sheet
from pipeline.analyses.panel.schema import PanelConfig
from pipeline.arrays import Floats
from pipeline.figures import Chart, Curve, FieldPicture, Figure, Plot
from pipeline.progress import report_progress
from pipeline.results import Check, FieldSet, Highlight, Result, Row

# Buckling converges long before stresses do, and costs far more on the same mesh.
_BUCKLING_COARSENING, _BUCKLING_DIVISIONS = 2.0, 12
_PICTURES = {
    "face_stress": ("The faces' largest principal stress", "MPa"),
    "core_shear_stress": ("The core's shear stress", "MPa"),
    "bond_strain": ("The bond's shear strain", "strain"),
}


def solve_detailed(config: PanelConfig) -> Result:
    construction, tube = config.construction(), config.tube()
    size = construction.element_size(config.mesh.size)
    flow = config.load.shear_flow if config.load else 1.0
    report_progress("Detailed panel", 0, 2)
    panel = rack_in_detail(construction, tube, size)
    report_progress("Detailed panel", 1, 2)
    coarser = min(_BUCKLING_COARSENING * size, min(config.size) / _BUCKLING_DIVISIONS)
    coarse = rack_in_detail(construction, tube, coarser) if coarser > size else panel
    critical, mode = shear_buckling(coarse)
    report_progress("Detailed panel", 2, 2)

    moved = flow * panel.displacements
    forces = [replace(f, bond=flow * f.bond, screws=flow * f.screws) for f in panel.forces]
    stresses = sandwich_stresses(panel.sandwich, moved, config.limits.averaging_length)
    checks = stresses.checks(construction, config.limits, None)
    checks += [Check("shear_buckling", "panel", None, flow, critical, "N/mm")]
    checks += _joint_checks(config, forces)
    capacities = {check.name: flow / check.utilisation for check in checks}

    result = panel_result(config, from_joint_forces(panel.stiffness, panel.forces))
    responses = _joint_values(forces) | stresses.values
    result.values |= responses | {
        "shear_flow": flow,
        "racking_angle": np.degrees(flow / panel.stiffness),
        "buckling_shear_flow": critical,
        "capacities": capacities,
        "membrane_modulus": _membrane_moduli(config),
        "screw_count": sum(len(edge.screws) for edge in forces),
        "equilibrium_error": panel.solution.equilibrium_error,
        "mesh": {"size": size, "unknowns": len(panel.system.reduction.free)},
    }
    result.checks = checks if config.load else []
    result.key_quantities |= {name: value for name, value in responses.items() if value is not None}
    result.key_quantities["buckling_shear_flow"] = critical
    result.highlights += _highlights(result.values)
    result.tables = {"screws": _screw_rows(forces), "bond": _bond_rows(forces)}
    result.fields = _fields(panel, forces, moved) | {"buckling": _mode_field(coarse, mode)}
    result.figures = _figures(forces, flow)
    result.solver = panel.system.factor.name
    return result


def _joint_checks(config: PanelConfig, forces: list[JointForces]) -> list[Check]:
    """A screw's strength was tested with its bond, so it is set against the force of both."""
    wanted = []
    if config.joint.pitch:
        demands = [in_plane(edge.together) for edge in forces]
        wanted.append(("screw_strength", demands, config.screw.static_strength, "N"))
    if config.limits.bond_strain:
        demands = [edge.bond_strain for edge in forces]
        wanted.append(("bond_strain", demands, config.limits.bond_strain, ""))
    checks = []
    for name, demands, allowable, unit in wanted:
        index = int(np.argmax([each.max() for each in demands]))
        edge = forces[index]
        place = f"{edge.joint.name} edge, at {edge.stations[demands[index].argmax()]:g} mm"
        checks.append(Check(name, place, None, float(demands[index].max()), allowable, unit))
    return checks


def _joint_values(forces: list[JointForces]) -> dict[str, Any]:
    screws = np.vstack([edge.screws for edge in forces])
    together = max(in_plane(edge.together).max() for edge in forces)
    return {
        "screw_force": in_plane(screws).max() if len(screws) else None,
        "joint_force": together if len(screws) else None,
        "bond_strain": max(edge.bond_strain.max() for edge in forces),
    }


def _membrane_moduli(config: PanelConfig) -> dict[str, float]:
    (young, poisson), moduli = config.face_elasticity(), {}
    for name, faces in (("one_face", 1), ("two_faces", 2)):
        sheet = Sheet(config.sides, young, poisson, faces * config.faces.thickness)
        found = membrane_equivalence(sheet, config.edge_joints())
        moduli[name] = found.modulus(poisson, config.skin_thickness)
    return moduli


def _highlights(values: dict[str, Any]) -> list[Highlight]:
    labels = {
        "screw_force": "screw, N",
        "joint_force": "screw and bond, N",
        "bond_strain": "bond strain",
        "outer_face_stress": "outer face, MPa",
        "inner_face_stress": "inner face, MPa",
        "core_shear_stress": "core shear, MPa",
    }
    largest = {label: values[name] for name, label in labels.items()}
    return [
        Highlight(f"Largest values at a shear flow of {values['shear_flow']:g} N/mm", [largest]),
        Highlight("The shear flow at each limit, N/mm", [values["capacities"]]),
    ]


def _screw_rows(forces: list[JointForces]) -> list[Row]:
    return [
        {"edge": edge.joint.name, "x": x, "along": own[0], "across": own[1], "pull": own[2]}
        | {"screw_force": in_plane(own), "joint_force": in_plane(both)}
        | {"bond_share": in_plane(bond) / (in_plane(bond) + in_plane(own))}
        for edge in forces
        if edge.joint.pitch
        for x, own, bond, both in zip(
            edge.stations, edge.screws, edge.of_bond, edge.together, strict=True
        )
    ]


def _bond_rows(forces: list[JointForces]) -> list[Row]:
    return [
        {"edge": edge.joint.name, "x": x, "along": flow[0], "across": flow[1], "pull": flow[2]}
        | {"bond_strain": edge.joint.strain_per_force * edge.joint.window * in_plane(flow)}
        for edge in forces
        for x, flow in zip(edge.positions, edge.bond, strict=True)
    ]


def _fields(panel: RackedPanel, forces: list[JointForces], moved: Floats) -> dict[str, FieldSet]:
    parts = fields.sandwich_parts(panel.sandwich, moved)
    parts += [fields.tube_part(tube.shells, moved) for tube in panel.tubes]
    for mesh, edge in zip(panel.joints, forces, strict=True):
        parts += fields.joint_parts(mesh, edge.screws, moved)
    points = panel.system.structure.points
    views = {name: fields.field_set(points, parts, moved, name) for name in _PICTURES}
    return {"panel": fields.field_set(points, parts, moved)} | views


def _mode_field(panel: RackedPanel, mode: Floats) -> FieldSet:
    outer = panel.sandwich.outer
    shape = mode / np.linalg.norm(mode[:, :3], axis=1).max()
    part = fields.Part("quad", outer.cells, "deflection", shape[outer.cells, 2].mean(axis=1))
    return fields.field_set(panel.system.structure.points, [part], shape)


def _figures(forces: list[JointForces], flow: float) -> list[Figure]:
    plots = []
    for name, index in SHOWN_EDGES.items():
        edge = forces[index]
        curves = [Curve("bond", edge.stations, in_plane(edge.of_bond))]
        if edge.joint.pitch:
            curves.append(Curve("screw", edge.stations, in_plane(edge.screws), "points"))
            curves.append(Curve("together", edge.stations, in_plane(edge.together), "line_points"))
        plots.append(Plot(f"{name} edge", "x, mm", f"force in {edge.joint.window:g} mm, N", curves))
    at = f"at a shear flow of {flow:g} N/mm"
    return [
        Chart("joint_forces", f"The joint's shear force {at}", plots),
        FieldPicture("racked", f"The panel {at}", "panel", "displacement", "mm", deformed=True),
        *(
            FieldPicture(name, f"{title} {at}, element by element", name, name, label)
            for name, (title, label) in _PICTURES.items()
        ),
        FieldPicture("buckling", "The first buckling mode", "buckling", "deflection", "deflection"),
    ]
