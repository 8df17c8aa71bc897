"""Heat and preload, which a joint takes while it lies free, before it is gripped and pulled."""

from dataclasses import replace
from typing import Any

import numpy as np

from pipeline.analyses.lap_joint.criteria import on_second
from pipeline.analyses.lap_joint.models.model import Fastener, Model, Prestrained
from pipeline.analyses.lap_joint.models.solid_model import solid_model
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.arrays import Floats
from pipeline.errors import InputError, SolveError
from pipeline.fem.constraints import Constraints
from pipeline.fem.nonlinear.breakable import Breakable
from pipeline.fem.nonlinear.part import Part
from pipeline.fem.nonlinear.pull import Pull, Station
from pipeline.fem.structure import Structure

# In N/mm. It keeps a loose adherend in place, and carries next to nothing.
_TETHER = 0.01
_LEAST_STEP, _ROUNDS, _TOLERANCE = 1e-3, 12, 0.01


def clamped_model(config: LapJoint) -> Model:
    """The solid model, with shanks as much too short as gives the preload before any heat."""
    model, grid = solid_model(config), config.fasteners
    if grid is None or not grid.preload:
        return model
    wanted, unheated = grid.preload, model
    if config.load.temperature_change:
        load = config.load.model_copy(update={"temperature_change": 0.0})
        unheated = solid_model(config.model_copy(update={"load": load}))
    young = config.fastener_material().isotropic()[0]
    strain = 4 * wanted / (young * np.pi * (grid.shank**2 - grid.bore**2))
    last = 0.0, 0.0
    for _ in range(_ROUNDS):
        station = _settled(config, _shortened(unheated, strain))
        forces = [on_second(model, station, i, 2) / f.share for i, f in enumerate(model.fasteners)]
        force = float(np.mean(forces))
        if abs(force / wanted - 1) < _TOLERANCE:
            return _shortened(model, strain)
        if force <= last[1] < wanted and strain > last[0]:
            break
        step = (wanted - force) * (strain - last[0]) / (force - last[1])
        last, strain = (strain, force), strain + min(step, 10 * strain)
        if strain > 0.5:
            break
    message = f"is not reached: the fastener or its seat gives way near {force:.3g} N"
    raise InputError.at(("fasteners", "preload"), message, "Give less.")


def _shortened(model: Model, strain: float) -> Model:
    def short(fastener: Fastener) -> Fastener:
        shank = fastener.shank
        assert shank is not None
        block, heat = shank.member.block, shank.member.prestrain
        # Only the length between the head and the first adherend's face draws the two together.
        free = (shank.layers >= 0) & (block.points[block.cells, 2].mean(axis=1) > 0)
        own = np.outer(free, [0, 0, -strain, 0, 0, 0]) + (0.0 if heat is None else heat)
        return replace(fastener, shank=replace(shank, member=replace(shank.member, prestrain=own)))

    return replace(model, fasteners=[short(one) for one in model.fasteners])


def prestressed(config: LapJoint, model: Model) -> tuple[Floats, list[Any]] | None:
    """The displacements and the parts' states that a pull starts from, unless it starts at rest."""
    if all(member.prestrain is None for member in model.solids):
        return None
    station = _settled(config, model)
    states = [
        replace(state, factor=0.0) if hasattr(state, "factor") else state
        for state in station.states
    ]
    return station.displacements, states


def _rising(part: Part) -> Part:
    """The part with its prestrain in proportion to the load factor."""
    inner = part.part if isinstance(part, Breakable) else part
    return inner.part if isinstance(inner, Prestrained) else inner


def _lying_free(model: Model) -> Constraints:
    """Held at one grip as lightly as will do, and on the planes of symmetry."""
    held, pulled, *planes = model.constraints.held
    constraints, across = Constraints(held=planes), model.dimension - 1
    first, second = np.unique(held.slots // 6), np.unique(pulled.slots // 6)
    constraints.hold("held grip", first, [0])
    constraints.hold("rest", first[model.points[first, across].argmin()], [across])
    constraints.spring("tether", second, [0, across], _TETHER / len(second))
    return constraints


def _settled(config: LapJoint, model: Model) -> Station:
    structure = Structure(model.points, [], _lying_free(model))
    scale = config.load.stiffness_force / model.scale
    pull = Pull(
        structure,
        [_rising(part) for part in model.parts],
        scale,
        1e-5,
        patience=max(model.patience, 25),
    )
    stations, step = [pull.rest], 0.25
    while (last := stations[-1]).travel < 1:
        if new := pull.advance(last, min(1.0, last.travel + step), stations[-2:-1]):
            stations.append(new)
            step = min(1.5 * step, 0.5)
        elif (step := step / 3) < _LEAST_STEP:
            raise SolveError(
                f"The joint finds no equilibrium beyond {last.travel:.0%} of its heat and preload: "
                f"{pull.fault}. It may fail under them alone."
            )
    return last
