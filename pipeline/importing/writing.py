"""A config as text, with one entry on a line."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

_PLAIN = re.compile(r"[^\W\d][\w./-]*|[-\w.]+\.\.[-\w.]+")
_WORDS = ("true", "false", "null", "yes", "no", "on", "off", "nan", "inf")
_WIDTH = 100


def number_text(value: float) -> str:
    """In the fewest digits that keep it to a part in 10⁹."""
    return re.sub(r"^(-?\d+)e", r"\1.0e", f"{value + 0.0:.10g}")


def _scalar(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, str):
        if _PLAIN.fullmatch(value) and value.lower() not in _WORDS:
            return value
        return "".join(
            letter if letter.isprintable() else f"\\U{ord(letter):08x}"
            for letter in json.dumps(value, ensure_ascii=False)
        )
    return str(value) if isinstance(value, int | np.integer) else number_text(float(value))


def _pieces(value: Any) -> list[str]:
    """Its flow form, in pieces between which a line may break."""
    if isinstance(value, Mapping):
        items = [(f"{_scalar(key)}: ", _pieces(item)) for key, item in value.items()]
    elif isinstance(value, list | tuple | np.ndarray):
        items = [("", _pieces(item)) for item in value]
    else:
        return [_scalar(value)]
    pieces = []
    for key, (first, *rest) in items:
        pieces += [key + first, *rest]
        pieces[-1] += ","
    opening, closing = "{}" if isinstance(value, Mapping) else "[]"
    pieces = pieces or [","]
    pieces[0] = opening + pieces[0]
    pieces[-1] = pieces[-1][:-1] + closing
    return [" ".join(pieces)] if sum(map(len, pieces)) < _WIDTH / 3 else pieces


def _wrapped(start: str, value: Any) -> Iterator[str]:
    line, indent = start, " " * (len(start) - len(start.lstrip()) + 1)
    for index, piece in enumerate(_pieces(value)):
        if index and len(line) + len(piece) >= _WIDTH:
            yield line
            line = indent
        line += f" {piece}"
    yield line


def _lines(start: str, value: Any, is_block: bool = False) -> Iterator[str]:
    """What does not fit on a line, and holds mappings, gets a line for each of its entries."""
    flowing, indent = list(_wrapped(start, value)), " " * (len(start) - len(start.lstrip()) + 2)
    if not (is_block or len(flowing) > 1) or not _holds_mappings(value):
        yield from flowing
        return
    yield start
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _lines(f"{indent}{_scalar(key)}:", item)
    else:
        for item in value:
            yield from _lines(f"{indent}-", item)


def _holds_mappings(value: Any) -> bool:
    items = (
        value.values() if isinstance(value, Mapping) else value if isinstance(value, list) else ()
    )
    return any(isinstance(item, Mapping) or _holds_mappings(item) for item in items)


def comment(text: str) -> str:
    return "# " + "".join(letter if letter.isprintable() else " " for letter in text)


def block_lines(key: str, value: Any, remark: str = "") -> list[str]:
    lines = list(_lines(f"{key}:", value, is_block=True))
    lines[0] += f"   {comment(remark)}" if remark else ""
    return lines


def config_text(
    heading: Sequence[str], config: Mapping[str, Any], remarks: Mapping[str, str] | None = None
) -> str:
    lines = list(map(comment, heading))
    for key, value in config.items():
        if value:
            block = block_lines(key, value, (remarks or {}).get(key, ""))
            follows_block = lines[-1].startswith(" ") if lines else False
            lines += [""] * (len(block) > 1 or follows_block) + block
    return "\n".join([*lines, ""])
