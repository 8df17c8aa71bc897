"""From a config to a result, for any kind."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from pipeline.analyses import KINDS
from pipeline.errors import InputError, ProblemCollector, suggest
from pipeline.inputs.document import ConfigSource, Document, read_document
from pipeline.inputs.schema import Config
from pipeline.inputs.validation import has_key, validate

if TYPE_CHECKING:
    from pipeline.results import Result


@dataclass(frozen=True)
class Job:
    """A config that has passed every check that needs no solution."""

    document: Document
    config: Config
    warnings: list[str]

    def solve(self) -> "Result":
        start = time.perf_counter()
        with self.document.locating_errors():
            result: Result = import_module(f"{KINDS[self.config.kind]}.solve").solve(self.config)
        result.warnings = list(dict.fromkeys([*self.warnings, *result.warnings]))
        result.timings["analysis"] = time.perf_counter() - start
        return result


def schema_of(kind: str) -> type[Config]:
    schema: type[Config] = import_module(f"{KINDS[kind]}.schema").SCHEMA
    return schema


def prepare(document: Document) -> Job:
    with document.locating_errors():
        kind = document.data.get("kind")
        if not isinstance(kind, str) or kind not in KINDS:
            message = "is missing" if kind is None else f"there is no kind '{kind}'"
            raise InputError.at(("kind",), message, suggest(str(kind or ""), KINDS))
        config = validate(document, schema_of(kind))
        problems, warnings = ProblemCollector(), []
        resolved = config.model_dump(mode="json", by_alias=True) if config.assumptions else {}
        for index, key in enumerate(config.assumptions):
            if not has_key(resolved, key):
                remedy = "List keys of this config, written as in joint.width."
                problems.add(("assumptions", index), f"there is no key '{key}'", remedy)
        with problems:
            warnings = config.review()
        problems.raise_any()
        return Job(document, config, warnings)


def open_job(source: ConfigSource, settings: Iterable[str] = ()) -> Job:
    """Read and check a config, after applying `KEY=VALUE` settings to it."""
    document = read_document(source)
    for setting in settings:
        document = document.with_setting(setting)
    return prepare(document)
