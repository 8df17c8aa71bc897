"""Imports CalculiX's own test decks as models, and compares their displacements with CalculiX's.

    python benchmarks/calculix_decks.py [FOLDER] [NAME ...]

FOLDER holds the decks; Debian's package calculix-ccx-test puts them in the default one. They are
not part of this project. `ccx` solves each deck once, and its answers are kept in a temporary
folder. A deck counts if all its steps are linear and static, and `import` refuses nothing in it.
"""

import gzip
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from pipeline.analyses.job import open_job
from pipeline.analyses.model.layout.rigging.idle import IDLE
from pipeline.analyses.model.solutions.statics import solve_linear
from pipeline.errors import InputError, SolveError
from pipeline.fem.solvers.static import LinearStatic
from pipeline.importing.importer import Request, import_file

DEBIAN = Path("/usr/share/doc/calculix-ccx-test/examples/test")
ANSWERS = Path(tempfile.gettempdir(), "bondline-calculix-answers")
# Of the largest displacement. CalculiX expands beams, shells and plane-stress sheets into solids,
# so they differ more.
TOLERANCES = {"solid": 0.01, "thin": 0.05}
NOT_LINEAR_STATIC = re.compile(
    r"NLGEOM|^\*(PLASTIC|CREEP|HYPER|CONTACT ?PAIR|GAP|USER ?MATERIAL|DEFORMATION|FREQUENCY|BUCKLE|"
    r"HEAT|DYNAMIC|MODAL|VISCO|SENSITIVITY|(UN)?COUPLED|STEADY)",
    re.MULTILINE,
)


def decks(folder: Path) -> dict[str, str]:
    found = {}
    for path in sorted([*folder.glob("*.inp"), *folder.glob("*.inp.gz")]):
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        text = re.sub(r"(?m)^\*\*.*\n", "", content.decode("latin-1"))
        if "*STATIC" in text.upper() and not NOT_LINEAR_STATIC.search(text.upper()):
            found[path.name.partition(".")[0]] = text
    return found


def by_calculix(name: str, text: str, numbers: list[int]) -> dict[int, list[float]]:
    """The displacements after the last step, in global axes."""
    answer = ANSWERS / f"{name}.dat"
    if not answer.exists():
        every = "*NSET,NSET=EVERYNODE\n" + "".join(f"{number},\n" for number in numbers)
        text = re.sub(r"(?im)^\*STEP", lambda found: every + found[0], text, count=1)
        printing = "*NODE PRINT,NSET=EVERYNODE,GLOBAL=YES\nU\n*END STEP"
        ANSWERS.mkdir(exist_ok=True)
        answer.with_suffix(".inp").write_text(re.sub(r"(?im)^\*END ?STEP", printing, text))
        subprocess.run(["ccx", name], cwd=ANSWERS, capture_output=True, check=False)
    blocks = re.findall(r"for set EVERYNODE.*\n\n((?: *\d+ .*\n)+)", answer.read_text())
    rows = [line.split() for line in (blocks or [""])[-1].splitlines()]
    return {int(row[0]): [float(value) for value in row[1:4]] for row in rows}


def compare(name: str, text: str, folder: Path) -> tuple[str, str]:
    deck, config = folder / f"{name}.inp", folder / f"{name}.yaml"
    deck.write_text(text)
    try:
        import_file(Request(deck, "model", config))
    except InputError as error:
        messages = "; ".join(re.sub(r" cannot be.*", "", one.message) for one in error.problems)
        is_refused = any("cannot be represented" in one.message for one in error.problems)
        return "other features" if is_refused else "fails", messages
    try:
        model = open_job(config).subject
        model = [model, *model.cases.values()][-1]
        moved = solve_linear(model, LinearStatic(model.structure)).state.displacements
    except (InputError, SolveError) as error:
        return "fails", re.sub(r"^\S+: ", "", str(error))
    numbers, nodes = model.mesh.mesh.fittings.numbers[""]
    is_used = (nodes >= 0) & np.isin(nodes, np.concatenate([r.nodes for r in model.regions]))
    theirs = by_calculix(name, text, numbers.tolist())
    if not theirs:
        return "no answer from CalculiX", ""
    expected = np.array([theirs[number] for number in numbers[is_used]])
    # Across a flat truss nothing resists, and CalculiX prints an arbitrary number.
    for held in model.structure.constraints.held:
        for node, axis in zip(*divmod(held.slots, 6), strict=True) if held.name == IDLE else ():
            expected[nodes[is_used] == node, axis : axis + 1] = 0.0
    if np.abs(expected).max() < 1e-9 * np.ptp(model.structure.points):
        return "moves no node", ""
    misfit = np.abs(moved[nodes[is_used], :3] - expected).max() / np.abs(expected).max()
    kind = "thin" if model.config.region_types & {"shell", "beam", "plane_stress"} else "solid"
    return "agrees" if misfit <= TOLERANCES[kind] else "differs", f"{kind}, by {misfit:.3%}"


def main() -> None:
    source = Path(sys.argv[1]) if len(sys.argv) > 1 else DEBIAN
    outcomes: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for name, text in decks(source).items():
            if name in sys.argv[2:] or len(sys.argv) < 3:
                outcome, detail = compare(name, text, Path(folder))
                outcomes[outcome] += 1
                print(f"{name:20} {outcome:15} {detail[:160]}", flush=True)
    counted = outcomes["agrees"] + outcomes["differs"] + outcomes["fails"]
    print(f"\n{dict(outcomes)}\n{outcomes['agrees']} of the {counted} that count agree.")


if __name__ == "__main__":
    main()
