"""The ways in which two bonded plates can fail."""

from collections.abc import Iterator

from pipeline.analyses.bonded_plates.schema import LAYERS, BondedPlates
from pipeline.analyses.failure_modes import FailureMode


def failure_modes(config: BondedPlates) -> Iterator[FailureMode]:
    yield FailureMode.needing("adhesive.allowable_shear", "bond_shear", "bond shear")
    for name in LAYERS:
        key = f"layers.{name}.allowable_stress or allowable_strain"
        checks = f"{name} layer stress", f"{name} layer strain"
        yield FailureMode.needing(key, f"{name}_layer_strength", *checks)
    if config.screws:
        yield FailureMode.needing("screws.allowable_force", "screw_shear", "screw shear")
        yield FailureMode.beyond(
            "screw_holes",
            "The holes weaken nothing in the model.",
            "Check bearing and the net section with kind: flange.",
        )
    yield FailureMode.beyond(
        "bond_peel",
        "The two layers share one deflection, so the bond has no peel.",
        "Use kind: lap_joint or doubler.",
    )
    if config.disbonds:
        yield FailureMode.beyond(
            "disbond_growth", "A disbond neither opens nor grows.", "Test it, or inspect it in use."
        )
    yield FailureMode.beyond(
        "buckling", "The model is linear.", "In compression or shear, use kind: model."
    )
    yield FailureMode.beyond("fatigue", "The loads are static.", "Test the joint in fatigue.")
