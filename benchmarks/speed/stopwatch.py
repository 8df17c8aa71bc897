"""Runs `python stopwatch.py LOG COMMAND...` and prints what the command cost, as JSON.

It is a small process of its own because Linux counts a parent's memory in its child's peak.
"""

import json
import os
import resource
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil


def watch_memory(samples: list[int]) -> None:
    """The kernel keeps the peak of one process only, so workers are summed from time to time."""
    while True:
        time.sleep(0.5)
        with suppress(psutil.Error):
            family = psutil.Process().children(recursive=True)
            samples.append(sum(process.memory_info().rss for process in family))


def main(log: str, *command: str) -> None:
    samples: list[int] = []
    threading.Thread(target=watch_memory, args=(samples,), daemon=True).start()
    load = os.getloadavg()[0]
    with Path(log).open("w") as output:
        start = time.perf_counter()
        code = subprocess.call(command, stdout=output, stderr=subprocess.STDOUT)
        seconds = time.perf_counter() - start
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = max([usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), *samples])
    cost = {"seconds": seconds, "cpu_seconds": usage.ru_utime + usage.ru_stime}
    print(json.dumps(cost | {"gigabytes": peak / 1e9, "load": load, "code": code}))


if __name__ == "__main__":
    main(*sys.argv[1:])
