"""The screwed lap joint: our whole curve, against CalculiX up to the peak, as it cannot break."""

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
    # It writes every increment, as we do. With increments as long as ours, it does not converge.
    deck = (folder / "deck" / "lap_joint.inp").read_text()
    (folder / "lap.inp").write_text(deck.replace("FREQUENCY=100000", "FREQUENCY=1"))
    # 201 is its code for giving up, and the answer then says how far it came.
    cost = bench.measure("ccx", "lap", finished=(0, 201))
    steps = printed(folder / "lap.dat", "total force (fx,fy,fz) for set PULLED_GRIP")
    reached, theirs = np.array([(t * travel[-1], QUARTERS * rows[0, 0]) for t, rows in steps]).T
    misfit = np.interp(reached, travel, force) - theirs
    # The two differ in their bricks, and in their measure of large plastic strain.
    difference = np.abs(misfit).max() / theirs.max()
    answer = f"force differs by {difference:.1%}, up to {reached[-1]:.2f} mm"
    report("lap joint: CalculiX, SPOOLES", cost, ours, answer)
    agreement("force", difference, 0.03)
