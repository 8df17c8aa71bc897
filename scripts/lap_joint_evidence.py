"""Regenerates the figures in docs/method/lap-joint.md, and the synthetic curves in configs/.

    python scripts/lap_joint_evidence.py [NAME ...]

The names are bond, zone, published, refinement, screw, screw_mesh and synthetic.
With no names it prints every table, which takes about a quarter of an hour of one core. `synthetic`
rewrites files, so it runs only by name.
"""

import sys
import time
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

import pipeline
from pipeline.inputs.documents.document import read_document

CONFIGS = Path(__file__).parents[1] / "configs"
# Shakirov (2016), table 1: ultimate load in N and compliance in 1e-7 m/N, each with its SD.
TESTS = {
    "bonded": ((2390, 176), (34.1, 15.2)),
    "screwed": ((3720, 454), (7.5, 2.6)),
    "riveted": ((2985, 970), (3.4, 0.6)),
}
ZONE = "adherends.1.damaged_zone"


def run(name, **keys):
    return pipeline.run(CONFIGS / f"lap_joint_{name}.yaml", overrides=keys).results


def row(*cells):
    print(
        "|",
        " | ".join(f"{c:.4g}" if isinstance(c, float) else str(c) for c in cells),
        "|",
        flush=True,
    )


def bond():
    """The bond's two constants, from the bonded row alone."""
    (ultimate, _), (compliance, _) = TESTS["bonded"]
    shear, strength = 1.0, 1.0
    for _ in range(4):
        keys = {"materials.polyurethane.shear": shear, "adhesive.shear_strength": strength}
        found = run("bonded", **keys)
        shear *= 1e4 / compliance / found["stiffness"]
        strength *= ultimate / found["ultimate_load"]
    row("shear modulus", shear, "shear strength", strength)


def one_screw(gap, young):
    keys = {"gap": gap, f"{ZONE}.young": young, f"{ZONE}.diameter": 3, "load.force": 50}
    screw = {"material": "screw_steel", "diameter": 2.5, "core_diameter": 2}
    return run("one_screw", fasteners=screw, **keys)


def zone():
    """The zone's modulus from one screw at 3 mm, and the stiffness that follows at other gaps."""
    gaps = range(1, 7)
    tested = {gap: 50 / (1.354e-3 * gap**2 + 0.0145) for gap in gaps}
    row("gauge", "modulus", *gaps)
    row("tested", "", *tested.values())
    for gauge, least in (("stiffness", 250), ("screw_stiffness", 250), ("screw_stiffness", 20)):

        def excess(logarithm, gauge=gauge):
            return np.log(one_screw(3, np.exp(logarithm))[gauge] / tested[3])

        ends = np.log([least, 12_000])
        young = np.exp(ends[0] if excess(ends[0]) > 0 else brentq(excess, *ends, xtol=0.01))
        found = [one_screw(gap, young)[gauge] for gap in gaps]
        cells = (
            f"{c:.0f} ({c / tested[gap] - 1:+.0%})" for gap, c in zip(gaps, found, strict=True)
        )
        row(gauge, young, *cells)


def published():
    row("joint", "ultimate, N", "SDs off", "compliance", "SDs off", "mode", "CPU, s")
    for name, tests in TESTS.items():
        start, found = time.process_time(), run(name)
        values = found["ultimate_load"], 1e4 / found["stiffness"]
        cells = [
            cell
            for value, (mean, deviation) in zip(values, tests, strict=True)
            for cell in (f"{value:.4g} ({value / mean - 1:+.0%})", (value - mean) / deviation)
        ]
        row(name, *cells, found["failure"]["mode"], time.process_time() - start)


def refinement():
    row("change", "elements", "stiffness", "ultimate, N", "CPU, s")
    for keys in (
        *({"mesh.refinement": factor} for factor in (0.5, 1, 1.5)),
        {"mesh.symmetry": "half"},
        {"fasteners.fracture_strain": 0.2},
        {"materials.screw_steel.yield_stress": 300},
        {f"{ZONE}.young": 98},
    ):
        start, found = time.process_time(), run("screwed", **keys)
        numbers = found["mesh"]["elements"], found["stiffness"], found["ultimate_load"]
        row(keys, *numbers, time.process_time() - start)


def screw():
    """One screw's ultimate load and stiffness, for the two sizes."""
    small = {"fasteners.diameter": 2.5, "fasteners.core_diameter": 2, f"{ZONE}.diameter": 3}
    row("screw", "gap", "ultimate, N", "at travel, mm", "stiffness, N/mm")
    for size, keys in (("2.5 mm", small), ("3 mm", {})):
        for gap in (1, 3, 6):
            found = run("one_screw", gap=gap, **keys)
            travel = found["failure"]["displacement"]
            row(size, gap, found["ultimate_load"], travel, found["screw_stiffness"])


def screw_mesh():
    """One screw's ultimate load on four meshes."""
    row("gap", *(factors := (0.5, 1, 1.5, 2)))
    for gap in (1, 3, 6):
        found = (run("one_screw", gap=gap, **{"mesh.refinement": factor}) for factor in factors)
        row(gap, *(one["ultimate_load"] for one in found))


def synthetic():
    known = {
        f"{ZONE}.diameter": 2.7,
        f"{ZONE}.young": 1500,
        "materials.screw_steel.yield_stress": 320,
    }
    random = np.random.default_rng(2016)
    for thickness, end in ((1, 0.4), (4, 0.6)):
        document = read_document(CONFIGS / "lap_joint_calibration.yaml")
        keys = {"adhesive.thickness": thickness, "measured": [], **known}
        travels, forces = np.linspace(0, end, 41)[1:], []
        # A run for each point, so that the curve owes nothing to the fit's own interpolation.
        for travel in travels:
            found = pipeline.run(document.data, overrides=keys | {"load.displacement": travel})
            forces.append(found.results["highest_load"])
        noisy = forces + 0.01 * max(forces) * random.standard_normal(len(forces))
        lines = [f"{travel:.4f},{force:.1f}" for travel, force in zip(travels, noisy, strict=True)]
        head = [
            "Synthetic data: computed with noise added and not measured",
            "displacement (mm),force (N)",
        ]
        path = CONFIGS / f"lap_joint_synthetic_{thickness}mm.csv"
        path.write_text("\n".join([*head, *lines, ""]), encoding="utf-8")


if __name__ == "__main__":
    tables = "bond", "zone", "published", "refinement", "screw", "screw_mesh"
    for name in sys.argv[1:] or tables:
        print(f"\n{name}")
        globals()[name]()
