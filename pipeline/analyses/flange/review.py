"""What can be found wrong with a flange before it is solved."""

import math

from pipeline.analyses.flange.schema import Flange
from pipeline.analyses.reviews import Review
from pipeline.errors import ProblemCollector


def review(config: Flange) -> Review[Flange]:
    problems = ProblemCollector()
    _review_fastener(config, problems)
    for index in range(2):
        _review_plate(config, index, problems)
    if len(config.rows) == 1:
        if config.bond and config.bond.area is None:
            problems.add(("bond", "area"), "is needed with a single row", "Add it.")
        if config.overturning and config.overturning.lever_arm is None:
            problems.add(("overturning", "lever_arm"), "is needed with a single row", "Add it.")
    problems.raise_any()
    warnings = []
    spacing = min(config.pitch if config.length else math.inf, config.narrowest / max(config.rows))
    if spacing < config.sizing.least_spacing * config.fastener.diameter:
        warnings.append(
            f"Fasteners stand {spacing:.3g} mm apart, less than {config.sizing.least_spacing:g} "
            "diameters. The method does not check shear-out between holes."
        )
    return Review(config, warnings)


def _review_fastener(config: Flange, problems: ProblemCollector) -> None:
    fastener = config.fastener
    if (fastener.compliance is None) == (fastener.compliance_coefficient is None):
        message = "needs either compliance or compliance_coefficient"
        problems.add(("fastener",), message, "Give exactly one.")
    if fastener.allowable_pull_out and config.overturning is None:
        message = "nothing pulls on the fasteners"
        remedy = "Add overturning, or remove this key."
        problems.add(("fastener", "allowable_pull_out"), message, remedy)
    if config.length and config.pitch <= fastener.diameter:
        message = f"holes of {fastener.diameter:g} mm overlap at a pitch of {config.pitch:g} mm"
        problems.add(("pitch",), message, "Use a pitch of three diameters or more.")


def _review_plate(config: Flange, index: int, problems: ProblemCollector) -> None:
    plate, diameter = config.plates[index], config.fastener.diameter
    with problems:
        config.modulus(index)
    if max(config.rows) * diameter >= plate.width:
        message = f"{max(config.rows)} holes of {diameter:g} mm leave nothing of {plate.width:g} mm"
        problems.add(("plates", index, "width"), message, "Widen the plate or shorten the row.")
    limit = plate.bearing_limit(diameter)
    if plate.bearing_law and plate.allowable_bearing:
        message = "has both allowable_bearing and bearing_law"
        problems.add(("plates", index), message, "Keep one.")
    elif limit is not None and limit <= 0:
        message = f"gives no strength at d/δ = {diameter / plate.thickness:.3g}"
        remedy = "Use a thicker plate or thinner fasteners."
        problems.add(("plates", index, "bearing_law"), message, remedy)
