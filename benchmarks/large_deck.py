"""Times `import --as model` on decks of 500,000 elements, and measures its memory.

python benchmarks/large_deck.py [ELEMENTS]
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def block(count: int, dimension: int) -> tuple[list[list[float]], list[list[int]]]:
    """Points and cells of a plate of quadrilaterals, or of a cube of bricks."""
    side = int(np.ceil(count ** (1 / dimension)))
    numbers = 1 + np.arange((side + 1) ** dimension).reshape([side + 1] * dimension)
    corners = SQUARE if dimension == 2 else [(*corner, z) for z in (0, 1) for corner in SQUARE]
    cells = [numbers[tuple(slice(at, at + side) for at in corner)].ravel() for corner in corners]
    points = np.pad(np.argwhere(numbers) * 5.0, ((0, 0), (0, 3 - dimension)))
    return points.tolist(), np.column_stack(cells).tolist()


def nastran(count: int, dimension: int) -> Iterator[str]:
    points, cells = block(count, dimension)
    yield "SOL 101\nCEND\nSPC=1\nLOAD=2\nBEGIN BULK"
    yield "MAT1,1,2.1+5,,0.3,7.85-9\nSPC1,1,123456,1,THRU,500"
    yield "PSOLID,1,1\nGRAV,2,,9810.,0.,0.,-1." if dimension == 3 else "PSHELL,1,1,2.,1,,1"
    for number, point in enumerate(points, start=1):
        yield f"GRID    {number:8}        " + "".join(f"{value:8.2f}" for value in point)
    for number, cell in enumerate(cells, start=1):
        fields = "".join(f"{value:8}" for value in (number, 1, *cell))
        yield (
            f"CQUAD4  {fields}"
            if dimension == 2
            else f"CHEXA   {fields[:64]}\n        {fields[64:]}"
        )
    if dimension == 2:
        yield f"PLOAD2,2,0.001,1,THRU,{len(cells)}"


def abaqus(count: int, dimension: int) -> Iterator[str]:
    points, cells = block(count, dimension)
    yield "*NODE"
    yield from (f"{number}, {x}, {y}, {z}" for number, (x, y, z) in enumerate(points, start=1))
    yield f"*ELEMENT, TYPE={'S4R' if dimension == 2 else 'C3D8I'}, ELSET=PART"
    yield from (", ".join(map(str, [number, *cell])) for number, cell in enumerate(cells, start=1))
    yield f"*{'SHELL' if dimension == 2 else 'SOLID'} SECTION, ELSET=PART, MATERIAL=STEEL\n2."
    yield "*MATERIAL, NAME=STEEL\n*ELASTIC\n210000, 0.3\n*DENSITY\n7.85e-9"
    yield "*NSET, NSET=HELD, GENERATE\n1, 500\n*BOUNDARY\nHELD, 1, 6\n*STEP\n*STATIC\n*DLOAD"
    yield ("PART, P, 0.001" if dimension == 2 else "PART, GRAV, 9810, 0, 0, -1") + "\n*END STEP"


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 500_000
    for suffix, lines in (("bdf", nastran), ("inp", abaqus)):
        for dimension, name in ((2, "shells"), (3, "bricks")):
            with tempfile.TemporaryDirectory() as folder:
                deck = Path(folder, f"large.{suffix}")
                deck.write_text("\n".join(lines(count, dimension)))
                words = ["import", deck, "--as", "model", "--out", deck.with_suffix(".yaml")]
                start = time.perf_counter()
                child = subprocess.Popen(
                    [sys.executable, "-m", "pipeline", *words], stdout=subprocess.DEVNULL
                )
                _, status, used = os.wait4(child.pid, 0)
                print(
                    f"{suffix} of {name}: exit {status}, {time.perf_counter() - start:.1f} s, "
                    f"{used.ru_utime + used.ru_stime:.1f} s of processor, "
                    f"{used.ru_maxrss / 2**20:.2f} GB"
                )


if __name__ == "__main__":
    main()
