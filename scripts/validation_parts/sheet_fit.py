"""Fitting the predicted laws to the tests of Tao et al., leaving out each pair of sheets."""

from dataclasses import astuple, dataclass, replace
from pathlib import Path

import numpy as np
from scipy.optimize import brentq, least_squares

from pipeline.joints.predicted.parts import Fitted, Layer, Shank, Stack
from pipeline.joints.predicted.stiffness import compliances
from pipeline.joints.predicted.strength import shear_strength

from .sheet_tests import rows

# The report gives no moduli. They do not enter the strength.
_STEEL, _BOARD = 203_000.0, 5000.0
# Round values from which every fit starts, so that none owes anything to the pair it leaves out.
_START = np.log([5.0, 0.3, 2.0, 1300.0])


@dataclass(frozen=True)
class Series:
    pair: str
    stack: Stack
    peak: float
    stiffness: float

    @property
    def is_steel(self) -> bool:
        return self.stack.upper.family == "metal"


def read_series(folder: Path) -> list[Series]:
    def layer(row: dict[str, str], side: str, steel: bool) -> Layer:
        thickness, yields, breaks = (float(row[f"{key}_{side}"]) for key in ("t", "fy", "fu"))
        if steel:
            return Layer("metal", thickness, _STEEL, breaks, breaks >= 1.08 * yields)
        return Layer("wood", thickness, _BOARD, breaks)

    found = []
    for row in rows(folder / "tao_series.csv"):
        shank = Shank(True, float(row["d"]), 0.73 * float(row["d"]), float(row["head_d"]))
        layers = layer(row, "upper", row["upper"] == "steel"), layer(row, "threaded", True)
        tested = float(row["median_peak"]), float(row["median_stiffness"])
        found.append(Series(row["series"][:4], Stack(shank, *layers), *tested))
    return found


def peaks(series: list[Series], fitted: Fitted) -> np.ndarray:
    return np.array([shear_strength(one.stack, 0, fitted).force for one in series])


def stiffnesses(series: list[Series], fitted: Fitted) -> np.ndarray:
    return np.array([1 / compliances(one.stack, np.zeros(1), fitted)[0] for one in series])


def fit(series: list[Series]) -> Fitted:
    tested = np.array([one.peak for one in series])

    def misfits(logarithms: np.ndarray) -> np.ndarray:
        return np.log(tested / peaks(series, Fitted(*np.exp(logarithms))))

    fitted = Fitted(*np.exp(least_squares(misfits, _START, diff_step=1e-3).x))

    def bias(bedding: float) -> float:
        ours = stiffnesses(series, replace(fitted, bedding=bedding))
        return np.log([one.stiffness for one in series] / ours).mean()

    return replace(fitted, bedding=brentq(bias, 0.01, 1, xtol=1e-4))


def left_out(series: list[Series]) -> np.ndarray:
    """(2, series) peaks and stiffnesses, each from a fit that has not seen its pair of sheets."""
    if not np.allclose(astuple(whole := fit(series)), astuple(Fitted()), rtol=0.01):
        raise SystemExit(f"The product's constants are not those of the fit: {whole}")
    fits = {
        pair: fit([one for one in series if one.pair != pair])
        for pair in {one.pair for one in series}
    }
    return np.array(
        [[law([one], fits[one.pair])[0] for one in series] for law in (peaks, stiffnesses)]
    )


def aisi(stack: Stack) -> float:
    """After AISI S100, J4.3.1, for two steel sheets."""
    upper, lower, diameter = stack.upper, stack.lower, stack.shank.diameter
    bearing = 2.7 * diameter * min(one.thickness * one.strength for one in (upper, lower))
    tilting = 4.2 * (lower.thickness**3 * diameter) ** 0.5 * lower.strength
    ratio = lower.thickness / upper.thickness
    return float(np.interp(ratio, [1, 2.5], [min(tilting, bearing), bearing]))
