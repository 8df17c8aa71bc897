"""`design` hands the shop documents that agree with each other and with its report."""

import csv
import re
import subprocess

import ezdxf
import openpyxl

import pipeline
from pipeline.output.files.formats import yaml_text
from tests.support.bodies import two_bay_wall
from tests.support.programs import program


def test_every_document_shows_the_screws_that_were_checked(cli, tmp_path):
    config, out = tmp_path / "wall.yaml", tmp_path / "out"
    config.write_text(yaml_text(two_bay_wall(700, revision="C", design={"pitches": [25, 50]})))
    assert cli("design", config, "--out", out, "--no-figures").exit_code == 0
    screws = pipeline.load(out).results["screw_count"]
    with (out / "drilling_schedule.csv").open(newline="") as stream:
        assert sum(int(row["count"]) for row in csv.DictReader(stream)) == screws
    assert openpyxl.load_workbook(out / "drilling_schedule.xlsx")["holes"].max_row == screws + 1
    panels = [ezdxf.readfile(out / f"drawing_wall_{bay}.dxf") for bay in ("A-B", "B-C")]
    assert sum(len(each.modelspace().query("CIRCLE")) for each in panels) == screws

    report = (out / "report.html").read_text(encoding="utf-8")
    digest = re.search(r"Config hash</i><code>(\w{12})", report)[1]
    text = subprocess.check_output([program("pdftotext"), out / "drawing_set.pdf", "-"]).decode()
    assert text.count(digest) == text.count("\f") == 4
    assert not re.search(r"screw</i> (<mark>)?none", report)
