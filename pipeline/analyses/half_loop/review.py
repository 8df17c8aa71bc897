"""What can be found wrong with a half loop before it is solved."""

import math

from pipeline.analyses.half_loop.schema import MOST_VARIANTS, HalfLoop
from pipeline.analyses.reviews import Review
from pipeline.errors import ProblemCollector

_CLOSEST_PACKING = math.pi / math.sqrt(12)


def review(config: HalfLoop) -> Review[HalfLoop]:
    problems, branch, grid = ProblemCollector(), config.branch, config.variants
    least, greatest = branch.fibre_fraction_limits
    key = ("branch", "fibre_fraction_limits")
    if not least <= branch.fibre_fraction <= greatest:
        message = f"the branch's own {branch.fibre_fraction:g} lies outside these limits"
        problems.add(key, message, "Give the least and then the greatest fraction.")
    if greatest > _CLOSEST_PACKING:
        message = f"round fibres cannot fill more than {_CLOSEST_PACKING:.3f} of a volume"
        problems.add(key, message, "Lower the greatest fraction.")
    if min(grid.fibre_ratio) > max(grid.rib_ratio) + 1:
        message = "with ξ > k + 1 the ribs are too small to hold the branch"
        problems.add(("variants", "fibre_ratio"), message, "Use values near 1.")
    count = len(grid.wall_thickness) * len(grid.rib_ratio) * len(grid.fibre_ratio)
    if count > MOST_VARIANTS:
        problems.add(("variants",), f"make {count} variants", f"Use {MOST_VARIANTS} at most.")
    problems.raise_any()
    return Review(config, [])
