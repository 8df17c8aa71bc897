"""The articulated tram with every screw, against its peers."""

import sys

import numpy as np

from benchmarks.speed.bench import CONFIGS, HERE, Bench, Cost, agreement, report
from benchmarks.speed.calculix import printed
from benchmarks.speed.every_screw import solved
from benchmarks.speed.joined import Joined
from pipeline.arrays import Floats
from pipeline.output.calculix.deck import write_deck

TRAM = CONFIGS / "tram_articulated.yaml"
# The peers are given one modulus of the adhesive, and no junctions' springs.
AS_PEERS = "materials.polyurethane.shear_range=null", "frame.junctions=rigid"


class _Contest:
    """Our side only solves, as the peers do. Unlike them, it reads the config and meshes it."""

    def __init__(self, bench: Bench) -> None:
        solution = solved(TRAM, *AS_PEERS)
        self.joined, self.frame = Joined(solution), np.unique(solution.body.model.frame.cells)
        self.moved = solution.response.displacements[:, self.frame, :3]
        self.ours: Cost = bench.measure(sys.executable, HERE / "every_screw.py", TRAM, *AS_PEERS)
        size = f"{solution.body.unknowns:,} DOFs, {len(self.moved)} loads"
        report("body: bondline, solving only", self.ours, size)

    def compare(self, theirs: Floats, tolerance: float) -> str:
        """The first loads' (loads, frame's nodes, 3) displacements."""
        ours = self.moved[: len(theirs)]
        misfit = np.linalg.norm(theirs - ours, axis=(1, 2)) / np.linalg.norm(ours, axis=(1, 2))
        return agreement("frame displacement", misfit.max(), tolerance)


def body(bench: Bench) -> None:
    contest = _Contest(bench)
    contest.joined.write_arrays(bench.folder / "body.npz")
    cost = bench.peer(contest.ours, "opensees_body.py", "SparseSYM")
    with np.load(bench.folder / "peer.npz") as theirs:
        answer = contest.compare(theirs["displacement"][:, contest.frame, :3], 0.02)
    report("body: OpenSeesPy, SparseSYM", cost, answer)
    settings = [word for setting in AS_PEERS for word in ("--set", setting)]
    whole = bench.bondline("run", TRAM, "--no-figures", *settings)
    report("body: bondline, with every check and file", whole)


def body_calculix(bench: Bench) -> None:
    """CalculiX factorises again for each load, so it is given only the first."""
    contest = _Contest(bench)
    deck = write_deck(contest.joined.exported([0]), TRAM.stem)
    (bench.folder / "body.inp").write_text(deck.text)
    cost = bench.measure("ccx", "body", ours=contest.ours)
    steps = printed(bench.folder / "body.dat", "displacements (vx,vy,vz) for set NALL")
    tables = [rows[np.searchsorted(rows[:, 0], contest.frame + 1), 1:] for _, rows in steps]
    # Its tubes are solids joined by rigid knots, which is another model: see docs/guide/export.md.
    report("body: CalculiX, SPOOLES, one load", cost, contest.compare(np.array(tables), 0.05))
