"""Build the wheel, install it in a clean environment outside the checkout, and use it there.

With --git the last commit is installed from its git+file address instead.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]


def call(folder: Path, *words: str | Path) -> str:
    print("+", *words, flush=True)
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(words, cwd=folder, env=clean, text=True, stdout=subprocess.PIPE)
    if done.returncode:
        sys.exit(f"{done.stdout}\nThat ended with exit code {done.returncode}.")
    return done.stdout


def install(folder: Path, from_git: bool) -> Path:
    """Returns the installed `bondline` command."""
    venv.create(folder / "environment", with_pip=True)
    programs = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
    pip = (programs / "python", "-m", "pip", "--quiet", "--disable-pip-version-check")
    source: str | Path = f"git+{CHECKOUT.as_uri()}"
    if not from_git:
        call(folder, *pip, "wheel", "--no-deps", "--wheel-dir", folder, CHECKOUT)
        (source,) = folder.glob("*.whl")
    call(folder, *pip, "install", "--no-compile", "-c", CHECKOUT / "constraints.txt", source)
    return programs / "bondline"


def use(bondline: Path, folder: Path) -> None:
    folder.mkdir()
    call(folder, bondline, "new", "tram_door")
    summary = json.loads(call(folder, bondline, "run", "tram_door.yaml", "--json"))
    report = (folder / "results" / "tram_door" / "report.html").read_text(encoding="utf-8")
    if summary["warnings"] or "view-canvas" not in report or "data:image/png" not in report:
        sys.exit(f"The report lacks its pictures, or the run warned: {summary['warnings']}")
    # These two name a geometry and a table, which the wheel must hold as well.
    for example in ("bracket", "tram_survey"):
        call(folder, bondline, "new", example)
        call(folder, bondline, "check", f"{example}.yaml")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--git", action="store_true")
    from_git = parser.parse_args().git
    with tempfile.TemporaryDirectory() as scratch:
        use(install(Path(scratch), from_git), Path(scratch, "my work, проект"))
    print("The installed product works.")


if __name__ == "__main__":
    main()
