"""The panels as layered shells, their bonds as bushes at the nodes, and a bush for each screw."""

import numpy as np

from pipeline.analyses.body.layout.panels.layups import Stratum
from pipeline.analyses.body.models.explicit.jointed import JointedBody
from pipeline.analyses.body.models.explicit.springs import SCREW_RATES
from pipeline.analyses.material_laws import TONNES_PER_MM3
from pipeline.arrays import Floats, Ints
from pipeline.fem.constraints import rigid_motion
from pipeline.fem.materials.elastic import Isotropic, Orthotropic
from pipeline.fem.sections.shell import Ply
from pipeline.output.nastran.bulk import Bulk
from pipeline.results import Row

EQUATIONS = 1  # The number of the set of MPCs.


def write_panels(bulk: Bulk, body: JointedBody, added: Floats) -> list[list[int]]:
    """`added` is each panel's non-structural mass. Returns the numbers of each one's elements."""
    numbers = []
    every = zip(body.model.layout.panels, body.model.skins, body.shells, added, strict=True)
    for panel, skin, own, mass in every:
        bulk.comment(f"Panel {panel.name}")
        layers = []
        for stratum, ply in zip(panel.layup.strata[::-1], own.section.plies, strict=True):
            layers += [_material(bulk, stratum, ply), ply.thickness, ply.angle, "YES"]
        kind = bulk.shared(
            "PROP", "PCOMP", None, float(f"{mass:.8g}"), *[None] * 5, *layers, name=panel.group
        )
        sides = np.diff(own.shells.points[own.shells.cells[:, :2]], axis=1)[:, 0]
        along, across = np.einsum("eij,ej->ie", own.shells.axes[:, :2], sides)
        angles = np.degrees(np.arctan2(-across, along)).round(5)
        card = "CQUAD4" if skin.cell_type == "quad" else "CTRIA3"
        pairs = zip(skin.cells, angles, strict=True)
        numbers.append([bulk.element(card, kind, *map(bulk.grid, c), angle) for c, angle in pairs])
    return numbers


def _material(bulk: Bulk, stratum: Stratum, ply: Ply) -> int:
    law, name = ply.material, stratum.use.name
    density = stratum.use.require("density") * TONNES_PER_MM3
    if isinstance(law, Isotropic):
        return bulk.shared(
            "MAT", "MAT1", law.young, None, law.poisson, density, law.expansion, name=name
        )
    assert isinstance(law, Orthotropic)
    if not stratum.material.orthotropic:  # A foam, with two moduli of its own.
        constants = law.young[0], law.shear[0], law.poisson[0], density, law.expansion[0]
        return bulk.shared("MAT", "MAT1", *constants, name=name)
    elastic = *law.young[:2], law.poisson[0], *law.shear
    return bulk.shared("MAT", "MAT8", *elastic, density, *law.expansion[:2], name=name)


def write_joints(bulk: Bulk, body: JointedBody) -> list[Row]:
    """Returns a row for each screw. A bush's axes are along its line, across it, and in pull."""
    rows: list[Row] = []
    joints = [(panel, joint) for panel in body.model.layout.panels for joint in panel.joints]
    for number, (line, (panel, joint)) in enumerate(zip(body.lines, joints, strict=True)):
        edge, springs = line.edge, body.springs(number, joint)
        places = body.points[edge.line] + line.arms[0]
        bulk.comment(f"Bond of {panel.name}, {joint.name}")
        for index, rates in enumerate(springs.bond.sum(axis=2).T if joint.is_bonded else ()):
            ends = [bulk.grid(edge.line[index]), bulk.grid(edge.nodes[index])]
            bulk.bush(ends, np.append(rates, [0.0, 0.0]), edge.axes[index], line.arms[0, index])
        bulk.comment(f"Screws of {panel.name}, {joint.name}")
        for at, weights, rate in zip(
            joint.screw_positions, springs.footprints, springs.rates, strict=True
        ):
            point = weights @ places
            sides = zip((edge.line, edge.nodes), line.arms, strict=True)
            ends = [_following(bulk, point, nodes, arms, weights) for nodes, arms in sides]
            bush = bulk.bush(
                ends, np.append(rate * SCREW_RATES, [0.0, 0.0]), edge.axes[weights.argmax()]
            )
            rows.append(
                {
                    "bush": bush,
                    "panel": panel.name,
                    "edge": joint.name,
                    "position": at,
                    "stiffness": rate,
                }
                | dict(zip("xyz", point, strict=True))
            )
    return rows


def _following(bulk: Bulk, point: Floats, nodes: Ints, arms: Floats, weights: Floats) -> int:
    """A node that moves by the mean of the tips of the arms under a screw's footprint.

    An RBE3 would mix a sandwich's slope with its rotation, and so change the screw's pull.
    """
    grid, under = bulk.new_grid(point, held=456), np.flatnonzero(weights > 1e-9)
    for axis, factors in enumerate(
        (weights[under, None, None] * rigid_motion(arms[under])[:, :3]).swapaxes(0, 1)
    ):
        terms = [(grid, axis + 1, -1.0)]
        terms += [
            (bulk.grid(nodes[under[i]]), c + 1, factors[i, c])
            for i, c in np.argwhere(np.abs(factors) > 1e-12)
        ]
        fields = [v for i, term in enumerate(terms) for v in (*term, *[None] * 2 * (i % 2))]
        bulk.card("MPC", EQUATIONS, *fields)
    return grid
