"""Predicted laws and the solid model, beside published screw tests. It takes eight minutes."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from pipeline.analyses.job import open_job
from pipeline.joints.predicted.parts import Fitted, Layer, Shank, Stack
from pipeline.joints.predicted.stiffness import compliances

from . import sheet_fit, sheet_tests
from .page import PAGE, paragraphs, table

TITLE = "Screws"
MEAN, SCATTER, BAND = (0.9, 1.1), 0.15, 0.15
VARIANTS = (), ("mesh.refinement=1.5",), ("fasteners.thread=tied", "fasteners.friction=0")
PICTURE = "screw_tests.png"
# The thesis gives the diameter, and the laminate's thickness and modulus. The rest is assumed.
THESIS = Stack(
    Shank(True, 2.5, 2.0, 5.0),
    Layer("laminate", 3, 12_000, 120, bearing=250),
    Layer("metal", 3, 210_000, 360),
)


def statistics(name: str, tested: np.ndarray, ours: np.ndarray) -> tuple:
    ratios = tested / ours
    mean, scatter = ratios.mean(), ratios.std(ddof=1) / ratios.mean()
    holds = MEAN[0] <= mean <= MEAN[1] and scatter < SCATTER
    cells = f"{mean:.2f}", f"{scatter:.1%}", f"{ratios.min():.2f} to {ratios.max():.2f}"
    return name, len(ratios), *cells, "agrees" if holds else "**disagrees**"


def thesis_rows() -> list[tuple]:
    gaps = np.arange(1.0, 7)
    tested = 50 / (1.354e-3 * gaps**2 + 0.0145)
    found = [("tested C_sc(h)", *(f"{value:.0f}" for value in tested))]
    for name, filled in (("plain hole: not fitted to it", False), ("filled hole: fitted", True)):
        ours = 1 / compliances(replace(THESIS, filled=filled), gaps, Fitted())
        pairs = zip(ours, ours / tested - 1, strict=True)
        found.append((name, *(f"{a:.0f} ({b:+.0%})".replace("-", "−") for a, b in pairs)))
    return found


def closed_form(folder: Path, row: dict[str, str]) -> float:
    found = open_job(sheet_tests.cai_joint(folder, row)).solve().values["fastener"]
    return int(row["screws"]) * found["mean_strength"]


def solid_runs(folder: Path, specimens: list[dict[str, str]], *settings: str) -> list[dict]:
    joints = [sheet_tests.cai_solid(folder, row) for row in specimens if row["screws"] == "1"]
    return [open_job(joint, settings).solve().values for joint in joints]


def highest(runs: list[dict]) -> np.ndarray:
    return np.array([run["highest_load"] for run in runs])


def _draw(groups: list[tuple[str, np.ndarray, np.ndarray]]) -> None:
    figure = Figure(figsize=(6.4, 5.6), layout="constrained")
    axes, ends = figure.subplots(), np.array([1.0, 16.0])
    axes.fill_between(ends, (1 - BAND) * ends, (1 + BAND) * ends, color="0.9", label="±15 %")
    axes.loglog(ends, ends, color="0.4", linewidth=0.8)
    for (name, tested, ours), marker in zip(groups, "os^D", strict=True):
        axes.plot(ours / 1000, tested / 1000, marker, markersize=5, fillstyle="none", label=name)
    ticks = [1, 2, 3, 5, 7, 10, 15]
    axes.set(xlim=ends, ylim=ends, xlabel="prediction, kN", ylabel="test, kN")
    axes.set_xticks(ticks, map(str, ticks))
    axes.set_yticks(ticks, map(str, ticks))
    axes.minorticks_off()
    axes.legend(loc="upper left", frameon=False)
    figure.savefig(PAGE.parent / PICTURE, dpi=110, metadata={"Software": None})


def text(folder: Path) -> str:
    series = sheet_fit.read_series(folder)
    peaks, stiffnesses = sheet_fit.left_out(series)
    tao, steel = np.array([one.peak for one in series]), np.array([one.is_steel for one in series])
    code = np.array([sheet_fit.aisi(one.stack) for one in series if one.is_steel])
    specimens = sheet_tests.rows(folder / "cai_specimens.csv")
    cai = np.array([1000 * float(row["peak_kN_read_from_plot"]) for row in specimens])
    closed = np.array([closed_form(folder, row) for row in specimens])
    solid, finer, tied = (solid_runs(folder, specimens, *settings) for settings in VARIANTS)
    single, ours = cai[: len(solid)], highest(solid)
    unfinished = sum(run["ultimate_load"] is None for run in (*solid, *finer, *tied))
    _draw(
        [
            ("Tao et al., steel: predicted laws, left out", tao[steel], peaks[steel]),
            ("Tao et al., boards: predicted laws, left out", tao[~steel], peaks[~steel]),
            ("Cai and Yuan: predicted laws", cai, closed),
            ("Cai and Yuan: solid model", single, ours),
        ]
    )
    summary = [
        statistics("Tao et al., all: predicted laws, pairs left out", tao, peaks),
        statistics("of those, steel on steel", tao[steel], peaks[steel]),
        statistics("of those, plywood or OSB on steel", tao[~steel], peaks[~steel]),
        statistics("Tao et al., steel on steel: AISI's formulas alone", tao[steel], code),
        statistics("Cai and Yuan: predicted laws", cai, closed),
        statistics("Cai and Yuan, one screw: solid model", single, ours),
        statistics("the same with `mesh.refinement: 1.5`", single, highest(finer)),
        statistics("the same with a tied thread and no friction", single, highest(tied)),
    ]
    each = [
        (
            *(row["label"], f"{row['t_c_mm']} on {row['t_t_mm']}", row["d_mm"]),
            *(f"{value:.2f}" for value in (test / 1000, force / 1000, test / force, test / fine)),
            (run["failure"] or {}).get("criterion", "no convergence"),
        )
        for row, test, force, fine, run in zip(
            specimens, cai, ours, highest(finer), solid, strict=False
        )
    ]
    spread = np.log([one.stiffness for one in series] / stiffnesses)
    factors = [f"{np.exp(spread[some].mean()):.2f}" for some in (steel, ~steel)]
    fitted, within = Fitted(), int((np.abs(single / ours - 1) <= BAND).sum())
    blocks = [
        f"""The ratio is test over prediction. A row agrees if its mean lies from {MEAN[0]} to
        {MEAN[1]} and its scatter, the standard deviation over the mean, is below {SCATTER:.0%}.
        No public test of a screw through a laminate or a thick bond, or of a rivet, is among
        them. `python scripts/validation.py fasteners --data FOLDER` reads the tests' tables, which
        are not shipped.""",
        table(("highest force", "series", "mean", "scatter", "range", "finding"), summary),
        f"![Each test's highest force against its prediction]({PICTURE})",
        "### What was fitted",
        f"""The tests of Tao, Chatterjee, Cole and Moen (Virginia Tech report CE/VPI-ST-16/01, 2016)
        are medians of three. Four constants of the [predicted strength](../method/fasteners.md)
        are fitted to them: the slenderness at which sheet curls ({fitted.slender:g}), the arm of
        the head ({fitted.head_arm:g}), wood's embedding factor ({fitted.wood:g}) and a hardened
        screw's strength ({fitted.hardened:g} MPa). Each series is predicted by a fit that leaves
        out every series with its pair of sheets, of which there are
        {len({one.pair for one in series})}. The law's form was chosen among some fifteen variants
        with all the series in view, so even these figures flatter it a little.

        No constant is fitted to the tests of Cai and Yuan (Thin-Walled Structures 182, 2023),
        whose peaks are model-read from a plot to about 2 %. They did show that the predicted laws
        overrate sheet of 800 MPa by up to a half. So the laws count no sheet as stronger than
        the 620 MPa of Tao's tests, and their row is not a blind one.""",
        "### The solid model",
        f"""The model has the published stress-strain curves, a slipping thread and the default mesh
        and criteria. The free length of 150 mm, the friction of 0.2 and the screw's fracture strain
        of 0.3 were assumed before any run. {within} of the {len(ours)} specimens lie within
        {BAND:.0%}. The model overrates the thinnest sheets, which it cannot tear. Where the screw
        breaks, the default mesh overrates it. Of all {3 * len(ours)} runs, {unfinished or "none"}
        stopped converging before a criterion was met.""",
        table(
            (
                "specimen",
                "sheets, mm",
                "screw, mm",
                "test, kN",
                "ours, kN",
                "ratio",
                "on the finer mesh",
                "ends by",
            ),
            each,
        ),
        "### Stiffness",
        f"""One constant, the bedding slip of {fitted.bedding:g} diameters, is fitted to Tao's
        secants from 10 to 40 % of the peak. With pairs left out, the geometric mean of test over
        prediction is {factors[0]} for steel and {factors[1]} for boards, and one standard deviation
        is a factor of {np.exp(spread.std(ddof=1)):.1f}. So a predicted stiffness is good to a
        factor of two or three.

        The thesis's screw sits in a resin-filled hole, and is measured at 50 N. With Tao's bedding
        the law has the tested shape, but a third of the size. So a filled hole in a laminate has
        its own bedding of {fitted.filled_bedding:g} diameters, fitted to this curve. The screw's
        core of 2 mm, its head of 5 mm, the laminate's bearing strength of 250 MPa and the 3 mm
        steel wall are assumed.""",
        table(("N/mm, at a gap in mm of", *"123456"), thesis_rows()),
    ]
    return "\n\n".join(block if block[0] in "|!#" else paragraphs(block) for block in blocks)
