"""A study packed with its input files, so that it runs where there is no shared disk."""

import hashlib
import json
import pickle
import re
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pipeline.analyses.included_files import with_included
from pipeline.analyses.job import prepare
from pipeline.errors import InputError, Problem, SolveError
from pipeline.inputs.documents.document import read_document
from pipeline.progress import listening
from pipeline.version import __version__

Work = Callable[[Any, Any], Any]
SetUp = Callable[..., Any]


@dataclass(frozen=True)
class CaseResult:
    """What the work returned, as plain JSON data, or else why it failed."""

    value: Any = None
    failure: str | None = None
    resumed: bool = False


def to_json(value: Any) -> str:
    """NumPy values become plain ones, and floats survive exactly."""
    return json.dumps(value, default=lambda array: array.tolist())


@dataclass(frozen=True)
class Parcel:
    """`config` is a resolved config, and `files` holds the content behind each of its paths."""

    work: Work
    set_up: SetUp | None
    config: dict[str, Any] | None
    files: dict[str, bytes]

    def fingerprint(self) -> str:
        """Changes with anything that could change a case's answer, the program included."""
        digest = hashlib.sha256(_program_digest())
        digest.update(pickle.dumps((self.work, self.set_up)))
        digest.update(to_json(self.config).encode())
        for name in sorted(self.files):
            digest.update(to_json(name).encode() + hashlib.sha256(self.files[name]).digest())
        return digest.hexdigest()[:32]


@cache
def _program_digest() -> bytes:
    digest = hashlib.sha256(__version__.encode())
    for source in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.digest()


def read_files(paths: Iterable[Path]) -> dict[str, bytes]:
    """These files, and those that the meshes among them include."""
    files: dict[str, bytes] = {}
    for path in (each for given in dict.fromkeys(paths) for each in with_included(given)):
        try:
            files[str(path)] = path.read_bytes()
        except OSError as error:
            message = f"cannot be read ({error.strerror})"
            raise InputError(Problem(message, "Check the path.", file=str(path))) from None
    return files


class Workbench:
    """A parcel unpacked into an empty folder and set up, ready for any number of cases.

    Raises InputError or SolveError if the set-up fails, since no case could then run.
    """

    def __init__(self, parcel: Parcel, folder: Path) -> None:
        self.work = parcel.work
        self.copies: dict[str, str] = {}
        # The folders are kept, so that one file still finds another by a relative path. A path
        # through a link may climb higher than it seems to start, so there is room above.
        parts = {name: [*filter(None, re.split(r"[\\/:]", name))] for name in parcel.files}
        root = folder.resolve().joinpath(*"_" * max([0, *(p.count("..") for p in parts.values())]))
        for name, content in parcel.files.items():
            copy = root.joinpath(*parts[name])
            copy.parent.mkdir(parents=True, exist_ok=True)
            if copy.exists() and copy.read_bytes() != content:
                message = "leads through a link, and its copy would replace that of another input"
                raise InputError(Problem(message, "Name it by a path without '..'.", file=name))
            copy.write_bytes(content)
            self.copies[name] = str(copy)
        try:
            with listening(None):
                job = parcel.config and prepare(read_document(self.relocated(parcel.config)))
                self.context = parcel.set_up(job) if parcel.set_up else job
        except InputError as error:
            raise InputError(
                *(Problem(self.restored(str(one))) for one in error.problems)
            ) from None

    def relocated(self, data: Any) -> Any:
        if isinstance(data, dict):
            return {key: self.relocated(item) for key, item in data.items()}
        if isinstance(data, list):
            return [self.relocated(item) for item in data]
        return self.copies.get(data, data) if isinstance(data, str) else data

    def restored(self, text: str) -> str:
        """Plain or JSON text that names the user's files rather than their copies."""
        for name, copy in self.copies.items():
            text = text.replace(to_json(copy)[1:-1], to_json(name)[1:-1]).replace(copy, name)
        return text

    def run(self, case: str) -> CaseResult:
        """Run a case, given as JSON."""
        try:
            with listening(None):
                value = self.work(self.context, self.relocated(json.loads(case)))
            return CaseResult(json.loads(self.restored(to_json(value))))
        except (InputError, SolveError) as error:
            return CaseResult(failure=self.restored(str(error)))
        except (Exception, SystemExit) as error:
            return CaseResult(failure=self.restored(describe(error)))


def describe(error: BaseException) -> str:
    """An error that nobody expected, with the place where it arose."""
    places = traceback.extract_tb(error.__traceback__)[-1:]
    where = "".join(f" ({Path(place.filename).name}, line {place.lineno})" for place in places)
    return f"{type(error).__name__}: {error}{where}"
