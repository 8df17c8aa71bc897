"""Asking a child process for images, and going without where it cannot give them."""

import pickle
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.output.scene import Scene

PIXELS = (1500, 950)
_SECONDS = 180

Request = tuple[Scene, bool]
"""A scene, and whether to draw its elements' edges."""


def frame_of(scene: Scene) -> tuple[float, float, float, float]:
    """The left, right, bottom and top of the image, along the scene's axes."""
    seen = scene.points @ scene.axes[:2].T
    centre = (seen.min(axis=0) + seen.max(axis=0)) / 2
    half = 0.52 * np.array(PIXELS) * ((np.ptp(seen, axis=0) / PIXELS).max() or 1.0)
    (left, bottom), (right, top) = centre - half, centre + half
    return left, right, bottom, top


def run_child(module: str, arguments: tuple[Any, ...], seconds: float | None) -> bool:
    """Whether a module of ours, given `arguments` on its input, ran to its end."""
    try:
        done = subprocess.run(
            [sys.executable, "-m", module],
            input=pickle.dumps(arguments),
            cwd=Path(__file__).parents[2],
            capture_output=True,
            timeout=seconds,
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return done.returncode == 0


def render_images(requests: list[Request]) -> list[np.ndarray | None]:
    """(rows, columns, 3) for each request, or None where OpenGL gave no picture."""
    images: list[np.ndarray | None] = [None] * len(requests)
    with suppress(OSError, ValueError, EOFError), tempfile.TemporaryDirectory() as folder:
        run_child("pipeline.output.render_process", (requests, Path(folder)), _SECONDS)
        for number in range(len(requests)):
            image = np.load(Path(folder, f"{number}.npy"))
            images[number] = image if np.ptp(image) else None
    return images
