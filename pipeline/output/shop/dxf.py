"""A dimensioned view as a DXF drawing, in mm at full size."""

import io
import re

import numpy as np
from ezdxf import filemanagement, units
from ezdxf.enums import TextEntityAlignment

from pipeline.sketches import Circle, Outline, View

_COLOURS = {"black": 7, "grey": 8, "red": 1}
_LETTERS_ACROSS = 170


def dxf_text(view: View) -> str:
    """The label of each shape's style names its layer."""
    drawing = filemanagement.new("R2010", setup=True, units=units.MM)
    space = drawing.modelspace()
    points = np.vstack([shape.points for shape in view.shapes if isinstance(shape, Outline)])
    height = np.ptp(points, axis=0).max() / _LETTERS_ACROSS
    for style in {shape.style for shape in view.shapes}:
        line = "CENTER" if style.line == "centre" else "Continuous"
        drawing.layers.add(style.label, color=_COLOURS[style.colour], linetype=line)
    drawing.header["$LTSCALE"] = height
    for shape in view.shapes:
        layer = {"layer": shape.style.label}
        if isinstance(shape, Circle):
            space.add_circle(shape.centre, shape.diameter / 2, layer)
        else:
            space.add_lwpolyline(shape.points, close=shape.closed, dxfattribs=layer)
    sizes = {"dimtxt": 1.3 * height, "dimasz": height, "dimgap": height / 3, "dimexe": height / 2}
    for dimension in view.dimensions:
        ends, settings = (dimension.start, dimension.end), sizes | {"dimlfac": 1, "dimdec": 1}
        space.add_aligned_dim(*ends, dimension.offset, override=settings).render()
    for note in view.notes:
        text = space.add_text(_literal(note.text), height=0.85 * height, rotation=note.angle)
        text.set_placement(note.place, align=TextEntityAlignment.MIDDLE_CENTER)
    left, top = points[:, 0].min(), points[:, 1].max()
    lines = view.title.split("\n")
    for number, line in enumerate(lines):
        text = space.add_text(_literal(line), height=height * (1.1 if number else 2.2))
        text.set_placement((left, top + 2.4 * height * (len(lines) - number)))
    stream = io.StringIO()
    drawing.write(stream)
    return stream.getvalue()


def _literal(text: str) -> str:
    """Text with DXF's own codes (%%, ^ and \\U+) broken up, so that it shows as written."""
    text = re.sub(r"[\x00-\x1f]", " ", text).replace("^", "^ ")
    return re.sub(r"(%(?=%)|\\)", "\\1\u200b", text)
