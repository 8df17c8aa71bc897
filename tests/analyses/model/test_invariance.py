"""Results do not depend on the model's place in space, its numbering or its units."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import pipeline
from pipeline.analyses.model.schema import MILLIMETRES_IN
from pipeline.fem.voigt import stress_tensor
from pipeline.mesh.shapes import SHAPES
from tests.support.mesh_files import CLAMPED, model, read, write

# A solid, a shell and a beam in a row, loaded and held so that nothing is symmetric.
SCRIPT = """SetFactory("OpenCASCADE"); Box(1) = {0,0,-4,30,20,8}; Rectangle(11) = {30,0,0,30,20};
Point(31) = {60,10,0}; Point(32) = {90,20,15}; Line(31) = {31,32}; Mesh.MeshSizeMax = 16;
Transfinite Curve{1:12} = 3; Transfinite Surface{1:6};
Recombine Surface{%s}; %s
Physical Volume("block") = {1}; Physical Surface("plate") = {11}; Physical Curve("rail") = {31};
Physical Surface("root") = {1}; Physical Surface("face") = {2}; Physical Surface("top") = {6};
Physical Curve("edge") = {14}; Physical Point("start") = {31}; Physical Point("tip") = {32};"""
SCRIPTS = {"hex": SCRIPT % (":", "Transfinite Volume{1};"), "tet": SCRIPT % ("", "")}
TYPES = {
    "hexahedron20": "C3D20",
    "tetra10": "C3D10",
    "quad8": "S8",
    "triangle6": "S6",
    "line3": "B32",
}
PROBES = {"block": [11, 13, 3], "plate": [43, 6, 1], "rail": [75, 15, 7.5]}
UPRIGHT = np.eye(3)
seeded = settings(max_examples=5)
seeds = st.integers(0, 2**32 - 1)


class Frame:
    def __init__(self, folder, script):
        self.folder, self.mesh = folder, read(write(folder, "a.geo", script))
        self.plain = self.solve()

    def deck(self, points, random):
        numbers = 1 + 7 * (random.permutation(len(points)) if random else np.arange(len(points)))
        lines = ["*NODE"]
        lines += [
            f"{numbers[n]}, {', '.join(map(repr, points[n].tolist()))}" for n in np.argsort(numbers)
        ]
        count = 0
        for name, group in self.mesh.groups.items():
            if group.dimensions == [0]:
                lines += [f"*NSET, NSET={name}", str(numbers[self.mesh.nodes_of(group)[0]])]
                continue
            for kind, rows in group.cells.items():
                lines.append(f"*ELEMENT, TYPE={TYPES[kind]}, ELSET={name}")
                for nodes in self.mesh.cells[kind].nodes[
                    random.permutation(rows) if random else rows
                ]:
                    count += 1
                    start = self.other_start(SHAPES[kind], random) if random else slice(None)
                    lines.append(", ".join(map(str, [count, *numbers[nodes[start]]])))
        return write(self.folder, "a.inp", "\n".join(lines))

    @staticmethod
    def other_start(shape, random):
        """The same cell, numbered from another corner."""
        turn = {"line": [0, 1], "triangle": [1, 2, 0], "quad": [1, 2, 3, 0], "tetra": [1, 2, 0, 3]}
        turn, corners = (
            np.array(turn.get(shape.family, [1, 2, 3, 0, 5, 6, 7, 4])),
            np.arange(len(shape.corners)),
        )
        for _ in range(random.integers(4)):
            corners = corners[turn]
        return shape.with_middles(tuple(corners), shape)

    def solve(self, turn=UPRIGHT, shift=0.0, random=None, unit="mm", written=lambda v, _: v):
        """Displacements and stresses, turned back."""

        def vector(values, bare=""):
            return [written(value, bare) for value in (turn @ values).tolist()]

        section = {"shape": "rectangle", "width": written(9, "mm"), "height": written(5, "mm")}
        plies = [{"material": "ply", "thickness": written(2, "mm"), "angle": a} for a in (30, -45)]
        points = (self.mesh.points @ turn.T + shift) / MILLIMETRES_IN[unit]
        config = model(
            self.folder,
            self.deck(points, random),
            {
                "block": {"type": "solid"},
                "plate": {"type": "shell", "plies": plies, "direction": vector([1, 0.2, 0])},
                "rail": {"type": "beam", "section": section, "up": vector([0, 0.3, 1])},
            },
            {"unit": unit},
            materials={
                "steel": {
                    "young": written(210e3, "MPa"),
                    "poisson": 0.3,
                    "density": written(7850, "kg"),
                }
            },
            links=[
                {"type": "tie", "group": "face", "to": "plate", "reach": written(4.1, "mm")},
                {"type": "distributing", "group": "edge", "to": "start"},
            ],
            supports={"root": CLAMPED},
            loads=[
                {"group": "tip", "force": vector([30, -20, 10], "N")},
                {"group": "face", "moment": vector([900, 300, -500], "N*mm")},
                {"group": "top", "pressure": written(0.3, "MPa")},
                {"group": "plate", "pressure": written(0.02, "MPa")},
                {"group": "rail", "gravity": vector([0, 3, -8])},
            ],
            probes={
                n: [written(v, "mm") for v in (turn @ p + shift).tolist()]
                for n, p in PROBES.items()
            },
        )
        results = pipeline.run(config).results
        probes = results["probes"].values()
        return (
            np.array([probe["displacement"] for probe in probes]) @ turn,
            turn.T @ stress_tensor(np.array([probe["stress"] for probe in probes])) @ turn,
            np.array([results["reactions"]["root"], results["reaction_moments"]["root"]]) @ turn,
        )

    def assert_unchanged(self, **changes):
        for found, expected in zip(self.solve(**changes), self.plain, strict=True):
            for one, other in zip(found, expected, strict=True):
                np.testing.assert_allclose(one, other, atol=1e-6 * np.abs(other).max())


@pytest.fixture(scope="module", params=SCRIPTS)
def frame(request, tmp_path_factory):
    return Frame(tmp_path_factory.mktemp("frame"), SCRIPTS[request.param])


@seeded
@given(seeds)
def test_turning_and_moving_the_model_changes_nothing(frame, seed):
    random = np.random.default_rng(seed)
    turn = Rotation.from_quat(random.normal(size=4)).as_matrix()
    frame.assert_unchanged(turn=turn, shift=random.uniform(-1e4, 1e4, 3))


@seeded
@given(seeds)
def test_renumbering_nodes_and_elements_changes_nothing(frame, seed):
    frame.assert_unchanged(random=np.random.default_rng(seed))


@seeded
@given(st.sampled_from(list(MILLIMETRES_IN)), seeds)
def test_other_units_change_nothing(frame, unit, seed):
    pound, random = 4.4482216152605, np.random.default_rng(seed)
    others = {
        "mm": {"m": 1000, "in": 25.4, "cm": 10},
        "N": {"kN": 1000, "lbf": pound, "kgf": 9.80665},
        "N*mm": {"N*m": 1000, "lbf*in": 25.4 * pound},
        "MPa": {"GPa": 1000, "Pa": 1e-6, "psi": pound / 25.4**2, "bar": 0.1},
        "kg": {"g/cm^3": 1000, "t/mm^3": 1e12},
        "": {"": 1},
    }

    def written(value, bare):
        name, size = list(others[bare].items())[random.integers(len(others[bare]))]
        return f"{value / size!r} {name}"

    frame.assert_unchanged(unit=unit, written=written)
