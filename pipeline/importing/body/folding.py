"""Naming the grid, and folding repeats into spans and lists."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import permutations
from operator import contains
from string import ascii_uppercase
from typing import Any

import numpy as np

from pipeline.arrays import Floats
from pipeline.importing.stated import Keys
from pipeline.importing.writing import number_text

Span = tuple[float, float]
# A coordinate at which so many members end is a grid line.
_LEAST_ENDS = 4


class Grid:
    """Stations along x are lettered, and the other lines numbered."""

    def __init__(self, ends: Floats) -> None:
        self.names: list[dict[float, str]] = []
        for axis, values in zip("xyz", ends.reshape(-1, 3).T.tolist(), strict=True):
            lines = sorted(v for v, count in Counter(values).items() if count >= _LEAST_ENDS)
            labels = (_letters(n) if axis == "x" else f"{axis}{n + 1}" for n in range(len(lines)))
            self.names.append(dict(zip(lines, labels, strict=True)))

    @property
    def keys(self) -> Keys:
        named = zip("xyz", self.names, strict=True)
        return {axis: {name: at for at, name in lines.items()} for axis, lines in named if lines}

    def point(self, point: Iterable[float]) -> list[str | float]:
        return [lines.get(value, value) for lines, value in zip(self.names, point, strict=True)]

    def places(self, boxes: Iterable[Floats]) -> list[Keys]:
        return [keys for keys, _ in self.folded(list(boxes))]

    def folded(self, boxes: list[Floats]) -> list[tuple[Keys, list[int]]]:
        """As few entries of x, y and z as give just these (2, 3) starts and ends, with theirs."""
        spans = [[(a, b) for a, b in box.T.tolist()] for box in boxes]
        single = {tuple(frozenset([span]) for span in own) for own in spans}
        fewest = min((_folded(single, order) for order in permutations(range(3))), key=len)
        return [
            (
                {axis: self._spans(index, sorted(box[index])) for index, axis in enumerate("xyz")},
                [index for index, own in enumerate(spans) if all(map(contains, box, own))],
            )
            for box in sorted(fewest, key=lambda box: [sorted(some) for some in box])
        ]

    def points(self, points: Iterable[Floats]) -> list[tuple[Keys, int]]:
        """With the number of points in each entry."""
        entries = self.places(np.array([point, point]) for point in points)
        return [(keys, int(np.prod([np.size(v) for v in keys.values()]))) for keys in entries]

    def _spans(self, axis: int, spans: list[Span]) -> Any:
        runs: list[list[float]] = []
        for start, end in spans:
            if start != end and runs and len(runs[-1]) > 1 and runs[-1][-1] == start:
                runs[-1].append(end)
            else:
                runs.append([start] if start == end else [start, end])
        names = self.names[axis]
        texts = [
            "..".join(names.get(at) or number_text(at) for at in run)
            if len(run) > 1
            else names.get(run[0], run[0])
            for run in runs
        ]
        return texts if len(texts) > 1 else texts[0]


def _folded(boxes: set[tuple[frozenset[Span], ...]], order: Iterable[int]) -> set:
    for axis in order:
        alike: dict[tuple, frozenset[Span]] = defaultdict(frozenset)
        for box in boxes:
            alike[box[:axis], box[axis + 1 :]] |= box[axis]
        boxes = {(*before, spans, *after) for (before, after), spans in alike.items()}
    return boxes


def _letters(number: int) -> str:
    return (_letters(number // 26 - 1) if number >= 26 else "") + ascii_uppercase[number % 26]
