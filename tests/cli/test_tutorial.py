"""The tutorial's commands, as they are printed."""

import re
import shlex
from pathlib import Path

import pipeline

TUTORIAL = Path(__file__).parents[2] / "docs" / "guide" / "tutorial.md"


def test_the_tutorial_leads_to_a_design_that_beats_a_uniform_pitch(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^bondline (.+)$", TUTORIAL.read_text(encoding="utf-8"), re.MULTILINE)
    assert len(commands) == 5
    for command in commands:
        done = cli(*shlex.split(command, comments=True))
        assert done.exit_code == (3 if "exit code 3" in command else 0), done.output

    folder = tmp_path / "job" / "design"
    design = pipeline.load(folder).results["design"]
    layouts = {row["layout"]: row for row in design["comparison"]}
    assert design["explicit_passed"]
    assert not layouts["no screws"]["passed"]
    assert layouts["best uniform pitch"]["passed"]
    assert layouts["optimum"]["screws"] < layouts["best uniform pitch"]["screws"]
    assert (folder / "drilling_schedule.xlsx").is_file()
    assert len(list(folder.glob("drawing_*.pdf"))) == len(list(folder.glob("drawing_*.dxf"))) == 3
