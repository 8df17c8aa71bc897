"""The building blocks of every config schema."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Self, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationInfo
from pydantic import model_validator as _model_validator
from pydantic.fields import FieldInfo
from pydantic_core import PydanticCustomError

from pipeline.errors import InputError, KeyPath, suggest

Item = TypeVar("Item")


def _as_name(value: Any) -> Any:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return getattr(value, "text", str(value))
    return value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _existing_file(path: Path, info: ValidationInfo) -> Path:
    folder = (info.context or {}).get("folder", Path.cwd())
    for spelling in (path, Path(str(path).replace("\\", "/"))):
        with suppress(OSError):  # A name too long for the system, say.
            if (folder / spelling).is_file():
                return Path(folder / spelling).resolve()
    raise ValueError(f"there is no file '{folder / path}'. Paths are relative to the config")


Name = Annotated[str, BeforeValidator(_as_name)]
OneOrMore = Annotated[list[Item], BeforeValidator(_as_list)]
InputFile = Annotated[Path, AfterValidator(_existing_file)]


class _UnknownKey:
    """Stands for the value of a misspelt key, to carry the remedy into pydantic's error."""

    def __init__(self, remedy: str) -> None:
        self.remedy = remedy


class Section(BaseModel):
    """A mapping in a config. A validator's ValueError reads 'what is wrong. What to do'."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        defer_build=True,
    )

    @_model_validator(mode="before")
    @classmethod
    def _mark_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, cls):
            return data
        known = {field.alias or name: field for name, field in cls.model_fields.items()}
        if not isinstance(data, dict):
            message = "must be a mapping. Give it keys from: {keys}"
            raise PydanticCustomError("section_type", message, {"keys": ", ".join(known)})
        return {
            key: value if key in known else _UnknownKey(_remedy_for(str(key), known))
            for key, value in data.items()
            if not (value is None and key in known and _is_optional_block(known[key]))
        }


def _remedy_for(key: str, known: Mapping[str, FieldInfo]) -> str:
    if ":" in key or "=" in key:
        return "Write 'key: value', with a space after the colon."
    return suggest(key, known)


def _is_optional_block(field: FieldInfo) -> bool:
    """A heading whose entries are all commented out reads as null, and means the default."""
    has_block = field.default_factory is not None or field.default in ([], {})
    return has_block and type(None) not in get_args(field.annotation)


class Config(Section):
    """The root of a config. Each kind's schema derives from it."""

    kind: str
    """What is analysed."""
    title: Name | None = None
    """A heading for the report."""
    assumptions: list[Name] = []
    """Keys whose values are assumed rather than known, such as `joint.width`."""

    def refined(self, factor: float) -> Self | None:
        """This config with its element size divided by `factor`; None if it has no mesh."""
        return None


def lookup(named: Mapping[str, Item], name: str, key: KeyPath, what: str) -> Item:
    """The entry that the config refers to at `key`."""
    if name not in named:
        raise InputError.at(key, f"there is no {what} named '{name}'", suggest(name, named))
    return named[name]


def input_files(value: Any) -> Iterator[Path]:
    """Every file that a validated config refers to."""
    if isinstance(value, Path):
        yield value
    elif isinstance(value, BaseModel):
        yield from input_files(dict(value))
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from input_files(item)
