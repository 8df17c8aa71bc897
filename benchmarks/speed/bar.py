"""A cantilever of twenty-node hexahedra, from mesh file to stresses on disk."""

from pathlib import Path

import meshio
import numpy as np
from scipy.spatial import KDTree

from benchmarks.speed.bench import Bench, agreement, report
from pipeline.arrays import Floats, Ints

SIZE, DIVISIONS = np.array([100.0, 25.0, 8.0]), np.array([70, 18, 6])
# Of C3D20, in half elements.
_CORNERS = 2 * np.array([[x, y, z] for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))])
_EDGES = [*((i, (i + 1) % 4) for i in range(4)), *((4 + i, 4 + (i + 1) % 4) for i in range(4))]
_EDGES += [(i, i + 4) for i in range(4)]
_NODES = np.vstack([_CORNERS, _CORNERS[_EDGES].sum(axis=1) // 2])

CONFIG = """kind: model
mesh: {file: mesh.inp}
materials: {steel: {young: 210000, poisson: 0.3}}
regions: {BAR: {type: solid, material: steel}}
supports: {ROOT: {ux: 0, uy: 0, uz: 0}}
loads: [{group: TIP, force: [0, 0, -100]}]
"""
DECK = """*INCLUDE, INPUT=mesh.inp
*MATERIAL, NAME=STEEL
*ELASTIC
210000, 0.3
*SOLID SECTION, ELSET=BAR, MATERIAL=STEEL
*STEP
*STATIC, SOLVER=SPOOLES
*BOUNDARY
ROOT, 1, 3
*CLOAD
TIP, 3, {force:.12e}
*NODE FILE
U
*EL FILE
S
*END STEP
"""


def write_mesh(path: Path) -> tuple[Floats, Ints]:
    """The points, and which of them share the load: the elements' corners at the tip."""
    origins = 2 * np.indices(DIVISIONS).reshape(3, -1).T
    places, cells = np.unique(
        (origins[:, None] + _NODES).reshape(-1, 3), axis=0, return_inverse=True
    )
    points = places * SIZE / (2 * DIVISIONS)
    root = np.flatnonzero(places[:, 0] == 0)
    tip = np.flatnonzero((places[:, 0] == 2 * DIVISIONS[0]) & ~(places % 2).any(axis=1))
    lines = ["*NODE"]
    lines += [f"{n}, {x:.12g}, {y:.12g}, {z:.12g}" for n, (x, y, z) in enumerate(points, 1)]
    lines.append("*ELEMENT, TYPE=C3D20, ELSET=BAR")
    for number, cell in enumerate(cells.reshape(-1, 20) + 1, 1):
        lines += [", ".join(map(str, [number, *cell[:15]])) + ",", ", ".join(map(str, cell[15:]))]
    for name, nodes in (("ROOT", root), ("TIP", tip)):
        lines += [f"*NSET, NSET={name}", *map(str, nodes + 1)]
    path.write_text("\n".join([*lines, ""]))
    return points, tip


def _read_frd(path: Path, name: str) -> Floats:
    block = path.read_text().split(f" -4  {name}")[1].split("\n -3")[0]
    rows = [line[13:] for line in block.splitlines() if line.startswith(" -1")]
    return np.array([[row[i : i + 12] for i in range(0, len(row), 12)] for row in rows], float)


def _read_vtu(path: Path, points: Floats) -> tuple[Floats, Floats]:
    mesh = meshio.read(path)
    order = KDTree(mesh.points).query(points)[1]
    return mesh.point_data["displacement"][order], mesh.point_data["stress"][order]


def bar(bench: Bench) -> None:
    folder = bench.folder
    points, tip = write_mesh(folder / "mesh.inp")
    (folder / "bar.yaml").write_text(CONFIG)
    ours = bench.bondline("run", "bar.yaml", "--no-figures")
    report("bar: bondline", ours, answer=f"{bench.results()['mesh']['unknowns']:,} DOFs")
    (field,) = (folder / "out").rglob("*.vtu")
    moved, stress = _read_vtu(field, points)
    # Each solver has its own way to take stresses to the nodes, which shows at the singular ends.
    middle = np.abs(points[:, 0] - SIZE[0] / 2) < SIZE[0] / 4

    def compare(their_moved: Floats, their_stress: Floats) -> str:
        motion = np.abs(their_moved - moved).max() / np.abs(moved).max()
        bending = np.abs(their_stress - stress[:, :1])[middle, 0].max() / stress[middle, 0].max()
        return f"{agreement('displacement', motion, 1e-5)}, {agreement('stress', bending, 1e-3)}"

    (folder / "bar.inp").write_text(DECK.format(force=-100 / len(tip)))
    cost = bench.measure("ccx", "bar", ours=ours)
    answer = compare(*(_read_frd(folder / "bar.frd", name) for name in ("DISP", "STRESS")))
    report("bar: CalculiX, SPOOLES", cost, answer)
    for name, *command in (
        ("NGSolve, its own Cholesky", "ngsolve_bar.py", "sparsecholesky"),
        ("NGSolve, PARDISO", "ngsolve_bar.py", "pardiso"),
        ("FElupe, PARDISO", "felupe_bar.py"),
    ):
        cost = bench.peer(ours, *command)
        with np.load(folder / "peer.npz") as theirs:
            answer = compare(theirs["displacement"], theirs["stress"])
        report(f"bar: {name}", cost, answer)
