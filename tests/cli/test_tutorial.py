"""The tutorial's commands as they are printed, without figures."""

import json
import re
import shlex
from pathlib import Path

TUTORIAL = Path(__file__).parents[2] / "docs" / "guide" / "tutorial.md"


def cut_down(folder):
    """To eight panels, with fewer elements and pitches, so that the test is quick."""
    config, survey = folder / "tram_survey.yaml", folder / "data" / "tram_gaps.csv"
    for path in (config, survey):
        text = path.read_text(encoding="utf-8")
        text = re.sub(r"(?m)^ *(left_wall|fascia|roof)[:/].*\n", "", text)
        path.write_text(text, encoding="utf-8")
    text = config.read_text(encoding="utf-8").replace("30, 40, 50, 75, 100]", "100]")
    config.write_text(text + "mesh: {size: 250}\n", encoding="utf-8")


def test_the_tutorial_ends_in_a_verdict_on_every_check_of_the_design(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = re.findall(r"^bondline (.+)$", TUTORIAL.read_text(encoding="utf-8"), re.MULTILINE)
    assert len(lines) == 5
    for line in lines:
        words = shlex.split(line, comments=True)
        done = cli(*words, *["--no-figures"] * ("--out" in words))
        assert done.exit_code == (3 if "exit code 3" in line else 0), done.output
        if words[0] == "new":
            cut_down(tmp_path / "job")

    folder = tmp_path / "job" / "design"
    designed, final = (
        json.loads((each / "summary.json").read_text(encoding="utf-8"))
        for each in (folder, tmp_path / "job" / "final")
    )
    design = designed["results"]["design"]
    assert [row["passed"] for row in design["margin"]] == [True] * 3
    layouts = {row["layout"]: row for row in design["comparison"]}
    assert not layouts["no screws"]["passed"]
    assert layouts["best uniform pitch"]["passed"]
    assert design["lower_bound"] <= design["screws"] < layouts["best uniform pitch"]["screws"]
    assert (folder / "drilling_schedule.xlsx").is_file()
    assert (folder / "drawing_set.pdf").is_file()

    assert final["checks"] == designed["checks"]
    assert final["not_checked"] == designed["not_checked"]
    names = {check["name"] for check in final["checks"]}
    assert names >= {
        "screw_fatigue",
        "method_screw_fatigue",
        "bond_strain",
        "panel_buckling",
        "weld_fatigue",
    }
    assert "temperature" in {each["subject"] for each in final["not_checked"]}
