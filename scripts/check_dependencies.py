"""Check that the dependencies have wheels on each system, and that their lowest versions work.

uv resolves them for other systems than this one. It is installed in a temporary environment, and
uses the package index that pip is set up for.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from check_wheel import CHECKOUT, call

# uv's name for each system, and the Python versions that docs/guide/install.md promises on it.
SYSTEMS = {
    "x86_64-pc-windows-msvc": ("3.11", "3.13"),
    "aarch64-apple-darwin": ("3.11", "3.13"),
    "x86_64-manylinux_2_28": ("3.13",),
}
OLDEST_MACOS = "14.0"
PIPS_SETTINGS = {
    "index-url": "UV_DEFAULT_INDEX",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
}
# Between them these reach nearly every dependency, in a few minutes.
LOWEST_TESTS = (
    "tests/cli/test_released_configs.py",
    "tests/cli/test_main_job.py",
    "tests/cli/test_sweep.py",
    "tests/cli/test_tutorial.py",
    "tests/fem/test_multifrontal.py",
    "tests/inputs/test_units.py",
    "tests/output/test_vtu.py",
)


def program(environment: Path, name: str) -> Path:
    return environment / ("Scripts" if os.name == "nt" else "bin") / name


def install_uv(folder: Path) -> Path:
    venv.create(folder, with_pip=True)
    pip = (program(folder, "python"), "-m", "pip", "--disable-pip-version-check")
    call(CHECKOUT, *pip, "install", "--quiet", "uv>=0.8")
    listed = subprocess.check_output([*pip, "config", "list"], text=True)
    settings = dict(line.split("=", 1) for line in listed.splitlines())
    for name, variable in PIPS_SETTINGS.items():
        for section in (":env:", "install", "global"):
            if value := settings.get(f"{section}.{name}"):
                os.environ.setdefault(variable, value.strip("'").replace("\\n", " ").strip())
    os.environ.setdefault("UV_INDEX_STRATEGY", "unsafe-best-match")  # As pip treats several.
    return program(folder, "uv")


def check_wheels(uv: Path) -> None:
    """With the pinned versions, as the README installs them."""
    os.environ["MACOSX_DEPLOYMENT_TARGET"] = OLDEST_MACOS
    resolve = (uv, "pip", "compile", "--quiet", "--only-binary", ":all:", "pyproject.toml")
    for system, versions in SYSTEMS.items():
        for version in versions:
            target = ("--python-platform", system, "--python-version", version)
            call(CHECKOUT, *resolve, "--extra", "dev", "-c", "constraints.txt", *target)
    print("Every dependency has a wheel on each system.")


def check_lowest(uv: Path, environment: Path) -> None:
    call(CHECKOUT, uv, "venv", "--quiet", "--python", sys.executable, environment)
    python = program(environment, "python")
    install = (uv, "pip", "install", "--quiet", "--python", python, "--only-binary", ":all:")
    call(CHECKOUT, *install, "--resolution", "lowest-direct", "-r", "pyproject.toml")
    call(CHECKOUT, uv, "pip", "install", "--quiet", "--python", python, "--no-deps", "-e", ".")
    call(CHECKOUT, *install, "pytest", "hypothesis")
    call(CHECKOUT, python, "-m", "pipeline", "--help")
    os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    quietly = ("-q", "--disable-warnings", "-p", "no:cacheprovider")
    call(CHECKOUT, python, "-m", "pytest", *quietly, *LOWEST_TESTS)
    print("The lowest stated versions work.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["wheels", "lowest"])
    only = parser.parse_args().only
    with tempfile.TemporaryDirectory() as scratch:
        uv = install_uv(Path(scratch, "uv"))
        if only != "lowest":
            check_wheels(uv)
        if only != "wheels":
            check_lowest(uv, Path(scratch, "lowest"))


if __name__ == "__main__":
    main()
