"""Pictures of meshes: rendered by PyVista where OpenGL works, and by Matplotlib where not."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from pipeline.figures import FieldPicture, Marks
from pipeline.output.marks import draw_marks, draw_triad
from pipeline.output.quantities import Quantity, quantities_of, viewable
from pipeline.output.rendering import frame_of, render_images
from pipeline.output.scene import NO_VALUE_COLOUR, Scene, build_scene, visible_scale
from pipeline.output.surface import surface_of
from pipeline.results import FieldSet

_PART_COLOURS = ("#8da0b8", "#c9b38c", "#9cc5a1", "#d9e4ee", "#c7a3c9", "#e3a893", "#d8d48a")
_MOST_NAMES = 21
_DOT_SHARE = 0.003  # of the model's size
_DIAMOND = np.array([[1, 0, 3], [0, 1, 3], [-1, 0, 3], [0, -1, 3]])  # Lifted off its panel.
_MOST_EDGES = 12_000  # More would hide the colours.


@dataclass(frozen=True)
class Picture:
    """`names` stand in the place of a colour bar, for a quantity that numbers parts."""

    title: str
    label: str
    scene: Scene
    quantity: Quantity
    names: Sequence[str] = ()
    marks: Sequence[Marks] = ()

    @property
    def has_edges(self) -> bool:
        is_frame = self.quantity.name == "utilisation"
        return not is_frame and len(self.scene.edges) < _MOST_EDGES


def draw_field_pictures(
    pictures: Sequence[FieldPicture], fields: Mapping[str, FieldSet]
) -> dict[str, Callable[[], Figure]]:
    """For each picture's name, a function that lays it out with its title and colour bar."""
    sets, prepared = {**fields, **viewable(fields)}, []
    surface = cache(lambda name: surface_of(sets[name]))
    for picture in pictures:
        own = sets[picture.field]
        quantity = quantities_of(own)[picture.array]
        scale = visible_scale(own) if picture.deformed else 0.0
        scene = build_scene(own, surface(picture.field), quantity, scale)
        # An arrow out of a flat model's plane would not show in a square view of it.
        arrows = (marks.vectors for marks in picture.marks if marks.vectors is not None)
        oblique = any(abs(one @ scene.axes[2]).max() > 1e-6 * abs(one).max() for one in arrows)
        scene = replace(scene, limits=picture.limits or scene.limits, oblique=oblique)
        if names := own.labels.get(picture.array, ()):
            colours = [_PART_COLOURS[i % len(_PART_COLOURS)] for i in range(len(names))]
            scene = replace(scene, limits=(-0.5, len(names) - 0.5), colours=colours)
        prepared.append(
            Picture(picture.title, picture.label, scene, quantity, names, picture.marks)
        )
    return dict(zip((picture.name for picture in pictures), lay_out(prepared), strict=True))


def lay_out(pictures: Sequence[Picture]) -> list[Callable[[], Figure]]:
    images = render_images([(one.scene, one.has_edges) for one in pictures]) if pictures else []
    return [partial(_figure, *pair) for pair in zip(pictures, images, strict=True)]


def _figure(picture: Picture, image: np.ndarray | None) -> Figure:
    scene = picture.scene
    seen = scene.points @ scene.axes[:2].T
    spans = np.ptp(seen, axis=0)
    size = spans.max() or 1.0
    margin = size * (0.13 if picture.marks else 0.03)
    low, high = seen.min(axis=0) - margin, seen.max(axis=0) + margin
    height = 9.5 * (high[1] - low[1]) / (high[0] - low[0])
    figure = Figure(
        figsize=(11, float(np.clip(height + 0.9, 3.2, 6.8)) + 1.2 * bool(picture.names))
    )
    scale = f" (displacements × {scene.scale:g})" if scene.scale else ""
    figure.suptitle(picture.title + scale, wrap=True)
    axes = figure.add_subplot()
    axes.set_axis_off()
    named = scene.colours
    palette = matplotlib.colormaps[named] if isinstance(named, str) else ListedColormap(named)
    colours = ScalarMappable(Normalize(*scene.limits), palette.with_extremes(bad=NO_VALUE_COLOUR))
    if image is not None:
        axes.imshow(image, extent=frame_of(scene))
    else:
        _draw_projected(axes, scene, colours)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    draw_triad(figure, scene.axes)
    entries = draw_marks(axes, picture.marks, scene.axes, size)
    if picture.names:
        parts = list(zip(picture.names, named, strict=True))[:_MOST_NAMES]
        entries = [(Patch(color=colour), name) for name, colour in parts] + entries
        figure.legend(*zip(*entries, strict=True), loc="outside lower center", ncols=3, fontsize=8)
    else:
        least, most = picture.quantity.extremes
        beyond = "max" if most > scene.limits[1] else "neither"
        label = f"{picture.label}\nfrom {least:.4g} to {most:.4g}"
        figure.colorbar(colours, ax=axes, label=label, shrink=0.75, extend=beyond)
    return figure


def _draw_projected(axes: Axes, scene: Scene, colours: ScalarMappable) -> None:
    """Polygons and dots from far to near, then lines over them."""
    seen, outlines, depths, shades = scene.points @ scene.axes.T, [], [], []
    dot = _DOT_SHARE * np.ptp(seen, axis=0).max() * _DIAMOND
    for shapes in scene.shapes:
        places, tints = seen[shapes.corners], colours.to_rgba(shapes.values.mean(axis=1))
        if places.shape[1] == 2:
            axes.add_collection(LineCollection(list(places[..., :2]), colors=tints, linewidths=2.5))
            continue
        if places.shape[1] == 1:
            places, rims = places + dot, tints * [0.3, 0.3, 0.3, 1]
        else:
            normals = np.cross(places[:, 2] - places[:, 0], places[:, -1] - places[:, 1])
            facing = np.abs(normals[:, 2]) / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
            tints[:, :3] *= 0.72 + 0.28 * facing[:, None]
            rims = tints
        outlines.append(places[:, [0, 1, 2, -1], :2])
        depths.append(places[..., 2].mean(axis=1))
        shades.append(np.stack([tints, rims], axis=1))
    if outlines:
        order = np.argsort(np.concatenate(depths))
        faces, edges = np.vstack(shades)[order].transpose(1, 0, 2)
        polygons = list(np.vstack(outlines)[order])
        axes.add_collection(
            PolyCollection(polygons, facecolors=faces, edgecolors=edges, linewidths=0.3, zorder=1)
        )
