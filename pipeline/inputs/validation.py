"""Validating a document against a schema, with pydantic's errors put in an engineer's words."""

from collections.abc import Iterator
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from pipeline.errors import InputError, KeyPath, Problem
from pipeline.inputs.documents.document import Document
from pipeline.inputs.near_misses import remedy_for_missing_tag, remedy_for_value
from pipeline.inputs.schema import Mistyped, Section

Schema = TypeVar("Schema", bound=Section)

_BOUNDS = {
    "greater_than": "greater than",
    "greater_than_equal": "at least",
    "less_than": "less than",
    "less_than_equal": "at most",
}


def validate(document: Document, schema: type[Schema]) -> Schema:
    try:
        return schema.model_validate(document.data, context={"folder": document.folder})
    except ValidationError as error:
        raise InputError(*_problems(error.errors(), document.data)) from None


def has_key(data: Any, key: str) -> bool:
    """Whether a dotted key exists in plain data. Names may themselves hold dots."""
    if not key:
        return True
    items = dict(enumerate(data)) if isinstance(data, list) else data
    return isinstance(items, dict) and any(
        has_key(value, key[len(str(name)) + 1 :])
        for name, value in items.items()
        if key == str(name) or key.startswith(f"{name}.")
    )


def _problems(errors: list[ErrorDetails], data: Any) -> Iterator[Problem]:
    problems = [Problem(*_describe(error), _key(error, data)) for error in errors]
    suggested = {(problem.key[:-1], problem.remedy) for problem in problems}
    for error, problem in zip(errors, problems, strict=True):
        misspelt = problem.key and (problem.key[:-1], f"Did you mean '{problem.key[-1]}'?")
        if not (error["type"] == "missing" and misspelt in suggested):
            yield problem


def _key(error: ErrorDetails, data: Any) -> KeyPath:
    """The error's place, less the steps that pydantic adds for the members of a union."""
    key: list[str | int] = []
    for position, step in enumerate(error["loc"], start=1):
        parts = dict(enumerate(data)) if isinstance(data, list) else data
        if isinstance(parts, dict) and step in parts:
            key.append(step)
            data = parts[step]
        elif error["type"] == "missing" and position == len(error["loc"]):
            key.append(step)
    return tuple(key)


def _describe(error: ErrorDetails) -> tuple[str, str]:
    kind, given, context = error["type"], error["input"], error.get("ctx", {})
    if kind == "extra_forbidden":
        return "unknown key", getattr(given, "remedy", "Remove it.")
    if kind == "missing":
        return "is missing", "Add it."
    if isinstance(given, Mistyped):
        return f"'{given.word}' is not a choice here", given.remedy
    if given is None:
        return "has no value", "Give one, or remove the key."
    if kind in _BOUNDS:
        bound = float(next(iter(context.values())))
        return f"must be {_BOUNDS[kind]} {bound:g}, not {given}", "Check its sign and unit."
    if kind in ("literal_error", "enum"):
        choices = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return f"'{given}' is not a choice here", remedy_for_value(str(given), choices)
    if kind == "union_tag_invalid":
        choices = context["expected_tags"].replace("'", "").split(", ")
        return f"'{context['tag']}' is not a choice here", remedy_for_value(context["tag"], choices)
    if kind == "union_tag_not_found":
        tag = context["discriminator"]
        return f"the key {tag} is missing", remedy_for_missing_tag(tag.strip("'"), given)
    if kind in ("too_short", "too_long"):
        limit = context.get("min_length", context.get("max_length"))
        word = "least" if kind == "too_short" else "most"
        return f"has {context['actual_length']} entries", f"Give at {word} {limit}."
    if kind in ("tuple_type", "list_type"):
        return "must be a list", "Write it in brackets, as in [1, 2]."
    if kind == "string_type":
        return "must be a name or text", "Put it in quotes."
    if kind.startswith(("int_", "bool_")):
        return f"must be {'a whole number' if kind[0] == 'i' else 'true or false'}", "Correct it."
    if kind in ("dict_type", "model_attributes_type"):
        return "must be a mapping", "Write its entries as 'name: value'."
    text = error["msg"].removeprefix("Value error, ").replace("Input should", "must")
    message, _, remedy = text.partition(". ")
    return message, remedy.rstrip(".") + "." if remedy else "Correct the value."
