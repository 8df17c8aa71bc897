"""What a schema says about a field: its bare unit and its docstring."""

import ast
import inspect
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any, get_args

from pydantic import BaseModel, BeforeValidator
from pydantic.fields import FieldInfo

_WRITTEN = str.maketrans({"*": "·"})


@cache
def descriptions(block: type[BaseModel]) -> dict[str, str]:
    """By key. Pydantic could read them too, but at every import, which would slow `check`."""
    texts = {}
    for owner in reversed(block.__mro__):
        if issubclass(owner, BaseModel) and owner is not BaseModel:
            definition: Any = ast.parse(inspect.getsource(owner)).body[0]
            for statement, following in pairwise(definition.body):
                match statement, following:
                    case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                        texts[name] = " ".join(text.split())
    return {field.alias or name: texts.get(name, "") for name, field in block.model_fields.items()}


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
