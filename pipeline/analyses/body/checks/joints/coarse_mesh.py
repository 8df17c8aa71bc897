"""A mesh too coarse to follow the slip at a line's ends, where the worst screws are."""

from pipeline.analyses.body.checks.solved import Outcomes, Solved
from pipeline.results import NotChecked

LONGEST_ELEMENT = 100.0


def check(body: Solved) -> Outcomes:
    layout = body.model.layout
    longest = max((layout.size_on(panel) for panel in layout.panels), default=0.0)
    if body.jointed is not None and longest > LONGEST_ELEMENT:
        reason = (
            f"Elements of up to {longest:.0f} mm understate the forces at the ends of a joint: "
            "a screw's by some per cent, and the bond's stress and a damage sum by a tenth or more."
        )
        yield NotChecked("mesh", reason, "Run once with --set mesh.refinement=2 before you sign.")
