"""Mistakes in a model are named, and doubtful models are warned of."""

import re

import pytest

import pipeline
from pipeline.analyses.job import open_job
from pipeline.errors import InputError
from pipeline.inputs.documents.document import read_document
from tests.support.mesh_files import (
    CLAMPED,
    HEXAHEDRAL_BAR,
    PINNED,
    PLY,
    ROOT,
    SHEET,
    TETRAHEDRAL_BAR,
    model,
)

SECOND_BOX = 'Box(2) = {200, 0, 0, 9, 9, 9}; Physical Volume("spare") = {2};'


@pytest.fixture
def bar(tmp_path):
    def config(changes, script=HEXAHEDRAL_BAR):
        keys = {"supports": {"root": PINNED}, "loads": [{"group": "tip", "force": [0, 0, -10]}]}
        document = read_document(model(tmp_path, script, {"bar": {"type": "solid"}}, **keys))
        for key, value in changes.items():
            document = document.with_value(key, value)
        return document.data

    return config


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"loads.0.group": "tipp"}, r"loads.0.group: .*no group named 'tipp'.*'tip'"),
        ({"regions.bar.material": "stele"}, "regions.bar.material: .*'steel'"),
        ({"regions.bar.type": "plane_stress"}, "needs surface elements.*holds volume"),
        ({"regions.all": {"type": "solid", "material": "steel"}}, "is in 'bar' too"),
        ({"supports": {"root": {"ux": 0}}}, "Not supported: 'bar'.*move along y"),
        ({"supports.root.rx": 1}, "imposes rx"),
        ({"supports.bottom": {"uz": 1}}, "contradicts"),
        ({"loads": []}, "nothing loads"),
        ({"loads.0": {"force": [1, 0, 0]}}, "has no place"),
        ({"loads.0": {"group": "bar", "pressure": 1}}, "nothing that a pressure can act on"),
        ({"loads.0": {"group": "top", "temperature": 9}}, "whole regions"),
        ({"loads.0": {"gravity": [0, 0, -1]}, "materials.steel.density": None}, "needs 'density'"),
        ({"loads.0": {"temperature": 9}, "materials.steel.expansion": None}, "needs 'expansion'"),
        ({"analysis": {"type": "modal"}, "materials.steel.density": None}, "needs 'density'"),
        ({"analysis": {"type": "modal", "large_displacement": True}}, "is linear"),
        ({"analysis": {"path": [{"supports": {"root": 2}}]}}, "path.0.supports.root"),
        ({"probes": {"a": [100, 0, 20]}}, r"probes.a: lies 12 mm outside.*\(100, 0, 8\)"),
        ({"groups": {"end": {"x": 0.1e4}}}, "no node lies there"),
        ({"points": {"tip": [1, 2, 3]}}, "group of this name already"),
        ({"points": {"p": [1, 2, 3]}, "loads.0.group": "p"}, "belongs to no element"),
        (
            {
                "groups": {"p": {"x": 100, "y": 0, "z": 0}},
                "loads.0": {"group": "p", "moment": [1, 0, 0]},
            },
            "no rotation",
        ),
        ({"springs": {"s": {"group": "tip", "rx": 5}}}, "springs.s.rx"),
        ({"links": [{"type": "rigid", "group": "tip", "to": "top"}]}, "nodes, not one"),
        ({"links": [{"type": "tie", "group": "tip", "to": "bar"}]}, "part of 'bar' already"),
        ({"materials.steel.hardening": [[0.1, 300]]}, "starts from 'yield_stress'"),
        (
            {"materials.steel.hardening": [[300, 0.1]], "materials.steel.yield_stress": 200},
            "must rise",
        ),
        ({"materials.steel.orthotropic": PLY["orthotropic"]}, "cannot go with"),
        ({"regions.bar.material": "ply", "materials.ply.orthotropic.shear": 5}, "all three"),
        (
            {"regions.bar.material": "ply", "materials.ply.orthotropic.poisson": [0.3, 0.3, 1.5]},
            "not stable",
        ),
        (
            {"regions.top": {"type": "shell", "material": "ply", "thickness": 1}},
            "regions.top.*direction",
        ),
        (
            {
                "regions.top": {"type": "shell", "material": "steel", "thickness": 1},
                "analysis.large_displacement": True,
            },
            "'top' is a shell",
        ),
    ],
)
def test_checking_names_the_mistake(bar, changes, said):
    with pytest.raises(InputError, match=said):
        open_job(bar(changes))


@pytest.mark.parametrize(
    "picked", [{}, {"groups": {"end": {"x": 100}}}], ids=["unmeshed", "meshed"]
)
@pytest.mark.parametrize(
    "changes",
    [
        {"loads.0.group": "tipp"},
        {"supports": {"rot": PINNED}},
        {"regions": {"barr": {"type": "solid", "material": "steel"}}},
        {"regions.bar.material": "stele"},
        {"regions.bar.type": "plane_stress"},
        {"regions.top": {"type": "solid", "material": "steel"}},
        {"points": {"tip": [1, 2, 3]}},
        {"points": {"pin": [100, 10, 4]}, "links": [{"type": "rigid", "group": "tip", "to": "pn"}]},
        {"links": [{"type": "tie", "group": "tip", "to": "top"}]},
        {"springs": {"s": {"group": "tap", "uz": 5}}},
        {"probes": {"a": {"point": [0, 0, 0], "region": "baar"}}},
        {"groups.far": {"x": 1000}},
        {"loads": []},
    ],
    ids=str,
)
def test_the_quick_review_names_a_mistake_as_the_full_one_does(bar, picked, changes):
    said = []
    for quickly in (True, False):
        with pytest.raises(InputError) as caught:
            open_job(bar(picked | changes), quickly=quickly)
        said.append(str(caught.value))
    assert said[0] == said[1]


def test_the_quick_review_finds_an_empty_group_a_free_direction_and_metres(bar):
    nowhere = 'Physical Surface("far") = Surface In BoundingBox{500, 0, 0, 600, 1, 1};'
    with pytest.raises(InputError, match="no group named 'far'"):
        open_job(bar({"loads.0.group": "far"}, HEXAHEDRAL_BAR + nowhere), quickly=True)
    with pytest.raises(InputError, match="can move along y and z"):
        open_job(bar({"supports": {"root": {"ux": 0}}}), quickly=True)
    sprung = {"supports": {}, "springs": {"bed": {"group": "bottom", "ux": 1, "uy": 1, "uz": 1}}}
    assert not open_job(bar(sprung | {"loads.0.group": "TIP"}), quickly=True).warnings
    in_metres = HEXAHEDRAL_BAR.replace("100, 20, 8", "0.1, 0.02, 0.008")
    assert "mesh.unit: m" in open_job(bar({}, in_metres), quickly=True).warnings[0]


def test_what_check_leaves_out_is_named_and_refused_by_the_full_check_and_a_run(cli, tmp_path):
    words = ROOT / "configs/floor_bay.yaml", "--set", "probes.astray=[0, 0, 900]"
    done = cli("check", *words)
    assert done.exit_code == 0
    assert re.search(r"Not checked: .*probes lie in the model", done.stdout)
    assert "that the probes lie in the model" in cli("check", *words, "--json").stdout
    for done in (cli("check", *words, "--full"), cli("run", *words, "--out", tmp_path)):
        assert done.exit_code == 2
        assert "probes.astray: lies" in done.stderr
    assert "Not checked" not in cli("check", words[0], "--full").stdout


def test_elements_in_no_region_are_refused_unless_ignored_on_purpose(bar):
    with pytest.raises(InputError, match=r"in no region.*'spare'"):
        open_job(bar({}, TETRAHEDRAL_BAR + SECOND_BOX))
    ignoring = bar({"regions.spare": {"type": "ignore"}}, TETRAHEDRAL_BAR + SECOND_BOX)
    assert pipeline.run(ignoring).results["reactions"]["root"][2] == pytest.approx(10)


@pytest.mark.parametrize("changes", [{"mesh.size": 0.02}, {"mesh.refine": 200}])
def test_a_model_that_cannot_fit_is_refused_with_its_estimate_before_meshing(bar, changes):
    with pytest.raises(InputError, match=r"unknowns needs about .* GB"):
        open_job(bar(changes, TETRAHEDRAL_BAR))


def test_a_plane_model_lies_in_xy_and_takes_no_load_out_of_it(tmp_path):
    keys = {"supports": {"root": CLAMPED}, "loads": [{"group": "tip", "force": [0, 0, 1]}]}
    regions = {"sheet": {"type": "plane_strain"}}
    with pytest.raises(InputError, match=r"loads.0: A load acts on uz"):
        open_job(model(tmp_path, SHEET, regions, **keys))
    tilted = SHEET + "Rotate {{1, 0, 0}, {0, 0, 0}, 0.3} { Surface{1}; }"
    with pytest.raises(InputError, match="parallel to xy"):
        open_job(model(tmp_path, tilted, regions, **keys))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (
            {"mesh.order": 1, "materials.steel.poisson": 0.499},
            "(tet4) in 'bar' are too stiff in bending, and lock",
        ),
        ({"materials.steel.hyperelastic": "neo_hookean"}, "needs large_displacement"),
        ({"supports.top": {"rx": 0}}, "holds nothing"),
        ({"loads.0": {"gravity": [0, 0, -9810]}}, "a bare number is in g"),
        ({"loads.0.force": [0, 0, -1e5]}, "assumes small displacement"),
        ({"analysis.type": "modal"}, "loads play no part"),
        (
            {"analysis.type": "limit_load", "materials.steel.yield_stress": 240},
            "No limit was reached",
        ),
        (
            {
                "analysis.type": "buckling",
                "loads.0.force": [-1e3, 0, 0],
                "materials.steel.yield_stress": 99,
            },
            "before it buckles",
        ),
    ],
)
def test_doubtful_models_are_warned_of(bar, changes, said):
    assert any(said in text for text in pipeline.run(bar(changes, TETRAHEDRAL_BAR)).warnings)


def test_another_kind_refuses_a_law_that_it_cannot_honour():
    with pytest.raises(InputError, match=r"materials.gfrp.hyperelastic: cannot be honoured"):
        open_job(ROOT / "configs/panel.yaml", ["materials.gfrp.hyperelastic=neo_hookean"])


def test_the_resolved_config_runs_again(tmp_path):
    first = pipeline.run(ROOT / "configs/floor_bay.yaml", out=tmp_path, figures=False)
    assert (
        pipeline.run(tmp_path / "config.resolved.yaml").results["probes"] == first.results["probes"]
    )
