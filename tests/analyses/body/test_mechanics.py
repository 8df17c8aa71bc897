"""Bodies small enough to solve by hand."""

import numpy as np
import pytest

import pipeline
from tests.support.bodies import EVERYTHING, PANEL_PARTS, at, body, cantilever, racked_panel, solved
from tests.support.shapes import TURN

BENDING, SHEARING = 210000 * 20 * 40**3 / 12, 210000 / 2.6 * 800 * 13 / 15.3
MODULUS = 20 * 40**2 / 6
GRAVITY = 9.80665


def case(config, *settings):
    return next(iter(solved(config, *settings).values["cases"].values()))


def check(result, name):
    return max((each for each in result.checks if each.name == name), key=lambda c: c.utilisation)


@pytest.mark.parametrize("size", [125, 47])
@pytest.mark.parametrize("pitch", [25, 70, 400])
def test_f0_in_pure_shear_is_flow_times_pitch(size, pitch):
    result = solved(racked_panel(), f"mesh.size={size}", f"joint.pitch={pitch}")
    assert [row["F0"] for row in result.values["joints"]] == pytest.approx(
        [2 * pitch] * 4, rel=2e-4
    )
    stresses = [row["tau"] for row in result.tables["shear_profiles"]]
    assert stresses == pytest.approx([2 / 3] * len(stresses), rel=1e-3)


def test_the_body_racks_like_the_panel_model_and_takes_its_k2():
    panel = pipeline.run({"kind": "panel", "size": [1500, 500], **PANEL_PARTS}).results
    result = solved(racked_panel(), "model=equivalent")
    assert result.values["cases"]["only"]["deflection"] == pytest.approx(
        500 * 2 / (13545 / 2.6 * 3), rel=1e-3
    )
    for row in result.values["joints"]:
        assert row["k2"] == pytest.approx(panel["k2"])
        assert row["F"] == pytest.approx(50 * panel["k2"] * 1.42, rel=2e-4)
    assert check(result, "screw_strength").allowable == 815


def test_a_body_turned_in_space_gives_the_same_forces():
    corners = np.array([[0, 0, 0], [1500, 0, 0], [1500, 0, 500], [0, 0, 500.0]])

    def forces(turn):
        points = corners @ turn.T
        members = {
            f"bar{index}": at(
                *(a if a == b else f"{a}..{b}" for a, b in zip(first, second, strict=True)),
                section="tube",
                up=turn[:, 1],
                offset=turn @ [0, 15, 0],
                end_springs={"rz": 2e8} if index % 2 else {},
            )
            for index, (first, second) in enumerate(
                zip(points, np.roll(points, -1, 0), strict=True)
            )
        }
        result = solved(
            body(
                members=members,
                panels={"wall": {"corners": points}},
                supports={"root": at(*points[0], hold=EVERYTHING)},
                loads={
                    "push": {
                        "acceleration": turn @ [0.3, 1, -2],
                        "forces": [at(*points[2], force=turn @ [900, 50, -700])],
                    }
                },
            )
        )
        joints = sorted(row["F"] for row in result.values["joints"])
        return [*joints, result.values["cases"]["only"]["frame_stress"]]

    assert forces(TURN) == pytest.approx(forces(np.eye(3)), rel=1e-6)


def test_a_shear_web_carries_the_flow_of_beam_theory():
    """q = V·Q/I at the flange, far from the ends of a long cantilever girder."""
    config = body(
        sections={"bar": {"shape": "rectangle", "height": 4, "width": 25}},
        members={
            "flange": at("0..6000", 0, [0, 500], section="bar"),
            "post": at([0, 6000], 0, "0..500", section="bar"),
        },
        panels={"web": at("0..6000", 0, "0..500")},
        supports={"wall": at(0, 0, [0, 500], hold=EVERYTHING)},
        loads={"push": {"forces": [at(6000, 0, [0, 500], force=[0, 0, -1000])]}},
    )
    rows = {row["edge"]: row for row in solved(config).values["joints"]}
    flange, web = 210000 * 100, rows["top"]["equivalent_modulus"] * 3
    flow = 1000 * flange * 250 / (2 * flange * 250**2 + web * 500**3 / 12)
    assert [rows["top"]["F0"], rows["bottom"]["F0"]] == pytest.approx([25 * flow] * 2, rel=3e-3)


def test_neighbouring_panels_keep_their_own_shear():
    """Pinned rigid bars rack both alike, so each carries a flow in proportion to its modulus."""
    config = racked_panel(joints={"wall/1500-3000": {"gap": 6, "pitch": 100}})
    config["members"]["rail"]["x"] = "0..3000"
    config["members"]["post"]["x"] = config["supports"]["ground"]["x"] = [0, 1500, 3000]
    config["panels"]["wall"]["x"] = "0..1500..3000"
    rows = {(row["panel"], row["edge"]): row for row in solved(config).values["joints"]}
    stiff, soft = rows["wall/0-1500", "front"], rows["wall/1500-3000", "rear"]
    share = stiff["equivalent_modulus"] / (stiff["equivalent_modulus"] + soft["equivalent_modulus"])
    assert share > 0.8
    assert stiff["F0"] == pytest.approx(2 * share * 25, rel=2e-3)
    assert soft["F0"] == pytest.approx(2 * (1 - share) * 100, rel=2e-3)


def test_an_edge_without_screws_is_checked_for_bond_strain():
    """A very soft bond leaves a square panel rigid: its corners carry 0.75·√2 times the flow."""
    config = racked_panel(force=1000)
    config["members"]["rail"]["x"] = config["panels"]["wall"]["x"] = "0..500"
    config["members"]["post"]["x"] = config["supports"]["ground"]["x"] = [0, 500]
    result = solved(config, "joint.pitch=null", "joint.width=1", "joint.gap=6")
    assert check(result, "bond_strain").demand == pytest.approx(1.42 * 2 * 0.75 * 2**0.5, rel=5e-3)
    assert not result.passed
    assert {row["F0"] for row in result.values["joints"]} == {None}


@pytest.mark.parametrize(
    ("phase", "amplitude", "flow"),
    [("worst", "alternating", 0.8), ("together", "alternating", 0.4), ("worst", "total", 2.8)],
)
def test_a_fatigue_case_counts_what_it_is_told_to(phase, amplitude, flow):
    swings = {"push": 0.3, "pull": 0.2}
    service = {"mode": "fatigue", "loads": {"push": -1}, "alternating": swings}
    config = racked_panel(cases={"service": service | {"phase": phase, "amplitude": amplitude}})
    config["loads"]["pull"] = {"forces": [at(0, 0, 500, force=[-1500, 0, 0])]}
    result = solved(config)
    row = result.values["joints"][0]
    assert row["F0"] == pytest.approx(25 * flow, rel=3e-4)
    assert row["cycles"] == pytest.approx(15 / (1.823e-15 * row["F"] ** 5.312))
    assert row["F_total"] - row["F_alternating"] == pytest.approx(50 * row["k2"] * 1.42, rel=3e-4)
    assert check(result, "screw_fatigue").allowable == pytest.approx(47.68, abs=0.005)


def test_a_screw_at_48_newtons_fails_as_the_law_says():
    service = {"service": {"mode": "fatigue", "alternating": {"push": 1}}}
    per_newton = solved(racked_panel(1, cases=service)).values["joints"][0]["F"]
    assert not solved(racked_panel(48 / per_newton, cases=service), "model=equivalent").passed
    assert solved(racked_panel(47.6 / per_newton, cases=service), "model=equivalent").passed


def test_a_cantilever_bends_as_timoshenko_says():
    result = solved(cantilever(), "limits.deflection=1")
    assert check(result, "deflection").demand == pytest.approx(
        1e11 / (3 * BENDING) + 1e5 / SHEARING
    )
    stress = check(result, "frame_stress")
    assert (stress.demand, stress.allowable) == pytest.approx((1e5 / MODULUS, 300 / 1.5))
    assert stress.place == "arm (0, 0, 0)"
    assert not result.passed


def test_up_turns_the_section():
    assert case(cantilever(up=[0, 1, 0]))["frame_stress"] == pytest.approx(1e5 / (40 * 20**2 / 6))


def test_an_offset_turns_a_pull_into_bending():
    stress = case(cantilever(force=[8000, 0, 0], offset=[0, 0, 30]))["frame_stress"]
    assert stress == pytest.approx(8000 / 800 + 8000 * 30 / MODULUS)


def test_an_end_spring_adds_its_rotation():
    extra = (
        case(cantilever(end_springs={"ry": 5e7}))["deflection"] - case(cantilever())["deflection"]
    )
    assert extra == pytest.approx(1e5 / 5e7 * 1000)


def test_a_support_spring_settles_and_that_is_no_deflection():
    config = cantilever()
    config["supports"]["root"] |= {"hold": ["ux", "uy", "rx", "ry", "rz"], "springs": {"uz": 50}}
    sprung = case(config)
    assert sprung["deflection"] == pytest.approx(case(cantilever())["deflection"])
    moved = solved(config).fields["only"].point_data["displacement"]
    assert -moved[:, 2].min() - sprung["deflection"] == pytest.approx(2)
    assert sprung["reactions"]["root"] == pytest.approx([0, 0, 100], abs=1e-6)


@pytest.mark.parametrize("size", [1000, 70])
def test_weight_is_exact_on_any_mesh(size):
    config = cantilever() | {
        "masses": {"people": {"mass": 30, "over": "arm"}, "box": {"mass": 5, "at": at(400, 0, 0)}},
        "loads": {"push": {"acceleration": [0, 0, -1.3]}},
    }
    moment = 1.3 * GRAVITY * ((6.28 + 30) * 500 + 5 * 400)
    assert case(config, f"mesh.size={size}")["frame_stress"] == pytest.approx(moment / MODULUS)
    only_box = case(config, "loads.push.masses=box")
    assert only_box["reactions"]["root"][2] == pytest.approx(1.3 * GRAVITY * 5)


def test_a_panels_mass_and_what_lies_on_it_reach_the_supports():
    config = body(
        members={
            "side": at("0..1500", [0, 500], 0, section="bar"),
            "end": at([0, 1500], "0..500", 0, section="bar"),
        },
        panels={"floor": at("0..1500", "0..500", 0)},
        supports={
            "rear": at(0, [0, 500], 0, hold=["ux", "uy", "uz"]),
            "front": at(1000, [0, 500], 0, hold="uz"),
        },
        masses={"people": {"mass": 200, "over": "floor"}},
        loads={"push": {"acceleration": [0, 0, -1]}},
    )
    weight = GRAVITY * (200 + 4 * 6.28 + 0.75 * (0.006 * 1600 + 0.02 * 110))
    reactions = case(config)["reactions"]
    assert [reactions[name][2] for name in ("rear", "front")] == pytest.approx(
        [weight / 4, 3 * weight / 4]
    )


def welded_cantilever(**load):
    config = cantilever(**load)
    config["members"]["stub"] = at(0, "0..100", 0, section="bar")
    return config | {"cases": {"road": {"mode": "fatigue", "alternating": {"push": 1}}}}


def test_a_weld_of_category_71_lives_715822_cycles_at_100_mpa():
    result = solved(welded_cantilever(force=[0, 0, 50 * MODULUS / 1000]))
    assert result.values["cases"]["road"]["weld_cycles"] == pytest.approx(715822, rel=1e-6)
    weld = check(result, "weld_fatigue")
    assert (weld.demand, weld.allowable) == pytest.approx((100, 71 * 0.4 ** (1 / 3) * 0.5**0.2))


def test_torsion_alone_uses_up_a_weld():
    config = welded_cantilever(force=[0, 0, 0], moment=[50 * np.pi * 20**3 / 16, 0, 0])
    result = solved(config, "sections.bar={shape: circle, diameter: 20}")
    assert result.values["cases"]["road"]["weld_cycles"] == pytest.approx(2e6 * 0.8**5)
    assert check(result, "weld_fatigue").utilisation == pytest.approx(100 / (80 * 0.2**0.2))


def test_a_portals_sway_distorts_its_opening():
    config = body(
        members={
            "post": at([0, 750], 0, "0..1000", section="bar"),
            "beam": at("0..750", 0, 1000, section="rigid"),
        },
        openings={"door": at("0..750", 0, "0..1000", distortion_limit=1)},
        supports={"ground": at([0, 750], 0, 0, hold=EVERYTHING)},
        loads={"push": {"forces": [at(0, 0, 1000, force=[200, 0, 0])]}},
    )
    sway = 1e11 / (12 * BENDING) + 1e5 / SHEARING
    distortion = check(solved(config), "opening_distortion").demand
    assert distortion == pytest.approx(2 * sway * 750 / 1250, rel=4e-3)


def test_crossing_members_are_welded_together():
    config = body(
        members={
            "along": at("0..1000", 0, 0, section="bar"),
            "across": at(500, "-500..500", 0, section="bar"),
        },
        supports={
            "ends": at([0, 1000], 0, 0, hold=["ux", "uy", "uz"]),
            "sides": at(500, [-500, 500], 0, hold="uz"),
        },
        loads={"push": {"forces": [at(500, 0, 0, force=[0, 0, -400])]}},
    )
    assert case(config)["reactions"]["sides"][2] == pytest.approx(200)


def test_shear_that_reverses_along_an_edge_is_not_missed():
    """A girder loaded at mid-span: nothing at the middle, and V·Q/I to either side of it."""
    config = body(
        sections={"bar": {"shape": "rectangle", "height": 4, "width": 25}},
        members={
            "flange": at("0..12000", 0, [0, 500], section="bar"),
            "post": at([0, 12000], 0, "0..500", section="bar"),
        },
        panels={"web": at("0..12000", 0, "0..500")},
        supports={
            "ends": at([0, 12000], 0, [0, 500], hold=["uy", "uz"]),
            "stop": at(0, 0, 0, hold="ux"),
        },
        masses={"load": {"mass": 1000, "over": "flange"}},
        loads={"push": {"acceleration": [0, 0, -1], "masses": "load"}},
        mesh={"size": 125},
    )
    top = next(row for row in solved(config).values["joints"] if row["edge"] == "top")
    flange, web = 210000 * 100, top["equivalent_modulus"] * 3
    shear = 1000 * GRAVITY * (4800 - 12.5) / 12000
    flow = shear * flange * 250 / (2 * flange * 250**2 + web * 500**3 / 12)
    assert top["F"] == pytest.approx(0, abs=1e-3)
    assert top["F_peak"] == pytest.approx(25 * flow * top["k2"] * 1.42, rel=0.01)
    bonded = solved(config, "joint.pitch=null").values["joints"]
    assert min(row["bond_strain"] for row in bonded) > 0.1


def test_fatigue_is_checked_at_supports_and_in_the_plain_tube():
    road = {"road": {"mode": "fatigue", "alternating": {"push": 1}}}
    clamped = check(solved(cantilever() | {"cases": road}), "weld_fatigue")
    assert (clamped.demand, clamped.allowable) == pytest.approx((2e5 / MODULUS, 45.54), rel=1e-4)

    span = cantilever() | {"cases": road, "loads": {"push": {"acceleration": [0, 0, -1]}}}
    span["supports"] = {"ends": at([0, 1000], 0, 0, hold=["ux", "uy", "uz", "rx"])}
    middle = check(solved(span), "weld_fatigue")
    assert middle.place == "arm (500, 0, 0)"
    assert middle.demand == pytest.approx(2 * 6.28 * GRAVITY * 1000 / 8 / MODULUS)
    assert middle.allowable == pytest.approx(45.54 * 160 / 71, rel=1e-4)


def test_a_fatigue_cases_largest_cycle_is_checked_statically():
    service = {"mode": "fatigue", "loads": {"push": 11}, "alternating": {"push": -0.5}}
    result = solved(racked_panel(cases={"service": service}), "model=equivalent")
    strength = check(result, "screw_strength")
    assert strength.demand == pytest.approx(11.5 * 50 * 1.039 * 1.42, rel=1e-3)
    assert [each.name for each in result.checks if not each.holds] == ["screw_strength"] * 4
    bar = solved(cantilever() | {"cases": {"service": service}})
    assert check(bar, "frame_stress").demand == pytest.approx(11.5e5 / MODULUS)
