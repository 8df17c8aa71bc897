"""What can be found wrong with a panel before it is solved."""

from pipeline.analyses.panel.parts import (
    check_pitch,
    check_proportions,
)
from pipeline.analyses.panel.schema import PanelConfig
from pipeline.analyses.reviews import Review
from pipeline.errors import ProblemCollector
from pipeline.inputs.materials import use_material


def review(config: PanelConfig) -> Review[PanelConfig]:
    problems = ProblemCollector()
    with problems:
        config.face_elasticity()
    with problems:
        use_material(config.materials, config.core.material, ("core", "material"), "a core")
    with problems:
        config.adhesive_modulus()
    with problems:
        check_proportions(config.size, ("size",))
    with problems:
        check_pitch(config.joint.pitch, config.screw.diameter, min(config.size), ("joint", "pitch"))
    problems.raise_any()
    if config.model == "detailed":
        keys = ("size",), ("mesh", "size")
        config.construction().check_room(config.tube().width, config.mesh.size, *keys)
    outside = config.screw.outside_range(config.joint.gap, config.joint.pitch)
    return Review(
        config,
        [
            *config.screw.size_warnings(),
            *(f"The joint has a {what}." for what in outside),
            *config.unused_keys(),
        ],
    )
