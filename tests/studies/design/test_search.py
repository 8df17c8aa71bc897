"""The search against enumeration, and the layouts that it is compared with."""

from itertools import product

import pytest

from pipeline.analyses.job import open_job
from pipeline.studies.design.simple_layouts import published_rounds
from pipeline.studies.design.study import best_uniform, design
from tests.support.bodies import solved, worst
from tests.support.designs import bench, crooked_wall, searched

EXACT_GAPS = "design.gap_tolerance=0"
TWO_LOCKED = ["joints.wall/B-C.edges={top: {locked: true}, bottom: {locked: true}}"]


def fewest_by_enumeration(space, trials):
    plans = sorted(product(*(range(len(own)) for own in space.screws)), key=space.count)
    holding = (
        p
        for p in plans
        if space.allows(p) and trials.holds(trials.of(space.panels(p)), surely=True)
    )
    return space.count(next(holding))


@pytest.mark.parametrize(
    ("config", "settings"),
    [
        (crooked_wall(1000, pitches=[25, 75]), [EXACT_GAPS]),
        (crooked_wall(1100, pitches=[25, 50]), TWO_LOCKED),
        (crooked_wall(1000, per="panel"), []),
        (crooked_wall(1500, pitches=[25, 75]), [EXACT_GAPS, "model=equivalent"]),
        (crooked_wall(1000, pitches=[25], unscrewed=True), [EXACT_GAPS, "frame.weld_category=14"]),
    ],
)
def test_the_search_equals_enumeration(config, settings):
    space, trials = bench(config, *settings)
    found = searched(space, trials)
    assert trials.holds(trials.of(space.panels(found)))
    assert 0 < space.count(found) == fewest_by_enumeration(space, trials)
    assert space.count(found) < space.count(best_uniform(space, trials))


def test_the_published_loop_starts_by_evening_out_the_stiffness():
    """At h = 5 mm, p = 25 gives C_l = 45.4. At h = 1.5 mm, p = 100 comes nearest, with 41.8."""
    space, trials = bench(crooked_wall(1000))
    rounds = list(published_rounds(space, trials))
    _, first, target = rounds[0]
    assert target == pytest.approx(50 / (1.354e-3 * 25 + 0.0145) / 25 + 4)
    pitches = [[joint.pitch for joint in panel.joints] for panel in first.panels]
    assert pitches == [[100, 30, 100, 100], [25] * 4]
    assert not trials.holds(first)
    assert trials.holds(rounds[-1][1])


def test_a_layout_that_fails_only_on_the_finer_mesh_gets_more_screws():
    def wall(force):
        margin = {"verify": True, "utilisation": 1, "gap_tolerance": 0}
        return crooked_wall(force, pitches=[25, 50], per="panel", **margin) | {"model": "explicit"}

    coarse, fine = (
        worst(
            solved(wall(1000), "joint.pitch=50", f"mesh.refinement={each}"), "screw_fatigue"
        ).utilisation
        for each in (1, 2)
    )
    assert fine > coarse
    done = design(open_job(wall(2000 / (coarse + fine))))
    assert done.result.passed
    assert done.result.values["design"]["verifications"] == 2
    assert 25 in {joint.pitch for panel in done.job.subject.panels for joint in panel.joints}
