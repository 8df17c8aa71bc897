"""Running many cases of one study, in this process or on Dask, with a journal to resume from.

with CaseRunner(sample, job, set_up=build_model, workers=workers, journal=path) as runner:
    results = runner.run([{"seed": seed} for seed in range(1000)], "Sampling gaps")
"""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from pipeline.analyses.job import Job
from pipeline.errors import InputError, Problem
from pipeline.inputs.schema import input_files
from pipeline.progress import report_progress
from pipeline.studies.running.journal import Journal
from pipeline.studies.running.parcel import (
    CaseResult,
    Parcel,
    SetUp,
    Work,
    Workbench,
    read_files,
    to_json,
)

if TYPE_CHECKING:
    from pipeline.studies.running.cluster import Cluster

__all__ = ["CaseResult", "CaseRunner", "Workers", "journal_path"]


@dataclass(frozen=True)
class Workers:
    """Where cases run: one local worker a core by default, and in this process if `count` is 1."""

    count: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.count is not None and self.scheduler is not None:
            message = "counts local workers, so it does not go with --scheduler"
            raise InputError(Problem(message, "Give one of the two.", file="--workers"))


def journal_path(out: Path, study: str) -> Path:
    return out / ".bondline" / f"{study}.jsonl"


class CaseRunner:
    """Calls `work(context, case)` for each case. Cases and answers are JSON data or arrays.

    The context is `job`, rebuilt on the worker from its resolved config and copies of its files,
    or `set_up(job)`, which each worker calls once. `work` and `set_up` are module-level functions,
    or partials of them. `files` travel too, and their paths in a case point to the copies.
    Workers start with the first case that is not in the journal, and serve every later `run`.
    """

    def __init__(
        self,
        work: Work,
        job: Job | None = None,
        *,
        set_up: SetUp | None = None,
        files: Iterable[Path] = (),
        workers: Workers | None = None,
        journal: Path | None = None,
    ) -> None:
        config = job.config.model_dump(mode="json", by_alias=True) if job else None
        contents = read_files([*files, *input_files(job.config if job else None)])
        self._parcel = Parcel(work, set_up, config, contents)
        self._workers = workers or Workers()
        self._journal = Journal(journal, self._parcel.fingerprint() if journal else "")
        self._stack = ExitStack()
        self._bench: Workbench | None = None
        self._cluster: Cluster | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def run(self, cases: Sequence[Any], task: str) -> list[CaseResult]:
        """The results in the order of the cases. A failed case is a result, and is not journalled.

        Raises InputError or SolveError only if no case can run: the set-up or the cluster failed.
        """
        texts = [to_json(case) for case in cases]
        known = self._journal.values
        results = {
            text: CaseResult(known[key], resumed=True)
            for text in texts
            if (key := Journal.key(text)) in known
        }
        waiting = [text for text in dict.fromkeys(texts) if text not in results]
        total = len(results) + len(waiting)
        report_progress(task, len(results), total)
        for text, result in self._finished(waiting) if waiting else ():
            if result.failure is None:
                self._journal.record(text, result.value)
            results[text] = result
            report_progress(task, len(results), total)
        return [results[text] for text in texts]

    def _finished(self, cases: list[str]) -> Iterator[tuple[str, CaseResult]]:
        if self._workers.count == 1:
            if self._bench is None:
                folder = self._stack.enter_context(tempfile.TemporaryDirectory(prefix="bondline-"))
                self._bench = Workbench(self._parcel, Path(folder))
            return zip(cases, map(self._bench.run, cases), strict=True)
        if self._cluster is None:
            from pipeline.studies.running.cluster import Cluster

            workers = self._workers
            self._cluster = Cluster(self._parcel, workers.scheduler, workers.count, self._stack)
        return self._cluster.run(cases)
