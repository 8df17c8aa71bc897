"""The published method on outlines that are not upright rectangles."""

import numpy as np
import pytest

from benchmarks.verification.bays import bay, sheet, solve
from pipeline.analyses.body.models.method.racking import Outline
from pipeline.fem.sections.shell import plane_stress_matrix
from tests.analyses.body.models.test_curved_panel import roof
from tests.support.bodies import solved

WEIGHT = {"acceleration": [0, 0, -1]}


def framed(corners, **parts):
    points = [[x, 0, z] for x, z in corners]
    sides = zip(points, [*points[1:], points[0]], strict=True)
    members = {
        f"side{n}": {"section": "light", "points": list(s), "up": [0, 1, 0]}
        for n, s in enumerate(sides)
    }
    return bay(WEIGHT, members=members, panels={"wall": {"corners": points}}, model="both") | parts


@pytest.mark.parametrize("joint", [[], ["joint.gap=[1, 6]", "joint.pitch=100"]])
def test_on_a_rectangle_it_is_the_rectangles_own_model(joint):
    body = solve(bay(WEIGHT), *joint)
    rigidities = plane_stress_matrix(12e3, 0.3) * 6, plane_stress_matrix(1, 0.3) * 3
    modulus, k2, peaks = Outline(body.model.skins[0], *rigidities).rack(body.panels[0].joints)
    (own,) = body.method.equivalents
    assert modulus == pytest.approx(own.modulus, rel=0.002)
    assert k2[:2] == pytest.approx(own.k2[:2], rel=0.005)
    assert peaks == pytest.approx(own.peak, rel=0.01)


@pytest.mark.parametrize("degrees", [20, 45])
def test_a_rectangle_that_is_turned_in_its_plane_keeps_the_published_values(degrees):
    turned = np.array([0, 1500, 1500 + 500j, 500j]) * np.exp(1j * np.radians(degrees))
    config = framed(zip(turned.real.tolist(), turned.imag.tolist(), strict=True))
    (skin,) = solve(config, "joint.gap=1", "joint.pitch=25").method.equivalents
    assert skin.modulus == pytest.approx(13545, rel=0.005)
    assert skin.k2 == pytest.approx([1.04] * 4, rel=0.01)


def test_on_stiff_joints_any_outline_has_its_faces_own_modulus():
    config = framed([(0, 0), (1400, 0), (1000, 700), (0, 500)])
    (skin,) = solve(config, "joint.adhesive=stiff", "joint.gap=0.1").method.equivalents
    assert skin.modulus == pytest.approx(12e3 * 6 / 3, rel=0.002)
    assert skin.k2 == pytest.approx([1] * 4, rel=0.02)


def test_it_says_what_it_leaves_out():
    config = roof(sheet(5), mesh={"size": 125})
    both = solved(config | {"model": "both"})
    left_out = [each["what"] for each in both.values["method_leaves_out"]]
    assert left_out == ["heat", "pressure", "curved panels and lines"]
    assert not [each for each in both.checks if each.name.startswith("method_")]
    alone = {each.subject for each in solved(config | {"model": "equivalent"}).not_checked}
    assert {"temperature", "pressure", "curved_joints"} <= alone
