"""What can be found wrong with a doubler before it is solved."""

from pipeline.analyses.doubler.layout import Layout, lay_out
from pipeline.analyses.doubler.schema import Doubler
from pipeline.analyses.reviews import Review
from pipeline.errors import ProblemCollector


def review(config: Doubler) -> Review[Layout]:
    problems, warnings = ProblemCollector(), []
    for part in ("base", "doubler"):
        with problems:
            config.modulus(part)
    with problems:
        config.bond_material.isotropic()
    if not (config.load.tension or config.load.moment):
        problems.add(("load",), "is zero", "Give a tension, a moment or both.")
    if config.cure:
        with problems:
            warnings = config.cure.read().warnings
    _review_wear(config, problems)
    if config.rivets and len(set(config.rivets.rows)) < len(config.rivets.rows):
        problems.add(("rivets", "rows"), "has a row twice", "Halve the pitch instead.")
    problems.raise_any()
    return Review(lay_out(config), warnings)


def _review_wear(config: Doubler, problems: ProblemCollector) -> None:
    wear, patch = config.wear, config.doubler
    if wear is None:
        for name in ("thickness", "length"):
            if getattr(patch, name) is None:
                problems.add(("doubler", name), "is missing", "Add it, or add wear to size it.")
        return
    if patch.thickness is None and wear.least_thickness <= config.base.thickness:
        message = f"the {config.base.thickness:g} mm that remain are enough: no doubler is needed"
        problems.add(("wear", "least_thickness"), message, "Or give doubler.thickness.")
    if patch.length is not None and patch.length <= wear.length:
        message = f"does not reach beyond the worn zone of {wear.length:g} mm"
        problems.add(("doubler", "length"), message, "Lengthen it, or leave it to be sized.")
    if wear.sound_thickness is not None and wear.sound_thickness < config.base.thickness:
        message = f"is less than the {config.base.thickness:g} mm that remain in the worn zone"
        problems.add(("wear", "sound_thickness"), message, "Check both.")
