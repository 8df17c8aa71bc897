"""The ways in which one racked panel can fail."""

from collections.abc import Iterator

from pipeline.analyses.failure_modes import FailureMode
from pipeline.analyses.panel.schema import PanelConfig


def failure_modes(config: PanelConfig) -> Iterator[FailureMode]:
    if config.joint.pitch:
        yield _under_load(config, "screw_strength")
    yield _under_load(config, "bond_strain", "bond_strain")
    yield _under_load(config, "face_strength", "face_strength")
    yield _under_load(config, "core_shear", "core_shear_strength")
    yield _under_load(config, "face_wrinkling")
    yield _under_load(config, "shear_buckling")
    yield FailureMode.beyond(
        "fatigue_heat_and_pressure", "The panel is racked once, and no more.", "Use kind: body."
    )


def _under_load(config: PanelConfig, name: str, limit: str | None = None) -> FailureMode:
    lacking = {
        "model: detailed": config.model != "detailed",
        "load.shear_flow": config.load is None,
        f"limits.{limit}": limit and getattr(config.limits, limit) is None,
    }
    if config.model != "detailed":
        reason = "The membrane model gives stiffnesses alone."
    elif config.load is None:
        reason = "There is no load. Forces and stresses are for a shear flow of 1 N/mm."
    else:
        reason = "It has no allowable."
    keys = " and ".join(key for key, is_lacking in lacking.items() if is_lacking)
    return FailureMode(name, (name,), reason, f"Give {keys}.")
