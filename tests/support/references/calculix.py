"""Solving a deck with CalculiX, the independent solver."""

import os
import re
import shutil
import subprocess

import numpy as np
import pytest

from pipeline.analyses.job import open_job
from pipeline.output.calculix.export import export_to_calculix


def solve_deck(text, folder):
    """The .dat file that CalculiX writes. Only a developer's machine may lack the program."""
    if shutil.which("ccx") is None and "CI" not in os.environ:
        pytest.skip("CalculiX (ccx) is not installed")
    (folder / "deck.inp").write_text(text, encoding="utf-8")
    done = subprocess.run(
        ["ccx", "deck"], cwd=folder, capture_output=True, text=True, errors="replace"
    )
    assert "Job finished" in done.stdout, done.stdout[-400:]
    assert "*ERROR" not in done.stdout, done.stdout[-400:]
    return (folder / "deck.dat").read_text()


def solve_exported(config, folder, settings=()):
    (text,) = export_to_calculix(open_job(config, settings)).documents.values()
    return solve_deck(text, folder)


def _tables(dat, heading):
    blocks = re.findall(rf"{heading} and time.*\n\s*\n((?: +[-\d].*\n)+)", dat)
    return [np.array([line.split()[:4] for line in block.splitlines()], float) for block in blocks]


def displacements(dat, node_set="NALL"):
    """For each step, (nodes, 3) by the structure's node numbers; NaN where none is printed."""
    steps = []
    for table in _tables(dat, rf"displacements \(vx,vy,vz\) for set {node_set}"):
        steps.append(np.full((int(table[:, 0].max()), 3), np.nan))
        steps[-1][table[:, 0].astype(int) - 1] = table[:, 1:]
    return steps


def probe(dat, name, step=-1):
    return displacements(dat, f"PROBE_{name.upper()}")[step][-1]


def reaction(dat, name, step=-1):
    return _tables(dat, rf"total force \(fx,fy,fz\) for set {name.upper()}")[step][0]
