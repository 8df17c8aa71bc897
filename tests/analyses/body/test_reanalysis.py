from dataclasses import replace

import numpy as np
import pytest

from pipeline.analyses.body.checks.solved import solve_with_skins
from pipeline.analyses.body.layout.body import lay_out
from pipeline.analyses.body.reanalysis import Reanalysis
from pipeline.analyses.body.schema.studies import ScatterSettings
from pipeline.analyses.job import open_job
from pipeline.fem.solvers.restraint import LooseStructureError
from pipeline.studies.gap_field import GapField
from tests.support.bodies import CONFIGS, EVERYTHING, at, body, racked_panel, solved, two_bay_wall


def test_reanalysis_agrees_with_a_fresh_run():
    tram, coarse = CONFIGS / "tram_door.yaml", "mesh.size=125"
    layout = lay_out(open_job(tram, [coarse]).config)
    tram_body, field = Reanalysis(layout), GapField(layout.panels, ScatterSettings())
    tram_body.solve(field.draw(0))
    panels = field.draw(1)
    again = tram_body.solve(panels).checks()
    joints = {
        panel.name: {"edges": {j.name: {"gap": j.gaps, "pitch": j.pitch} for j in panel.joints}}
        for panel in panels
    }
    fresh = solved(open_job(tram, [coarse]).document.with_value("joints", joints).data).checks
    assert [c.utilisation for c in again] == pytest.approx([c.utilisation for c in fresh], rel=1e-6)


def twisted_wall(**post):
    """Pushed in and out of its plane, and twisted."""
    load = at("A", 0, 500, force=[2500, 300, 0], moment=[1e4, 0, 2e4])
    wall = two_bay_wall(
        supports={"ground": at(["A", "C"], 0, 0, hold=EVERYTHING)},
        loads={"push": {"forces": [load]}, "on a support": {"forces": [load | {"z": 0}]}},
    )
    wall["members"]["post"] |= post
    return wall


def sloping_wall():
    rail = {"section": "light", "x": "0..1000"}
    return body(
        members={
            "low": rail | {"y": 0, "z": 0},
            "high": rail | {"y": 300, "z": 400},
            "post": at([0, 1000], "0..300", "0..400", section="light"),
        },
        panels={"roof": {"corners": [[0, 0, 0], [1000, 0, 0], [1000, 300, 400], [0, 300, 400]]}},
        supports={"ground": at([0, 1000], 0, 0, hold=EVERYTHING)},
        loads={"push": {"forces": [at(0, 300, 400, force=[2500, 100, -300])]}},
    )


BODIES = {
    "sloping": sloping_wall(),
    "plain": twisted_wall(),
    "offset posts": twisted_wall(offset=[5, 20, 0]),
    "sprung posts": twisted_wall(end_springs={"ry": 0, "rz": 1e7}),
    "a skin that bends as stiffly as the frame": twisted_wall() | {"skin_thickness": 400},
    "a frame that only its panel braces": racked_panel(),
}


@pytest.mark.parametrize("name", BODIES)
def test_the_condensed_body_moves_as_the_whole_one(name):
    layout = lay_out(open_job(BODIES[name]).config)
    panels = GapField(layout.panels, ScatterSettings()).draw(0)
    state = Reanalysis(layout).solve(panels)
    fresh = solve_with_skins(replace(layout, panels=panels))
    frame = fresh.model.frame.cells
    for own, whole in (
        (state.response.displacements[:, frame], fresh.response.displacements[:, frame]),
        *zip(state.response.shear_flows[0], fresh.response.shear_flows[0], strict=True),
    ):
        np.testing.assert_allclose(own, whole, rtol=0, atol=1e-6 * np.abs(whole).max())
    assert np.isnan(state.response.displacements[:, fresh.model.skins[0].nodes]).all()


def test_a_trend_is_the_derivative_by_a_panels_modulus():
    layout = lay_out(open_job(twisted_wall()).config)
    wall, (first, second) = Reanalysis(layout), layout.panels
    state = wall.solve([first, second])
    joints = tuple(replace(joint, pitch=1.001 * joint.pitch) for joint in second.joints)
    softer = wall.solve([first, replace(second, joints=joints)])
    change = softer.unknowns - state.unknowns
    expected = wall.trends(state)[1].rate * (softer.moduli - state.moduli)[1]
    np.testing.assert_allclose(change, expected, rtol=0, atol=1e-3 * np.abs(change).max())


def test_buckling_is_that_of_a_fresh_run_and_the_panels_hold_part_of_its_energy():
    config = twisted_wall() | {"analysis": {"buckling": True}, "skin_thickness": 20}
    config["cases"] = {"only": {"mode": "static", "loads": {"push": 1}}}
    layout = lay_out(open_job(config).config)
    ((check, shares),) = Reanalysis(layout).solve(layout.panels).buckling
    fresh = solved(config).values["cases"]["only"]["buckling_factor"]
    assert check.allowable == pytest.approx(fresh, rel=1e-6)
    assert len(shares) == 2 and shares.min() > 0 and shares.sum() < 1


def test_a_loose_body_is_refused_by_name():
    config = two_bay_wall(supports={"ground": at("A", 0, 0, hold=["ux", "uy", "uz"])})
    with pytest.raises(LooseStructureError, match="free to rotate"):
        Reanalysis(lay_out(open_job(config).config))
