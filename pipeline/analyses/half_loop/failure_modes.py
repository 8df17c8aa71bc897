"""The ways in which a half-loop joint can fail."""

from collections.abc import Iterator

from pipeline.analyses.failure_modes import FailureMode
from pipeline.analyses.half_loop.schema import HalfLoop


def failure_modes(config: HalfLoop) -> Iterator[FailureMode]:
    yield FailureMode("bolt", ("bolt shear", "bolt bearing"))
    yield FailureMode("bushing", ("bushing bearing", "rib rupture", "shear-out"))
    yield FailureMode("bond_shear", ("bond shear",))
    yield FailureMode("fibre_fraction", ("fibre crowding", "fibre depletion"))
    if config.force:  # Otherwise the joint is sized for the force that breaks the branches.
        yield FailureMode("branch", ("branch",))
    yield FailureMode.needing("bushing.least_rib_thickness", "rib_thickness", "rib thickness")
    yield FailureMode.beyond(
        "strength_in_the_bend",
        "The composite is weaker round the bushing than in a straight branch.",
        "Test a wound loop.",
    )
    yield FailureMode.beyond(
        "bolt_bending", "The bolt carries shear and bearing alone.", "Check it as a pin in a fork."
    )
    yield FailureMode.beyond(
        "rib_stability",
        "The ribs are checked by mean stresses.",
        "Use kind: model with a buckling analysis.",
    )
    yield FailureMode.beyond("fatigue", "The force is static.", "Test the joint in fatigue.")
