"""Pictures and the window: `view`, `check --draw`, and what they are drawn from."""

import json

import numpy as np
import pytest
from matplotlib.image import imread

import pipeline
from pipeline.analyses.job import open_job
from pipeline.mesh.shapes import SHAPES
from pipeline.output.figures.governing import cases_to_show
from pipeline.output.figures.scene import cells_behind
from pipeline.output.figures.surface import surface_of
from pipeline.output.files.formats import yaml_text
from pipeline.output.report import web_view
from pipeline.results import FieldSet
from tests.support.bodies import CONFIGS, cantilever, solved, two_bay_wall
from tests.support.programs import program, python

TWO_CASES = {
    "parked": {"mode": "static", "loads": {"push": 0.1}},
    "service": {"mode": "fatigue", "alternating": {"push": 1}},
}
USING_THE_WINDOW = """
import json, sys
import numpy as np
from pipeline.output.figures.governing import Spot
from pathlib import Path
from pipeline.output.viewer.viewing import choose, open_fields
from pipeline.output.viewer.window import Window
sets, _ = open_fields(Path(sys.argv[1]))
spot = Spot("Governing", np.array([1500.0, 0, 250]), "service")
window = Window(sets, choose(sets, None, None, 0.0, None, spot))
plotter, found = window.plotter, {}
plotter.show(interactive_update=True, auto_close=False)
events, pictures = plotter.iren.interactor, [plotter.screenshot().tobytes()]
ring = lambda: np.argwhere((plotter.screenshot() == (214, 0, 154)).all(axis=-1)[150:])
found["ring"] = (ring().mean(axis=0) + (150, 0)).tolist()
plotter.renderer.SetWorldPoint(*spot.point, 1)
plotter.renderer.WorldToDisplay()
x, y, _ = plotter.renderer.GetDisplayPoint()
found["spot"] = [plotter.window_size[1] - y, x]
events.SetEventPosition(500, 400)
events.RightButtonPressEvent()
events.RightButtonReleaseEvent()
found["picked"] = window.picked
for key in ("Right", "Down", "m", "c"):
    events.SetKeySym(key)
    events.KeyPressEvent()
    pictures.append(plotter.screenshot().tobytes())
window.slider.SetValue(window.slider.GetMaximumValue())
plotter.slider_widgets[0].InvokeEvent("EndInteractionEvent")
choice = window.choice
found["ring in another case"] = len(ring())
found |= {"case": choice.case, "field": choice.field, "scale": choice.scale}
found |= {"pictures": len(set(pictures)), "right": window.actors[0].GetBounds()[1]}
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def wall(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wall")
    return pipeline.run(two_bay_wall(cases=TWO_CASES), out=folder, figures=False)


def coloured_share(file):
    return (np.ptp(imread(file)[..., :3], axis=-1) > 0.2).mean()


@pytest.fixture
def without_opengl(tmp_path, monkeypatch):
    """The renderer's process then dies as VTK's does: at once, and without an exception."""
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken" / "pyvista.py").write_text("import os\nos._exit(139)\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "broken"))


def test_the_window_answers_keys_slider_and_clicks(wall):
    before = (program("xvfb-run"), "-a", "-s", "-screen 0 1400x900x24")
    output, errors = python("-c", USING_THE_WINDOW, wall.folder, before=before).communicate()
    assert output, errors
    found = json.loads(output.splitlines()[-1])
    rows = [row for row in wall.results["joints"] if row["load_case"] == "service"]
    worst = max(row["utilisation"] for row in rows if row["panel"] == "wall/A-B")
    assert found["picked"].startswith(f"wall/A-B, utilisation: {worst:.4g} at")
    assert (found["case"], found["field"], found["pictures"]) == ("parked", "displacement", 5)
    assert found["ring"] == pytest.approx(found["spot"], abs=2)
    assert found["ring in another case"] == 0
    assert found["scale"] > 1 and found["right"] < 1500


def test_a_screenshot_needs_no_screen(cli, wall, tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    file = tmp_path / "new folder" / "вид.png"
    choice = "--case", "parked", "--field", "displacement.x", "--scale", 100, "--clip", "x<1.2 m"
    assert cli("view", wall.folder, "--screenshot", file, *choice).exit_code == 0
    assert coloured_share(file) > 0.2
    done = cli("view", wall.folder)
    assert done.exit_code == 2 and "--screenshot" in done.stderr


def test_without_opengl_a_run_ends_with_its_numbers_and_figures(tmp_path, without_opengl):
    outcome = pipeline.run(two_bay_wall(), out=tmp_path / "out")
    assert outcome.results["joints"] and not any("drawn" in each for each in outcome.warnings)
    for name in ("utilisation_service", "deformed_service"):
        assert coloured_share(tmp_path / "out" / "figures" / f"{name}.png") > 0.2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--case", "servise"], "Did you mean 'service'?"),
        (["--field", "utilization"], "Did you mean 'utilisation'?"),
        (["--clip", "left"], "not a plane"),
        (["--clip", "x>9000"], "nothing lies"),
        (["--scale", "nan"], "finite"),
        (["--screenshot", "picture.doc"], ".png"),
    ],
)
def test_a_wrong_choice_is_named(cli, wall, words, message):
    done = cli("view", wall.folder, *words)
    assert done.exit_code == 2 and message in done.stderr


def test_every_screw_is_a_point_and_a_rows_worst_is_its_check(wall):
    screws = wall.meshes["service screws"]
    assert screws.n_points == wall.results["screw_count"]
    names = wall["provenance"]["field_notes"]["service screws"]["labels"]["screw_row"]
    checks = {c["place"]: c["utilisation"] for c in wall.checks if c["name"] == "screw_fatigue"}
    worst = [screws["utilisation"][screws["screw_row"] == n].max() for n in range(len(names))]
    assert worst == pytest.approx([checks[name] for name in names])
    bottom = screws.points[screws["screw_row"] == names.index("wall/A-B bottom")]
    assert np.allclose(np.diff(bottom, axis=0), [25, 0, 0]) and bottom[0, 2] > 20


def test_explicit_screws_have_their_own_utilisations():
    result = solved(two_bay_wall(), "model=explicit")
    shown = result.fields["service screws"].cell_data["utilisation"]
    assert list(shown) == [row["utilisation"] for row in result.tables["screws"]]


@pytest.mark.parametrize(
    ("setting", "sizes"),
    [
        ("title=upright", [1000, 20, 40]),
        ("members.arm.up=[0, 1, 0]", [1000, 40, 20]),
        ("sections.bar={shape: pipe, diameter: 30, thickness: 2}", [1000, 30, 30]),
        ("sections.bar={shape: tube, height: 100, width: 60, thickness: 4}", [1000, 60, 100]),
    ],
)
def test_a_beam_is_drawn_with_its_section(setting, sizes):
    surface = surface_of(solved(cantilever(), setting).fields["only"])
    assert np.ptp(surface.points, axis=0) == pytest.approx(sizes)


def area_of(surface):
    corners = [surface.points[corners] for corners, _ in surface.shapes.values()]
    crossed = [np.cross(each[:, 2] - each[:, 0], each[:, -1] - each[:, 1]) for each in corners]
    return np.linalg.norm(np.vstack(crossed), axis=1).sum() / 2


@pytest.mark.parametrize("cell_type", ["hexahedron", "hexahedron20"])
def test_only_outer_faces_are_drawn_and_clipping_closes_the_cut(cell_type):
    cube = np.array(SHAPES[cell_type].corners, dtype=float)
    if cell_type == "hexahedron20":
        cube = np.vstack([cube, cube[np.array(SHAPES[cell_type].edges)].mean(axis=1)])
    points, cells = np.unique(np.vstack([cube, cube + np.eye(3)[0]]), axis=0, return_inverse=True)
    fields = FieldSet(points, [(cell_type, cells.reshape(2, -1))])
    assert area_of(surface_of(fields)) == pytest.approx(10)
    half = cells_behind(fields, np.eye(3)[0], np.eye(3)[0])
    assert area_of(surface_of(fields, half)) == pytest.approx(6)


def test_what_does_not_fit_in_the_page_is_named(monkeypatch):
    every = solved(two_bay_wall(cases=TWO_CASES)).fields
    fields = {name: own for name, own in every.items() if not name.endswith("joints")}
    first = web_view.web_view({name: fields[name] for name in ("parked", "parked screws")})
    monkeypatch.setattr(web_view, "BYTE_LIMIT", sum(len(a[1]) for a in first["arrays"]) * 3 // 4)
    view = web_view.web_view(fields)
    assert (view["left_out"], view["arrays"]) == (["service"], first["arrays"])
    worst_first = web_view.web_view(fields, ["service screws", "service"])
    assert (worst_first["left_out"], worst_first["first"]) == (["parked"], "service")


def test_a_sum_over_cases_is_shown_in_the_worst_case_of_its_place():
    stored = [
        ("edge", "all"),
        ("post", "bump"),
        ("edge", "road"),
        ("edge", "bump"),
        ("weld", "all"),
    ]
    checks = [{"place": place, "load_case": case} for place, case in stored]
    assert cases_to_show(checks, ["bump", "road"]) == ["road", "bump", "road", "bump", "bump"]


def test_check_draws_a_body_before_solving(cli, tmp_path, without_opengl):
    support, force = open_job(cantilever()).preview().figures[0].marks
    assert support.label == "root: ux, uy, uz, rx, ry, rz" and not support.points.any()
    assert (force.points.tolist(), force.vectors.tolist()) == ([[1000, 0, 0]], [[0, 0, -100]])
    (tmp_path / "wall.yaml").write_text(yaml_text(two_bay_wall()))
    assert cli("check", tmp_path / "wall.yaml", "--draw", tmp_path / "wall.png").exit_code == 0
    assert coloured_share(tmp_path / "wall.png") > 0.01
    done = cli("check", CONFIGS / "hopper_flange.yaml", "--draw", tmp_path / "flange.png")
    assert done.exit_code == 2 and "--draw" in done.stderr


def test_a_models_pressure_is_drawn_the_way_it_pushes():
    preview = open_job(CONFIGS / "floor_bay.yaml").preview()
    (pressure,) = (marks for marks in preview.figures[0].marks if "MPa" in marks.label)
    assert pressure.vectors.sum(axis=0) == pytest.approx([0, 0, -0.005 * 1500 * 500])
