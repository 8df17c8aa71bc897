"""Whatever stops a run, a result folder holds one whole run, and all of the user's own files."""

import errno
import json
import os
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest

import pipeline
from pipeline.analyses.job import Job
from pipeline.errors import InputError, SolveError
from pipeline.output.store.comparison import Run
from pipeline.output.store.replacing import reading_results, replacing_results
from tests.support.bodies import CONFIGS, cantilever
from tests.support.programs import python

STORED = Path(__file__).parents[1] / "stored" / "format_1"
OLD = {"summary.json": "old", "both.csv": "old", "fields/old.vtu": "old"}
NEW = {"summary.json": "new", "both.csv": "new", "figures/new.png": "new"}
# Two files and then the summary move out, the commit follows, and they and the manifest move in.
MOVES_BEFORE_COMMIT, MOVES = 3, 7


def store(folder, files, inputs=()):
    with replacing_results(folder, inputs) as staging:
        for name, text in files.items():
            (staging / name).parent.mkdir(exist_ok=True)
            (staging / name).write_text(text)


def content(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and ".bondline" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes().decode() for path in paths}


@pytest.mark.parametrize("step", range(MOVES))
@pytest.mark.parametrize("fault", [KeyboardInterrupt(), PermissionError(errno.EACCES, "in use")])
def test_an_interruption_at_any_move_leaves_one_whole_run(tmp_path, monkeypatch, step, fault):
    store(tmp_path, OLD)
    replace, steps = Path.replace, iter(range(100))

    def failing(source, target):
        if next(steps) == step:
            raise fault
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises((KeyboardInterrupt, SolveError)):
        store(tmp_path, NEW)
    assert content(tmp_path) == (OLD if step < MOVES_BEFORE_COMMIT else NEW)


def test_a_kill_at_any_move_never_mixes_runs_and_is_made_good(tmp_path, monkeypatch):
    """A kill runs no handler, so what it leaves is a copy of the folder at that moment."""
    store(tmp_path / "live", OLD)
    replace, left = Path.replace, []

    def copying(source, target):
        left.append(shutil.copytree(tmp_path / "live", tmp_path / str(len(left))))
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", copying)
        store(tmp_path / "live", NEW)
    assert len(left) == MOVES
    for step, folder in enumerate(left):
        whole = OLD if step < MOVES_BEFORE_COMMIT else NEW
        found = content(folder)
        assert found == whole if "summary.json" in found else found.items() <= whole.items()
        with reading_results(folder):
            assert content(folder) == whole


PAUSING_RUN = """
import signal, sys, time
from pipeline.cli.app import main
from pipeline.output.store import result_folder
signal.signal(signal.SIGINT, signal.default_int_handler)
def pause(*_):
    print("writing", flush=True)
    time.sleep(120)
result_folder.render_report = pause
main()
"""


@pytest.mark.parametrize(("sent", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_signal_while_writing_costs_no_earlier_result(cli, tmp_path, sent, code):
    words = "run", CONFIGS / "hopper_flange.yaml", "--out", tmp_path, "--no-figures"
    cli(*words)
    before = content(tmp_path)
    with python("-c", PAUSING_RUN, *words, "--set", "title=second") as process:
        assert process.stdout.readline() == "writing\n"
        process.send_signal(getattr(signal, sent))
        assert "Traceback" not in process.communicate()[1]
    assert (process.returncode, content(tmp_path)) == (code, before)
    cli(*words, "--set", "title=third")
    assert "third" in content(tmp_path)["report.html"]


def test_a_full_disk_costs_no_earlier_result(cli, tmp_path, monkeypatch):
    words = "run", CONFIGS / "hopper_flange.yaml", "--out", tmp_path, "--no-figures"
    cli(*words)
    before = content(tmp_path)

    def half_written(path, text, **_):
        path.write_bytes(text[:10].encode())
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_text", half_written)
    done = cli(*words, "--set", "title=second")
    assert done.exit_code == 1 and "No space left" in done.stderr
    assert content(tmp_path) == before
    assert not (tmp_path / ".bondline" / "staging").exists()


WRITER = """
import sys, time
from pathlib import Path
from pipeline.output.store.replacing import replacing_results
folder, name = Path(sys.argv[1]), sys.argv[2]
print("ready", flush=True)
sys.stdin.readline()
for _ in range(20):
    with replacing_results(folder) as staging:
        for file in ("summary.json", "both.csv", name):
            (staging / file).write_text(name)
            time.sleep(0.002)
"""


def test_two_runs_into_one_folder_do_not_mix(tmp_path):
    store(tmp_path, {"summary.json": "a", "both.csv": "a", "a": "a"})
    writers = [python("-c", WRITER, tmp_path, name, stdin=-1) for name in "ab"]
    assert [writer.stdout.readline() for writer in writers] == ["ready\n"] * 2
    for writer in writers:
        print(file=writer.stdin, flush=True)
    running = True
    while running:
        running = any(writer.poll() is None for writer in writers)
        with reading_results(tmp_path):
            found = content(tmp_path)
        assert found == dict.fromkeys(
            ["summary.json", "both.csv", *found["both.csv"]], found["both.csv"]
        )
    assert [writer.communicate()[1] for writer in writers] == ["", ""]


def test_only_our_own_unchanged_files_are_deleted(tmp_path):
    store(tmp_path, OLD | {"design.yaml": "old", "edited.csv": "old"})
    theirs = {"notes.txt": "mine", "fields/mine.vtu": "mine", "edited.csv": "with my notes"}
    for name, text in theirs.items():
        (tmp_path / name).write_text(text)
    store(tmp_path, NEW, inputs=[tmp_path / "design.yaml"])
    assert content(tmp_path) == NEW | theirs | {"design.yaml": "old"}
    store(tmp_path, {"summary.json": "last", "design.yaml": "last"})
    assert content(tmp_path) == theirs | {"summary.json": "last", "design.yaml": "last"}


def flange(folder, config=CONFIGS / "hopper_flange.yaml", **overrides):
    return pipeline.run(config, out=folder, figures=False, overrides=overrides)


@pytest.mark.parametrize("copied", [False, True])
def test_nothing_that_was_edited_is_lost_even_in_a_copy_without_the_hidden_part(tmp_path, copied):
    pipeline.run(cantilever(), out=tmp_path, figures=False)
    if copied:
        shutil.rmtree(tmp_path / ".bondline")
    for name in ("summary.json", "checks.csv", "frame.csv"):
        with (tmp_path / name).open("a") as stream:
            stream.write("\n")
    before = content(tmp_path)
    assert "kept-1, as you may have edited them: checks.csv, summary.json" in "".join(
        flange(tmp_path).warnings
    )
    after = content(tmp_path)
    assert after["frame.csv"] == before["frame.csv"] and "fields/only.vtu" not in after
    assert content(tmp_path / "kept-1") == {n: before[n] for n in ("checks.csv", "summary.json")}
    shutil.rmtree(tmp_path / ".bondline")
    assert not flange(tmp_path, title="again").warnings
    assert content(tmp_path).keys() == after.keys()


def test_a_stored_folder_without_hashes_is_kept_whole(tmp_path):
    shutil.copytree(STORED, tmp_path / "out")
    flange(tmp_path / "out")
    assert content(tmp_path / "out" / "kept-1") == content(STORED)


@pytest.mark.parametrize("edit", ["", "# My notes.\n"])
def test_a_resolved_config_that_is_the_input_stays(tmp_path, edit):
    flange(tmp_path)
    config = tmp_path / "config.resolved.yaml"
    config.write_text(text := edit + config.read_text())
    for title in ("second", "third"):
        (warning,) = flange(tmp_path, config, title=title).warnings
        assert "This run's is config.resolved.2.yaml" in warning
        assert config.read_text() == text
        assert Run.read(tmp_path).inputs["title"] == title
    flange(tmp_path, title="last")
    assert (text in content(tmp_path).values()) == bool(edit)


@pytest.mark.parametrize("command", [["run"], ["sweep", "--vary", "force=1,2"]])
def test_a_file_in_the_way_is_noticed_before_solving(cli, tmp_path, monkeypatch, command):
    monkeypatch.setattr(Job, "solve", lambda _: pytest.fail("It was solved."))
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "results" / "hopper_flange"
    folder.mkdir(parents=True)
    (folder / "report.html").write_text("mine")
    done = cli(*command, CONFIGS / "hopper_flange.yaml")
    assert done.exit_code == 2 and "'report.html' that no earlier run wrote" in done.stderr
    with pytest.raises(InputError, match=r"report\.html"):
        flange(folder)
    assert content(folder) == {"report.html": "mine"}


def test_a_file_in_the_way_of_a_kinds_own_costs_neither_it_nor_the_solution(tmp_path):
    theirs = {"frame.csv": "mine", "fields": "mine too"}
    for name, text in theirs.items():
        (tmp_path / name).write_text(text)
    pipeline.run(cantilever(), out=tmp_path, figures=False)
    assert theirs.items() < content(tmp_path).items() and (tmp_path / "frame.2.csv").is_file()
    assert pipeline.load(tmp_path).meshes["only"].n_cells


def test_every_new_file_is_on_the_disk_before_an_earlier_one_leaves(tmp_path, monkeypatch):
    store(tmp_path, OLD)
    synced = set()

    def sync(descriptor):
        if content(tmp_path) == OLD:
            synced.add(os.fstat(descriptor).st_ino)

    monkeypatch.setattr(os, "fsync", sync)
    store(tmp_path, NEW)
    assert {(tmp_path / name).stat().st_ino for name in NEW} <= synced


def test_a_foreign_file_is_not_overwritten(tmp_path):
    (tmp_path / "both.csv").write_text("mine")
    with pytest.raises(InputError, match=r"both\.csv"):
        store(tmp_path, NEW)
    assert content(tmp_path) == {"both.csv": "mine"}


def test_a_summary_cannot_claim_files_outside_its_folder(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "mine.txt").write_text("mine")
    claimed = {"provenance": {"files": ["summary.json", "../mine.txt", str(tmp_path / "mine.txt")]}}
    (tmp_path / "out" / "summary.json").write_text(json.dumps(claimed))
    store(tmp_path / "out", NEW)
    assert (tmp_path / "mine.txt").read_text() == "mine"


def test_an_unusable_folder_is_refused_before_the_config_is_read(cli, tmp_path):
    (tmp_path / "file").touch()
    done = cli("run", tmp_path / "absent.yaml", "--out", tmp_path / "file" / "out")
    assert done.exit_code == 2 and "Choose another --out" in done.stderr


def test_a_stored_result_of_format_1_loads():
    stored = pipeline.load(STORED)
    assert (stored["format"], stored["kind"], stored.passed) == (1, "body", True)
    mesh = stored.meshes["only"]
    tip = mesh["displacement"][mesh.points[:, 0].argmax()]
    assert tip[2] == pytest.approx(-100 * 1000**3 / (3 * 210000 * 20 * 40**3 / 12), rel=2e-3)
    again = pipeline.run(STORED / "config.resolved.yaml")
    assert again.checks[0]["demand"] == pytest.approx(stored.checks[0]["demand"])


def test_a_newer_or_broken_result_is_refused(tmp_path):
    for text, words in (('{"format": 2}', "Upgrade"), ("[1", "not the summary")):
        (tmp_path / "summary.json").write_text(text)
        with pytest.raises(InputError, match=words):
            pipeline.load(tmp_path)


def test_meshes_need_a_folder(tmp_path):
    with pytest.raises(InputError, match="out"):
        _ = pipeline.run(cantilever()).meshes
    mesh = pipeline.run(cantilever(), out=tmp_path, figures=False).meshes["only"]
    assert np.allclose(mesh["section_height"], [0, 0, 40])
