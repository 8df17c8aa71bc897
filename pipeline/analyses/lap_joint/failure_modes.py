"""Every way in which a lap joint can fail."""

from collections.abc import Iterator

from pipeline.analyses.failure_modes import FailureMode
from pipeline.analyses.lap_joint.findings.strength import default_strength
from pipeline.analyses.lap_joint.prediction import axial_limit
from pipeline.analyses.lap_joint.schema import LapJoint

# These stand for every criterion of a pull.
_WHOLE = ("ultimate load", "load reached", "first failure", "run completed")


def _mode(subject: str, key: str, given: object, *checks: str) -> FailureMode:
    if not given:
        return FailureMode.needing(key, subject)
    return FailureMode(subject, (*checks, *_WHOLE), "No load is stated.", "Give load.force.")


def failure_modes(config: LapJoint) -> Iterator[FailureMode]:
    if bond := config.bond:
        checks = ["*"] if config.runs_to_failure else ["bond: *"]
        yield _mode("bond_strength", "adhesive.shear_strength", bond.shear_strength, *checks)
        if bond.shear_strength and not bond.peel_strength:
            reason = "The strength in peel is inferred from that in shear, and may be far too high."
            yield FailureMode.beyond("bond_peel", reason, "Give adhesive.peel_strength.")
        yield FailureMode.beyond(
            "bond_creep",
            "The bond's strength is that of a short test.",
            "For a steady load, give the long-term strength as adhesive.shear_strength.",
        )
    if config.fasteners:
        yield from _fasteners(config)
    for index in (0, 1):
        key, given = f"adherends.{index}.tensile_strength", config.tensile_strength(index)
        yield _mode(f"net_section_{index + 1}", key, given, "net section: *")
    flows = all(config.flow_stress(index) for index in (0, 1))
    if config.lap == "single" and (config.model == "closed_form" or not flows):
        yield FailureMode.beyond(
            "adherend_bending",
            "Only the mean stress of an adherend is checked, and a single lap also bends it.",
            "Read the stress beside the overlap from a plane or solid model.",
        )
    yield FailureMode.beyond("fatigue", "The load is static.", "Test the joint in fatigue.")


def _fasteners(config: LapJoint) -> Iterator[FailureMode]:
    grid, solid = config.fasteners, config.model == "solid"
    assert grid is not None
    known = grid.strength or (solid and grid.fracture_strain) or default_strength(config)
    yield _mode("screw_shear", "fasteners.strength", known, "screw: force", "screw: mean*")
    # A predicted strength in shear holds bearing, and the pull of a fastener that tilts.
    predicted = grid.laws == "predicted"
    if solid or predicted:
        given, checks = predicted or axial_limit(config), ["screw: force"] * predicted
        yield _mode("screw_pull", "fasteners.pull_out_strength", given, "screw: pull*", *checks)
    else:
        reason = "This model has no force along a fastener."
        yield FailureMode.beyond("screw_pull", reason, "Set 'fasteners.laws: predicted'.")
    for index in (0, 1):
        key = f"adherends.{index}.bearing_strength"
        given = predicted or config.bearing_strength(index) or (solid and config.flow_stress(index))
        yield _mode(f"bearing_{index + 1}", key, given, "bearing: *", "screw: force")
    if config.is_crowded:
        yield FailureMode.beyond(
            "tear_out",
            "A hole is so close to an edge or to the next hole that it may tear out.",
            "Keep holes 3 diameters from an end and from each other, and 1.5 from a side.",
        )
