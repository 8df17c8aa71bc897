"""Ctrl-C ends a command promptly, even deep inside gmsh or a solver.

Python runs a signal's handler only when such a call returns. But it tells a socket at once.
"""

import os
import signal
import socket
import sys
import threading

from pipeline.cli.outcome import INTERRUPTED
from pipeline.cli.progress_bars import clear_progress

_PATIENCE_SECONDS = 1.0


def end_promptly_on_interrupt() -> None:
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        return
    noticed = threading.Event()
    listener, bell = socket.socketpair()

    def interrupt(*_: object) -> None:
        noticed.set()
        raise KeyboardInterrupt

    def watch() -> None:
        with listener, bell:
            while listener.recv(1) != bytes([signal.SIGINT]) or noticed.wait(_PATIENCE_SECONDS):
                pass
            clear_progress()
            print("Interrupted.", file=sys.stderr, flush=True)
            os._exit(INTERRUPTED)  # A result folder outlasts even a kill.

    bell.setblocking(False)
    signal.signal(signal.SIGINT, interrupt)
    signal.set_wakeup_fd(bell.fileno())
    threading.Thread(target=watch, daemon=True).start()
