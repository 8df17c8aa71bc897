"""A body's Nastran deck, solved as a model, against the body's own solution."""

import numpy as np
import pytest

from pipeline.analyses.body.models.explicit.jointed import JointedBody
from pipeline.analyses.body.models.meshed import build_model
from pipeline.analyses.job import open_job
from pipeline.output.nastran.export import export_to_nastran
from tests.support.decks import imported, solved
from tests.support.mesh_files import ROOT

ENDS, LEVELS = [0, 1000], [0, 500]
LOADS = {
    "weight": {"acceleration": [0.3, 0.5, -1]},
    "some": {"acceleration": [0, 1, 0], "masses": ["seat", "lining"]},
    "push": {
        "forces": [{"x": 0, "y": 0, "z": 500, "force": [5000, 0, 0]}],
        "line_loads": [{"over": "rail", "force": [0, 0.2, -1]}],
    },
    "wind": {"pressure": 0.002},
    "lift": {"displacements": [{"x": 1000, "y": 0, "z": 500, "uy": 3}]},
    "hot": {"temperature": {"wall": 30}},
}


def wall(**changes):
    ply = {"young": [30e3, 8e3], "poisson": 0.3, "shear": [3e3] * 3, "expansion": [1e-5, 4e-5]}
    return {
        "kind": "body",
        "title": "Wand, $1 \n ENDDATA",
        "model": "explicit",
        "materials": {
            "steel": {"young": 210e3, "poisson": 0.3, "density": 7850, "yield_stress": 345},
            "ply": {"orthotropic": ply, "density": 1600},
            "foam": {"young": 100, "shear": 28, "density": 110},
            "glue": {"shear": 1.0, "poisson": 0.49},
        },
        "sections": {
            "box": {"shape": "tube", "height": 40, "width": 60, "thickness": 3},
            "round": {
                "shape": "tube",
                "height": 50,
                "width": 40,
                "thickness": 3,
                "corner_radius": 6,
            },
        },
        "frame": {"material": "steel"},
        "members": {
            "rail": {"section": "box", "x": "0..1000", "y": 0, "z": LEVELS, "offset": [0, 5, 0]},
            "post": {
                "section": "round",
                "x": ENDS,
                "y": 0,
                "z": "0..500",
                "end_springs": {"ry": 1e7},
            },
        },
        "faces": {"material": "ply", "thickness": 2, "angle": 30},
        "core": {"material": "foam", "thickness": 15},
        "joint": {"adhesive": "glue", "width": 30, "gap": [2, 5], "pitch": 70},
        "panels": {"wall": {"x": "0..1000", "y": 0, "z": "0..500"}},
        "supports": {
            "foot": {"x": ENDS, "y": 0, "z": 0, "hold": ["ux", "uy", "uz"]},
            "head": {"x": ENDS, "y": 0, "z": 500, "springs": {"uy": 500}},
        },
        "masses": {
            "seat": {"mass": 80, "over": "rail", "height": 200},
            "cable": {"mass": 20, "over": "post"},
            "lining": {"mass": 30, "over": "wall"},
        },
        "loads": LOADS,
        "cases": {name: {"mode": "static", "loads": {name: 1}} for name in LOADS},
        "mesh": {"size": 31.25},
    } | changes


def test_the_deck_gives_the_bodys_displacements_and_screw_forces(tmp_path):
    job = open_job(wall())
    exported, body = export_to_nastran(job), JointedBody(build_model(job.subject))
    own, screws = body.solve(job.subject.panels), exported.tables["bushes"]
    cases = solved(tmp_path, exported.documents["body.bdf"], at=[(500, 5, 500)]).values["cases"]
    expected = np.concatenate([line.screws[..., :3] for line in own.forces], axis=1)
    assert list(cases) == list(LOADS)
    assert len(screws) == expected.shape[1] > 30
    middle = np.linalg.norm(body.points - [500, 5, 500], axis=1).argmin()
    for index, case in enumerate(cases.values()):
        found = [np.linalg.norm(case["springs"][f"CBUSH {row['bush']}"][:3]) for row in screws]
        sizes = np.linalg.norm(expected[index], axis=1)
        assert found == pytest.approx(sizes, abs=0.02 * sizes.max())
        moved = own.response.displacements[index, middle, :3]
        assert case["probes"]["p0"]["displacement"] == pytest.approx(
            moved, abs=0.02 * np.abs(moved).max()
        )


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("shape", ["channel", "angle", "z", "i", "hat"])
def test_an_open_section_keeps_its_hand(tmp_path, shape, mirrored):
    section = {"shape": shape, "height": 80, "width": 40, "thickness": 4, "mirrored": mirrored}
    bar = wall(
        sections={"open": section | ({"flange": 15} if shape == "hat" else {})},
        members={"bar": {"section": "open", "x": "0..1000", "y": 0, "z": 0}},
        supports={"root": {"x": 0, "y": 0, "z": 0, "hold": ["ux", "uy", "uz", "rx", "ry", "rz"]}},
        panels={},
        masses={},
        loads={"weight": LOADS["weight"]},
        cases={"weight": {"mode": "static", "loads": {"weight": 1}}},
    )
    (text,) = export_to_nastran(open_job(bar)).documents.values()
    members = (
        open_job(config).subject.members[0]
        for config in (bar, imported(tmp_path, text, kind="body")[0])
    )
    first, second = (
        np.unique((member.stock.outline @ member.axes[0, 1:]).round(6) + 0.0, axis=0)
        for member in members
    )
    np.testing.assert_allclose(second, first, atol=1e-5)


def test_only_a_body_is_exported(cli, tmp_path):
    done = cli("export", ROOT / "configs/panel.yaml", "--to", "nastran", "--out", tmp_path / "deck")
    assert done.exit_code == 2
    assert "only a body" in done.stderr


def test_a_panel_comes_back_with_its_side_its_hole_and_the_post_behind_it(tmp_path):
    body = wall(
        masses={},
        loads={"wind": LOADS["wind"]},
        cases={"wind": {"mode": "static", "loads": {"wind": 1}}},
    )
    body["members"]["post"] = {"section": "box", "x": [0, 400, 1000], "y": 0, "z": "0..500"}
    hole = {"x": "600..800", "z": "200..300"}
    body["panels"]["wall"] |= {"joined_to": "post", "inside": True, "cutouts": hole}
    (text,) = export_to_nastran(open_job(body)).documents.values()
    back = open_job(imported(tmp_path, text, kind="body")[0])
    (first,), (second,) = open_job(body).subject.panels, back.subject.panels
    assert (second.outward, len(second.lines)) == (first.outward, len(first.lines)) == (-1, 5)
    assert second.shape.polygon.area == pytest.approx(480_000)
    assert back.config.loads["wind"].pressure == pytest.approx(0.002)
