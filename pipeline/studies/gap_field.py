"""Random gaps that are alike where they are near each other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import ndtr

from pipeline.analyses.body.layout.panels.panel import Panel, with_joints
from pipeline.analyses.body.schema.studies import ScatterSettings
from pipeline.analyses.panel.edge_joint import EdgeJoint
from pipeline.errors import InputError

_SHARES = np.linspace(0, 1, 5)  # Where each edge is sampled.
_POINT_LIMIT = 12_000


class GapField:
    """A Gaussian field with correlation exp(-distance/length), mapped onto evenly spread gaps."""

    def __init__(self, panels: Sequence[Panel], settings: ScatterSettings) -> None:
        self._panels, self._settings = panels, settings
        lines = [line for panel in panels for line in panel.lines]
        points = np.array([line.points(line.length * _SHARES) for line in lines])
        distinct, index = np.unique(points.reshape(-1, 3).round(1), axis=0, return_inverse=True)
        if len(distinct) > _POINT_LIMIT:
            message = f"have {len(distinct)} gap points, over scatter's limit of {_POINT_LIMIT}"
            raise InputError.at(("panels",), message, "Study one module at a time.")
        self._index = index.reshape(points.shape[:-1])
        correlation = np.exp(-cdist(distinct, distinct) / settings.correlation_length)
        self._root = np.linalg.cholesky(correlation + 1e-10 * np.eye(len(distinct)))

    def draw(self, sample: int) -> list[Panel]:
        """The panels of one frame. It depends on the seed and `sample` alone."""
        low, high = self._settings.gaps
        noise = np.random.default_rng([self._settings.seed, sample]).standard_normal(
            len(self._root)
        )
        gaps = iter((low + (high - low) * ndtr(self._root @ noise))[self._index].tolist())

        def drawn(joint: EdgeJoint) -> EdgeJoint:
            positions = tuple((joint.length * _SHARES).tolist())
            return replace(joint, gap_positions=positions, gaps=tuple(next(gaps)))

        return [with_joints(panel, list(map(drawn, panel.joints))) for panel in self._panels]
