"""A scene as PyVista actors. Import this only in a child process: VTK can crash without OpenGL."""

from typing import Any

import numpy as np
import pyvista

from pipeline.arrays import Ints
from pipeline.output.figures.scene import NO_VALUE_COLOUR, Scene

_CELL_KINDS = {1: "verts", 2: "lines"}
_SCREW_PIXELS = 7


def add_scene(plotter: Any, scene: Scene, *, edges: bool) -> list[Any]:
    """The mesh of each actor holds `cell`, the number of the cell that each shape belongs to."""
    actors = []
    is_flat = np.ptp(scene.points @ scene.axes[2]) <= 1e-9 * np.ptp(scene.points)
    for shapes in scene.shapes:
        sides = shapes.corners.shape[1]
        own = _counted(np.arange(shapes.corners.size).reshape(-1, sides))
        points = scene.points[shapes.corners.ravel()]
        mesh = pyvista.PolyData(points, **{_CELL_KINDS.get(sides, "faces"): own})
        mesh.cell_data["cell"] = shapes.cells
        mesh.point_data["value"] = shapes.values.ravel()
        actor = plotter.add_mesh(
            mesh,
            scalars="value",
            cmap=scene.colours,
            clim=scene.limits,
            nan_color=NO_VALUE_COLOUR,
            line_width=6,
            point_size=_SCREW_PIXELS,
            render_points_as_spheres=sides == 1,
            lighting=bool(sides != 2 and not is_flat),
            ambient=0.2 if sides == 1 else 0.55,
            diffuse=0.9 if sides == 1 else 0.55,
            show_scalar_bar=False,
            reset_camera=False,
            render=False,
        )
        actors.append(actor)
    if edges and len(scene.edges):
        outlines = pyvista.PolyData(scene.points, lines=_counted(scene.edges))
        style = {"color": "#30343a", "pickable": False, "reset_camera": False, "render": False}
        actors.append(plotter.add_mesh(outlines, lighting=False, **style))
        # Lifted by about a pixel, or the faces would hide the edges that run into the distance.
        actors[-1].mapper.SetResolveCoincidentTopologyToPolygonOffset()
        actors[-1].mapper.SetRelativeCoincidentTopologyLineOffsetParameters(0, -80)
    return actors


def _counted(corners: Ints) -> Ints:
    return np.column_stack([np.full(len(corners), corners.shape[1]), corners]).ravel()
