"""The screwed lap joint: our whole curve, against CalculiX up to the peak, as it cannot break."""

import re

import numpy as np

from benchmarks.speed.bench import BONDLINE, CONFIGS, Bench, agreement, report
from benchmarks.speed.calculix import printed

CONFIG = CONFIGS / "lap_joint_screwed.yaml"
QUARTERS = 4  # The deck is one of them.


def lap_joint(bench: Bench) -> None:
    folder = bench.folder
    ours = bench.bondline("run", CONFIG, "--no-figures")
    curve = np.loadtxt(folder / "out" / "curve.csv", delimiter=",", skiprows=1, usecols=(0, 1))
    travel, force = curve[: curve[:, 1].argmax() + 1].T
    report("lap joint: bondline", ours, answer=f"{force[-1]:.0f} N at {travel[-1]:.2f} mm")

    setting = f"load.displacement={travel[-1]}"
    bench.once(*BONDLINE, "export", CONFIG, "--to", "calculix", "--set", setting, "--out", "deck")
    # The exported increments are cautious. To be fair, CalculiX gets no more of them than we take.
    share, deck = 1 / len(travel), (folder / "deck" / "lap_joint.inp").read_text()
    increments = f"*STATIC\n{share:.10f}, 1., 1e-5, {share:.10f}"
    deck = deck.replace("FREQUENCY=100000", "FREQUENCY=1")  # The whole curve, as we write it.
    (folder / "lap.inp").write_text(re.sub(r"\*STATIC\n.*", increments, deck))
    cost = bench.measure("ccx", "lap", finished=(0,))
    steps = printed(folder / "lap.dat", "total force (fx,fy,fz) for set PULLED_GRIP")
    reached, theirs = np.array([(t * travel[-1], QUARTERS * rows[0, 0]) for t, rows in steps]).T
    misfit = np.interp(reached, travel, force) - theirs
    # The two differ in their bricks, and in their measure of large plastic strain.
    answer = agreement("force", np.abs(misfit).max() / theirs.max(), 0.05)
    answer += f", in {len(steps)} increments up to {reached[-1]:.2f} mm"
    report("lap joint: CalculiX, SPOOLES", cost, ours, answer)
