"""Asking a child process for images, and going without where it cannot give them."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from pipeline.output.figures.scene import Scene

PIXELS = (1500, 950)
_SECONDS_AN_IMAGE = 180

Request = tuple[Scene, bool]
"""A scene, and whether to draw its elements' edges."""
Image = np.ndarray | None
"""(rows, columns, 3), or None where OpenGL gave no picture."""


def frame_of(scene: Scene) -> tuple[float, float, float, float]:
    """The left, right, bottom and top of the image, along the scene's axes."""
    seen = scene.points @ scene.axes[:2].T
    centre = (seen.min(axis=0) + seen.max(axis=0)) / 2
    half = 0.52 * np.array(PIXELS) * ((np.ptp(seen, axis=0) / PIXELS).max() or 1.0)
    (left, bottom), (right, top) = centre - half, centre + half
    return left, right, bottom, top


@contextmanager
def child_process(module: str) -> Iterator[Any]:
    """A module of ours that runs, with pipes to its input and output, until the block ends."""
    child = subprocess.Popen(
        [sys.executable, "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        cwd=Path(__file__).parents[3],
    )
    try:
        yield child
    finally:
        child.kill()
        child.wait()
        for pipe in filter(None, (child.stdin, child.stdout)):
            with suppress(OSError):
                pipe.close()


@contextmanager
def rendering(requests: list[Request]) -> Iterator[list[Future[Image]]]:
    """The images come one by one, while the caller does other work."""
    with ThreadPoolExecutor(1) as courier, ExitStack() as stack:
        child = None
        if requests:
            with suppress(OSError):
                child = stack.enter_context(child_process("pipeline.output.figures.render_process"))
                courier.submit(_send, child, requests)
        yield [courier.submit(_receive, child) for _ in requests]


def _send(child: Any, requests: list[Request]) -> None:
    with _unless_stuck(child):
        pickle.dump(requests, child.stdin)
        child.stdin.flush()


def _receive(child: Any) -> Image:
    if child is not None:
        with _unless_stuck(child):
            image: np.ndarray = pickle.load(child.stdout)
            return image if np.ptp(image) else None
    return None


@contextmanager
def _unless_stuck(child: Any) -> Iterator[None]:
    """A child that has crashed, or is killed here for hanging, breaks its pipes."""
    watchdog = threading.Timer(_SECONDS_AN_IMAGE, child.kill)
    watchdog.start()
    try:
        yield
    except (OSError, ValueError, EOFError, pickle.UnpicklingError):
        child.kill()
    finally:
        watchdog.cancel()
