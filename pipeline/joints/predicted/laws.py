"""Best estimates, design values, and where they lie outside the tests behind them."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.joints.predicted import strength
from pipeline.joints.predicted.parts import STRONGEST_SHEET, Fitted, Stack

# Of the mean. Among the tests: the lowest series, about 0.75, over a partial factor of 1.25.
# Outside them, and along the axis, it is AISI's resistance factor for screws.
TESTED_SHARE, UNTESTED_SHARE = 0.6, 0.5
# The span of the tests, in mm and MPa.
_DIAMETERS, _SHEETS, _BOARDS, _STEEL = (4.1, 5.5), (0.5, 2.6), (11.0, 18.0), 150_000.0


@dataclass(frozen=True)
class Strengths:
    """Of one fastener, in N. `mean` and `design` are in shear; the pulls are design values."""

    mean: float
    design: float
    mode: str
    mean_pull_out: float
    mean_pull_through: float
    pull_out: float
    pull_through: float
    outside: tuple[str, ...]


def outside_evidence(stack: Stack, gap: float) -> tuple[str, ...]:
    shank, upper, lower = stack.shank, stack.upper, stack.lower
    metals = [layer for layer in (upper, lower) if layer.family == "metal"]

    def beyond(span: tuple[float, float], *values: float) -> bool:
        return any(not span[0] <= value <= span[1] for value in values)

    tests = (
        (not shank.threaded, "rivets"),
        (beyond(_DIAMETERS, shank.diameter), "diameters outside {:g} to {:g} mm", *_DIAMETERS),
        (gap > 0, "a gap"),
        ("laminate" in (upper.family, lower.family), "laminates"),
        (lower.family == "wood", "a thread in wood"),
        (any(layer.young < _STEEL for layer in metals), "metals other than steel"),
        (
            any(layer.strength > STRONGEST_SHEET for layer in metals),
            "sheet stronger than {:g} MPa",
            STRONGEST_SHEET,
        ),
        (
            beyond(_SHEETS, *(layer.thickness for layer in metals)),
            "sheet outside {:g} to {:g} mm",
            *_SHEETS,
        ),
        (
            upper.family == "wood" and beyond(_BOARDS, upper.thickness),
            "boards outside {:g} to {:g} mm",
            *_BOARDS,
        ),
    )
    return tuple(text.format(*span) for holds, text, *span in tests if holds)


def strengths(stack: Stack, gap: float, untested: Sequence[str] = ()) -> Strengths:
    """`untested` names what else about the joint no test covers."""
    shear = strength.shear_strength(stack, gap, Fitted())
    outside = (*outside_evidence(stack, gap), *untested)
    share = UNTESTED_SHARE if outside else TESTED_SHARE
    out, through = strength.pull_out(stack), strength.pull_through(stack)
    return Strengths(
        shear.force,
        min(share * shear.force, strength.own_design_shear(stack.shank)),
        shear.mode,
        out,
        through,
        min(UNTESTED_SHARE * out, strength.own_design_tension(stack.shank)),
        UNTESTED_SHARE * through,
        outside,
    )
