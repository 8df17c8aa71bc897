import math
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pipeline
from pipeline.errors import InputError
from pipeline.joints.half_loop import Loop
from pipeline.mesh.gmsh.session import gmsh_session

EXAMPLE = Path(__file__).parents[2] / "configs" / "half_loop.yaml"
loops = st.builds(
    Loop, st.floats(3, 30), st.floats(2, 20), st.just(0.2), st.floats(0.3, 2), st.floats(0.6, 1.25)
)


def run(overrides=None):
    return pipeline.run(EXAMPLE, overrides=overrides)


def printed_extremum(outer, inner, b, k):
    """Equation 23 as printed, over θ, for diameters. α1 and L1 are from the tangent's geometry."""
    first = math.sqrt(outer * b - b**2)
    cosine = math.cos(math.acos(inner / outer) - math.atan2(first, outer / 2 - b))
    s1 = cosine**2 * (first**2 * k**2 + (outer / 2 - b) ** 2)
    root = math.sqrt(s1 + cosine * inner * (b - outer / 2) + inner**2 / 4)
    second = first + (outer * inner - cosine * outer * (outer - 2 * b)) / (4 * root)
    second = max(second, 0)
    beyond = outer / 2 - math.sqrt(outer**2 / 4 - (second - first) ** 2)
    return b * (k + 1) / ((outer - 2 * b - inner / cosine) * second / (2 * first) + b + k * beyond)


def by_hand(wall, k, xi):
    """The example by the paper's equations, in its own terms: (mass, ribs, utilisations)."""
    angle, b, height, bolt = math.radians(15), 6, 20, 12
    force = 2 * 500 * b * height * math.cos(angle)
    inner = bolt + 2 * wall
    outer = (2 * b * (k + 1) + inner * xi) / xi
    ring = outer**2 - inner**2
    sweep = math.pi / 4 + math.acos((outer - 2 * b) / outer) - angle
    area = inner**2 / 4 * math.acos(inner / outer) - inner / 4 * math.sqrt(ring) + sweep * ring / 4
    ribs = math.ceil(force / (2 * area * 20))
    petal = height / (ribs * (k + 1))
    rib = k * petal
    sheared = rib * math.sqrt(outer**2 - bolt**2) + petal * math.sqrt(inner**2 - bolt**2)
    utilisations = {
        "bolt shear": 2 * force / (math.pi * bolt**2) / 630,
        "bolt bearing": 2 * force / (math.pi * bolt * height) / 900,
        "bushing bearing": 2 * force / (math.pi * bolt * height) / 400,
        "bond shear": force / (20 * 2 * ribs * area),
        "rib rupture": force / (ribs * rib * (outer + inner * (math.pi / 2 - 1))) / (0.85 * 420),
        "shear-out": force / (ribs * sheared) / 270,
        "fibre crowding": 0.55 * printed_extremum(outer, inner, b, k) / 0.65,
        "fibre depletion": 0.45 / (0.55 * min(xi, 1)),
        "rib thickness": 0.8 / rib,
    }
    volume = math.pi * ribs / 4 * ((outer**2 - bolt**2) * rib + (inner**2 - bolt**2) * petal)
    return 2800e-9 * volume, ribs, utilisations


def test_the_lightest_variant_is_that_of_the_papers_equations():
    grid = product([1.5, 2, 2.5, 3], np.arange(5, 15) / 10, np.arange(15, 24) / 20)
    feasible = [found for found in (by_hand(*one) for one in grid) if max(found[2].values()) <= 1]
    mass, ribs, utilisations = min(feasible, key=lambda found: found[0])
    outcome = run()
    assert outcome.results["feasible_count"] == len(feasible)
    assert outcome.results["lightest"]["mass"] == pytest.approx(mass)
    assert outcome.results["lightest"]["rib_count"] == ribs
    assert {one["name"]: one["utilisation"] for one in outcome.checks} == pytest.approx(
        utilisations
    )


def test_mass_and_petal_area_are_those_of_gmsh_shapes():
    found = run().results["lightest"]
    outer, inner = found["rib_diameter"] / 2, found["bushing_diameter"] / 2
    rib, petal = found["rib_thickness"], found["petal_thickness"]
    with gmsh_session() as gmsh:
        shapes = gmsh.model.occ

        def cylinder(start, height, radius):
            return [(3, shapes.addCylinder(0, 0, start, 0, 0, height, radius))]

        solid = shapes.cut(cylinder(0, 20, outer), cylinder(0, 20, 6))[0]
        for start in rib / 2 + (rib + petal) * np.arange(found["rib_count"]):
            groove = shapes.cut(cylinder(start, petal, 2 * outer), cylinder(start, petal, inner))
            solid = shapes.cut(solid, groove[0])[0]
        volume = sum(shapes.getMass(*part) for part in solid)

        # One half of a petal is the ring, less what lies behind the branch's inner edge.
        entry = np.array([-math.sqrt(outer**2 - (outer - 6) ** 2), outer - 6])
        turn = math.atan2(entry[1], entry[0]) - math.acos(inner / outer)
        touch = inner * np.array([math.cos(turn), math.sin(turn)])
        crown = 9 * outer * np.array([math.cos(math.radians(15)), math.sin(math.radians(15))])
        corners = [entry, touch, (0, 0), crown, (0, 9 * outer), 9 * entry]
        points = [shapes.addPoint(*corner, 0) for corner in corners]
        lines = [shapes.addLine(points[index - 1], point) for index, point in enumerate(points)]
        wedge = [(2, shapes.addPlaneSurface([shapes.addCurveLoop(lines)]))]
        discs = [[(2, shapes.addDisk(0, 0, 0, radius, radius))] for radius in (outer, inner)]
        half = shapes.intersect(shapes.cut(*discs)[0], wedge)[0]
        area = 2 * sum(shapes.getMass(*part) for part in half)
    assert found["mass"] == pytest.approx(2800e-9 * volume, rel=1e-9)
    assert found["petal_area"] == pytest.approx(area, rel=1e-6)
    assert found["bond_area"] < area


@given(loops)
def test_the_fibre_fraction_runs_from_theta_to_xi_theta_over_the_printed_extremum(loop):
    reach = loop.entry_length + loop.rib_radius * loop.tangent_angle
    curve = loop.compaction(np.linspace(0, 1.1 * reach, 20001))
    assert (curve[0], curve[-1]) == pytest.approx((1, loop.fibre_ratio))
    assert np.abs(np.diff(curve)).max() < 2e-3
    assert loop.compaction_range == pytest.approx((curve.min(), curve.max()), rel=1e-6)
    sizes = (2 * loop.rib_radius, 2 * loop.bushing_radius, loop.branch_width, loop.rib_ratio)
    assert curve.max() == pytest.approx(printed_extremum(*sizes), rel=1e-6)


@pytest.mark.parametrize("factor", [1.0, 0.6, 0.37])
def test_a_bolt_sized_exactly_passes_with_a_utilisation_of_one(factor):
    outcome = run({"bolt.diameters": None, "bushing.bearing_factor": factor})
    assert outcome.passed
    assert max(check["utilisation"] for check in outcome.checks) == pytest.approx(1)


@pytest.mark.parametrize(
    ("overrides", "failing"),
    [
        ({"bolt.diameters": [8, 10]}, "bolt shear"),
        ({"force": 117000}, "branch"),
        ({"variants.fibre_ratio": 0.7}, "fibre depletion"),
        ({"variants.fibre_ratio": 1.4}, "fibre crowding"),
    ],
)
def test_with_no_feasible_variant_the_run_fails_and_names_no_lightest(overrides, failing):
    outcome = run(overrides)
    assert failing in [check["name"] for check in outcome.checks if check["utilisation"] > 1]
    assert (outcome.results["lightest"], outcome.results["feasible_count"]) == (None, 0)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"branch.angle": 89.9}, "no variant's branches wrap"),
        ({"variants.fibre_ratio": 3}, "too small to hold the branch"),
        ({"branch.fibre_fraction": 0.7}, "outside these limits"),
        ({"variants.wall_thickness": [2, -1]}, "wall_thickness.1: must be greater than 0"),
    ],
)
def test_impossible_loops_are_refused(overrides, words):
    with pytest.raises(InputError, match=words):
        run(overrides)
