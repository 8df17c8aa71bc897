"""The screwed lap joint up to its peak. Nothing can break in CalculiX, so nothing does here."""

from pathlib import Path

import numpy as np
from scipy.interpolate import PchipInterpolator

from benchmarks.speed.bench import BONDLINE, CONFIGS, Bench, agreement, report
from benchmarks.speed.calculix import printed
from pipeline.arrays import Floats

CONFIG = CONFIGS / "lap_joint_screwed.yaml"
QUARTERS = 4  # The deck is one of them.
STRENGTHS = "adhesive.shear_strength", "adhesive.fracture_energy", "fasteners.fracture_strain"


def printing_every_increment(deck: str) -> str:
    return deck.replace("FREQUENCY=100000", "FREQUENCY=1")


def calculix_curve(dat: Path, end: float) -> Floats:
    """Rows of travel and force, from rest."""
    steps = printed(dat, "total force (fx,fy,fz) for set PULLED_GRIP")
    return np.array([(0, 0), *((time * end, QUARTERS * rows[0, 0]) for time, rows in steps)])


def differences(ours: Floats, theirs: Floats) -> Floats:
    """Our force over theirs at each of our steps, less 1. Their first increment is straight."""
    (travel, force), (known, forces) = ours[1:].T, theirs[1:].T
    secants = PchipInterpolator(known, forces / known)(travel.clip(min=known[0]))
    return force / (secants * travel) - 1


def lap_joint(bench: Bench) -> None:
    folder = bench.folder
    whole = bench.bondline("run", CONFIG, "--no-figures")
    found = bench.results()
    end = found["failure"]["displacement"]
    answer = f"{found['ultimate_load']:.0f} N at {end:.2f} mm"
    report("lap joint: bondline, through failure", whole, answer=answer)

    keys = [f"load.displacement={end}", *(f"{key}=null" for key in STRENGTHS)]
    settings = [word for key in keys for word in ("--set", key)]
    ours = bench.bondline("run", CONFIG, "--no-figures", *settings)
    curve = np.loadtxt(folder / "out" / "curve.csv", delimiter=",", skiprows=1, usecols=(0, 1))
    report("lap joint: bondline", ours, answer=f"{curve[-1, 1]:.0f} N at {curve[-1, 0]:.2f} mm")

    bench.once(*BONDLINE, "export", CONFIG, "--to", "calculix", *settings, "--out", "deck")
    # It writes every increment, as we do. With increments as long as ours, it does not converge.
    deck = (folder / "deck" / "lap_joint.inp").read_text()
    (folder / "lap.inp").write_text(printing_every_increment(deck))
    cost = bench.measure("ccx", "lap", ours=ours)
    theirs = calculix_curve(folder / "lap.dat", end)
    answer = agreement("force", np.abs(differences(curve, theirs)).max(), 0.03)
    report("lap joint: CalculiX, SPOOLES", cost, answer)
