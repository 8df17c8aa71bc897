import math
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_bvp
from scipy.interpolate import griddata
from skfem import Basis, BilinearForm, ElementTriP2, ElementVector, MeshTri
from skfem.helpers import dot
from skfem.models.elasticity import linear_elasticity

from pipeline.analyses.bonded_plates.layout.joint import Joint
from pipeline.analyses.bonded_plates.layout.meshing import mesh_plan
from pipeline.analyses.bonded_plates.models.model import assemble
from pipeline.analyses.bonded_plates.models.space import Space
from pipeline.analyses.job import open_job, prepare
from pipeline.errors import InputError
from pipeline.fem.elements.argyris import ArgyrisCells, facet_normals
from pipeline.fem.materials.elastic import Isotropic
from pipeline.inputs.documents.document import read_document
from tests.support.references.stacks import Stack

EXAMPLE = Path(__file__).parents[2] / "configs" / "bonded_plates.yaml"
LAP = {
    "kind": "bonded_plates",
    "size": [40, 12],
    "materials": {
        "steel": {"young": 200000, "poisson": 0, "expansion": 12e-6},
        "light": {"young": 70000, "poisson": 0, "expansion": 23e-6},
        "glue": {"shear": 500},
    },
    "layers": {
        "lower": {"material": "steel", "thickness": 1.5},
        "upper": {"material": "light", "thickness": 2},
    },
    "adhesive": {"material": "glue", "thickness": 0.25},
    "edge_loads": [
        {"layer": "lower", "edge": "left", "normal": 100},
        {"layer": "upper", "edge": "right", "normal": 100},
    ],
}
LOWER, UPPER, RATE = 200000 * 1.5, 70000 * 2, 2000
POISSON = {"materials.steel.poisson": 0.3, "materials.light.poisson": 0.3}
HEATED = {"edge_loads": [], "temperature_change": 80}


def job(overrides):
    document = read_document(LAP)
    for key, value in overrides.items():
        document = document.with_value(key, value)
    return prepare(document)


class Solved:
    def __init__(self, overrides):
        self.result = job(overrides).solve()
        self.values, field = self.result.values, self.result.fields["plates"]
        self.x, self.y, _ = field.points.T
        self.fields = field.point_data

    def near(self, name, x, y):
        return self.fields[name][np.hypot(self.x - x, self.y - y).argmin()]


def volkersen(x, length=40, rate=RATE):
    decay = math.sqrt(rate * (1 / LOWER + 1 / UPPER))
    ends = np.cosh(decay * x) / UPPER + np.cosh(decay * (length - x)) / LOWER
    return 100 * rate / decay * ends / math.sinh(decay * length)


def test_with_no_poisson_effect_it_is_volkersens_joint():
    found = Solved({})
    assert found.fields["adhesive_shear_x"] == pytest.approx(volkersen(found.x), abs=0.01)
    assert found.values["bond_force"] == pytest.approx([1200, 0], abs=1e-6)
    for edge, x in (("left", 0), ("right", 40)):
        assert found.values["ends"][edge]["one_dimensional_shear"] == pytest.approx(volkersen(x))
        assert found.values["ends"][edge]["corner_ratio"] == pytest.approx(1, abs=1e-3)


def test_the_joint_turned_by_a_right_angle_is_the_same():
    def ply(angle):
        return {"layers.upper": {"material": "wood", "thickness": 2, "angle": angle}}

    wood = {"materials.wood": {"orthotropic": {"young": [7e4, 9e3], "shear": 4e3, "poisson": 0}}}
    edges = {"size": [12, 40], "edge_loads.0.edge": "bottom", "edge_loads.1.edge": "top"}
    found = Solved(wood | ply(90) | edges)
    assert found.fields["adhesive_shear_y"] == pytest.approx(volkersen(found.y), abs=0.01)


def test_the_shear_converges_with_the_cube_of_the_element_size():
    errors, counts = [], []
    for size in (6, 3, 1.5):
        found = Solved({"mesh": {"size": size, "edge_size": size}})
        errors.append(
            np.sqrt(np.mean((found.fields["adhesive_shear_x"] - volkersen(found.x)) ** 2))
        )
        counts.append(found.values["elements"])
    assert -2 * np.polyfit(np.log(counts), np.log(errors), 1)[0] > 2.8


def test_under_temperature_it_is_timoshenkos_bimetal_strip():
    found = Solved(HEATED | {"size": [100, 16], "deflection": True, "mesh.refinement": 1.5})
    lever, bending = 0.75 + 0.25 + 1, (LOWER * 1.5**2 + UPPER * 2**2) / 12
    curvature = 11e-6 * 80 / (lever + bending / lever * (1 / LOWER + 1 / UPPER))
    middle = np.abs(found.x - 50) < 10
    x, y = found.x[middle], found.y[middle]
    terms = np.column_stack([x**2, y**2, x, y, 1 + 0 * x])
    fitted = np.linalg.lstsq(terms, found.fields["deflection"][middle])[0]
    assert -2 * fitted[0] == pytest.approx(curvature, rel=1e-3)
    force = curvature * bending / lever
    assert found.fields["lower_force_x"][middle].mean() == pytest.approx(force, rel=1e-3)
    decay = math.sqrt(RATE * (1 / LOWER + 1 / UPPER + lever**2 / bending))
    assert found.near("adhesive_shear_x", 100, 8) == pytest.approx(force * decay, rel=5e-3)


def test_a_sandwich_under_pressure_deflects_as_naviers_series():
    edges = [{"edge": edge, "type": "pinned"} for edge in ("left", "right", "bottom", "top")]
    case = {"size": [90, 60], "deflection": True, "edge_loads": [], "pressure": 0.02}
    # With next to no bond, the two plates bend side by side.
    found = Solved(POISSON | case | {"supports": edges, "materials.glue.shear": 1e-4})
    m, n = np.meshgrid(np.arange(1, 60, 2), np.arange(1, 60, 2))
    shapes = np.sin(np.pi * found.x[:, None, None] * m / 90) * np.sin(
        np.pi * found.y[:, None, None] * n / 60
    )
    series = (shapes / (m * n * ((m / 90) ** 2 + (n / 60) ** 2) ** 2)).sum(axis=(1, 2))
    exact = -16 * 0.02 / np.pi**6 * series / ((LOWER * 1.5**2 + UPPER * 2**2) / 12 / 0.91)
    assert found.fields["deflection"] == pytest.approx(exact, abs=1e-4 * np.abs(exact).max())


def test_a_cantilever_takes_end_loads_as_a_composite_bar():
    load = {"layer": "upper", "edge": "right", "transverse": 0.5, "moment": 30}
    case = {"size": [60, 12], "deflection": True, "supports": [{"edge": "left", "type": "fixed"}]}
    found = Solved(
        case | {"edge_loads": [load | {"normal": 40}], "layers.lower.allowable_stress": 99}
    )
    bending = (LOWER * 1.5**2 + UPPER * 2**2) / 12

    def rates(x, state):
        force, slip, _, slope = state
        # The moment about the lower mid-plane, of which the upper force takes its part.
        curvature = (30 - 0.5 * (60 - x) + 2 * 40 - 2 * force) / bending
        stretch = force / UPPER - (40 - force) / LOWER - 2 * curvature
        return [RATE * slip, stretch, slope, -curvature]

    x = np.linspace(0, 60, 200)
    exact = solve_bvp(rates, lambda a, b: [*a[1:], b[0] - 40], x, np.zeros((4, 200)), tol=1e-8).sol
    assert found.fields["deflection"] == pytest.approx(exact(found.x)[2], abs=2e-5)
    assert found.fields["adhesive_shear_x"] == pytest.approx(RATE * exact(found.x)[1], abs=0.01)
    curvature = rates(x, exact(x))[3]
    stress = np.abs(40 - exact(x)[0]) / 1.5 + 200000 * 0.75 * np.abs(curvature)
    assert found.result.checks[0].demand == pytest.approx(stress.max(), rel=5e-3)


def test_a_taper_on_an_uneven_bond_follows_its_differential_equation():
    def rates(x, state):
        upper, gap = 70000 * (0.5 + 2 * x / 40), 0.2 + 0.4 * x / 40
        return [500 / gap * state[1], state[0] / upper - (100 - state[0]) / LOWER + 11e-6 * 30]

    x = np.linspace(0, 40, 200)
    exact = solve_bvp(rates, lambda a, b: [a[0], b[0] - 100], x, np.zeros((2, 200)), tol=1e-8).sol
    found = Solved(
        {
            "layers.upper.thickness": {"x": [0, 40], "values": [0.5, 2.5]},
            "adhesive.thickness": {"x": [0, 40], "y": [0, 12], "values": [[0.2, 0.2], [0.6, 0.6]]},
            "materials.steel": {
                "orthotropic": {
                    "young": [2e5, 2e5],
                    "shear": 1e5,
                    "poisson": 0,
                    "expansion": [12e-6, 23e-6],
                }
            },
            "temperature_change": 30,
        }
    )
    shear = 500 / (0.2 + 0.01 * found.x) * exact(found.x)[1]
    assert found.fields["adhesive_shear_x"] == pytest.approx(shear, abs=0.01)
    assert found.values["ends"]["right"]["middle_ratio"] == pytest.approx(1, abs=1e-3)


def test_a_disbond_across_the_end_shortens_the_overlap():
    found = Solved({"disbonds": [{"shape": "rectangle", "centre": [0, 6], "size": [50, 30]}]})
    shear, bonded = found.fields["adhesive_shear_x"], found.x > 25 - 1e-9
    assert shear[bonded] == pytest.approx(volkersen(found.x[bonded] - 25, 15), abs=0.01)
    assert np.isnan(shear[~bonded]).all()


def test_spread_screws_stiffen_the_layer_and_take_their_share():
    found = Solved({"screws": {"stiffness": 16000, "pitch": [4, 4]}})
    assert found.values["peak_shear"] == pytest.approx(volkersen(40, rate=3000) * 2 / 3, rel=1e-3)
    assert found.values["screw_force"] == pytest.approx([400, 0], abs=1e-6)
    assert found.values["largest_screw_force"] == pytest.approx(
        16 * volkersen(40, rate=3000) / 3, rel=1e-3
    )


def test_single_screws_between_stiff_plates_share_the_load_by_stiffness():
    screws = {
        "stiffness": 6,
        "positions": [[10, 6], [30, 6]],
        "diameter": 3,
        "allowable_force": 250,
    }
    disbond = {"shape": "circle", "centre": [20, 6], "diameter": 8}
    case = {"screws": screws, "disbonds": [disbond], "materials.glue.shear": 0.01}
    found = Solved(case)
    force = 1200 * 6 / (12 + 0.04 * (480 - 16 * math.pi))
    assert [row["force_x"] for row in found.result.tables["screws"]] == pytest.approx(
        [force] * 2, rel=2e-3
    )
    assert found.result.checks[0].utilisation == pytest.approx(force / 250, rel=2e-3)


def test_edge_shear_on_an_off_axis_ply_gives_the_strain_of_laminate_theory():
    ply = {"material": "ply", "thickness": 2, "angle": 30, "allowable_strain": 0.01}
    edges = ("left", "right", "bottom", "top")
    found = Solved(
        {
            "materials.ply": {"orthotropic": {"young": [14e4, 1e4], "shear": 5e3, "poisson": 0.3}},
            "layers": {"lower": ply, "upper": ply},
            "edge_loads": [
                {"layer": layer, "edge": edge, "shear": 20}
                for layer in ("lower", "upper")
                for edge in edges
            ],
        }
    )
    along, shear = 10 * math.sin(math.pi / 3), 10 * math.cos(math.pi / 3)
    first, second = along * 1.3 / 14e4, -along * (1 / 1e4 + 0.3 / 14e4)
    principal = (abs(first + second) + math.hypot(first - second, shear / 5e3)) / 2
    assert found.fields["upper_shear_flow"] == pytest.approx(20)
    assert found.result.checks[0].demand == pytest.approx(principal)
    along_x = 0.75 * first + 0.25 * second - math.sqrt(3) / 4 * shear / 5e3
    assert found.fields["upper_worst_strain"][:, 0] == pytest.approx(along_x)


@pytest.mark.parametrize("bends", [False, True])
def test_it_agrees_with_a_solid_model_away_from_the_edges(bends):
    """A quarter of a 60 × 40 patch, pulled through its lower layer and heated."""
    lower = Isotropic(200000, 0.3, expansion=12e-6)
    bond, upper = Isotropic(260, 0.3), Isotropic(70000, 0.1, expansion=23e-6)
    along = np.array([0, 0.5, 1.5, 3, 5, 8, 12, 16, 20, 25, 30])
    model = Stack(
        [along, along[:-2], [-1.5, 0, 0.125, 0.25, 2.25]],
        lambda at: lower if at[2] < 0 else bond if at[2] < 0.25 else upper,
    )
    model.hold([0], x=30)
    model.hold([1], y=20)
    model.hold([2], z=-1.5, **({"x": 30, "y": 20} if bends else {}))
    model.pull(lower, 0, lambda at: -100 / 1.5 + 0 * at[..., 0])
    model.heat(-40)
    moved, block = model.solve(), model.blocks[bond]
    places = (block.rule.shapes @ model.points[block.cells]).reshape(-1, 3)
    stresses = block.stresses(moved).reshape(-1, 6)
    inside = (places[:, :2] > 5).all(axis=1)

    case = {"size": [60, 40], "deflection": bends, "temperature_change": -40}
    case |= {"materials.glue.shear": 100, "edge_loads.1.layer": "lower", "mesh.size": 2.5}
    found = Solved(POISSON | case | {"materials.light.poisson": 0.1})
    for name, part in (("adhesive_shear_x", 5), ("adhesive_shear_y", 4)):
        shear = griddata((found.x, found.y), found.fields[name], places[inside, :2])
        error = np.abs(shear - stresses[inside, part]).max() / np.abs(stresses[inside, part]).max()
        assert error < 0.02
    if bends:
        drop = found.near("deflection", 0, 0) - found.near("deflection", 30, 20)
        assert drop == pytest.approx(moved[model.nodes(x=0, y=0, z=-1.5)[0], 2], rel=0.01)


def test_the_papers_corners_exceed_one_dimensional_theory_with_little_shear_flow():
    values = open_job(EXAMPLE).solve().values
    for end in values["ends"].values():
        assert end["greatest_ratio"] == end["corner_ratio"] > 1.1
        assert end["middle_ratio"] < 1
    assert max(layer["peak_shear_flow"] for layer in values["layers"].values()) < 0.05 * 10

    # Far from the sides all strips share one lateral strain, that of the joint's middle.
    q11, q22, q12 = np.array([250000, 4500, 0.28 * 4500]) / (1 - 0.28**2 * 4.5 / 250)
    upper = 2 * ((q11 + q22 + 2 * q12) / 4 + 9800 * np.array([1, -1]))
    lower = 2 * 70000 / 0.91 * np.array([1, 0.3])
    along, across = np.linalg.solve([lower + upper, (lower + upper)[::-1]], [10, 0])
    decay = math.sqrt(5000 * (1 / lower[0] + 1 / upper[0]))
    right = values["ends"]["right"]
    middle = right["middle_ratio"] * right["one_dimensional_shear"]
    assert middle == pytest.approx(decay * lower @ [along, across], rel=0.02)


def test_the_batched_stiffness_is_that_of_plain_scikit_fem_forms():
    joint = Joint(job(POISSON | {"mesh.size": 6}).config)
    space = Space(mesh_plan(joint), bends=False)
    basis = Basis(space.mesh, ElementVector(ElementTriP2()))
    sheet = linear_elasticity(0.3 / 0.91, 1 / 2.6).assemble(basis).toarray()
    bond = RATE * BilinearForm(lambda u, v, _: dot(u, v)).assemble(basis).toarray()
    order = np.ix_(*[np.concatenate(basis.split_indices())] * 2)
    expected = np.kron(np.diag([LOWER, UPPER]), sheet[order]) + np.kron(
        [[1, -1], [-1, 1]], bond[order]
    )
    assert np.abs(assemble(joint, space)[0].toarray() - expected).max() < 1e-9 * LOWER


def test_tiny_argyris_cells_far_from_the_origin_keep_their_digits():
    square = MeshTri().refined(1)
    mesh = MeshTri(1000 + 0.01 * square.p, square.t)
    powers = np.triu(np.random.default_rng(2).normal(size=(6, 6)))[:, ::-1]

    def quintic(places, x_order, y_order):
        derived = np.polynomial.polynomial.polyder(powers, x_order, 100, axis=0)
        derived = np.polynomial.polynomial.polyder(derived, y_order, 100, axis=1)
        return np.polynomial.polynomial.polyval2d(*(100 * (places - 1000)), derived)

    orders = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
    middles, normals = mesh.p[:, mesh.facets].mean(axis=1), facet_normals(mesh).T
    slopes = normals[0] * quintic(middles, 1, 0) + normals[1] * quintic(middles, 0, 1)
    values = np.append(np.column_stack([quintic(mesh.p, *order) for order in orders]), slopes)
    cells, centres = ArgyrisCells(mesh, np.arange(8)), mesh.p[:, mesh.t].mean(axis=1)
    found = (cells.shapes(centres.T[:, None], (1, 1))[:, 0] * values[cells.unknowns]).sum(axis=1)
    assert found == pytest.approx(quintic(centres, 1, 1), rel=1e-6)


def test_a_moment_on_the_more_flexible_layer_gets_a_warning():
    def warnings(layer):
        loads = [{"layer": layer, "edge": edge, "moment": 5} for edge in ("left", "right")]
        return job({"deflection": True, "layers.upper.thickness": 5, "edge_loads": loads}).warnings

    assert "more flexible layer" in warnings("lower")[0]
    assert warnings("upper") == []


def test_a_peak_at_the_end_of_a_support_is_called_mesh_dependent():
    held = {"supports": [{"edge": "left", "type": "fixed"}], "temperature_change": 80}
    assert "singular" in Solved(POISSON | held).result.warnings[0]


SCREW = {"stiffness": 3000, "diameter": 4}


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"edge_loads.1.normal": 90}, r"do not balance.*Fx = -120 N"),
        ({"deflection": True}, r"do not balance.*My = 2400 N·mm"),
        ({"deflection": True, "supports": [{"edge": "left", "type": "pinned"}]}, "do not balance"),
        ({"pressure": 0.1}, "pressure: does nothing to plates that are held flat"),
        ({"edge_loads": []}, "nothing loads the plates"),
        ({"adhesive.thickness": {"x": [0, 30], "values": [1, 2]}}, "thickness.x: does not cover"),
        ({"adhesive.thickness": {"x": [0, 40], "values": [1]}}, "Give 2 values"),
        ({"adhesive.thickness": -1}, "adhesive.thickness: must be greater than 0"),
        ({"screws": SCREW | {"positions": [[1, 6]]}}, "not wholly on the plate"),
        ({"screws": SCREW | {"positions": [[9, 6], [11, 6]]}}, "positions.1: overlaps"),
        ({"disbonds": [{"shape": "circle", "centre": [60, 6], "diameter": 9}]}, "off the plate"),
        ({"disbonds": [{"shape": "circle", "centre": [20, 6], "diameter": 99}]}, "whole plate"),
        ({"temperature_change": 5, "materials.light.expansion": None}, "needs 'expansion'"),
        ({"materials.glue.shear": 5e11}, "mesh: would have about"),
    ],
)
def test_impossible_plates_are_refused_before_solving(overrides, words):
    with pytest.raises(InputError, match=words):
        job(overrides)
