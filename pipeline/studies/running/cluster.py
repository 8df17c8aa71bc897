"""Handing cases to dask.distributed: to local workers, or to a cluster that already runs."""

import logging
import pickle
import queue
import tempfile
import time
import uuid
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from typing import Any

import dask
from dask.system import CPU_COUNT
from distributed import Client, KilledWorker, LocalCluster

from pipeline.errors import InputError, Problem, SolveError
from pipeline.studies.running.case_process import run_case, stop_processes
from pipeline.studies.running.parcel import CaseResult, Parcel
from pipeline.version import __version__

CONNECT_SECONDS = 10
NO_WORKER_SECONDS = 300

_GO_ON = "Finished cases are kept: give the same command to go on."


class Cluster:
    """Connects at once. Whatever it starts is stopped when `stack` closes."""

    def __init__(
        self, parcel: Parcel, scheduler: str | None, count: int | None, stack: ExitStack
    ) -> None:
        self.token = uuid.uuid4().hex
        # Dask logs tracebacks even as it closes in good order; real failures reach us as errors.
        logger = logging.getLogger("distributed")
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)
        if scheduler is None:
            self.client = _start_locally(count or CPU_COUNT, stack)
            stack.callback(stop_processes, self.token)
        else:
            self.client = _connect(scheduler, stack)
            stack.callback(self._stop_remote_processes)
        # Unlike scattered data, a task's result is made again if its worker dies.
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            self.parcel = self.client.submit(bytes, pickle.dumps(parcel), pure=False)

    def run(self, cases: Sequence[str]) -> Iterator[tuple[str, CaseResult]]:
        """Each case with its result, in the order in which they finish."""
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            futures = self.client.map(
                run_case,
                cases,
                key=f"case-{uuid.uuid4().hex}",
                pure=False,
                parcel=self.parcel,
                token=self.token,
                version=__version__,
            )
        waiting = {future.key: case for future, case in zip(futures, cases, strict=True)}
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for future in futures:
            future.add_done_callback(finished.put)
        try:
            while waiting:
                future = self._next(finished)
                result = self._result(future)
                if result is None:
                    future.add_done_callback(finished.put)
                else:
                    future.release()  # Or it would be computed again if its worker died.
                    yield waiting.pop(future.key), result
        finally:
            if waiting and self.client.status == "running":
                with suppress(OSError):
                    self.client.cancel([one for one in futures if one.key in waiting])

    def _next(self, finished: "queue.SimpleQueue[Any]") -> Any:
        last_worker_seen = time.monotonic()
        while time.monotonic() - last_worker_seen < NO_WORKER_SECONDS:
            with suppress(queue.Empty):
                return finished.get(timeout=1)
            try:
                if self.client.nthreads():
                    last_worker_seen = time.monotonic()
            except Exception as error:  # Dask raises errors of many types.
                raise SolveError(f"The scheduler was lost ({error}). {_GO_ON}") from None
        raise SolveError(f"The cluster has had no worker for {NO_WORKER_SECONDS} s. {_GO_ON}")

    def _result(self, future: Any) -> CaseResult | None:
        """None if the result was lost with its worker and is being computed again."""
        try:
            answer = future.result(timeout=5)
        except TimeoutError:
            return None
        except KilledWorker:
            return CaseResult(failure="Each worker that took it died.")
        except Exception as error:
            raise SolveError(
                f"The cluster failed ({type(error).__name__}: {error}). Check that it runs, with "
                f"bondline {__version__} on the scheduler and every worker. {_GO_ON}"
            ) from None
        if isinstance(answer, Exception):
            raise answer
        result: CaseResult = answer
        return result

    def _stop_remote_processes(self) -> None:
        # If the cluster is gone, so are they.
        with suppress(Exception):
            if self.client.status == "running":
                self.client.run(stop_processes, self.token, on_error="ignore", callback_timeout=10)


def _start_locally(count: int, stack: ExitStack) -> Any:
    """Threads will do for workers, since each hands its cases to a process of its own."""
    scratch = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
    quiet = {"distributed.worker.profile.enabled": False, "distributed.scheduler.worker-ttl": None}
    stack.enter_context(dask.config.set({"temporary-directory": scratch, **quiet}))
    cluster = LocalCluster(
        n_workers=1,
        threads_per_worker=count,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )
    stack.enter_context(cluster)
    return stack.enter_context(Client(cluster, set_as_default=False))


def _connect(address: str, stack: ExitStack) -> Any:
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        message = f"no Dask scheduler answers at '{address}' ({error})"
        remedy = "Give the address that 'dask scheduler' prints, such as tcp://host:8786."
        raise InputError(Problem(message, remedy, file="--scheduler")) from None
    stack.callback(client.close)
    return client
