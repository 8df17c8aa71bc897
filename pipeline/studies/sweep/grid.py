"""The values that a sweep gives to each key, read from `--vary KEY=A,B,C`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pipeline.errors import InputError, Problem
from pipeline.inputs.documents.yaml_reader import parse_yaml

CASE_LIMIT = 10_000

_EXAMPLE = "Write it as in --vary joint.pitch=25,50,100."


@dataclass(frozen=True)
class Choice:
    text: str
    value: Any

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, int | float) and not isinstance(self.value, bool)

    @property
    def cell(self) -> float | str:
        """For a table: a plain number, or else the text as it was typed."""
        return self.value + 0 if self.is_number else self.text


@dataclass(frozen=True)
class Axis:
    key: str
    choices: tuple[Choice, ...]


def read_axes(options: Sequence[str]) -> list[Axis]:
    if not options:
        raise _refusal("is missing", _EXAMPLE)
    split = [_split(option) for option in options]
    count = math.prod(len(texts) for _, texts in split)
    if count > CASE_LIMIT:
        message = f"gives {count:,} cases, more than the limit of {CASE_LIMIT:,}"
        raise _refusal(message, "Use fewer values, or several sweeps.")
    for index, (key, _) in enumerate(split):
        for other, _ in split[:index]:
            if f"{other}.".startswith(f"{key}."):
                message = f"'{key}' would overwrite '{other}', which is varied before it"
                raise _refusal(message, "Name each key once, and a section before its keys.")
    return [
        Axis(key, tuple(Choice(text, parse_yaml(text, f"--vary {key}")[0]) for text in texts))
        for key, texts in split
    ]


def _refusal(message: str, remedy: str) -> InputError:
    return InputError(Problem(message, remedy, file="--vary"))


def _split(option: str) -> tuple[str, list[str]]:
    """The key and its values. Commas inside brackets and quotes belong to a value."""
    key, equals, values = option.partition("=")
    if not equals or not key.strip():
        raise _refusal(f"'{option}' is not KEY=A,B,C", _EXAMPLE)
    texts, depth = [""], 0
    for token in re.findall(r"\"[^\"]*\"|'[^']*'|.", values, re.DOTALL):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == "," and depth == 0:
            texts.append("")
        else:
            texts[-1] += token
    tight = [text[:1].isdigit() for text in texts[1:]]
    if any(tight) and any(text.startswith(" ") for text in texts[1:]):
        remedy = "Write decimals with a point, and space all the commas between values alike."
        raise _refusal(f"'{option}' may hold decimal commas", remedy)
    texts = [text.strip() for text in texts]
    if not all(texts):
        raise _refusal(f"'{option}' has an empty value", "Remove it, or write null for no value.")
    if len(set(texts)) < len(texts):
        raise _refusal(f"'{option}' has a value twice", "Write decimals with a point.")
    return key.strip(), texts
