"""Renders scenes with PyVista. Runs as a child process, since VTK can crash without OpenGL."""

import pickle
import sys
from pathlib import Path

import numpy as np
import pyvista

from pipeline.output.actors import add_scene
from pipeline.output.rendering import PIXELS, Request, frame_of


def render(requests: list[Request], folder: Path) -> None:
    plotter = pyvista.Plotter(off_screen=True, window_size=list(PIXELS))
    plotter.set_background("white")
    plotter.enable_parallel_projection()
    for number, (scene, edges) in enumerate(requests):
        actors = add_scene(plotter, scene, edges=edges)
        left, right, bottom, top = frame_of(scene)
        depths = scene.points @ scene.axes[2]
        centre = np.array([(left + right) / 2, (bottom + top) / 2, depths.mean()]) @ scene.axes
        eye = centre + 2 * (np.ptp(depths) + right - left) * scene.axes[2]
        plotter.camera_position = [eye, centre, scene.axes[1]]
        plotter.camera.parallel_scale = (top - bottom) / 2
        plotter.reset_camera_clipping_range()
        plotter.render()
        np.save(folder / f"{number}.npy", plotter.screenshot())
        plotter.remove_actor(actors, render=False)
    plotter.close()


if __name__ == "__main__":
    render(*pickle.load(sys.stdin.buffer))
