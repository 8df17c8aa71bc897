"""The figures of docs/method/junctions.md: `python -m scripts.junction_evidence [PART ...]`.

The parts are single, frame, clamped, mesh, cidect and tram. The first three need CalculiX, and a
minute each.
"""

import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from pipeline.analyses.cache import CACHE_VARIABLE
from pipeline.analyses.job import open_job
from pipeline.analyses.junction.junction import Junctions
from pipeline.results import worst_first
from tests.support.junctions import pipe, stress_factors, tee, tube
from tests.support.tube_frames import (
    Member,
    TubeFrame,
    hot_spots_in_calculix,
    solve_as_beams,
    solve_in_calculix,
)

UNIT = np.diag([1e3] * 3 + [1e5] * 3)


def single_junctions():
    """Each is loaded at a branch's end: along it, and by a moment in and out of the plane."""
    chord = Member((-400, 0, 0), (400, 0, 0), (0, 100, 60), 4)
    leg = Member((0, 0, 0), (500, 0, 0), (0, 60, 100), 4)
    cases = {
        "T, 40 × 40 × 3 on 100 × 60 × 4": (chord, (0, 0, 0), (40, 40, 0), 3),
        "T, equal widths": (chord, (0, 0, 0), (60, 100, 0), 4),
        "X, 60 × 60 × 3 on 100 × 60 × 4": (chord, (0, 0, -400), (60, 60, 0), 3),
        "corner of two 100 × 60 × 4": (leg, (0, 0, 0), (100, 60, 0), 4),
        "corner, 60 × 60 × 3 on 100 × 60 × 4": (
            replace(chord, start=(0, 0, 0)),
            (0, 0, 0),
            (60, 60, 0),
            3,
        ),
    }
    for name, (host, start, sizes, wall) in cases.items():
        branch = Member(start, (0, 0, 400), sizes, wall)
        held = [end for end in (host.start, host.end, start) if any(end)]
        yield name, TubeFrame([host, branch], held, [(branch.end, UNIT[k]) for k in (2, 4, 3)])


def small_frame(overhang):
    """A wall's bay of 900 × 800 with a waist rail and an outrigger, held at its sill's ends."""
    sill = Member((-overhang, 0, 0), (900 + overhang, 0, 0), (0, 100, 100), 4)
    top = Member((0, 0, 800), (1200, 0, 800), (0, 100, 60), 4)
    posts = [Member((x, 0, 0), (x, 0, 800), (60, 100, 0), 4) for x in (0, 900)]
    rail = Member((0, 0, 400), (900, 0, 400), (0, 40, 40), 3)
    outrigger = Member((900, 0, 800), (900, 400, 800), (40, 0, 40), 3)
    loads = [(top.end, UNIT[0]), (top.end, UNIT[1]), (outrigger.end, UNIT[2])]
    return TubeFrame([sill, top, *posts, rail, outrigger], [sill.start, sill.end], loads)


def in_calculix(frame, **options):
    with tempfile.TemporaryDirectory() as folder:
        return solve_in_calculix(frame, Path(folder), **options)


def row(*cells):
    def text(cell):
        return cell if isinstance(cell, str) else ", ".join(f"{v:.2f}" for v in np.atleast_1d(cell))

    print("| " + " | ".join(map(text, cells)) + " |", flush=True)


def peaks(junctions, nodes, stresses):
    """(junctions, 2, loads): the largest hot-spot stress from the beams, and from CalculiX."""
    return np.array(
        [
            np.nanmax(np.abs([own, hot_spots_in_calculix(junction, at, nodes, stresses)]), axis=2)
            for at, (junction, own) in junctions.items()
        ]
    )


def single():
    row(
        "junction",
        "rigid / shells",
        "flexible / shells",
        "flexible / solids",
        "give / shells' give",
        "give / solids' give",
        "hot spots / shells",
    )
    for name, frame in single_junctions():
        rigid, (flexible, junctions) = solve_as_beams(frame, False)[0], solve_as_beams(frame)
        shells, *stresses = in_calculix(frame, finest=2.5)
        solids = in_calculix(frame, solid=True)[0]
        ((ours, theirs),) = peaks(junctions, *stresses)
        gives = [(flexible - rigid) / (other - rigid) for other in (shells, solids)]
        row(name, rigid / shells, flexible / shells, flexible / solids, *gives, ours / theirs)


def frame(overhang=800):
    whole = small_frame(overhang)
    rigid, (flexible, junctions) = solve_as_beams(whole, False)[0], solve_as_beams(whole)
    shells, *stresses = in_calculix(whole, finest=3.5, largest=100)
    row("deflection, rigid and flexible over shells", rigid / shells, flexible / shells)
    for at, (ours, theirs) in zip(junctions, peaks(junctions, *stresses), strict=True):
        row(f"{at}: MPa, MPa in shells, ratio", ours, theirs, ours / theirs)


def clamped():
    """The same frame, with its clamps so near that they stop the sill from distorting."""
    frame(300)


def mesh():
    pairs = [
        (tube(60, 100, 4), tube(40, 40, 3)),
        (tube(100, 60, 4),) * 2,
        (pipe(100, 4), pipe(50, 3)),
    ]
    for pair in pairs:
        usual, fine = (stress_factors(Junctions(each).of(tee(*pair))) for each in (1.0, 2.5))
        row(pair[1].shape, *(usual / fine))


def cidect_square(beta, slenderness, tau):
    """The chord's largest factors for an axial force and a moment in the plane, of guide 8."""
    powers = np.array([1, beta, beta**2, slenderness])
    axial = [
        ((0.143, -0.204, 0.064, 0), (1.377, 1.715, -1.103, 0)),
        ((0.077, -0.129, 0.061, -0.0003), (1.565, 1.874, -1.028, 0)),
        ((0.208, -0.387, 0.209, 0), (0.925, 2.398, -1.881, 0)),
    ]
    bending = [
        ((-0.011, 0.085, -0.073, 0), (1.722, 1.151, -0.697, 0)),
        ((0.952, -3.062, 2.382, 0.0228), (-0.690, 5.817, -4.685, 0)),
    ]
    return (
        np.array(
            [
                max(powers @ factor * slenderness ** (powers @ power) for factor, power in lines)
                for lines in (axial, bending)
            ]
        )
        * tau**0.75
    )


def cidect():
    row("β", "b0/t0", "τ", "axial: ours, CIDECT", "in the plane: ours, CIDECT")
    for beta in (0.35, 0.5, 0.7, 0.85, 1.0):
        for slenderness, tau in ((12.5, 0.5), (16, 0.25), (25, 0.5), (25, 1.0)):
            wall = 100 / slenderness
            shapes = tube(100, 100, wall), tube(100 * beta, 100 * beta, tau * wall)
            ours = stress_factors(Junctions().of(tee(*shapes)))[0]
            pairs = zip(ours, cidect_square(beta, slenderness, tau), strict=False)
            row(f"{beta:g}", f"{slenderness:g}", f"{tau:g}", *map(np.array, pairs))


def tram():
    """The first flexible run starts with an empty cache."""
    config = Path(__file__).parents[1] / "configs" / "tram_door.yaml"
    with tempfile.TemporaryDirectory() as folder:
        os.environ[CACHE_VARIABLE] = folder
        for kind in ("rigid", "flexible") * 3:
            start = time.process_time()
            result = open_job(config, [f"frame.junctions={kind}"]).solve()
            row(kind, f"{time.process_time() - start:.1f} s of processor time")
            for name in ("weld_fatigue", "screw_fatigue", "method_screw_fatigue", "deflection"):
                checks = [check for check in result.checks if check.name == name]
                worst = worst_first(checks)[0]
                failing = f"{sum(not check.holds for check in checks)} of {len(checks)} fail"
                row(name, worst.place, worst.demand, worst.utilisation, failing)
            row("weld life", f"{result.values['cases']['service']['weld_cycles']:.2g} cycles")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (single, frame, clamped, mesh, cidect, tram)}
    for wanted in sys.argv[1:] or parts:
        parts[wanted]()
