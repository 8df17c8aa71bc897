"""The bare unit of a schema's field, read from its type."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BeforeValidator
from pydantic.fields import FieldInfo

_WRITTEN = str.maketrans({"*": "·"})


def unit_of(field: FieldInfo) -> str:
    """Empty for plain numbers and text, and for a field whose numbers differ in unit."""
    units = set(_units([field.annotation, *field.metadata]))
    return units.pop() if len(units) == 1 else ""


def written_unit(bare: str) -> str:
    powers = bare.replace("**2", "²").replace("**3", "³").replace("**4", "⁴")
    return powers.translate(_WRITTEN).replace("degree", "degrees")


def bare_unit(validator: Any) -> str | None:
    """The unit of a function that `in_unit` made, or None for any other."""
    bare: str | None = getattr(validator, "keywords", {}).get("bare")
    return bare


def _units(parts: Any) -> Iterator[str]:
    for part in parts:
        if isinstance(part, BeforeValidator) and (bare := bare_unit(part.func)) is not None:
            yield written_unit(bare)
        else:
            yield from _units(get_args(part))
