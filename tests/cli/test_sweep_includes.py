"""A resumed sweep never gives the answer for what an included file held before."""

import json

import pytest

from tests.support.mesh_files import CLAMPED, model, write

SECTION = {"shape": "circle", "diameter": 10}
# The main file, and the part that says how long a bar is.
FILES = {
    "geo": (
        'Include /* its length */\n"parts/end.txt";\nPoint(1) = {0, 0, 0}; Line(1) = {1, 2};',
        "Point(2) = {%d, 0, 0};",
    ),
    "bdf": (
        "BEGIN BULK\nINCLUDE 'parts/\nend.txt'\nGRID,1,,0.,0.,0.\nCBAR,1,1,1,2,0.,0.,1.\nENDDATA",
        "GRID,2,,%d.,0.,0.",
    ),
    "inp": (
        "*NODE\n1, 0, 0, 0\n*INCLUDE,\nINPUT=parts/end.txt\n*ELEMENT, TYPE=B31\n1, 1, 2",
        "*NODE\n2, %d, 0, 0",
    ),
}


@pytest.mark.parametrize("suffix", FILES)
@pytest.mark.parametrize("linked", [None, "file", "folder"])
def test_a_changed_include_is_solved_again(cli, tmp_path, suffix, linked):
    main, part = FILES[suffix]
    real = tmp_path / ("elsewhere" if linked else "parts")
    real.mkdir()
    if linked == "folder":
        (tmp_path / "parts").symlink_to(real)
    elif linked:
        (tmp_path / "parts").mkdir()
        (tmp_path / "parts" / "end.txt").symlink_to(real / "end.txt")
    config = model(
        tmp_path,
        write(tmp_path, f"bar.{suffix}", main + "\n"),
        {"all": {"type": "beam", "section": SECTION}},
        groups={"root": {"x": 0}},
        supports={"root": CLAMPED},
        analysis={"type": "modal", "modes": 1},
    )
    words = "sweep", write(tmp_path, "bar.yaml", json.dumps(config)), "--out", tmp_path / "out"
    words += "--vary", "materials.steel.young=210000", "--workers", 1, "--no-figures", "--json"

    def swept(length):
        write(real, "end.txt", part % length + "\n")
        done = cli(*words)
        assert done.exit_code == 0, done.stderr
        results = json.loads(done.stdout)["results"]
        (frequency,) = (value for name, value in results["cases"][0].items() if "freq" in name)
        return frequency, results["resumed_cases"]

    first = swept(1000)[0]
    assert swept(1000) == (first, 1)
    assert swept(2000) == (pytest.approx(first / 4, rel=1e-3), 0)
