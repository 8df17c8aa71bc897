"""A curved panel with a hole, on its bond and screws, against solids in CalculiX."""

import numpy as np
import pytest

from benchmarks.verification.bays import MATERIALS, bay, sheet, solve
from tests.support.bodies import EVERYTHING, at
from tests.support.panels import screw_stiffness
from tests.support.references.solid_panel import SolidPanel

LENGTH, CHORD, RISE, HOLE, WIDTH, GAP = 1000, 800, 80, 300, 20, 3
GFRP = (12e3, 0.3, 13e-6)  # It expands by this more than the frame.
CONSTRUCTIONS = {
    "sheet": (sheet(5), [(5, *GFRP)]),
    "sandwich": (
        {
            "faces": {"material": "gfrp", "thickness": 1},
            "core": {"material": "wood", "thickness": 10},
        },
        [(1, *GFRP), (10, 260, 0.3, 13e-6), (1, *GFRP)],
    ),
}


def roof(construction, rise=RISE, **parts):
    hole = {"cutouts": [{"centre": [LENGTH / 2, CHORD / 2, rise], "diameter": HOLE}]}
    arc = {"rise": [0, 0, rise]} if rise else {}
    return (
        bay(
            {},
            materials=MATERIALS | {"wood": {"young": 260, "poisson": 0.3, "density": 150}},
            members={
                "rail": at(f"0..{LENGTH}", [0, CHORD], 0, section="rigid", seat=WIDTH),
                "bow": at([0, LENGTH], f"0..{CHORD}", 0, section="rigid", seat=WIDTH, **arc),
            },
            panels={"roof": at(f"0..{LENGTH}", f"0..{CHORD}", 0, **hole, **construction)},
            joint={"adhesive": "polyurethane", "width": WIDTH, "gap": GAP, "pitch": 50},
            explicit={"eccentric": False, "inside": [500, 400, -1000]},
            supports={"corner": at(0, 0, 0, hold=EVERYTHING)},
            loads={"wind": {"pressure": -2e-3}, "sun": {"temperature": 40}},
            cases={name: {"mode": "static", "loads": {name: 1}} for name in ("wind", "sun")},
        )
        | parts
    )


def solids(layers, rise=RISE, **mesh):
    radius = (CHORD**2 / 4 + rise**2) / (2 * rise)
    young, shape = 2.98, (WIDTH / GAP) ** 2
    pull, turn = (1 / (0.75 / young / (1 + shape / n) + 0.06 / young) for n in (4, 20))
    bond = WIDTH / GAP * np.array([1, 1, pull, turn * WIDTH**2 / 12])
    if len(layers) > 1:  # The outer face bends on the bond, and again on the core.
        face, shearing = 12e3 / (12 * 0.91), 100 * 11**2 / 10
        on_bond = (4 * face * GAP / pull) ** 0.25 / face
        bond[3] = 1 / (1 / bond[3] + on_bond + (2 * face * shearing) ** -0.5)
    arc = 2 * radius * np.arcsin(CHORD / 2 / radius)
    return SolidPanel(
        LENGTH, arc, radius, HOLE, layers, bond, screw_stiffness(GAP), 50, WIDTH, **mesh
    )


def sag_of_the_hole(body, load):
    skin, moved = body.model.skins[0], body.response.displacements[load, :, :3]
    offsets = body.jointed.body.points[skin.nodes, :2] - [LENGTH / 2, CHORD / 2]
    rim = np.abs(np.hypot(*offsets.T) - HOLE / 2) < 2
    normals = body.panels[0].shape.surface.normals_at(skin.flat[rim, 1])
    return np.abs(((moved[skin.nodes[rim]] - moved[0]) * normals).sum(axis=1)).max()


@pytest.mark.parametrize("name", CONSTRUCTIONS)
def test_under_suction_and_heat_it_agrees_with_calculix(name, tmp_path):
    construction, layers = CONSTRUCTIONS[name]
    body = solve(roof(construction))
    for load, (sag, forces) in enumerate(solids(layers).solve(tmp_path, (-2e-3, 0), (0, 40))):
        shears = np.hypot(forces[:, 0], forces[:, 1])
        assert sag_of_the_hole(body, load) == pytest.approx(sag, rel=0.03)
        assert body.joints[load].force.max() == pytest.approx(shears.max(), rel=0.03)
        assert body.joints[load].largest_pull.max() == pytest.approx(
            forces[:, 2].max(), abs=0.03 * shears.max()
        )


def test_its_governing_screw_stays_when_the_mesh_is_halved():
    config = roof(sheet(5))
    coarse, fine = solve(config), solve(config, "mesh.refinement=2")
    for one, other in zip(coarse.joints, fine.joints, strict=True):
        assert one.force.max() == pytest.approx(other.force.max(), rel=0.02)


def test_flat_and_pulled_in_its_plane_it_buckles_as_in_calculix(tmp_path):
    force = 2e-3 * 3 * (LENGTH * CHORD - np.pi * HOLE**2 / 4)
    config = roof(sheet(3), rise=0, masses={"cargo": {"mass": force / 9.80665, "over": "roof"}})
    body = solve(config, "loads.wind={acceleration: [1, 0, 0], masses: cargo}")
    expected = solids([(3, *GFRP)], rise=0.01).buckling_factor(tmp_path, "L0,BX,2e-3")
    assert body.panel_buckling[0, "wind"].factor == pytest.approx(expected, rel=0.05)


def test_under_pressure_it_buckles_a_little_before_calculix_does(tmp_path):
    found = solve(roof(sheet(4)), "loads.wind.pressure=4e-3").panel_buckling[0, "wind"]
    assert 0.92 < found.factor / solids([(4, *GFRP)]).buckling_factor(tmp_path, "L0,P2,4e-3") < 1
