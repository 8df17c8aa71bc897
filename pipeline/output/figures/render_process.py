"""Renders scenes with PyVista. Runs as a child process, since VTK can crash without OpenGL."""

import os
import pickle
import sys
from typing import IO

import numpy as np
import pyvista

from pipeline.output.figures.actors import add_scene
from pipeline.output.figures.rendering import PIXELS, Request, frame_of


def render(requests: list[Request], answers: IO[bytes]) -> None:
    plotter = pyvista.Plotter(off_screen=True, window_size=list(PIXELS))
    plotter.set_background("white")
    plotter.enable_parallel_projection()
    for scene, edges in requests:
        actors = add_scene(plotter, scene, edges=edges)
        left, right, bottom, top = frame_of(scene)
        depths = scene.points @ scene.axes[2]
        centre = np.array([(left + right) / 2, (bottom + top) / 2, depths.mean()]) @ scene.axes
        eye = centre + 2 * (np.ptp(depths) + right - left) * scene.axes[2]
        plotter.camera_position = [eye, centre, scene.axes[1]]
        plotter.camera.parallel_scale = (top - bottom) / 2
        plotter.reset_camera_clipping_range()
        plotter.render()
        pickle.dump(np.array(plotter.screenshot()), answers)
        answers.flush()
        plotter.remove_actor(actors, render=False)
    plotter.close()


if __name__ == "__main__":
    images = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not get among the images.
    render(pickle.load(sys.stdin.buffer), images)
