"""The ways in which a doubler can fail."""

from collections.abc import Iterator

from pipeline.analyses.doubler.schema import Doubler
from pipeline.analyses.failure_modes import FailureMode


def failure_modes(config: Doubler) -> Iterator[FailureMode]:
    needing = FailureMode.needing
    yield needing("adhesive.allowable_shear", "bond_shear", "bond shear", "bond shear, as cured")
    yield needing("adhesive.allowable_peel", "bond_peel", "bond peel")
    yield needing("base.allowable_stress", "base_stress", "base stress", "sound plate stress")
    yield needing("doubler.allowable_stress", "doubler_stress", "doubler stress")
    if config.wear and config.doubler.thickness is not None:
        yield FailureMode("doubler_thickness", ("doubler thickness",))
    if config.wear and config.doubler.length is not None:
        yield FailureMode("overlap", ("overlap",))
    if config.rivets:
        yield needing("rivets.allowable_force", "rivet_shear", "rivet shear")
        yield FailureMode.beyond(
            "rivet_holes",
            "The holes weaken nothing in the model.",
            "Check bearing and the net section with kind: flange.",
        )
    if config.load.tension < 0:
        yield FailureMode.beyond(
            "buckling",
            "The plate is in compression, and the model is linear.",
            "Use kind: model with a buckling analysis.",
        )
    yield FailureMode.beyond("fatigue", "The loads are static.", "Test the joint in fatigue.")
