"""From a config to a result, for any kind."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from pipeline.analyses import KINDS
from pipeline.analyses.reviews import Review
from pipeline.errors import InputError, Problem, ProblemCollector, SolveError, dotted, suggest
from pipeline.inputs.documents.document import ConfigSource, Document, read_document
from pipeline.inputs.plausibility import material_doubts
from pipeline.inputs.schema import Config
from pipeline.inputs.tables.record import TABLES_READ, ColumnRead, as_rows, noting_columns
from pipeline.inputs.validation import has_key, validate

if TYPE_CHECKING:
    from pipeline.results import Result


@dataclass(frozen=True)
class Job:
    """A config that has passed every check that needs no solution, but for the `unchecked`."""

    document: Document
    config: Config
    warnings: list[str]
    unchecked: tuple[str, ...] = ()
    laid_out: Any = None
    columns_read: tuple[ColumnRead, ...] = ()

    @cached_property
    def subject(self) -> Any:
        """What the kind's full review makes of the config."""
        if self.laid_out is not None:
            return self.laid_out
        with self.document.locating_errors(), _guarding_arithmetic():
            return _review(self.config).subject

    def with_config(self, config: Config) -> "Job":
        return replace(self, config=config, laid_out=None)

    def solve(self) -> "Result":
        from pipeline.results import Highlight

        start = time.perf_counter()
        with self.document.locating_errors(), _guarding_arithmetic(), noting_columns() as read:
            result: Result = import_module(f"{KINDS[self.config.kind]}.solve").solve(self.subject)
        result.warnings = list(dict.fromkeys([*self.warnings, *result.warnings]))
        if rows := as_rows([*self.columns_read, *read]):
            result.evidence.append(Highlight(TABLES_READ, rows))
        result.timings["analysis"] = time.perf_counter() - start
        return result

    def preview(self) -> "Result":
        """The geometry, supports and loads, as a result with one figure."""
        module = f"{KINDS[self.config.kind]}.preview"
        with self.document.locating_errors():
            if find_spec(module) is None:
                message = f"a {self.config.kind} is not drawn before it is solved"
                raise InputError.at(("kind",), message, "Leave --draw out.")
            result: Result = import_module(module).preview(self.subject)
        return result


def schema_of(kind: str) -> type[Config]:
    schema: type[Config] = import_module(f"{KINDS[kind]}.schema").SCHEMA
    return schema


def prepare(document: Document, *, quickly: bool = False) -> Job:
    """Check all that needs no solution, and report every mistake that can be found at once.

    Done `quickly`, it leaves out what is slow. Solving the job still refuses those mistakes.
    """
    with document.locating_errors(), noting_columns() as read:
        problems = ProblemCollector()
        problems.problems += document.faults
        schema = schema_of(_kind_of(document))
        with problems:
            config = validate(document, schema)
        if problems.problems:
            from pipeline.inputs.further_mistakes import wrong_names

            further = wrong_names(
                document, schema, partial(_review, quickly=True), problems.problems
            )
            raise InputError(*problems.problems, *further)
        resolved = config.model_dump(mode="json", by_alias=True) if config.assumptions else {}
        for index, key in enumerate(config.assumptions):
            if not has_key(resolved, key) and not has_key(document.data, key):
                remedy = "List keys of this config, written as in joint.width."
                problems.add(("assumptions", index), f"there is no key '{key}'", remedy)
        with problems, _guarding_arithmetic():
            review = _review(config, quickly)
        problems.raise_any()
        warnings = [
            *_material_warnings(config),
            *review.warnings,
            *_idle_settings(document, review),
        ]
        return Job(document, config, warnings, review.unchecked, review.subject, tuple(read))


def _idle_settings(document: Document, review: Review[Any]) -> Iterator[str]:
    for key in sorted(document.overridden, key=dotted):
        if any(f"{dotted(key)}.".startswith(f"{dotted(idle)}.") for idle in review.idle):
            yield (
                f"The value set for {dotted(key)} reaches nothing: no part uses it, or other keys "
                "override it everywhere."
            )


def _review(config: Config, quickly: bool = False) -> Review[Any]:
    """Only a kind whose review is slow has a quick one."""
    module = import_module(f"{KINDS[config.kind]}.review")
    review = getattr(module, "quick_review", module.review) if quickly else module.review
    return review(config)


def _kind_of(document: Document) -> str:
    kind = document.data.get("kind")
    if isinstance(kind, str) and kind in KINDS:
        return kind
    is_missing = "kind" not in document.data
    message = "has no value" if kind in (None, "") else f"there is no kind '{kind}'"
    message = "is missing" if is_missing else message
    problem = Problem(message, suggest(str(kind or ""), KINDS), ("kind",))
    for key in document.data if is_missing else ():
        if suggest(key, ["kind"]).startswith("Did you mean"):
            problem = Problem("unknown key", "Did you mean 'kind'?", (key,))
    raise InputError(*document.faults, problem)


def _material_warnings(config: Config) -> Iterator[str]:
    for name, material in (getattr(config, "materials", None) or {}).items():
        for key, doubt in material_doubts(name, material):
            yield f"{dotted(key)}: {doubt}"


@contextmanager
def _guarding_arithmetic() -> Iterator[None]:
    try:
        yield
    except (ArithmeticError, ValueError) as error:
        # Told by name, so that this module need not load NumPy.
        if isinstance(error, ValueError) and type(error).__name__ != "LinAlgError":
            raise
        raise SolveError(
            f"A number grew too large or too small to compute with ({error}). Check the sizes and "
            "units of the inputs."
        ) from error


def open_job(source: ConfigSource, settings: Iterable[str] = (), *, quickly: bool = False) -> Job:
    """Read and check a config, after applying `KEY=VALUE` settings to it."""
    return prepare(read_document(source).with_settings(settings), quickly=quickly)
