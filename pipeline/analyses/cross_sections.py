"""From a config's cross-section to the beam element's."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from pipeline.arrays import Floats, Ints
from pipeline.fem.sections import beam as beam_sections
from pipeline.inputs.sections import Circle, CircularTube, CrossSection, General, Rectangle, Tube
from pipeline.inputs.sections.outlines import outer_outline, rings_of

_MOST_SIDES = 1200
_RIGID_IN_SHEAR = 1e6  # times the area


def beam_section(given: CrossSection, poisson: float) -> beam_sections.BeamSection:
    match given:
        case Tube(corner_radius=0):
            return beam_sections.rectangular_tube(
                given.width, given.height, given.thickness, poisson
            )
        case CircularTube():
            return beam_sections.circular_tube(given.diameter, given.thickness, poisson)
        case Rectangle():
            return beam_sections.rectangle(given.width, given.height, poisson)
        case Circle():
            return beam_sections.circular_tube(given.diameter, given.diameter / 2, poisson)
        case General(outline=None):
            return _tabulated(given)
    return _meshed(given)


def _tabulated(given: General) -> beam_sections.BeamSection:
    assert given.area and given.iy and given.iz and given.j
    areas = given.shear_areas if isinstance(given.shear_areas, tuple) else (given.area / 3,) * 2
    section = beam_sections.tabulated(
        (given.area, given.iy, given.iz, given.j),
        areas,
        given.shear_centre or (0.0, 0.0),
        (given.wy, given.wz, given.wt) if given.wy and given.wz and given.wt else None,
        outer_outline(given),
    )
    rigid = _RIGID_IN_SHEAR * given.area
    return (
        replace(section, shear_area_y=rigid, shear_area_z=rigid)
        if given.shear_areas == "rigid"
        else section
    )


@lru_cache(maxsize=256)
def _meshed(given: CrossSection) -> beam_sections.BeamSection:
    from pipeline.fem.sections.saint_venant import solve_section

    rings = rings_of(given)
    return solve_section(rings, *triangulated(rings))


def triangulated(rings: list[Floats], fineness: float = 1.0) -> tuple[Floats, Ints]:
    """Points and triangles, about two through a wall and smaller at sharp hollow corners."""
    import shapely

    from pipeline.mesh.gmsh.session import gmsh_session

    polygon = shapely.Polygon(rings[0], rings[1:])
    size = min(polygon.area / polygon.length, polygon.length / 110)
    size = max(size, polygon.length / _MOST_SIDES) / fineness
    with gmsh_session() as gmsh:
        geo, loops = gmsh.model.geo, []
        for ring in rings:
            tags = [geo.addPoint(y, z, 0.0) for y, z in _graded(ring, size)]
            lines = [geo.addLine(*ends) for ends in zip(tags, [*tags[1:], tags[0]], strict=True)]
            loops.append(geo.addCurveLoop(lines))
        geo.addPlaneSurface(loops)
        geo.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        gmsh.option.setNumber("Mesh.Algorithm", 5)
        gmsh.model.mesh.generate(2)
        numbers, places, _ = gmsh.model.mesh.getNodes()
        corners = gmsh.model.mesh.getElementsByType(2)[1]
    order = np.argsort(numbers)
    return places.reshape(-1, 3)[order, :2], np.searchsorted(numbers[order], corners).reshape(-1, 3)


def _graded(ring: Floats, size: float) -> Floats:
    """The ring with more points beside each corner where the stress is singular."""
    spans = np.roll(ring, -1, axis=0) - ring
    directions, lengths = spans @ np.array([1, 1j]), np.linalg.norm(spans, axis=1)
    is_hollow = np.angle(directions / np.roll(directions, 1)) < -0.5
    points = []
    for index, length in enumerate(lengths):
        near = [share for share in size / length * np.array([0.1, 0.3, 0.7]) if share < 0.4]
        shares = [0.0, *(near if is_hollow[index] else ())]
        shares += [1 - share for share in near[::-1] if is_hollow[(index + 1) % len(ring)]]
        points.append(ring[index] + np.outer(shares, spans[index]))
    return np.vstack(points)
