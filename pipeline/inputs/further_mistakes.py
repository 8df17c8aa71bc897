"""Finding wrong names in a config that the schema has already refused.

Names are checked on a validated config, so a mended copy is made for that purpose alone.
"""

import copy
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pipeline.errors import InputError, KeyPath, Problem
from pipeline.inputs.documents.document import Document
from pipeline.inputs.schema import Config, lookup
from pipeline.inputs.validation import validate

_MENDING_ROUNDS = 4
_STAND_INS = (1.0, 0.3)
_REFERENCES = {
    "material": ("materials", "material"),
    "adhesive": ("materials", "material"),
    "section": ("sections", "section"),
}


def wrong_names(
    document: Document,
    schema: type[Config],
    review: Callable[[Config], object],
    known: Sequence[Problem],
) -> list[Problem]:
    """The names that refer to nothing, apart from the `known` problems."""
    found = list(_wrong_references(document.data, document.data, ()))
    try:
        review(_mended(document, schema))
    except InputError as error:
        found += [problem for problem in error.problems if _is_wrong_name(problem)]
    except Exception:  # Stand-in values can upset a review in any way; the known problems remain.
        pass
    taken = [problem.key for problem in known if problem.key]
    return [
        problem
        for problem in {problem.key: problem for problem in found}.values()
        if not any(problem.key[: len(key)] == key for key in taken)
    ]


def _is_wrong_name(problem: Problem) -> bool:
    return problem.message.startswith("there is no ") and bool(problem.key)


def _wrong_references(root: dict[str, Any], value: Any, key: KeyPath) -> Iterator[Problem]:
    if isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _wrong_references(root, item, (*key, step))
    elif isinstance(value, str) and key[-1] in _REFERENCES and key[0] != "materials":
        table, what = _REFERENCES[str(key[-1])]
        if isinstance(root.get(table), dict):
            try:
                lookup(root[table], value, key, what)
            except InputError as error:
                yield from error.problems


def _mended(document: Document, schema: type[Config]) -> Config:
    document = replace(document, data=copy.deepcopy(document.data))
    stand_ins: dict[KeyPath, Iterator[float]] = {}
    for _ in range(_MENDING_ROUNDS):
        try:
            return validate(document, schema)
        except InputError as error:
            for problem in error.problems:
                with suppress(LookupError, TypeError, StopIteration):
                    _mend(
                        document.data, problem, stand_ins.setdefault(problem.key, iter(_STAND_INS))
                    )
    raise InputError


def _mend(data: Any, problem: Problem, stand_ins: Iterator[float]) -> None:
    """Take the suggestion, or else the default, or else a stand-in number."""
    last: Any
    *above, last = problem.key or ("",)
    for step in above:
        data = data[step]
    meant = re.fullmatch(r"Did you mean '(.*)'\?", problem.remedy)
    if problem.message == "unknown key":
        value = data.pop(last)
        if meant:
            data.setdefault(meant[1], value)
    elif isinstance(data, list) or last not in data:
        data[last] = next(stand_ins)
    elif meant and isinstance(data[last], str):
        data[last] = meant[1]
    elif not isinstance(data[last], dict):  # A named entry stays, since others refer to it.
        del data[last]
