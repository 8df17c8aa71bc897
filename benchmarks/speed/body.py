"""The tram module on finer meshes, with each of its four loads as a static case."""

import json
import sys
from pathlib import Path

import numpy as np
from ruamel.yaml import YAML

from benchmarks.speed.bench import BONDLINE, CONFIGS, HERE, Bench, Cost, agreement, report
from benchmarks.speed.calculix import printed
from pipeline.analyses.body.checks.solved import solve_with_skins
from pipeline.analyses.body.export import export
from pipeline.analyses.body.layout.body import lay_out
from pipeline.analyses.exported import Exported
from pipeline.analyses.job import open_job
from pipeline.arrays import Floats
from pipeline.fem.elements.beam import Beams
from pipeline.fem.elements.shell import Shells

# Element sizes for 160,000 unknowns, and for ten times as many.
SIZE, TENFOLD_SIZE = 31.25, 9.3


def write_config(folder: Path, size: float) -> Path:
    yaml = YAML()
    config = yaml.load(CONFIGS / "tram_door.yaml")
    config["cases"] = {name: {"mode": "static", "loads": {name: 1}} for name in config["loads"]}
    config["mesh"] = {"size": size}
    yaml.dump(config, folder / "tram.yaml")
    return folder / "tram.yaml"


def run_ours(bench: Bench, name: str, size: float) -> Cost:
    cost = bench.bondline("run", write_config(bench.folder, size), "--no-figures")
    report(name, cost, answer=f"{bench.results()['mesh']['unknowns']:,} DOFs")
    return cost


def _beam_properties(block: Beams) -> list[float]:
    section = block.section
    inertias = section.torsion_constant, section.inertia_y, section.inertia_z
    shear_areas = section.shear_area_y, section.shear_area_z
    return [block.young, block.shear_modulus, section.area, *inertias, *shear_areas]


def write_arrays(exported: Exported, path: Path) -> None:
    """The model that is exported to CalculiX, as plain arrays."""
    structure = exported.structure
    beams = [block for block in structure.blocks if isinstance(block, Beams)]
    shells = [block for block in structure.blocks if isinstance(block, Shells)]
    held = np.zeros((len(structure.points), 6), dtype=int)
    for support in structure.constraints.held:
        held.flat[support.slots] = 1
    supported = np.flatnonzero(held.any(axis=1))
    properties = [_beam_properties(block) for block in beams]
    plies = [block.section.plies[0] for block in shells]
    np.savez(
        path,
        points=structure.points,
        nodes=np.flatnonzero(structure.dofs.used.any(axis=1)),
        held=np.column_stack([supported, held[supported]]),
        beams=np.vstack([block.cells for block in beams]),
        beam_properties=np.repeat(properties, [len(block.cells) for block in beams], axis=0),
        up=np.vstack([block.axes[:, 2] for block in beams]),
        skins=[(ply.material.young, ply.material.poisson, ply.thickness) for ply in plies],
        shells=np.vstack([np.insert(b.cells, 4, n, axis=1) for n, b in enumerate(shells)]),
        loads=[step.nodal for step in exported.steps],
    )


def body(bench: Bench) -> None:
    folder = bench.folder
    ours = run_ours(bench, "body: bondline", SIZE)
    config = open_job(folder / "tram.yaml").config
    solved = solve_with_skins(lay_out(config))
    frame = np.unique(solved.model.frame.cells)
    moved = solved.solution.displacements[:, frame, :3]

    def compare(theirs: Floats, tolerance: float) -> str:
        misfit = np.linalg.norm(theirs - moved, axis=(1, 2)) / np.linalg.norm(moved, axis=(1, 2))
        return agreement("frame displacement", misfit.max(), tolerance)

    write_arrays(export(lay_out(config)), folder / "body.npz")
    for solver in ("Mumps", "SparseSYM"):
        cost = bench.peer(ours, "opensees_body.py", solver)
        with np.load(folder / "peer.npz") as theirs:
            answer = compare(theirs["displacement"][:, frame, :3], 0.01)
        report(f"body: OpenSeesPy, {solver}", cost, answer)

    bench.once(*BONDLINE, "export", "tram.yaml", "--to", "calculix", "--out", "deck")
    cost = bench.measure("ccx", "deck/body", ours=ours)
    steps = printed(folder / "deck" / "body.dat", "displacements (vx,vy,vz) for set NALL")
    tables = [rows[np.searchsorted(rows[:, 0], frame + 1), 1:] for _, rows in steps]
    # Its tubes are solids joined by rigid knots, which is another model: see docs/guide/export.md.
    report("body: CalculiX, SPOOLES", cost, compare(np.array(tables), 0.05))


def scaling(bench: Bench) -> None:
    usual = run_ours(bench, "scaling: the body", SIZE)
    large = run_ours(bench, "scaling: ten times the DOFs", TENFOLD_SIZE)
    growth = f"{large.seconds / usual.seconds:.1f} times the time"
    growth += f", {large.gigabytes / usual.gigabytes:.1f} times the memory"
    print("| scaling: growth " + "| " * 7 + f"{growth} |", flush=True)


def reanalysis(bench: Bench) -> None:
    fine = write_config(bench.folder, SIZE)
    for name, config in (("the example", CONFIGS / "tram_door.yaml"), ("the body", fine)):
        fresh = bench.bondline("run", config, "--no-figures")
        report(f"reanalysis: {name}, fresh run", fresh)
        process = bench.once(sys.executable, HERE / "changes.py", config)
        found = json.loads((bench.folder / "last.log").read_text())
        for change, (seconds, cpu_seconds, repeats, difference) in found.items():
            cost = Cost(seconds, cpu_seconds, process["gigabytes"], process["load"], repeats)
            answer = f"{fresh.seconds / seconds:.0f} times as quick; "
            answer += agreement("utilisations", difference, 1e-6)
            report(f"reanalysis: {name}, {change}", cost, answer=answer)
