"""Renders scenes with PyVista. Runs as a child process, since VTK can crash without OpenGL."""

import pickle
import sys
from pathlib import Path

import numpy as np
import pyvista

from pipeline.output.scene import COLOUR_MAP, NO_VALUE_COLOUR, Scene


def render(scene: Scene, file: Path) -> None:
    plotter = pyvista.Plotter(off_screen=True, window_size=[1500, 950])
    plotter.set_background("white")
    for corners, values in scene.shapes:
        count, sides = corners.shape
        cells = np.column_stack([np.full(count, sides), np.arange(corners.size).reshape(-1, sides)])
        points = scene.points[corners.ravel()]
        surface = pyvista.PolyData(points, **{"lines" if sides == 2 else "faces": cells.ravel()})
        plotter.add_mesh(
            surface,
            scalars=values.ravel(),
            cmap=COLOUR_MAP,
            clim=scene.limits,
            nan_color=NO_VALUE_COLOUR,
            line_width=6 if sides == 2 else 1,
            lighting=sides > 2 and not scene.is_flat,
            ambient=0.45,
            diffuse=0.6,
            show_scalar_bar=False,
        )
    plotter.enable_parallel_projection()
    if scene.is_flat:
        plotter.view_xy()
    else:
        plotter.view_vector((0.55, -1.0, 0.42), viewup=(0, 0, 1))
        plotter.add_axes(color="black", viewport=(0, 0, 0.16, 0.2))
    _fill_window(plotter, scene)
    plotter.screenshot(file)
    plotter.close()


def _fill_window(plotter: pyvista.Plotter, scene: Scene) -> None:
    camera = plotter.camera
    right = np.cross(camera.direction, camera.up)
    right /= np.linalg.norm(right)
    up = np.cross(right, camera.direction)
    relative = scene.points - camera.focal_point
    aspect = plotter.window_size[0] / plotter.window_size[1]
    camera.parallel_scale = 1.04 * max(
        abs(relative @ up).max(), abs(relative @ right).max() / aspect
    )


if __name__ == "__main__":
    for requested, target in pickle.load(sys.stdin.buffer):
        render(requested, target)
