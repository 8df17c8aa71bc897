"""`sweep`, in this process, from the shell, and on a real scheduler that loses a worker."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import pytest

import pipeline
from pipeline.analyses import job as jobs
from pipeline.analyses.job import Job
from pipeline.errors import InputError
from pipeline.progress import listening
from pipeline.results import NotChecked
from pipeline.studies.sweep.grid import read_axes

ROOT = Path(__file__).parents[2]
PANEL = ROOT / "configs" / "panel.yaml"
FLANGE = ROOT / "configs" / "hopper_flange.yaml"


@pytest.fixture
def sweep(cli, tmp_path):
    def sweep(*words, config=PANEL):
        done = cli("sweep", config, *words, "--workers", 1, "--out", tmp_path, "--json")
        return done, json.loads(done.stdout or "{}").get("results")

    return sweep


def test_each_row_of_a_grid_equals_a_run_of_its_own(sweep, tmp_path):
    done, results = sweep("--vary", "joint.pitch=50,null,25", "--vary", "joint.gap=0.1 cm,0.3 cm")
    assert done.exit_code == 0
    rows = results["cases"]
    assert [row["joint.pitch"] for row in rows] == [50, 50, "null", "null", 25, 25]
    alone = pipeline.run(PANEL, overrides={"joint.pitch": None, "joint.gap": 3})
    assert rows[3]["equivalent_modulus"] == pytest.approx(alone.results["equivalent_modulus"])
    assert rows[4]["equivalent_modulus"] == pytest.approx(
        pipeline.run(PANEL, overrides={"joint.pitch": 25, "joint.gap": 1}).results[
            "equivalent_modulus"
        ]
    )
    assert len((tmp_path / "sweep.csv").read_text().splitlines()) == 7
    assert len(list((tmp_path / "figures").iterdir())) == 2


def test_a_failing_check_gives_its_name_and_exit_3(sweep):
    done, results = sweep("--vary", "force=1,1e8", "--no-figures", config=FLANGE)
    alone = pipeline.run(FLANGE, overrides={"force": 1e8}).checks[0]
    assert done.exit_code == 3
    assert [row["verdict"] for row in results["cases"]] == ["pass", "fail"]
    assert results["cases"][1]["governing_check"] == alone["name"]
    assert results["cases"][1]["utilisation"] == alone["utilisation"]


def test_warnings_and_what_was_not_checked_reach_the_sweep_and_its_resumption(sweep, monkeypatch):
    review, solve = jobs._review, Job.solve

    def leaving_out(job):
        subjects = ["rust", "creep"] if job.config.force > 1 else ["rust"]
        return replace(solve(job), not_checked=[NotChecked(s, "Why.", "How.") for s in subjects])

    monkeypatch.setattr(jobs, "_review", lambda *a: replace(review(*a), idle=(("force",),)))
    monkeypatch.setattr(Job, "solve", leaving_out)
    for resumed in (0, 2):
        done, results = sweep("--vary", "force=1,2", "--no-figures", config=FLANGE)
        summary = json.loads(done.stdout)
        assert results["resumed_cases"] == resumed
        assert [each["subject"] for each in summary["not_checked"]] == ["rust", "creep (case 2)"]
        assert "Every case: The value set for force reaches nothing" in done.stderr


def test_a_bad_case_is_a_row_and_a_second_sweep_solves_only_what_is_new(sweep):
    done, results = sweep("--vary", "joint.gap=1,-1", "--no-figures")
    assert done.exit_code == 1
    assert not json.loads(done.stdout)["passed"]
    assert results["cases"][1]["verdict"] == "error"
    assert results["cases"][1]["error"].startswith("--vary: joint.gap: must be")
    assert sweep("--vary", "joint.gap=1,2", "--no-figures")[1]["resumed_cases"] == 1
    changed = sweep("--vary", "joint.gap=1,2", "--no-figures", "--set", "joint.width=20")
    assert changed[1]["resumed_cases"] == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "--vary: is missing"),
        (["--vary", "joint.pich=1,2"], "Did you mean 'pitch'"),
        (["--vary", "joint.gap"], "is not KEY=A,B,C"),
        (["--vary", "joint.gap=1,,2"], "empty value"),
        (["--vary", "joint.gap=1,5, 2,25"], "decimal commas"),
        (["--vary", "joint.gap=1,5,2,5"], "a value twice"),
        (["--vary", "joint.gap=1", "--vary", "joint.gap=2"], "would overwrite"),
        (["--vary", "joint.gap=1", "--scheduler", "tcp://127.0.0.1:1"], "one of the two"),
    ],
)
def test_a_mistake_in_the_command_is_refused(sweep, words, message):
    done, _ = sweep(*words)
    assert done.exit_code == 2
    assert message in done.stderr


def test_values_may_be_lists_and_a_grid_has_a_limit():
    (axis,) = read_axes(["size=[1500, 500],[900,600],{a: 'x,y'}"])
    assert [choice.value for choice in axis.choices] == [[1500, 500], [900, 600], {"a": "x,y"}]
    with pytest.raises(InputError, match="100,000 cases, more than the limit of 10,000"):
        read_axes([f"{key}=0,1,2,3,4,5,6,7,8,9" for key in "abcde"])


def test_a_scheduler_that_does_not_answer_is_bad_input(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("pipeline.studies.running.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        done = cli("sweep", PANEL, "--vary=joint.gap=1", "--scheduler", address, "--out", tmp_path)
    assert done.exit_code == 2
    assert "no Dask scheduler answers" in done.stderr


def test_local_workers_run_quietly_from_the_shell(tmp_path):
    words = ["sweep", PANEL, "--vary", "joint.gap=1,2", "--out", tmp_path, "--json", "--no-figures"]
    done = subprocess.run(
        [sys.executable, "-m", "pipeline", *words], cwd=ROOT, capture_output=True, timeout=300
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert [row["verdict"] for row in json.loads(done.stdout)["results"]["cases"]] == ["done"] * 2


def test_a_cluster_that_loses_a_worker_gives_the_table_of_a_serial_run(tmp_path):
    from distributed import Client, LocalCluster

    from pipeline.inputs.documents.document import read_document
    from pipeline.studies.running.cases import Workers
    from pipeline.studies.sweep.study import sweep

    document = read_document(PANEL)
    axes = read_axes(["joint.pitch=25,50,75,100", "joint.gap=1,2,4,6"])
    with ExitStack() as stack:
        local = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
        cluster = stack.enter_context(
            LocalCluster(
                n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=local
            )
        )
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--nthreads=1", "--host=127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address=127.0.0.1:0", f"--local-directory={tmp_path}"]
        workers = [subprocess.Popen(command, cwd=ROOT) for _ in range(2)]
        for worker in workers:
            stack.callback(worker.wait)
            stack.callback(worker.kill)
        client = stack.enter_context(Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=200)
        busy_when_killed = []

        def kill_one(task, done, _total):
            if (task, done) == ("Solving cases", 2):
                busy_when_killed.extend(map(bool, client.processing().values()))
                workers[0].kill()

        with listening(kill_one):
            spread = sweep(document, axes, Workers(scheduler=address))
        assert busy_when_killed == [True, True]
        assert [worker.poll() is None for worker in workers] == [False, True]

    serial = sweep(document, axes, Workers(1))
    assert spread.failures == 0
    for found, expected in zip(
        *(one.result.tables["sweep"] for one in (spread, serial)), strict=True
    ):
        numbers = {key: value for key, value in expected.items() if isinstance(value, float)}
        assert found == expected | {key: pytest.approx(numbers[key], rel=1e-10) for key in numbers}


def test_a_case_in_which_the_solver_gave_up_is_an_error_and_is_tried_again(sweep, monkeypatch):
    solve = Job.solve
    monkeypatch.setattr(Job, "solve", lambda job: replace(solve(job), solved=job.config.force < 2))
    for resumed in (0, 1):
        done, results = sweep("--vary", "force=1,2", "--no-figures", config=FLANGE)
        assert (done.exit_code, results["resumed_cases"]) == (1, resumed)
        assert [row["verdict"] for row in results["cases"]] == ["pass", "error"]
