"""Sections against exact solutions and handbooks, and beams of them against classical theory."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from pydantic import TypeAdapter, ValidationError

import pipeline
from pipeline.analyses.beam_outlines import section_arrays, section_labels
from pipeline.analyses.cross_sections import beam_section
from pipeline.fem.assembly import add_at_nodes
from pipeline.fem.sections.beam import rectangle
from pipeline.fem.sections.warping import restrained_warping, warping_warning
from pipeline.fem.solvers.eigen import buckling_modes, natural_modes
from pipeline.fem.solvers.static import LinearStatic
from pipeline.inputs.sections import CrossSection
from pipeline.inputs.sections.outlines import (
    has_stresses,
    mirror_image,
    outer_outline,
    wall_thickness,
)
from pipeline.output.figures.surface import surface_of
from pipeline.results import FieldSet
from tests.support.grids import rod
from tests.support.mesh_files import CLAMPED, ROD, model
from tests.support.shapes import TURN

E, G = 210e3, 210e3 / 2.6
N, VY, VZ, T, MY, MZ = np.eye(6)
# Between the walls' middles it is 100 high and 50 wide.
CHANNEL = {"shape": "channel", "height": 101, "width": 50.5, "thickness": 1}
ZED = CHANNEL | {"shape": "z"}
ANGLE = {"shape": "angle", "height": 100, "width": 50, "thickness": 6}
HAT = {"shape": "hat", "height": 41, "width": 61, "flange": 19.5, "thickness": 1}
TABULATED = {"shape": "general", "area": 850, "iy": 1.8e6, "iz": 2e5, "j": 4500}
shape_of = TypeAdapter(CrossSection).validate_python


def section_of(keys, **more):
    return beam_section(shape_of(keys | more), 0.3)


def outlined(outline, holes=()):
    return section_of({"shape": "general", "outline": list(outline), "holes": list(holes)})


def ellipse(a, b):
    turns = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    return np.column_stack([a * np.cos(turns), b * np.sin(turns)]).tolist()


def near(expected):
    return pytest.approx(expected, rel=0.01)


def peak_shear(section, forces):
    return np.abs(section.stresses(forces)[1]).max()


def cantilever(section, length, count, **options):
    beam = rod(length, count, section, **options)
    beam.constraints.hold("root", [0], range(6))
    return beam


def on_forks(section, length):
    beam = rod(length, 24, section)
    beam.constraints.hold("forks", [0, 24], [1, 2, 3])
    beam.constraints.hold("along", [0], [0])
    return beam


def test_a_drawn_rectangle_has_the_series_solution_wherever_it_is_drawn():
    found, exact = outlined([(5, 70), (15, 70), (15, 40), (5, 40)]), rectangle(10, 30, 0.0)
    for name in ("area", "inertia_y", "inertia_z", "torsion_constant", "shear_area_z"):
        assert getattr(found, name) == pytest.approx(getattr(exact, name), rel=1e-3)
    assert found.von_mises(np.eye(6)) == near(exact.von_mises(np.eye(6)))


def test_a_triangle_and_a_hollow_ellipse_twist_as_saint_venant_found():
    triangle = outlined([(0, 0), (30, 0), (15, 15 * 3**0.5)])
    assert triangle.torsion_constant == near(3**0.5 * 30**4 / 80)
    assert peak_shear(triangle, T) == near(20 / 30**3)
    hollow, left = outlined(ellipse(40, 20), [ellipse(32, 16)]), 1 - 0.8**4
    assert hollow.torsion_constant == near(np.pi * 40**3 * 20**3 / (40**2 + 20**2) * left)
    assert peak_shear(hollow, T) == near(2 / (np.pi * 40 * 20**2 * left))


def test_a_half_circle_has_its_exact_shear_centre():
    half = outlined([point for point in ellipse(30, 30) if point[1] > -1e-9])
    assert half.shear_centre[1] + 4 * 30 / (3 * np.pi) == near(8 * 30 / (5 * np.pi))


def test_thin_walls_follow_vlasov():
    channel, b, h = section_of(CHANNEL), 50, 100
    assert channel.torsion_constant == near((2 * b + h) / 3)
    assert channel.shear_centre == near((-(3 * b**2 / (6 * b + h) + b**2 / (2 * b + h)), 0))
    assert channel.warping_constant == near(b**3 * h**2 / 12 * (3 * b + 2 * h) / (6 * b + h))
    through_centre = VZ + channel.shear_centre[0] * T
    assert peak_shear(channel, through_centre) == near((b * h / 2 + h**2 / 8) / channel.inertia_y)
    assert section_of(CHANNEL, mirrored=True).shear_centre[0] == near(-channel.shear_centre[0])
    zed = section_of(ZED)
    assert zed.inertia_yz == near(b**2 * h / 2)
    assert zed.warping_constant == near(b**3 * h**2 / 12 * (b + 2 * h) / (2 * b + h))
    # Roark's Formulas, table 10.2: a channel with lips turned out, of web 60, sides 40 and lips 20.
    hat, (h, b, c) = section_of(HAT), (60, 40, 20)
    beyond = b * (3 * h**2 * b + 6 * h**2 * c - 8 * c**3)
    beyond /= h**3 + 6 * h**2 * b + 6 * h**2 * c + 8 * c**3 + 12 * h * c**2
    assert hat.shear_centre[1] - (hat.rings[0][:, 1].max() - 0.5) == near(beyond)


def test_a_thin_box_has_cowpers_shear_area_and_bredts_stress():
    box = section_of(
        {"shape": "tube", "height": 101, "width": 101, "thickness": 1}, corner_radius=1
    )
    assert box.shear_area_z / box.area == near(20 / 48)
    assert peak_shear(box, T) == near((1 + 50) / 100**3)


def test_standard_sections_have_their_tabulated_values():
    """A cold-formed 100 × 60 × 4 tube of EN 10219-2, and an IPE 200."""
    tube = section_of(
        {"shape": "tube", "height": 100, "width": 60, "thickness": 4}, corner_radius=8
    )
    assert [tube.area, tube.inertia_y, tube.inertia_z] == near([1175, 153e4, 68.7e4])
    assert [tube.torsion_constant, 1 / peak_shear(tube, T)] == near([156e4, 38.7e3])
    sizes = {"height": 200, "width": 100, "thickness": 5.6, "flange_thickness": 8.5}
    ipe = section_of({"shape": "i", "root_radius": 12} | sizes)
    assert [ipe.area, ipe.inertia_y, ipe.inertia_z] == near([2848, 1943e4, 142.4e4])
    assert 1 / ipe.von_mises(np.array([MY, MZ])) == near([194.3e3, 28.47e3])


@pytest.mark.parametrize("keys", [CHANNEL, ANGLE, HAT | {"corner_radius": 3}])
def test_few_points_find_the_peak_of_the_whole_edge(keys):
    section = section_of(keys)
    loads = np.random.default_rng(1).normal(size=(200, 6)) / section.von_mises(np.eye(6))
    normal = np.abs(loads @ section.normal_at(section.rings[0]).T).max(axis=1)
    assert len(section.outline) <= 64
    assert np.abs(section.stresses(loads)[0]).max(axis=1) == pytest.approx(normal, rel=0.01)


def test_a_short_thin_web_between_heavy_flanges_is_no_notch():
    half = [(20, -23), (20, -3), (0.5, -3), (0.5, 3), (20, 3), (20, 23)]
    section = outlined([*half, *((-y, z) for y, z in half[::-1])])
    assert peak_shear(section, VZ) == near((800 * 13 + 4.5) / section.inertia_y)


def test_a_zed_bends_sideways_and_is_stressed_on_its_inclined_axes():
    section = section_of(ZED)
    beam = cantilever(section, 5000.0, 1)
    beam.loads[-1, 2] = 1.0
    iy, iz, iyz = 1e6 / 12 + 25e4, 2 * 50**3 / 3, 125e3
    determinant = iy * iz - iyz**2
    assert beam.solve()[-1, 1:3] == near(5000**3 / (3 * E) * np.array([-iyz, iz]) / determinant)
    assert section.von_mises(MY) == near((iz * 50.5 + iyz * 0.5) / determinant)
    assert section.stress_at(np.array([50.0, 50]), MY)[0] == near((iz - iyz) * 50 / determinant)


def test_a_channel_twists_unless_it_is_loaded_at_its_shear_centre():
    section = section_of(CHANNEL)
    beam, offset = cantilever(section, 800.0, 2), 31.25
    beam.loads[-1, 2] = 1.0
    assert beam.solve()[-1, 3] == near(offset * 800 / (G * 200 / 3))
    beam.loads[-1, 3] = section.shear_centre[0]
    assert beam.solve()[-1, 3] == pytest.approx(0, abs=1e-12)


def test_one_element_is_exact_under_a_line_load_and_heat():
    section, load, found = section_of(ANGLE), np.array([0.3, -1.0, 2.0]), []
    for count in (1, 4):
        beam = cantilever(section, 600.0, count, turn=TURN, expansion=1e-5)
        add_at_nodes(beam.loads, beam.block.cells, beam.block.line_load_forces(load))
        found.append((beam.block, beam.solve(40.0)))
    (block, coarse), (_, fine) = found
    inside = block.displacements_at(coarse, np.zeros(4, int), np.arange(1, 5) / 4, load)
    np.testing.assert_allclose(inside, fine[1:], rtol=1e-7)
    forces = block.section_forces(coarse, load, 40.0)[0]
    np.testing.assert_allclose(forces[0, :4], [*(600 * block.axes[0] @ load), 0], atol=1e-6)


def test_a_channel_column_buckles_by_bending_and_twisting_together():
    """Timoshenko and Gere, Theory of Elastic Stability, section 5.4, without warping stiffness."""
    section, length = section_of(CHANNEL), 20e3
    beam = on_forks(section, length)
    beam.constraints.hold("weak axis", np.arange(25), [1])
    beam.loads[-1, 0] = -1.0
    offset = section.shear_centre[0]
    polar = (section.inertia_y + section.inertia_z) / section.area + offset**2
    bends, twists = np.pi**2 * E * section.inertia_y / length**2, G * 200 / 3 / polar
    exact = np.roots([1 - offset**2 / polar, -(bends + twists), bends * twists]).min()
    assert exact < 0.8 * min(bends, twists)
    assert buckling_modes(LinearStatic(beam.structure), beam.loads, 1).factors == near([exact])


@pytest.mark.parametrize("sign", [1, -1])
def test_a_tee_buckles_later_with_its_flange_in_compression(sign):
    half = [(1, -100), (1, -1), (20, -1), (20, 1)]
    section, length = outlined([*half, *((-y, z) for y, z in half[::-1])]), 4000.0
    beam = on_forks(section, length)
    beam.loads[[0, -1], 4] = sign, -sign
    # Wagner's coefficient, from the walls' middle lines.
    top = 200 * 50 / 280
    third = 2 * (top**4 - (top - 100) ** 4) / 4 + top * (80 * top**2 + 2 * 40**3 / 12)
    beta = sign * (2 * top - third / section.inertia_y)
    euler = np.pi**2 * E * section.inertia_z / length**2
    exact = euler * (beta / 2 + np.sqrt(beta**2 / 4 + G * section.torsion_constant / euler))
    factors = buckling_modes(LinearStatic(beam.structure), beam.loads, 1).factors
    assert factors == near([exact])


def test_a_channel_vibrates_in_bending_and_torsion_together():
    """Timoshenko's coupled frequency equation, for one half-wave."""
    section, length, density = section_of(CHANNEL), 20e3, 7.85e-9
    beam = on_forks(section, length)
    beam.block = replace(beam.block, density=density)
    beam.constraints.hold("weak axis", np.arange(25), [1])
    wave, offset, mass = np.pi / length, section.shear_centre[0], density * section.area
    polar = (section.inertia_y + section.inertia_z) / section.area + offset**2
    bends, twists = E * section.inertia_y * wave**4 / mass, G * 200 / 3 * wave**2 / (mass * polar)
    square = np.roots([1 - offset**2 / polar, -(bends + twists), bends * twists]).min()
    assert natural_modes(beam.structure, 1).frequencies == near([square**0.5 / (2 * np.pi)])


def test_restrained_warping_is_named_for_open_sections_only():
    channel = section_of(CHANNEL, thickness=4)
    decay = (2.6 * channel.warping_constant / channel.torsion_constant) ** 0.5
    stiffening, stress = restrained_warping(channel, 2 * decay)
    assert stiffening == near(1 / (1 - np.tanh(1)))
    assert stress == near(decay * np.tanh(1) * channel.largest_warping / channel.warping_constant)
    assert "4.1" in warping_warning(channel, 2 * decay)
    assert warping_warning(channel, 30 * decay) is None
    assert warping_warning(section_of(CHANNEL, shape="tube", corner_radius=2), 500) is None
    assert "open section" in warping_warning(section_of(TABULATED), 500)
    assert warping_warning(section_of(TABULATED, j=5e5), 500) is None


def test_given_properties_have_stresses_only_with_their_moduli():
    assert not has_stresses(shape_of(TABULATED))
    assert not section_of(TABULATED).has_stresses
    section = section_of(TABULATED, wy="30 cm^3", wz=5e3, wt=1e3, shear_areas=[250, 500])
    normal, shear = section.stresses(np.array([850, -250, 500, -1e3, 3e4, -5e3]))
    assert section.has_stresses
    assert (np.abs(normal).max(), np.abs(shear).max()) == pytest.approx((3, 1 + 2 * 1.25))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (CHANNEL | {"thickness": 51}, "fill the section"),
        (CHANNEL | {"corner_radius": 60}, "do not fit"),
        (CHANNEL | {"corner_radius": 9, "root_radius": 0}, "cuts into"),
        (CHANNEL | {"flange": 9}, "only a hat"),
        (CHANNEL | {"shape": "hat"}, "needs 'flange'"),
        (TABULATED | {"iy": 180, "iz": 20, "j": 0.45}, "less than a solid bar"),
        (TABULATED | {"height": 50, "width": 120}, "iy is too large"),
        (TABULATED | {"wy": 3e4}, "needs 'wz'"),
        (TABULATED | {"outline": ellipse(9, 9)}, "worked out from the outline"),
        ({"shape": "general", "outline": [[0, 0], [8, 8], [8, 0], [0, 8]]}, r"at \[4, 4\]"),
        ({"shape": "general", "outline": ellipse(9, 9), "holes": [ellipse(9.5, 2)]}, "one piece"),
    ],
)
def test_impossible_sections_are_refused(keys, cause):
    with pytest.raises(ValidationError, match=cause):
        shape_of(keys)


@pytest.mark.parametrize(
    "keys",
    [
        ANGLE,
        TABULATED | {"shear_centre": [-28, 5]},
        {
            "shape": "general",
            "outline": [[0, 0], [40, 0], [0, 15]],
            "holes": [[[2, 2], [9, 2], [2, 9]]],
        },
    ],
)
def test_a_mirror_image_has_its_shear_centre_on_the_other_side(keys):
    y, z = section_of(keys).shear_centre
    assert beam_section(mirror_image(shape_of(keys)), 0.3).shear_centre == near((-y, z))


def test_a_model_probes_the_true_section_and_says_what_it_left_out(tmp_path):
    def solved(section):
        regions = {"rod": {"type": "beam", "section": section, "up": [0, 0, 1]}}
        loads, probes = [{"group": "tip", "moment": [0, 1, 0]}], {"toe": [500, 50, 50]}
        keys = {"supports": {"root": CLAMPED}, "loads": loads, "probes": probes}
        return pipeline.run(model(tmp_path, ROD, regions, **keys))

    zed, iy, iz, iyz = solved(ZED), 1e6 / 3, 25e4 / 3, 125e3
    assert zed.results["probes"]["toe"]["stress"][0] == near((iz - iyz) * 50 / (iy * iz - iyz**2))
    assert "warping" in str(zed.warnings) + str(zed.summary["not_checked"])
    bare = solved(TABULATED | {"height": 120, "width": 101})
    assert not bare.checks
    assert "beam_stress" in [each["subject"] for each in bare.summary["not_checked"]]


def test_outlines_need_no_mesher():
    assert outer_outline(shape_of(CHANNEL)).min(axis=0) == near([-13, -50.5])
    assert wall_thickness(shape_of(CHANNEL | {"flange_thickness": 3})) == 1
    code = (
        "import sys, pipeline.inputs.sections.outlines; print({'gmsh', 'skfem'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("keys", [ANGLE, HAT, CHANNEL | {"shape": "tube", "corner_radius": 3}])
def test_a_beam_is_drawn_with_its_true_outline(keys):
    section = section_of(keys)
    blocks = [rod(100.0, 3, section).block]
    cells, arrays = [("line", blocks[0].cells)], section_arrays(blocks)
    fields = FieldSet(blocks[0].points, cells, {}, arrays, section_labels(blocks))
    surface = surface_of(fields)
    caps = surface.points[surface.shapes[3][0]]
    areas = np.linalg.norm(np.cross(caps[:, 1] - caps[:, 0], caps[:, 2] - caps[:, 0]), axis=1) / 2
    assert areas.sum() == pytest.approx(2 * section.area, rel=0.03)
    assert surface.points[:, 1:].min(axis=0) == near(section.rings[0].min(axis=0))
