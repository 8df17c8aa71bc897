"""Contact, and the closed forms of a bonded lap."""

from collections.abc import Iterator

import numpy as np

import pipeline
from benchmarks.verification import Comparison
from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.continuum import Behaviour, Continuum
from pipeline.fem.elements.faces import Faces
from pipeline.fem.materials.elastic import Isotropic
from pipeline.fem.nonlinear.contact import Contact
from pipeline.fem.nonlinear.pull import Pull
from pipeline.fem.structure import Structure
from pipeline.mesh.gmsh.perforated import graded

PSI = 0.00689475729
RADIUS, LINE_FORCE = 50.0, 35e3
SINGLE_LAP = {
    "kind": "lap_joint",
    "overlap": "0.5 in",
    "width": "1 in",
    "materials": {
        "aluminium": {"young": "10e6 psi", "poisson": 0.33},
        "epoxy": {"young": "5e5 psi", "poisson": 0.35},
    },
    "adherends": [{"material": "aluminium", "thickness": "0.064 in"}] * 2,
    "adhesive": {"material": "epoxy", "thickness": "0.005 in"},
    "load": {"force": "1000 lbf"},
}


def _hertz_bodies(solid: bool) -> tuple[Structure, Contact]:
    """Half-spaces, as Hertz has them: one is flat, and one a parabola near the contact."""
    xs = graded(0, 150, lambda x: np.maximum(0.25, 0.3 * (x - 6.5)))
    ys = graded(0, 150, lambda y: 0.3 + 0.3 * y)
    x, y, z = np.meshgrid(xs, ys, [0.0, 1.0] if solid else [0.0], indexing="ij")
    profile = np.minimum(x, 15) ** 2 / (2 * RADIUS) * (1 - y / 150)
    points = np.concatenate(
        [np.stack(body, -1).reshape(-1, 3) for body in ((x, y + profile, z), (x, -y[:, ::-1], z))]
    )
    upper, lower = np.arange(len(points)).reshape(2, *x.shape)
    kind, face = ("hexahedron", "quad") if solid else ("quad", "line")
    behaviour: Behaviour = "solid" if solid else "plane_strain"
    blocks, constraints = [], Constraints()
    for grid, young in ((upper, 210e3), (lower, 70e3)):
        corners = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], -1)
        cells = corners.reshape(-1, 8 if solid else 4)
        blocks.append(Continuum(points, cells, kind, Isotropic(young, 0.3), behaviour))
    constraints.hold("axis", np.append(upper[0], lower[0]), [0])
    constraints.hold("base", lower[:, 0].ravel(), [1])
    constraints.hold("press", upper[:, -1].ravel(), [1], -1.0)
    if solid:
        constraints.hold("plane strain", np.arange(len(points)), [2])

    def faces(rows: Ints) -> Faces:
        return Faces(points, np.hstack([rows[:-1], rows[1:, ::-1]]), face)

    contact = Contact(faces(upper[:, 0]), faces(lower[::-1, -1, ::-1]), penalty=2e6)
    return Structure(points, blocks, constraints), contact


def hertz_pressures(solid: bool) -> tuple[float, Floats, Floats]:
    """The force in N/mm, which is sought by the travel, and the pressures along x."""
    structure, contact = _hertz_bodies(solid)
    pull, travel = Pull(structure, [contact], 1.0, 1e-8), 1.0
    for _ in range(7):
        station = pull.advance(pull.rest, travel, [])
        assert station is not None, pull.fault
        travel *= (LINE_FORCE / 2 / station.force) ** 0.85
        found = 2 * station.force, structure.points[contact.nodes, 0], station.states[0].pressures
    return found


def hertz_line_contact() -> Iterator[Comparison]:
    for solid, case in ((False, "Hertz line contact, quad4"), (True, "Hertz line contact, hex8")):
        _, places, pressures = hertz_pressures(solid)
        inside = pressures > 0.3 * pressures.max()
        slope, peak_squared = np.polyfit(places[inside] ** 2, pressures[inside] ** 2, 1)
        yield Comparison(case, "peak pressure, MPa", 3585, pressures.max(), 0.01)
        yield Comparison(case, "half-width, mm", 6.21, np.sqrt(-peak_squared / slope), 0.01)


def single_lap() -> Iterator[Comparison]:
    found = pipeline.run(SINGLE_LAP).results["closed_form"]
    for theory, title, shear, factor in (
        ("volkersen", "Volkersen", 5429.0, None),
        ("goland_reissner", "Goland-Reissner", 8570.2, 0.66683),
        ("hart_smith", "Hart-Smith", 8476.1, 0.64624),
    ):
        case, values = f"single lap, {title}", found[theory]
        yield Comparison(case, "peak shear, psi", shear, values["peak_shear"] / PSI, 1e-5)
        if factor:
            yield Comparison(case, "moment factor", factor, values["moment_factor"], 1e-5)


CASES = (hertz_line_contact, single_lap)
