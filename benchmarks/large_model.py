"""A whole run of a solid model against its factorisation alone, at two sizes a factor ten apart.

    python benchmarks/large_model.py

Each measurement is a process of its own, so that its peak memory is its own. It needs about 5 GB.
"""

import json
import pickle
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

# Twenty-node hexahedra along x, y and z of a bar of 100 × 25 × 8 mm.
DIVISIONS = {"usual": (40, 10, 3), "ten times": (88, 22, 8)}
SCRIPT = """SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 100, 25, 8};
Transfinite Curve{9:12} = %d + 1;
Transfinite Curve{2, 4, 6, 8} = %d + 1;
Transfinite Curve{1, 3, 5, 7} = %d + 1;
Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{1};
Physical Volume("bar") = {1}; Physical Surface("root") = {1}; Physical Surface("tip") = {2};
"""
CONFIG = """kind: model
mesh: {file: bar.geo}
materials: {steel: {young: 210000, poisson: 0.3}}
regions: {bar: {type: solid, material: steel}}
supports: {root: {ux: 0, uy: 0, uz: 0}}
loads: [{group: tip, force: [0, 0, -100]}]
probes: {corner: [100, 0, 8]}
"""


def whole_run(folder: Path) -> int:
    import pipeline

    outcome = pipeline.run(folder / "bar.yaml", out=folder / "out", figures=False)
    return outcome.results["mesh"]["unknowns"]


def save_matrix(folder: Path) -> int:
    from pipeline.analyses.job import open_job
    from pipeline.fem.assembly import symmetric_stiffness
    from pipeline.fem.reduction import build_reduction

    structure = replace(open_job(folder / "bar.yaml").subject.structure, name_of=str)
    reduction = build_reduction(structure)
    matrix = reduction.reduce_symmetric(symmetric_stiffness(structure))
    (folder / "matrix.pickle").write_bytes(pickle.dumps((structure, reduction, matrix)))
    return matrix.shape[0]


def factorisation(folder: Path) -> int:
    from pipeline.fem.solvers.factor import factorise_stiffness

    structure, reduction, matrix = pickle.loads((folder / "matrix.pickle").read_bytes())
    factorise_stiffness(structure, reduction, matrix)
    return matrix.shape[0]


def measure(task: str, folder: Path) -> dict[str, float]:
    command = [sys.executable, __file__, task, str(folder)]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def main() -> None:
    print("| size | unknowns | run, CPU s | factorisation, CPU s | run, GB | factorisation, GB |")
    print("| --- " * 6 + "|")
    for label, divisions in DIVISIONS.items():
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "bar.geo").write_text(SCRIPT % divisions)
            (folder / "bar.yaml").write_text(CONFIG)
            run, _, alone = (measure(task, folder) for task in TASKS)
        figures = [f"{part[key]:.3g}" for key in ("seconds", "GB") for part in (run, alone)]
        print(f"| {label} | {run['unknowns']:,} | {' | '.join(figures)} |", flush=True)


TASKS = {task.__name__: task for task in (whole_run, save_matrix, factorisation)}

if __name__ == "__main__" and len(sys.argv) == 1:
    main()
elif __name__ == "__main__":
    unknowns = TASKS[sys.argv[1]](Path(sys.argv[2]))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # In bytes on macOS, else in KiB.
    gigabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e9
    print(json.dumps({"unknowns": unknowns, "seconds": time.process_time(), "GB": gigabytes}))
