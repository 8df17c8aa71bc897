"""Sharing the cores. BLAS's own threads only slow down small matrices, and spin between calls."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from functools import cache
from typing import TypeVar

import scipy.linalg  # noqa: F401  It loads a BLAS of its own, which has to be found too.
from threadpoolctl import ThreadpoolController

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")
# NumPy's many short calls take turns at the interpreter, so more threads would only queue.
_MOST_NUMPY_THREADS = 4


@cache
def _blas() -> ThreadpoolController:
    """NumPy's and SciPy's. MKL is left out, since its threads are PARDISO's."""
    return ThreadpoolController().select(internal_api=["openblas", "blis", "flexiblas"])


def thread_count() -> int:
    """As many as BLAS was given, which follows OMP_NUM_THREADS."""
    return max((library["num_threads"] for library in _blas().info()), default=1)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    with _blas().limit(limits=1):
        yield


@contextmanager
def thread_pool(threads: int | None = None) -> Iterator[ThreadPoolExecutor]:
    """Threads that take the place of BLAS's. After an error, waiting tasks are dropped."""
    pool = ThreadPoolExecutor(threads or thread_count())
    with one_blas_thread():
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)


def mapped_ahead(work: Callable[[_Item], _Answer], items: Sequence[_Item]) -> Iterator[_Answer]:
    """`map`, with threads that keep a few answers ready."""
    threads = min(thread_count(), len(items) // 4, _MOST_NUMPY_THREADS)
    if threads < 2:
        yield from map(work, items)
        return
    with thread_pool(threads) as pool:
        ahead: deque[Future[_Answer]] = deque()
        for item in items:
            # The context holds what NumPy is to do about floating-point errors.
            ahead.append(pool.submit(copy_context().run, work, item))
            if len(ahead) > 2 * threads:
                yield ahead.popleft().result()
        yield from (future.result() for future in ahead)
