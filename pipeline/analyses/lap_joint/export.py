"""A lap joint's finite-element model, for another solver. Nothing in it can break."""

import math
from dataclasses import replace

import numpy as np

from pipeline.analyses.exported import Exported, ExportedContact, ExportedStep
from pipeline.analyses.lap_joint.models.model import Member, Model
from pipeline.analyses.lap_joint.models.plane_model import plane_model
from pipeline.analyses.lap_joint.models.solid_model import solid_model
from pipeline.analyses.lap_joint.schema import LapJoint
from pipeline.errors import InputError
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.materials.hyperelastic import NeoHookean
from pipeline.fem.materials.plastic import Plastic
from pipeline.fem.nonlinear.contact import Contact
from pipeline.fem.structure import Structure

# The elastic strain beyond which CalculiX's incompatible modes may buckle on their own.
_LARGE_STRAIN = 0.1


def export(config: LapJoint) -> Exported:
    if config.model == "closed_form" or (config.model == "plane" and config.fasteners):
        what = "the closed forms" if config.model == "closed_form" else "smeared fasteners"
        raise InputError.at(("model",), f"{what} have no deck", "Use 'model: solid'.")
    grid = config.fasteners
    for key, given in (
        (("load", "temperature_change"), config.load.temperature_change),
        (("fasteners", "thread"), grid and grid.slips),
        (("fasteners", "friction"), grid and grid.friction),
        (("fasteners", "preload"), grid and grid.preload),
    ):
        if given:
            raise InputError.at(key, "cannot be written to a deck", "Remove it to export the rest.")
    model = solid_model(config) if config.model == "solid" else plane_model(config)
    members, notes = [*map(_stable, model.solids), *_bond(model)], []
    if model.bond:
        notes.append("The bond is one layer of neo-Hookean solids, in place of cohesive elements.")
    if not config.missing_strengths:
        notes.append("Neither the bond nor a fastener can break in the deck.")
    if model.scale != 1:
        notes.append(f"The deck is 1/{model.scale:g} of the joint: multiply its forces by that.")
    ties = [tie for fastener in model.fasteners for tie in fastener.ties]
    contacts = [one for one in (*model.contacts[:1], *ties) if isinstance(one, Contact)]
    if any(contact.steadying for contact in contacts):
        notes.append("Only contact holds the fasteners, so CalculiX may need a support for them.")
    if contacts:
        notes.append("CalculiX's contact may stop converging once the fasteners flow.")
    constraints, step = _loading(config, model)
    return Exported(
        Structure(model.points, [member.block for member in members], constraints),
        [step],
        large_displacement=True,
        contacts=[_contact(contact) for contact in contacts],
        names={member.block: member.name for member in members},
        approximations=notes,
    )


def _stable(member: Member) -> Member:
    """A soft damaged zone is squeezed as rubber is, so it gets plain bricks as the bond does."""
    law = member.block.material
    if isinstance(law, Plastic) and law.yield_stress > _LARGE_STRAIN * law.young:
        return replace(member, block=replace(member.block, enhanced=False))
    return member


def _bond(model: Model) -> list[Member]:
    if model.bond is None:
        return []
    shear, bulk = model.bond.law.shear, model.bond.law.bulk
    young = 9 * bulk * shear / (3 * bulk + shear)
    rubber = NeoHookean(young, young / (2 * shear) - 1)
    block = Continuum(model.points, model.bond.cells, "hexahedron", rubber, enhanced=False)
    return [Member("bond", block)]


def _contact(contact: Contact) -> ExportedContact:
    touching = np.isin(contact.slave.cells, contact.nodes).any(axis=1)
    slave = replace(contact.slave, cells=contact.slave.cells[touching])
    return ExportedContact(slave, contact.master, contact.penalty)


def _increments(config: LapJoint) -> int:
    """Short ones for a fastener: CalculiX seldom recovers from a cut-back in these models."""
    grid, travel = config.fasteners, config.load.displacement
    if grid is None:
        return 10
    loose = grid.type == "rivet" and grid.hole == "plain"
    step = (0.0075 if loose else 0.02) * grid.shank
    return max(10, math.ceil(travel / step)) if travel else 50


def _loading(config: LapJoint, model: Model) -> tuple[Constraints, ExportedStep]:
    """By the grips' travel if there is one, or else by the force on a grip that stays square."""
    load = config.load
    if load.displacement:
        return model.constraints, ExportedStep(
            "pull", factor=load.displacement, increments=_increments(config)
        )
    if not load.force:
        remedy = "Give a displacement, as in --set load.displacement=2."
        raise InputError.at(("load",), "does not say where the deck's pull ends", remedy)
    constraints, nodal = Constraints(), np.zeros((len(model.points), 6))
    for support in model.constraints.held:
        still = support.values == 0
        constraints.held.append(
            replace(support, slots=support.slots[still], values=support.values[still])
        )
        if len(nodes := support.slots[~still] // 6):
            constraints.tie(nodes[1:], np.full(len(nodes) - 1, nodes[0]), [0])
            nodal[nodes[0], 0] = load.force / model.scale
    return constraints, ExportedStep("pull", nodal, increments=_increments(config))
