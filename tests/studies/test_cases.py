"""The facility that runs many cases: order, failures, set-up, travelling files and resuming."""

import os
import uuid
from pathlib import Path

import numpy as np
import psutil
import pytest

from pipeline.analyses.job import open_job
from pipeline.errors import InputError, SolveError
from pipeline.progress import listening
from pipeline.studies.running.cases import CaseRunner, Workers, journal_path
from pipeline.studies.running.parcel import read_files

PANEL = Path(__file__).parents[2] / "configs" / "panel.yaml"
SERIAL = Workers(1)


def build(job):
    return {"token": uuid.uuid4().hex, "width": job.config.joint.width}


def refuse(_job):
    raise InputError.at(("joint",), "cannot be built")


def scale(context, case):
    print("noise on standard output")
    if case == "crash":
        os._exit(7)
    if case == "diverge":
        raise SolveError("It diverged.")
    if isinstance(case, str) and not Path(case).exists():
        Path(case).touch()
        os._exit(9)
    return {"token": context["token"], "value": np.array([context["width"] / len(str(case))])}


def invert(_context, case):
    return {"value": 1 / case, "stamp": uuid.uuid4().hex}


def read(_context, path):
    included = Path(path).parent / "../parts/bar.geo"
    return {"text": included.read_text(), "path": path, "copy": Path(path).parts}


def test_local_workers_set_up_once_survive_crashes_and_listen_on_loopback_only(tmp_path):
    job = open_job(PANEL, ["joint.width=30"])
    before = set(psutil.Process().children())
    with CaseRunner(scale, job, set_up=build, workers=Workers(2)) as runner:
        batches = runner.run([10**n for n in range(8)], "a") + runner.run([5, 55, 5], "b")
        sockets = psutil.Process().net_connections("tcp")
        crash, diverged, killed_once, after = runner.run(
            ["crash", "diverge", str(tmp_path / "once"), 1], "c"
        )
    lengths = [*range(1, 9), 1, 2, 1]
    assert [result.value["value"] for result in batches] == [[30 / n] for n in lengths]
    assert len({result.value["token"] for result in batches}) <= 2
    assert "crashed twice (exit code 7)" in crash.failure
    assert diverged.failure == "It diverged."
    assert (killed_once.failure, after.value["value"]) == (None, [30])
    assert {one.laddr.ip for one in sockets if one.status == "LISTEN"} == {"127.0.0.1"}
    assert set(psutil.Process().children()) <= before


@pytest.mark.parametrize("count", [1, 2])
def test_a_failed_set_up_ends_the_study(count):
    runner = CaseRunner(scale, set_up=refuse, workers=Workers(count))
    with pytest.raises(InputError, match="joint: cannot be built"), runner:
        runner.run([1, 2, 3], "cases")


def test_an_interrupted_study_goes_on_without_repeating_finished_cases(tmp_path):
    journal = journal_path(tmp_path, "study")

    def interrupt(_task, done, _total):
        if done == 3:
            raise KeyboardInterrupt

    def run():
        with CaseRunner(invert, workers=SERIAL, journal=journal) as runner:
            return runner.run([1, 0, 3, 4, 5], "cases")

    with pytest.raises(KeyboardInterrupt), listening(interrupt):
        run()
    journal.write_bytes(journal.read_bytes() + b'\n["cut short by a ki')
    progress = []
    with listening(lambda *report: progress.append(report)):
        second = run()
    assert [result.resumed for result in second] == [True, False, True, False, False]
    assert progress == [("cases", done, 5) for done in (2, 3, 4, 5)]
    assert second[1].failure.startswith("ZeroDivisionError")
    assert second[2].value["value"] == 1 / 3
    assert [result.value for result in run()] == [result.value for result in second]


def test_cases_of_another_config_are_not_reused(tmp_path):
    def resumed(*settings):
        job = open_job(PANEL, settings)
        with CaseRunner(invert, job, workers=SERIAL, journal=tmp_path / "journal") as runner:
            return runner.run([1], "cases")[0].resumed

    assert [resumed(), resumed(), resumed("joint.gap=2.5")] == [False, True, False]


def test_files_travel_with_what_they_include_and_a_changed_one_is_not_reused(tmp_path):
    main, part = tmp_path / "модель 1" / "main.geo", tmp_path / "parts" / "bar.geo"
    for path, text in ((main, 'Include "../parts/bar.geo";'), (part, "first")):
        path.parent.mkdir()
        path.write_text(text)

    def runner():
        return CaseRunner(read, files=[main], workers=SERIAL, journal=tmp_path / "journal")

    with runner() as first:
        part.unlink()
        (result,) = first.run([str(main)], "cases")
    assert (result.value["text"], result.value["path"]) == ("first", str(main))
    assert not Path(*result.value["copy"]).exists()
    part.write_text("second")
    with runner() as second:
        assert second.run([str(main)], "cases")[0].value["text"] == "second"


def test_a_decks_includes_travel_however_its_reader_would_find_them(tmp_path):
    texts = {
        "main.fem": "INCLUDE 'Parts\\узлы.BLK'\nINCLUDE 'missing.blk'",
        "Parts/узлы.blk": "include 'beside_main.txt'",
        "beside_main.txt": "INCLUDE 'main.fem'",
    }
    (tmp_path / "Parts").mkdir()
    for name, text in texts.items():
        (tmp_path / name).write_text(text, encoding="cp1251")
    assert list(read_files([tmp_path / "main.fem"])) == [str(tmp_path / name) for name in texts]
