"""The doubler's size, as given or as the wear calls for, and its rivets."""

from dataclasses import dataclass, replace

from pipeline.analyses.doubler.schema import Doubler
from pipeline.errors import InputError
from pipeline.joints.doubler import DoubledPlate, Sheet, restoring_thickness

# Over 3/α a doubler takes up 95 % of its share.
_DECAY_LENGTHS = 3.0


@dataclass(frozen=True)
class Layout:
    """`required_thickness` is None if no wear is described."""

    config: Doubler
    plate: DoubledPlate
    transfer_length: float
    required_thickness: float | None


def lay_out(config: Doubler) -> Layout:
    base, young = Sheet(config.modulus("base"), config.base.thickness), config.modulus("doubler")
    wear, adhesive, required = config.wear, config.adhesive, None
    if wear:
        required = max(restoring_thickness(base, young, wear.least_thickness), 0.0)
    doubler = Sheet(young, config.doubler.thickness or required or 0.0)
    lever = (base.thickness + doubler.thickness) / 2 + adhesive.thickness * adhesive.in_lever_arm
    bond = config.bond_material.shear_modulus() / adhesive.thickness
    plate = DoubledPlate(base, doubler, config.doubler.length or 0.0, bond, lever)
    transfer = _DECAY_LENGTHS / plate.decay(flat=config.load.held_flat and config.load.tension != 0)
    if wear and config.doubler.length is None:
        plate = replace(plate, length=wear.length + 2 * max(wear.least_overlap, transfer))
    if rivets := config.rivets:
        if max(rivets.rows) > plate.length / 2:
            message = f"a row lies beyond the middle of a doubler {plate.length:.4g} mm long"
            raise InputError.at(("rivets", "rows"), message, "Measure from the nearer end.")
        places = sorted({*rivets.rows, *(plate.length - row for row in rivets.rows)})
        plate = replace(plate, rivet_places=places, rivet_rate=rivets.stiffness / rivets.pitch)
    return Layout(config, plate, transfer, required)
