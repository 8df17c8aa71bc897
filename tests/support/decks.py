"""Small decks, and importing and solving them."""

import numpy as np

from pipeline.analyses.job import open_job
from pipeline.importing.importer import Request, import_file
from tests.support.mesh_files import write

E, G, LENGTH = 200_000.0, 80_000.0, 1000.0
AREA, I1, I2, J = 600.0, 180_000.0, 40_000.0, 90_000.0
GRAVITY = 9806.65
STEEL = f"MAT1,1,{E},,0.25,7.85-9,1.2-5,20.\n"
# A bar along x, clamped at node 1, whose I1 resists loads along z.
CANTILEVER = f"""GRID,1,,0.,0.,0.
GRID,2,,500.,0.,0.
GRID,3,,1000.,0.,0.
CBAR,1,1,1,2,0.,0.,1.
CBAR,2,1,2,3,0.,0.,1.
PBAR,1,1,{AREA},{I1},{I2},{J}
{STEEL}SPC1,1,123456,1
"""


def imported(folder, text, suffix="bdf", kind="model", **options):
    """The config's path, and what the command says of it."""
    number = len(list(folder.glob("*.yaml")))
    out = folder / f"config{number}.yaml"
    return out, import_file(
        Request(write(folder, f"deck{number}.{suffix}", text), kind, out, **options)
    )


def solved(folder, text, suffix="bdf", settings=(), at=(), **options):
    """The result, with a probe numbered from 0 at each of the points `at`."""
    probes = [f"probes.p{index}={list(map(float, point))}" for index, point in enumerate(at)]
    return open_job(imported(folder, text, suffix, **options)[0], [*probes, *settings]).solve()


def motion(folder, text, point=(LENGTH, 0, 0), suffix="bdf", **options):
    """(6,) at a point, with rotations in radians."""
    probe = solved(folder, text, suffix, at=[point], **options).values["probes"]["p0"]
    return np.concatenate([probe["displacement"], np.radians(probe.get("rotation", np.zeros(3)))])


def sheet(length=100.0, width=20.0, columns=8, rows=2):
    """Nodes by number, and each quadrilateral's, of a strip in xy."""
    numbers = 1 + np.arange((columns + 1) * (rows + 1)).reshape(columns + 1, rows + 1)
    nodes = {
        int(numbers[i, j]): (length * i / columns, width * j / rows, 0.0)
        for i, j in np.ndindex(numbers.shape)
    }
    quads = [
        numbers[[i, i + 1, i + 1, i], [j, j, j + 1, j + 1]].tolist()
        for i, j in np.ndindex(columns, rows)
    ]
    return nodes, quads
