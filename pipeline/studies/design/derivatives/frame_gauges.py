"""Gauges on the frame's checks that come near their limits: of its forces, and of its shape."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from pipeline.analyses.body.checks import damage
from pipeline.analyses.body.checks.frame import (
    deflection,
    junctions,
    openings,
    stress,
    weld_fatigue,
)
from pipeline.analyses.body.checks.solved import Finding, Outcomes, Solved
from pipeline.analyses.body.checks.table import CheckKey, key_of
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.arrays import Floats, Ints
from pipeline.fem.dofs import ALL_COMPONENTS, slots
from pipeline.results import Check
from pipeline.studies.design.derivatives.gauges import Gauge, cases_behind, loads_of, separated
from pipeline.studies.design.derivatives.gradients import coloured, gradients

Way = Callable[[Solved], Outcomes]
# By how their checks' names start.
_OF_FORCES: dict[str, Way] = {
    "frame_stress": stress.check,
    "weld_fatigue": weld_fatigue.check,
    "weld_damage": damage.check,
    "chord_": junctions.check,
}
_OF_SHAPE: dict[str, Way] = {"deflection": deflection.check, "opening_distortion": openings.check}
FRAME_NAMES = (*_OF_FORCES, *_OF_SHAPE)


def frame_gauges(body: Solved, checks: Mapping[CheckKey, Check]) -> Iterator[Gauge]:
    """One for each of the checks, at its worst place."""
    response, model = body.response, body.model
    count, ways = len(response.displacements), _OF_FORCES | _OF_SHAPE
    per_motion = None
    for start, way in ways.items():
        if not (keys := [key for key in checks if key[0].startswith(start)]):
            continue
        cases = list(dict.fromkeys(case for key in keys for case in cases_behind(key, body.cases)))
        if of_forces := start in _OF_FORCES:
            field = response.section_forces.reshape(count, -1, 6)
            sites = [_ends_read(model, checks[key]) for key in keys]
            per_motion = _forces_per_motion(model) if per_motion is None else per_motion
        else:
            field, sites = response.displacements, [_nodes_read(model, checks[key]) for key in keys]
        read = partial(_read, replace(body, cases=cases, method=None), way, keys, of_forces)
        for key, (own, slopes) in zip(
            keys, gradients(read, field, sites, loads_of(cases)), strict=True
        ):
            slopes, values = slopes.reshape(count, -1), field[:, own].reshape(count, -1)
            if not slopes.any():
                continue
            utilisation, nodes = checks[key].utilisation, np.array(own)
            power = max(float(np.vdot(slopes, values)) / utilisation, 1.0) if of_forces else 1.0
            factors, weights = separated(slopes / (power * utilisation), values)
            if of_forces and per_motion is not None:
                weights = np.einsum(
                    "tsk,skd->tsd", weights.reshape(len(factors), -1, 6), per_motion[own]
                )
                nodes = model.frame.cells[nodes // 2].ravel()
            probes = _over_equations(body, nodes, weights.reshape(len(factors), -1))
            yield Gauge(key, utilisation, power, factors, probes)


def _read(
    body: Solved, way: Way, keys: Sequence[CheckKey], of_forces: bool, field: Floats
) -> Floats:
    assert body.jointed
    response = replace(
        body.response, displacements=body.response.displacements if of_forces else field
    )
    if of_forces:
        vars(response)["section_forces"] = field.reshape(body.response.section_forces.shape)
    changed = replace(body, jointed=replace(body.jointed, response=response))
    vars(changed)["joints"] = []
    found = {key_of(each.check): each.check for each in way(changed) if isinstance(each, Finding)}
    return np.array([found[key].utilisation for key in keys])


def _ends_at(model: BodyModel, check: Check) -> Ints:
    """Ends are counted as 2·element + end."""
    points = model.points[model.frame.line_cells.ravel()]
    return np.flatnonzero((points == check.point).all(axis=1))


def _ends_read(model: BodyModel, check: Check) -> list[int]:
    """A junction's stresses come from the forces in all of its arms."""
    ends = set(_ends_at(model, check).tolist())
    for junction in model.junctions:
        arms = set((junction.ends @ [2, 1]).tolist())
        if arms & ends or tuple(model.points[junction.node].tolist()) == check.point:
            return sorted(ends | arms)
    return sorted(ends)


def _nodes_read(model: BodyModel, check: Check) -> list[int]:
    layout = model.layout
    if check.name == "deflection":
        return np.unique(model.frame.cells.ravel()[_ends_at(model, check)]).tolist()
    opening = next(each for each in layout.openings if each.name == check.place)
    return [layout.lattice.station_at(corner, opening.module) for corner in opening.shape.corners]


def _forces_per_motion(model: BodyModel) -> Floats:
    """(ends, 6, 12): the section forces for each motion of the element's two nodes."""
    frame = model.frame
    found = np.zeros((len(frame.cells), 2, 6, 2, 6))
    for nodes in coloured(frame.cells.tolist()):
        moved = np.zeros((6, len(model.points), 6))
        moved[:, nodes] = np.eye(6)[:, None]
        forces = frame.section_forces(moved, np.zeros((6, len(frame.cells), 3)))
        elements, sides = np.nonzero(np.isin(frame.cells, nodes))
        found[elements, :, :, sides] = np.moveaxis(forces[:, elements], 0, -1)
    return found.reshape(-1, 6, 12)


def _over_equations(body: Solved, nodes: Ints, weights: Floats) -> sparse.csr_array:
    """For (terms, 6·nodes) weights on the nodes' motions."""
    system = body.response.system
    equations = np.cumsum(system.structure.dofs.used.ravel()) - 1
    rows = system.reduction.basis[equations[slots(nodes, ALL_COMPONENTS).ravel()]]
    return sparse.csr_array(sparse.csr_array(weights) @ rows)
