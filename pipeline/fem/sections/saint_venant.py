"""A beam section of any outline, from Saint-Venant's torsion and flexure on a mesh of it.

Flexure is solved for a Poisson's ratio of 0. The shear centre is then also the centre of twist,
and shear and torsion do no work on each other.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse.linalg import splu
from skfem import Basis, ElementTriP2, LinearForm, MeshTri
from skfem.models.poisson import laplace

from pipeline.arrays import Floats, Ints
from pipeline.fem.sections.beam import BeamSection, Boundary
from pipeline.fem.sections.stress_points import with_stress_points

_LOAD = LinearForm(lambda v, w: w.source * v)
_TWIST = LinearForm(lambda v, w: w.x[1] * v.grad[0] - w.x[0] * v.grad[1])


def solve_section(rings: Sequence[Floats], points: Floats, triangles: Ints) -> BeamSection:
    """`rings` are the outline and the holes about the centroid, with the material on their left."""
    mesh = MeshTri(np.ascontiguousarray(points.T), np.ascontiguousarray(triangles.T))
    basis = Basis(mesh, ElementTriP2(), intorder=4)
    places, weights = np.array(basis.global_coordinates()), basis.dx
    y, z = places

    def integral(values: Floats) -> Floats:
        return (values * weights).sum(axis=(-2, -1))

    area, moments = float(weights.sum()), integral(places[:, None] * places)
    # The rates of the normal stress along the beam, under unit Vy and Vz.
    rates = np.tensordot(np.linalg.inv(moments), places, 1)
    loads = np.column_stack(
        [*(_LOAD.assemble(basis, source=rate) for rate in rates), _TWIST.assemble(basis)]
    )
    # Each warping function is free by a constant, which the first node fixes.
    warping = np.zeros_like(loads)
    warping[1:] = splu(laplace.assemble(basis).tocsc()[1:, 1:]).solve(loads[1:])
    work = loads.T @ warping
    torsion = float(np.trace(moments) - work[2, 2])
    centre = np.array([-work[2, 1], work[2, 0]])
    centre[np.abs(centre) < 1e-4 * np.sqrt(np.trace(moments) / area)] = 0.0

    def about_shear_centre(values: Floats, y: Floats, z: Floats) -> Floats:
        return values - mean - work[2, 0] * y - work[2, 1] * z

    twisted = np.array(basis.interpolate(warping[:, 2]))
    mean = integral(twisted) / area
    product = moments[0, 1] if abs(moments[0, 1]) > 1e-9 * np.trace(moments) else 0.0
    third = integral(places * (y**2 + z**2))
    section = BeamSection(
        area,
        float(moments[1, 1]),
        float(moments[0, 0]),
        torsion,
        float(1 / work[0, 0]),
        float(1 / work[1, 1]),
        rings[0],
        np.zeros((len(rings[0]), 6)),
        inertia_yz=float(product),
        shear_coupling=float(work[0, 1]) if abs(work[0, 1]) > 1e-4 / area else 0.0,
        shear_centre=(float(centre[0]), float(centre[1])),
        third_moments=(float(third[0]), float(third[1])),
        warping_constant=float(integral(about_shear_centre(twisted, y, z) ** 2)),
        largest_warping=float(np.abs(about_shear_centre(warping[:, 2], *basis.doflocs)).max()),
    )
    ends = _boundary_sides(mesh)
    at_ends = warping[basis.nodal_dofs[0][ends]]
    shear = _shear_along(section, points[ends], at_ends[:, 1] - at_ends[:, 0])
    edges = Boundary(tuple(rings), points[ends], shear)
    return with_stress_points(replace(section, boundary=edges), ends)


def _boundary_sides(mesh: MeshTri) -> Ints:
    """(sides, 2) nodes, with the material on the left."""
    facets, points = mesh.boundary_facets(), mesh.p.T
    ends = mesh.facets[:, facets].T
    span = points[ends[:, 1]] - points[ends[:, 0]]
    inward = points[mesh.t[:, mesh.f2t[0, facets]]].mean(axis=0) - points[ends[:, 0]]
    is_left = span[:, 0] * inward[:, 1] > span[:, 1] * inward[:, 0]
    return np.where(is_left[:, None], ends, ends[:, ::-1])


def _shear_along(section: BeamSection, sides: Floats, rises: Floats) -> Floats:
    """(sides, 6): the mean stress along each, from the rise of the three warping functions."""
    (y, z), span = sides[:, 0].T, sides[:, 1] - sides[:, 0]
    twist = (rises[:, 2] + y * span[:, 1] - z * span[:, 0]) / section.torsion_constant
    table = np.outer(twist, section.torque)
    table[:, 1:3] += rises[:, :2]
    return table / np.linalg.norm(span, axis=1, keepdims=True)
