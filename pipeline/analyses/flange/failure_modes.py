"""The ways in which a flange can fail."""

from collections.abc import Iterator

from pipeline.analyses.failure_modes import FailureMode
from pipeline.analyses.flange.schema import Flange
from pipeline.analyses.flange.stresses import PLATES


def failure_modes(config: Flange) -> Iterator[FailureMode]:
    yield FailureMode.needing("fastener.allowable_shear", "pin_shear", "pin shear")
    for index, plate in enumerate(PLATES):
        key, own = f"plates.{index}", plate.replace(" ", "_")
        bearing = f"{key}.allowable_bearing or bearing_law"
        yield FailureMode.needing(bearing, f"{own}_bearing", f"bearing, {plate}")
        tension = f"{key}.allowable_tension"
        yield FailureMode.needing(tension, f"{own}_net_section", f"net section, {plate}")
    if config.bond:
        yield FailureMode("mean_bond_shear", ("mean bond shear",))
        yield FailureMode.beyond(
            "peak_bond_stress",
            "The bond is checked by its mean shear, and its ends carry more.",
            "Use kind: lap_joint or bonded_plates.",
        )
    if config.overturning:
        yield FailureMode.needing("fastener.allowable_pull_out", "pull_out", "pull-out")
        yield FailureMode.beyond(
            "shear_with_pull_out",
            "A fastener's shear and pull-out are taken one at a time.",
            "Combine the two by the fastener's own rule.",
        )
    yield FailureMode.beyond(
        "shear_out",
        "The method knows no edge distance, and no shear-out between holes.",
        "Keep the edge distances and spacing that the plates' materials call for.",
    )
    yield FailureMode.beyond(
        "plate_bending",
        "The plates carry axial force alone.",
        "Use kind: lap_joint with model: solid.",
    )
    yield FailureMode.beyond("fatigue", "The force is static.", "Test the joint in fatigue.")
