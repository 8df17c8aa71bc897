"""Pictures of meshes: rendered by PyVista where OpenGL works, and by Matplotlib where not."""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.image import imread

from pipeline.arrays import Floats
from pipeline.figures import FieldPicture
from pipeline.output.scene import COLOUR_MAP, NO_VALUE_COLOUR, Scene, build_scene
from pipeline.results import FieldSet

_RENDER_SECONDS = 180
_TOWARDS_VIEWER = np.array([0.55, -1.0, 0.42])


def draw_field_pictures(
    pictures: Sequence[FieldPicture], fields: Mapping[str, FieldSet]
) -> dict[str, Callable[[], Figure]]:
    """For each picture's name, a function that lays it out with its title and colour bar."""
    scenes = [build_scene(picture, fields[picture.field]) for picture in pictures]
    images = _render_in_child(scenes) if scenes else []
    return {
        picture.name: partial(_lay_out, picture, scene, image)
        for picture, scene, image in zip(pictures, scenes, images, strict=True)
    }


def _render_in_child(scenes: list[Scene]) -> list[Floats | None]:
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{index}.png") for index in range(len(scenes))]
        with suppress(OSError, subprocess.TimeoutExpired):
            subprocess.run(
                [sys.executable, "-m", "pipeline.output.render_process"],
                input=pickle.dumps(list(zip(scenes, files, strict=True))),
                cwd=Path(__file__).parents[2],
                capture_output=True,
                timeout=_RENDER_SECONDS,
            )
        images = [imread(file) if file.exists() else None for file in files]
    return [image if image is not None and np.ptp(image[..., :3]) else None for image in images]


def _lay_out(picture: FieldPicture, scene: Scene, image: Floats | None) -> Figure:
    figure = Figure(figsize=(11, 6.6))
    scale = f" (displacements × {scene.scale:g})" if scene.scale else ""
    figure.suptitle(picture.title + scale, wrap=True)
    axes = figure.add_subplot()
    axes.set_axis_off()
    colour_map = matplotlib.colormaps[COLOUR_MAP].with_extremes(bad=NO_VALUE_COLOUR)
    colours = ScalarMappable(Normalize(*scene.limits), colour_map)
    if image is not None:
        axes.imshow(image)
    else:
        for collection in _projected(scene, colours):
            axes.add_collection(collection)
        axes.autoscale()
        axes.set_aspect("equal")
    figure.colorbar(colours, ax=axes, label=picture.label, shrink=0.7)
    return figure


def _projected(scene: Scene, colours: ScalarMappable) -> list[PolyCollection | LineCollection]:
    """Polygons from far to near, then the lines over them."""
    view = np.eye(3)
    if not scene.is_flat:
        towards = _TOWARDS_VIEWER / np.linalg.norm(_TOWARDS_VIEWER)
        right = np.cross([0, 0, 1], towards) / np.hypot(*towards[:2])
        view = np.array([right, np.cross(towards, right), towards])
    seen = scene.points @ view.T
    collections: list[PolyCollection | LineCollection] = []
    for are_lines in (False, True):
        shapes = [shape for shape in scene.shapes if (shape[0].shape[1] == 2) == are_lines]
        if not shapes:
            continue
        outlines = [outline for corners, _ in shapes for outline in seen[corners, :2]]
        order = np.argsort(np.concatenate([seen[corners, 2].mean(axis=1) for corners, _ in shapes]))
        means = np.concatenate([values.mean(axis=1) for _, values in shapes])
        shades, ordered = colours.to_rgba(means[order]), [outlines[index] for index in order]
        collections.append(
            LineCollection(ordered, colors=shades, linewidths=2.5)
            if are_lines
            else PolyCollection(ordered, facecolors=shades, edgecolors=shades, linewidths=0.3)
        )
    return collections
