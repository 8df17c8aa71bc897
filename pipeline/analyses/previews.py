"""What `check --draw` shows. A kind offers it by `preview(subject)` in its module `preview`."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pipeline.arrays import Floats
from pipeline.figures import FieldPicture, Marks
from pipeline.inputs.schema import Config
from pipeline.results import FieldSet, Result


def preview_of(config: Config, fields: FieldSet, marks: Sequence[Marks]) -> Result:
    """`fields` has the labelled cell array `part`."""
    size = " × ".join(f"{extent:.6g}" for extent in np.ptp(fields.points, axis=0).round(6))
    title = f"{config.title or config.kind}: geometry, supports and loads ({size} mm)"
    picture = FieldPicture("preview", title, "preview", "part", "", marks=marks)
    return Result({}, fields={"preview": fields}, figures=[picture])


def load_marks(
    name: str, points: Floats, vectors: Mapping[str, Sequence[float] | None]
) -> Iterator[Marks]:
    """An arrow at each point for each of the `vectors`, by unit, that is not zero."""
    for unit, vector in vectors.items():
        if vector is not None and any(vector):
            label = f"{name}: [{', '.join(f'{part:g}' for part in vector)}] {unit}"
            arrows = np.broadcast_to(np.array(vector, dtype=float), points.shape)
            yield Marks(label, "moment" if unit == "N·mm" else "arrow", points, arrows)
