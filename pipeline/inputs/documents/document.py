"""A config as plain data that remembers the line each key came from."""

import copy
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pipeline.errors import InputError, KeyPath, Problem, dotted
from pipeline.inputs.documents.includes import read_keys, with_includes
from pipeline.inputs.documents.yaml_reader import DEPTH_LIMIT, ParsedYaml, parse_yaml

_SETTING_REMEDY = "Write it as in --set joint.pitch=50."

ConfigSource = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Document:
    """Paths inside `data` are relative to `folder`. `overridden` lists the keys set by --set.

    `faults` were found in reading. They wait here to be reported with the other mistakes.
    `sources` names the included file that a key came from.
    """

    data: dict[str, Any]
    folder: Path
    file: Path | None = None
    lines: Mapping[KeyPath, int] = field(default_factory=dict)
    overridden: tuple[KeyPath, ...] = ()
    faults: tuple[Problem, ...] = ()
    sources: Mapping[KeyPath, Path | None] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.file.stem if self.file else str(self.data.get("kind", "config"))

    def locate(self, problem: Problem) -> Problem:
        """The problem with the file and line of its key, or of the nearest key above it."""
        if problem.file is not None:
            return problem
        if any(problem.key[: len(key)] == key for key in self.overridden):
            return replace(problem, file="--set")
        enclosing = (problem.key[:length] for length in range(len(problem.key), -1, -1))
        key = next((key for key in enclosing if key in self.lines), ())
        file = self.sources.get(key) or self.file
        return replace(problem, file=str(file) if file else None, line=self.lines.get(key) or None)

    @contextmanager
    def locating_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            included = {str(file) for file in self.sources.values()}
            located = sorted(
                map(self.locate, error.problems),
                key=lambda found: (found.file if found.file in included else "", found.line or 0),
            )
            raise InputError(*located) from None

    def with_value(self, key: str, value: Any) -> "Document":
        """A copy with one dotted key set. Numbers in the key count list items from 0."""
        if not all(key.split(".")) or key.count(".") > DEPTH_LIMIT:
            raise InputError(Problem(f"'{key}' is not a key", _SETTING_REMEDY, file="--set"))
        if key.split(".")[0] == "include":
            remedy = "Write a config that includes this one and then the other file."
            raise InputError(Problem("cannot be set from outside", remedy, (key,), file="--set"))
        data = copy.deepcopy(self.data)
        path = _assign(data, key.split("."), value, ())
        return replace(self, data=data, overridden=(*self.overridden, path))

    def with_settings(self, settings: Iterable[str]) -> "Document":
        document = self
        for setting in settings:
            document = document.with_setting(setting)
        return document

    def with_setting(self, setting: str) -> "Document":
        """A copy with one `KEY=VALUE` applied, the value being YAML."""
        key, equals, text = setting.partition("=")
        if not equals or not key.strip():
            message = f"'{setting}' is not KEY=VALUE"
            raise InputError(Problem(message, _SETTING_REMEDY, file="--set"))
        if not text.strip():
            # An unset shell variable must not take a joint's screws away.
            raise InputError(
                Problem(f"'{setting}' has no value", "Write null for none.", file="--set")
            )
        value, _ = parse_yaml(text, f"--set {key}")
        return self.with_value(key.strip(), value)


def read_document(source: ConfigSource) -> Document:
    if isinstance(source, Mapping):
        path, folder, parsed = None, Path.cwd(), ParsedYaml(_plain(source), {})
    else:
        remedy = "A config is a YAML mapping that starts with a line such as 'kind: body'."
        path = Path(source)
        folder, parsed = path.absolute().parent, read_keys(path, remedy)
    if "include" not in parsed.data:
        return Document(parsed.data, folder, path, parsed.lines, faults=parsed.faults)
    whole = with_includes(parsed, path)
    return Document(whole.data, folder, path, whole.lines, (), tuple(whole.faults), whole.sources)


def _plain(value: Any, depth: int = 0) -> Any:
    """A deep copy of dicts and lists that shares no part, so that one key can be set alone."""
    if depth > DEPTH_LIMIT:
        raise InputError(Problem(f"The config is nested over {DEPTH_LIMIT} deep"))
    if isinstance(value, Mapping):
        return {str(key): _plain(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, depth + 1) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def _assign(container: Any, parts: list[str], value: Any, above: KeyPath) -> KeyPath:
    step: str | int
    if isinstance(container, dict):
        # A name may itself hold dots, as in the steel grade 1.0570.
        lengths = range(len(parts), 0, -1)
        used = next((count for count in lengths if ".".join(parts[:count]) in container), 1)
        step = ".".join(parts[:used])
        if parts[used:] and container.get(step) is None:
            container[step] = {}
            _assign(container[step], parts[used:], value, (*above, step))
            return (*above, step)
    elif isinstance(container, list) and parts[0].isdecimal() and int(parts[0]) < len(container):
        used, step = 1, int(parts[0])
    else:
        remedy = (
            f"Use an index from 0 to {len(container) - 1}."
            if isinstance(container, list)
            else f"Set {dotted(above)} as a whole."
        )
        raise InputError(Problem(f"has no part '{parts[0]}'", remedy, above, file="--set"))
    if parts[used:]:
        return _assign(container[step], parts[used:], value, (*above, step))
    container[step] = _plain(value)
    return (*above, step)
