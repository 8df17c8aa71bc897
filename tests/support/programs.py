"""Other programs that tests run: the product in a process of its own, Chromium and Xvfb."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]
_QUIET_BROWSER = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
)


def program(*names):
    """The first that is installed. Only outside CI may a test go without."""
    found = next(filter(None, (shutil.which(name) for name in names if name)), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[-1]} is not installed")
    return found


def chromium(scratch, *words):
    names = os.environ.get("CHROMIUM"), "google-chrome", "chromium-browser", "chromium"
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    flags = [*_QUIET_BROWSER, f"--user-data-dir={scratch / 'profile'}", *["--no-sandbox"] * as_root]
    command = [program(*names), *flags, *words]
    return subprocess.run(command, capture_output=True, check=True, timeout=180).stdout.decode()


def python(*words, before=(), env=None, **options):
    """A started process, with the checkout on its path."""
    command = [*before, sys.executable, *map(str, words)]
    settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.Popen(command, cwd=CHECKOUT, env=os.environ | (env or {}), **settings)
