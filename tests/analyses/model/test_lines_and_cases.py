"""Rods, pins, offsets, masses and load cases, as a config states them."""

import numpy as np
import pytest

from pipeline.analyses.job import open_job
from pipeline.analyses.model.failure_modes import failure_modes
from pipeline.errors import InputError
from tests.support.mesh_files import CLAMPED, PINNED, model, write
from tests.support.references.calculix import probe, solve_exported

E, LENGTH = 210_000, 1000
AREA, IY, IZ = 600, 180_000, 40_000
SECTION = {"shape": "general", "area": AREA, "iy": IY, "iz": IZ, "j": 9e4, "shear_areas": "rigid"}
BAR = """*NODE
1, 0, 0, 0
2, 500, 0, 0
3, 1000, 0, 0
*ELEMENT, TYPE=B31, ELSET=bar
1, 1, 2
2, 2, 3
"""
GROUPS = {
    "root": {"nodes": 1},
    "middle": {"nodes": 2},
    "tip": {"nodes": 3},
    "both": {"nodes": [1, 3]},
}


def bar(folder, region=None, deck=BAR, **keys):
    beam = {"type": "beam", "section": SECTION, "up": [0, 0, 1]} | (region or {})
    usual = {"supports": {"root": CLAMPED}, "probes": {"tip": [LENGTH, 0, 0]}, "groups": GROUPS}
    return model(folder, write(folder, "bar.inp", deck), {"bar": beam}, **usual | keys)


def solve(config):
    return open_job(config).solve()


def test_pins_make_a_clamped_beam_a_simple_span(tmp_path):
    loads = [{"group": "bar", "force": [0, 1000, 1000]}]
    config = bar(tmp_path, {"pins": {"both": "ry"}}, supports={"both": CLAMPED}, loads=loads)
    middle = solve(config | {"probes": {"m": [500, 0, 0]}}).values["probes"]["m"]["displacement"]
    assert middle == pytest.approx(1000 * LENGTH**3 / (384 * E) * np.array([0, 1 / IZ, 5 / IY]))


def test_a_pinned_column_buckles_between_its_pins(tmp_path):
    config = bar(
        tmp_path,
        {"pins": {"both": ["ry", "rz"]}},
        supports={"root": CLAMPED, "tip": {"uy": 0, "uz": 0}},
        loads=[{"nodal": {"3": [-1000, 0, 0]}}],
        analysis={"type": "buckling", "modes": 1},
    )
    euler = np.pi**2 * E * IZ / LENGTH**2
    assert solve(config).values["buckling_factors"] == pytest.approx([euler / 1000], rel=1e-3)


def test_a_rod_braces_a_column_until_its_own_compression_undoes_it(tmp_path):
    """A pin-ended post on a lateral stay of rate k buckles at k·L."""
    deck = "*NODE\n1,0,0,0\n2,0,0,800\n3,500,0,800\n*ELEMENT,TYPE=T3D2,ELSET=bar\n1,1,2\n2,2,3"
    config = model(
        tmp_path,
        write(tmp_path, "a.inp", deck),
        {"bar": {"type": "rod", "area": 2}},
        groups=GROUPS,
        supports={"both": PINNED},
        loads=[{"group": "middle", "force": [0, 0, -1000]}],
        analysis={"type": "buckling", "modes": 1},
    )
    assert solve(config).values["buckling_factors"] == pytest.approx([E * 2 / 500 * 800 / 1000])


def test_an_offset_beam_carries_its_weight_its_added_mass_and_a_point_mass(tmp_path):
    config = bar(
        tmp_path,
        {"offset": [0, 50, 0], "added_mass": 2},
        masses={"motor": {"group": "tip", "mass": 30}},
        loads=[{"gravity": [0, 0, -1]}],
    )
    values, own = solve(config).values, 9.80665 * (AREA * 7.85e-3 + 2)
    assert values["reactions"]["root"] == pytest.approx([0, 0, own + 30 * 9.80665], abs=1e-6)
    assert values["reaction_moments"]["root"][0] == pytest.approx(50 * own)


@pytest.mark.parametrize(
    ("vectors", "inertia", "warning"),
    [(["0,0,1"] * 2, IY, "'up: deck' keeps"), (["0,0,1", "0,0,-2"], IZ, "keeps its own")],
)
def test_up_takes_the_place_of_one_orientation_but_not_of_several(
    tmp_path, vectors, inertia, warning
):
    sections = "".join(
        f"*ELSET,ELSET=e{n}\n{n}\n*BEAM SECTION,ELSET=e{n},MATERIAL=m,SECTION=RECT\n1,1\n{vector}\n"
        for n, vector in enumerate(vectors, start=1)
    )
    result = solve(bar(tmp_path, deck=BAR + sections, loads=[{"group": "tip", "force": [0, 0, 9]}]))
    assert result.values["largest_displacement"] == pytest.approx(3 * LENGTH**3 / (E * inertia))
    assert warning in "".join(result.warnings)


LOADS = [
    {"name": "down", "group": "tip", "force": [0, 0, -100]},
    {"name": "hot", "temperature": 50},
    {"name": "side", "group": "bar", "force": [0, 40, 0]},
]
RECTANGLE = {"section": {"shape": "rectangle", "height": 20, "width": 10}}


def test_each_case_is_its_loads_solved_alone(tmp_path):
    cases = {"a": {"loads": {"down": 2, "side": -1}}, "b": {"loads": {"hot": 0.5, "down": 1}}}
    result = solve(bar(tmp_path, loads=LOADS, cases=cases))
    tips = [case["probes"]["tip"]["displacement"] for case in result.values["cases"].values()]
    sag = -100 * LENGTH**3 / (3 * E * IY)
    np.testing.assert_allclose(
        tips, [[0, -40 * LENGTH**3 / (8 * E * IZ), 2 * sag], [0.3, 0, sag]], atol=1e-9
    )
    assert [row["case"] for row in result.tables["reactions"]] == ["a", "b"]
    assert set(result.fields) == {"solution a", "solution b"}


def test_cases_are_steps_for_calculix(tmp_path):
    cases = {"a": {"loads": {"down": 2}}, "b": {"loads": {"side": 1}}}
    config = bar(tmp_path, RECTANGLE, loads=LOADS, cases=cases, mesh={"refine": 10})
    dat = solve_exported(config, tmp_path)
    for step, case in enumerate(solve(config).values["cases"].values()):
        assert probe(dat, "tip", step) == pytest.approx(
            case["probes"]["tip"]["displacement"], rel=0.01, abs=1e-6
        )


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"cases": {"a": {"loads": {"dwn": 1}}}}, "cases.a.loads: 'dwn' is none.*'down'"),
        ({"cases": {"a": {"loads": {"down": 1}, "supports": []}}}, "Not supported"),
        ({"cases": {"a": {}}}, "cases.a: nothing loads it"),
        ({"loads": [{"nodal": {"9": [1, 0, 0]}}]}, "has no node 9"),
        (
            {"groups": GROUPS | {"far": {"nodes": ["7..9"]}}},
            "groups.far: the deck has no node 7..9",
        ),
        ({"masses": {"m": {"group": "top", "mass": 1}}}, "masses.m.group"),
    ],
)
def test_mistakes_are_named(tmp_path, keys, named):
    with pytest.raises(InputError, match=named):
        solve(bar(tmp_path, **{"loads": LOADS} | keys))


def test_the_verdict_names_what_it_did_not_check(tmp_path):
    def subjects(region, **keys):
        job = open_job(bar(tmp_path, region, loads=[{"group": "tip", "force": [-9, 0, 0]}], **keys))
        result, modes = job.solve(), list(failure_modes(job.subject))
        assert all(any(mode.covers(check.name) for mode in modes) for check in result.checks)
        return {entry.subject for entry in result.not_checked} - {"fatigue", "deflection"}

    strong = {"steel": {"young": E, "poisson": 0.3, "yield_stress": 240}}
    assert subjects(RECTANGLE) == {"yield", "buckling"}
    assert subjects({}, materials=strong) == {"beam_stress", "buckling"}
    assert subjects(RECTANGLE, materials=strong, analysis={"type": "buckling"}) == set()
    assert subjects(RECTANGLE, analysis={"type": "modal"}) == {"strength", "resonance"}
