"""The ways in which a model can fail."""

from collections.abc import Iterator

from pipeline.analyses.failure_modes import FailureMode
from pipeline.analyses.model.layout.building import Model
from pipeline.analyses.model.schema.regions import CONTINUUM
from pipeline.errors import listed

_BY_HAND = "Compare its stresses with your allowables."


def failure_modes(model: Model) -> Iterator[FailureMode]:
    config = model.config
    if config.mesh.skip:
        reason = f"The deck's {listed(config.mesh.skip)} are left out on purpose."
        yield FailureMode.beyond("skipped_cards", reason, "Make sure that they carry no load.")
    if config.analysis.type == "modal":
        reason = "A modal analysis finds frequencies, and no stress."
        yield FailureMode.beyond("strength", reason, "Run it with analysis.type: static.")
        yield FailureMode.beyond(
            "resonance", "No excitation is given.", "Compare the frequencies with the excitation."
        )
        return
    yield from _strength(model)
    yield FailureMode(
        "buckling", ("buckling",), "No buckling factor was found.", "Use analysis.type: buckling."
    )
    if "rod" in config.region_types:
        reason = "A rod cannot bend, so it never buckles between its ends."
        yield FailureMode.beyond("rod_buckling", reason, "Make compressed rods beams with pins.")
    if config.links or config.springs or model.mesh.mesh.fittings.parts:
        reason = "Links and springs have no strength."
        yield FailureMode.beyond("connections", reason, "Check their forces by other means.")
    yield FailureMode.beyond("fatigue", "The loads are static.", "Assess the stress ranges.")
    yield FailureMode.beyond(
        "deflection", "A model has no limit on it.", "Compare largest_displacement with yours."
    )


def _strength(model: Model) -> Iterator[FailureMode]:
    uses = [(region, use) for region in model.regions for use in region.materials]
    if names := list({use.name: 0 for _, use in uses if use.given.orthotropic}):
        reason = f"No criterion is applied to the orthotropic {listed(names)}."
        yield FailureMode.beyond("ply_failure", reason, _BY_HAND)
    plain = [(region, use) for region, use in uses if not use.given.orthotropic]
    if names := list({use.name: 0 for _, use in plain if not use.given.yield_stress}):
        keys = listed([f"materials.{name}.yield_stress" for name in names])
        yield FailureMode.beyond(
            "yield", f"There is no allowable for {listed(names)}.", f"Give {keys}."
        )
    if names := [region.name for region in model.regions if not region.has_stresses]:
        reason = f"The sections of {listed(names)} have no section moduli, so no stress is known."
        yield FailureMode.beyond("beam_stress", reason, "Give wy, wz and wt, or an outline.")
    if any(
        use.given.yield_stress and r.has_stresses and r.type not in CONTINUUM for r, use in plain
    ):
        yield FailureMode("first_yield", ("first yield",))
    if any(use.given.yield_stress and region.type in CONTINUUM for region, use in plain):
        reason = "Solids and plane regions may yield, with no limit on the strain."
        yield FailureMode.beyond("plastic_strain", reason, "Judge peak_plastic_strain yourself.")
