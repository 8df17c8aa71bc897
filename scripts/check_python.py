"""Stop the set-up with a plain message where this Python cannot build the environment."""

import importlib.util
import sys

OLDEST = (3, 11)

if sys.version_info < OLDEST:
    sys.exit("bondline needs Python 3.11 or newer. Name one with: make PYTHON=python3.11")
if importlib.util.find_spec("ensurepip") is None:
    sys.exit("This Python cannot create environments. On Debian or Ubuntu install python3-venv.")
