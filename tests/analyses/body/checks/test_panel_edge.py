"""The edge of a panel under suction, against a plane model of its face, core and bond.

That model is scikit-fem's. As in `kind: panel`, only the outer face reaches over the bond.
"""

import numpy as np
import pytest
import skfem
from skfem.helpers import sym_grad, trace

from benchmarks.verification.bays import BEAM, bay, sheet
from tests.support.bodies import solved, worst

SUCTION, YOUNG, CORE_SHEAR = 2e-3, 12e3, 28


def plane_mesh(face, core, width, gap, span, seat):
    edge = width / 2
    stops = [np.linspace(*each) for each in ((-edge, edge, 25), (edge, edge + 50, 26))]
    xs = np.unique([*stops[0], *stops[1], *np.linspace(edge + 50, span / 2, 16)])
    ys = np.unique([*np.linspace(-gap, 0, 4), *np.linspace(-core, 0, 5), -core - face, face])
    mesh = skfem.MeshQuad.init_tensor(xs, ys)
    x, y = mesh.p[:, mesh.t].mean(axis=1)
    is_inside = (x > seat / 2 + 2) & (y > -core - face) & (core > 0)
    return mesh.restrict(np.flatnonzero((y > 0) | (x < edge) & (y > -gap) | is_inside))


def plane_model(face, core, width, gap, span, seat):
    """The sag, the largest peel as a mean through the bond, and the flange's largest stress."""
    mesh, element = (
        plane_mesh(face, core, width, gap, span, seat),
        skfem.ElementVector(skfem.ElementQuad2()),
    )
    basis = skfem.Basis(mesh, element)
    x, y = np.asarray(basis.global_coordinates())
    in_bond = (y < 0) & (x < width / 2)
    shear = np.select([in_bond, (y < 0) & (y > -core)], [1, CORE_SHEAR], YOUNG / 2)

    def stress(field):
        strain = sym_grad(field)
        return 2 * shear * strain + np.eye(2)[..., None, None] * 49 * in_bond * trace(strain)

    form = skfem.BilinearForm(lambda u, v, _: (stress(u) * sym_grad(v)).sum(axis=(0, 1)))
    top = mesh.facets_satisfying(lambda p: (p[1] == face) & (p[0] > 0))
    load = skfem.LinearForm(lambda v, _: SUCTION * v[1]).assemble(basis.boundary(top))
    base = basis.get_dofs(lambda p: np.isclose(p[1], -gap) & (p[0] < width / 2)).all()
    middle = basis.get_dofs(lambda p: p[0] == span / 2)
    held = np.append(base, middle.all("u^1"))
    moved = skfem.solve(*skfem.condense(form.assemble(basis), load, D=held))
    stresses, columns = stress(basis.interpolate(moved)), x.mean(axis=1).round(6)
    peel = max(
        np.average(stresses[1, 1][own], weights=basis.dx[own])
        for column in np.unique(columns[in_bond[:, 0]])
        for own in [in_bond[:, 0] & (columns == column)]
    )
    moments = np.average(stresses[0, 0] * (y - face / 2), axis=1, weights=basis.dx) * face
    flange = np.abs(moments[(y[:, 0] > 0) & (columns < seat / 2 + 4)]).max() * 6 / face**2
    return moved[middle.all("u^2")].mean(), peel, flange


@pytest.mark.parametrize(
    "sizes",
    [
        (3, 20, 40, 3, 1000, 40),
        (3, 20, 20, 3, 1000, 20),
        (3, 20, 20, 3, 1000, 40),
        (3, 20, 30, 3, 1300, 78),
        (3, 20, 40, 1, 600, 40),
        (1, 25, 30, 3, 1000, 30),
        (1, 25, 30, 3, 1000, 58),
        (2, 40, 40, 6, 2000, 40),
        (2, 0, 30, 3, 500, 30),
        (15, 0, 40, 3, 1000, 40),
    ],
)
def test_sag_peel_and_flange_stress_are_near_and_seldom_low(sizes):
    face, core, width, gap, span, seat = sizes
    layup = {
        "faces": {"material": "plain", "thickness": face},
        "core": {"material": "plain_core", "thickness": core},
    }
    panel = BEAM | (layup if core else sheet(face, "plain"))
    joint = {"adhesive": "polyurethane", "width": width, "gap": gap, "pitch": None}
    config = bay({"pressure": -SUCTION}, (span, 400), panel=panel, joint=joint)
    config["members"]["post"]["seat"] = seat
    result = solved(
        config, *(f"materials.{n}.ultimate_stress=9" for n in ("plain", "polyurethane"))
    )
    sag, peel, flange = plane_model(*sizes)
    assert 0.99 < result.values["panels"][0]["deflection"] / sag < 1.3
    assert 0.8 < worst(result, "bond_peel").demand / peel < 1.7
    if core:
        assert 1 < worst(result, "flange_strength").demand / flange < 2
