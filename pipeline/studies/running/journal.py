"""The finished cases of a study, one a line, so that an interrupted study can go on."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from pipeline.errors import InputError, Problem, SolveError
from pipeline.studies.running.parcel import to_json


class Journal:
    """Each line carries the study's fingerprint: those of other inputs are never read back."""

    def __init__(self, path: Path | None, fingerprint: str) -> None:
        self.path, self.fingerprint = path, fingerprint
        self.values: dict[str, Any] = {}
        if path is None:
            return
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("a+b") as stream:
                stream.seek(0)
                for line in stream:
                    with suppress(ValueError, TypeError):  # A kill may have cut the line short.
                        study, key, value = json.loads(line)
                        if study == fingerprint:
                            self.values[key] = value
                if not self.values:
                    stream.truncate(0)
        except OSError as error:
            message = f"cannot be written ({error.strerror})"
            raise InputError(Problem(message, "Choose another --out.", file=str(path))) from None

    @staticmethod
    def key(case: str) -> str:
        return hashlib.sha256(case.encode()).hexdigest()[:32]

    def record(self, case: str, value: Any) -> None:
        if self.path is None:
            return
        self.values[self.key(case)] = value
        # Opening with a line end keeps this entry apart from one that was cut short.
        line = "\n" + to_json([self.fingerprint, self.key(case), value])
        try:
            with self.path.open("ab") as stream:
                stream.write(line.encode())
        except OSError as error:
            raise SolveError(
                f"{self.path} could not be written ({error.strerror}). Free some space, and give "
                "the same command to go on."
            ) from None
