"""Wedges and pyramids, collapsed and reversed cells, and the formats that meshio reads."""

from itertools import product

import meshio
import numpy as np
import pytest

from pipeline.analyses.job import open_job
from pipeline.errors import InputError
from pipeline.mesh.shapes import SHAPES, shape_of
from tests.support.mesh_files import PINNED, model, saved_by_gmsh, write

SOLID = {"all": {"type": "solid"}}
# Of a brick's corners, and of its centre as 8.
PIECES = {
    "hexahedron": [range(8)],
    "wedge": [(0, 1, 2, 4, 5, 6), (0, 2, 3, 4, 6, 7)],
    "pyramid": [(*face[::-1], 8) for face in SHAPES["hexahedron"].facets],
}


def bar(families, order, shaken=0.0):
    """Points and cells of a 10 × 10 section, with a brick's worth of each family along z."""
    numbers, cells, random = {}, {}, np.random.default_rng(1)
    corners = np.array([*SHAPES["hexahedron"].corners, (0.5, 0.5, 0.5)]) * 10.0
    shifts = (
        random.uniform(-shaken, shaken, (len(families) + 1, 4))
        * np.r_[0, [1] * (len(families) - 1), 0][:, None]
    )
    for level, family in enumerate(families):
        shape, own = shape_of(family, order), np.add(corners, [0, 0, 10 * level])
        own[:8, 2] += shifts[level : level + 2].ravel()
        own[8] += random.uniform(-shaken, shaken, 3)
        for piece in PIECES[family]:
            places = (SHAPES[family].functions(shape.nodes) @ own[list(piece)]).round(9)
            nodes = [numbers.setdefault(tuple(place), len(numbers)) for place in places]
            cells.setdefault(shape.name, []).append(nodes)
    return np.array(list(numbers)), cells


def deck(folder, points, cells):
    lines = ["*NODE", *(f"{n},{x},{y},{z}" for n, (x, y, z) in enumerate(points, start=1))]
    for number, nodes in enumerate((nodes for rows in cells.values() for nodes in rows), start=1):
        lines += [f"*ELEMENT,TYPE=C3D{len(nodes)}", ",".join(map(str, [number, *np.add(nodes, 1)]))]
    return write(folder, "bar.inp", "\n".join(lines))


def pulled(folder, file, length, **mesh):
    """The probes of a bar under a tension of 21 MPa, which leaves it free to contract."""
    config = model(
        folder,
        file,
        SOLID,
        {"unit": "mm", **mesh},
        groups={"x": {"x": 0}, "y": {"y": 0}, "z": {"z": 0}, "end": {"z": length}},
        supports={axis: {f"u{axis}": 0} for axis in "xyz"},
        loads=[{"group": "end", "pressure": -21}],
        probes={f"at {z}": [7, 4, z] for z in np.arange(3.0, length, 5).tolist()},
    )
    result = open_job(config).solve()
    for name, probe in result.values["probes"].items():
        assert probe["displacement"] == pytest.approx([-21e-5, -12e-5, 1e-4 * float(name[3:])])
        assert probe["stress"] == pytest.approx([0, 0, 21, 0, 0, 0], abs=1e-6)
    return result


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("families", [["wedge"] * 3, ["pyramid", "hexahedron", "pyramid"]])
def test_distorted_wedges_and_pyramids_pass_the_patch_test(tmp_path, families, order):
    pulled(tmp_path, deck(tmp_path, *bar(families, order, shaken=1.5)), 30)


@pytest.mark.parametrize("family", ["wedge", "pyramid"])
def test_quadratic_ones_bend_exactly(tmp_path, family):
    config = model(
        tmp_path,
        deck(tmp_path, *bar([family] * 3, 2)),
        SOLID,
        materials={"steel": {"young": 210_000, "poisson": 0}},
        groups={"root": {"z": 0}, "end": {"z": 30}},
        supports={"root": PINNED},
        loads=[{"group": "end", "moment": [0, 1e5, 0]}],
        probes={"tip": [5, 5, 30], "side": [0, 3, 12]},
    )
    probes, inertia = open_job(config).solve().values["probes"], 10**4 / 12
    assert probes["tip"]["displacement"][0] == pytest.approx(1e5 * 30**2 / (2 * 210_000 * inertia))
    assert probes["side"]["stress"][2] == pytest.approx(1e5 * 5 / inertia)


def test_wedges_are_divided_and_pyramids_refuse_it(tmp_path):
    result = pulled(tmp_path, deck(tmp_path, *bar(["wedge"] * 2, 2, shaken=1)), 20, refine=2)
    assert result.values["mesh"]["elements"] == 32
    with pytest.raises(InputError, match="pyramids cannot be divided"):
        pulled(tmp_path, deck(tmp_path, *bar(["pyramid"], 1)), 10, refine=2)


@pytest.mark.parametrize("order", [1, 2])
def test_gmsh_extrudes_wedges(tmp_path, order):
    script = """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 10, 10}; Mesh.MeshSizeMin = 6;
    Extrude {0, 0, 20} {Surface{1}; Layers{2}; Recombine;}"""
    result = pulled(tmp_path, saved_by_gmsh(tmp_path, script, "a.msh", order), 20)
    assert result.values["mesh"]["quality"][0]["cell_type"] == shape_of("wedge", order).name


@pytest.mark.parametrize(
    ("family", "pattern"),
    [
        ("wedge", [0, 1, 2, 2, 3, 4, 5, 5]),
        ("wedge", [2, 2, 0, 1, 5, 5, 3, 4]),
        ("pyramid", [0, 1, 2, 3, 4, 4, 4, 4]),
    ],
)
def test_a_collapsed_brick_is_the_cell_that_it_stands_for(tmp_path, family, pattern):
    points, cells = bar([family] * 2, 1)
    result = pulled(tmp_path, deck(tmp_path, points, {"": np.array(cells[family])[:, pattern]}), 20)
    assert [found["cell_type"] for found in result.values["mesh"]["quality"]] == [family]


@pytest.mark.parametrize(("family", "order"), list(product(PIECES, (1, 2))))
def test_a_solid_numbered_the_other_way_is_turned_over(tmp_path, family, order):
    points, cells = bar([family] * 2, order)
    (rows,) = cells.values()
    rows[1] = np.array(rows[1])[shape_of(family, order).turned_over]
    result = pulled(tmp_path, deck(tmp_path, points, cells), 20)
    assert any("1 solids were numbered the other way" in text for text in result.warnings)


def test_a_solid_that_a_misplaced_node_has_folded_is_refused(tmp_path):
    points, cells = bar(["pyramid"], 1)
    points[points[:, 2] == 5, 2] = 12
    with pytest.raises(InputError, match="is inverted"):
        pulled(tmp_path, deck(tmp_path, points, cells), 10)


@pytest.mark.parametrize("suffix", ["med", "vtu", "xdmf"])
def test_other_formats_bring_their_groups(tmp_path, suffix):
    points, cells = bar(["wedge"] * 2, 1)
    array = "cell_tags" if suffix == "med" else "part"
    mesh = meshio.Mesh(points, list(cells.items()), cell_data={array: [np.array([-1, -1, 2, 2])]})
    mesh.cell_tags = {-1: ["part_-1"], 2: ["part_2"]}
    meshio.write(tmp_path / f"a.{suffix}", mesh)
    config = model(
        tmp_path,
        tmp_path / f"a.{suffix}",
        {"part_-1": {"type": "solid"}, "part_2": {"type": "solid", "material": "soft"}},
        materials={"steel": {"young": 200, "poisson": 0}, "soft": {"young": 100, "poisson": 0}},
        groups={"root": {"z": 0}, "end": {"z": 20}},
        supports={"root": PINNED},
        loads=[{"group": "end", "pressure": -1}],
    )
    assert open_job(config).solve().values["largest_displacement"] == pytest.approx(0.15)
    write(tmp_path, f"a.{suffix}", "<no mesh")
    with pytest.raises(InputError, match=f"cannot be read as {suffix.upper()}"):
        open_job(config)
