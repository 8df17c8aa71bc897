"""Progress bars, on a terminal only."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pipeline.cli.encoding import printable
from pipeline.progress import listening


class _Bars:
    """They start with the first report, and go before anything else is printed."""

    def __init__(self) -> None:
        self.display: Any = None
        self.tasks: dict[str, Any] = {}

    def report(self, task: str, done: float, total: float) -> None:
        if done >= total:
            if task in self.tasks:
                self.display.remove_task(self.tasks.pop(task))
            return
        if self.display is None:
            self.display = _started()
        if task not in self.tasks:
            self.tasks[task] = self.display.add_task(printable(task), total=None)
        # Work that has yet to say how far it has come shows as a pulse.
        self.display.update(self.tasks[task], completed=done, total=total if done else None)

    def clear(self) -> None:
        if self.display is not None:
            self.display.stop()
        self.display, self.tasks = None, {}


def _started() -> Any:
    from rich import progress
    from rich.console import Console

    display = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(file=sys.stderr),
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    display.start()
    return display


_bars = _Bars()
clear_progress = _bars.clear


@contextmanager
def showing_progress() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    try:
        with listening(_bars.report):
            yield
    finally:
        clear_progress()
