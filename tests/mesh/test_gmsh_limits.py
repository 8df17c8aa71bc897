"""Whatever a script asks for, and whatever else uses gmsh, meshing ends promptly and clearly."""

import re
import signal
import time

import numpy as np
import psutil
import pytest

import pipeline
from pipeline.errors import InputError
from pipeline.mesh.gmsh import session
from pipeline.mesh.gmsh.session import gmsh_session
from tests.support.mesh_files import (
    PINNED,
    TETRAHEDRAL_BAR,
    extent,
    model,
    read,
    saved_by_gmsh,
    write,
)
from tests.support.programs import python

CUBE = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 60, 60, 60};'
SQUARE = 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 60, 60};'
DIVIDED = "Transfinite Curve{:} = %d; Transfinite Surface{:}; Recombine Surface{:};"
BRICKS = CUBE + DIVIDED + "Transfinite Volume{1};"
FIELD = 'Field[1] = MathEval; Field[1].F = "%g"; Background Field = 1;'
TRIANGLES = 60**2 / (3**0.5 / 4)  # Equilateral, with sides of 1.
ENDLESS = CUBE + "For i In {1:1e9}\n For j In {1:1e9}\n x = j;\n EndFor\n EndFor"


@pytest.mark.parametrize(
    ("script", "count"),
    [
        (BRICKS % 301, 300**3),
        (BRICKS % 301 + "Mesh 3;", 300**3),
        (BRICKS % 11 + "Mesh 3;" + "RefineMesh;" * 4, 160**3),
        (SQUARE + DIVIDED % 201 + "Extrude{0,0,9}{Surface{1}; Layers{200}; Recombine;}", 200**3),
        (SQUARE + DIVIDED % 3001, 3000**2),
        (CUBE + FIELD % 0.3, 4.6 * 200**3),
        (SQUARE + FIELD % 0.02, TRIANGLES / 0.02**2),
        (SQUARE + FIELD % 0.02 + "Mesh.MeshSizeExtendFromBoundary = 0;", TRIANGLES / 0.02**2),
        (SQUARE + "MeshSize{:} = 0.02;", TRIANGLES / 0.02**2),
    ],
    ids=[
        "bricks",
        "meshed",
        "refined",
        "layers",
        "quads",
        "solid",
        "field",
        "field only",
        "points",
    ],
)
def test_a_scripts_own_divisions_are_held_to_the_limit_before_meshing(tmp_path, script, count):
    with pytest.raises(InputError, match="beyond the limit of 2,000,000") as refusal:
        read(write(tmp_path, "part.geo", script))
    told = re.search(r"about ([\d,]+)", str(refusal.value))[1]
    assert int(told.replace(",", "")) < 1.1 * count


def test_trials_leave_no_trace_in_a_mesh_that_is_within_the_limit(tmp_path):
    slender = BRICKS % 3 + "Transfinite Curve{9:12} = 401;" + FIELD % 0.01
    assert len(read(write(tmp_path, "a.geo", slender), order=1).cells["hexahedron"]) == 1600
    # This field remembers the first mesh of its curves.
    spreading = (
        SQUARE
        + """MeshSize{1} = 1; MeshSize{2:4} = 6; Mesh.MeshSizeExtendFromBoundary = 0;
    Field[1] = Extend; Field[1].CurvesList = {1:4}; Field[1].DistMax = 30; Field[1].SizeMax = 9;
    Background Field = 1;"""
    )
    by_gmsh = read(saved_by_gmsh(tmp_path, spreading, "c.msh"))
    assert len(read(tmp_path / "source.geo", order=1).points) == len(by_gmsh.points)
    refined = BRICKS % 3 + "Mesh 3; RefineMesh;"
    assert len(read(write(tmp_path, "b.geo", refined), order=1).cells["hexahedron"]) == 64


def test_what_no_trial_foresees_is_stopped_at_a_limit_of_memory(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(session, "_BYTES_PER_CELL", 150)
        with pytest.raises(InputError, match=r"a\.geo: gmsh was stopped .* 0\.3 GB .* 2,000,000"):
            read(write(tmp_path, "a.geo", SQUARE + "x[] = {1:1e8}; " + ENDLESS[len(CUBE) :]))
    assert extent(read(write(tmp_path, "b.geo", TETRAHEDRAL_BAR)), "bar") == pytest.approx(16000)


def test_the_callers_own_gmsh_model_is_neither_meshed_nor_touched(tmp_path):
    def rectangle():
        with gmsh_session() as ours:
            ours.model.occ.addRectangle(0, 0, 0, 4, 2)
            ours.model.occ.synchronize()
            ours.model.mesh.setSizeCallback(lambda _dimension, _tag, x, *_: 0.2 + 0.1 * x)
            ours.model.mesh.generate(2)
            return ours.model.mesh.getNodes()[1]

    path = write(tmp_path, "bar.geo", TETRAHEDRAL_BAR.replace("Box(1)", "Box(newv)"))
    alone = rectangle(), read(path).points
    with gmsh_session() as gmsh:
        gmsh.model.occ.addBox(0, 30, 0, 100, 10, 10)
        gmsh.model.occ.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeFactor", 0.5)
        np.testing.assert_equal((rectangle(), read(path).points), alone)
        assert gmsh.isInitialized() and gmsh.model.getEntities(3) == [(3, 1)]
        assert gmsh.option.getNumber("Mesh.MeshSizeFactor") == 0.5
        assert not len(gmsh.model.mesh.getNodes()[0])


CALLER = """import pathlib, signal, sys
from tests.support.mesh_files import read
signal.signal(signal.SIGINT, signal.default_int_handler)
read(pathlib.Path(sys.argv[1]))
print("meshing", flush=True)
try: read(pathlib.Path(sys.argv[2]))
except KeyboardInterrupt: print(len(read(pathlib.Path(sys.argv[1])).cells) > 0)
"""


@pytest.mark.parametrize("sent", ["SIGINT", "SIGKILL"])
def test_a_signal_ends_an_endless_script_and_leaves_no_process(tmp_path, sent):
    files = write(tmp_path, "a.geo", TETRAHEDRAL_BAR), write(tmp_path, "b.geo", ENDLESS)
    with python("-c", CALLER, *files) as caller:
        assert caller.stdout.readline() == "meshing\n"
        (mesher,) = psutil.Process(caller.pid).children()
        idle = mesher.cpu_times().user
        while mesher.cpu_times().user < idle + 0.2:
            time.sleep(0.02)
        caller.send_signal(getattr(signal, sent))
        assert caller.communicate(timeout=60) == ("True\n" * (sent == "SIGINT"), "")
    alive = psutil.wait_procs([mesher], timeout=5)[1]
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)


STUCK_COMMAND = """import signal, sys
from pipeline.analyses import job
from pipeline.cli.app import main
from pipeline.mesh.gmsh.session import gmsh_session
signal.signal(signal.SIGINT, signal.default_int_handler)
def stuck(*_):
    with gmsh_session() as gmsh:
        print("meshing", flush=True)
        gmsh.merge(sys.argv[2])
job.open_job = stuck
main()
"""


def test_ctrl_c_ends_a_command_that_is_inside_a_library(tmp_path):
    with python("-c", STUCK_COMMAND, "run", write(tmp_path, "a.geo", ENDLESS + "\n")) as command:
        assert command.stdout.readline() == "meshing\n"
        command.send_signal(signal.SIGINT)
        assert command.communicate(timeout=60) == ("", "Interrupted.\n")
    assert command.returncode == 130


def test_a_step_files_loose_curves_are_left_out_unless_a_region_names_them(tmp_path):
    script = """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 100, 20, 8};
    Point(101) = {-30, 10, 4}; Point(102) = {130, 10, 4}; Line(101) = {101, 102};
    Circle(102) = {50, 10, 40, 15};"""
    step = saved_by_gmsh(tmp_path, script, "bar.step")
    keys = {"groups": {"root": {"x": 0}, "tip": {"x": 100}}, "supports": {"root": PINNED}}
    keys |= {"loads": [{"group": "tip", "force": [1600, 0, 0]}], "probes": {"middle": [50, 5, 2]}}

    def run(**regions):
        regions |= {"all": {"type": "solid"}}
        return pipeline.run(model(tmp_path, step, regions, {"size": 15, "refine": 1}, **keys))

    outcome = run()
    assert outcome.results["probes"]["middle"]["von_mises"] == pytest.approx(10, rel=0.01)
    (warning,) = (text for text in outcome.warnings if "edge of no face" in text)
    curves = re.findall(r"curve_\d+", warning)
    ignoring = run(**{name: {"type": "ignore"} for name in curves})
    assert len(curves) == 4 and warning not in ignoring.warnings
