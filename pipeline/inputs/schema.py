"""The building blocks of every config schema."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, WrapValidator
from pydantic import model_validator as _model_validator
from pydantic.fields import FieldInfo
from pydantic_core import PydanticCustomError

from pipeline.errors import InputError, KeyPath, suggest
from pipeline.inputs.near_misses import remedy_for_key, remedy_from

Item = TypeVar("Item")
NearMisses = Mapping[str, str]


def _as_name(value: Any) -> Any:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return getattr(value, "text", str(value))
    return value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


class IncludedText(str):
    """Text from an included file. If it is a path, it starts from that file's `folder`."""

    folder: Path


def file_at(folder: Path, path: str | Path) -> Path | None:
    for spelling in (path, str(path).replace("\\", "/")):
        with suppress(OSError):  # A name too long for the system, say.
            if (folder / spelling).is_file():
                return (folder / spelling).resolve()
    return None


def _existing_file(given: Any, as_path: Callable[[Any], Path], info: ValidationInfo) -> Path:
    path, folder = as_path(given), (info.context or {}).get("folder", Path.cwd())
    folder = given.folder if isinstance(given, IncludedText) else folder
    if found := file_at(folder, path):
        return found
    start = "the included file" if isinstance(given, IncludedText) else "the config"
    raise ValueError(f"there is no file '{folder / path}'. Paths are relative to {start}")


Name = Annotated[str, BeforeValidator(_as_name)]
OneOrMore = Annotated[list[Item], BeforeValidator(_as_list)]
InputFile = Annotated[Path, WrapValidator(_existing_file)]


class Mistyped:
    """Stands for a wrong value or a wrong key's value, and carries the remedy into the error."""

    def __init__(self, word: str, remedy: str) -> None:
        self.word, self.remedy = word, remedy


class Section(BaseModel):
    """A mapping in a config. A validator's ValueError reads 'what is wrong. What to do'.

    `near_misses` maps a key that users may type, or a 'key: value', in lower case, to our word for
    it or to a sentence of advice. Those of base classes hold too.
    """

    near_misses: ClassVar[NearMisses] = {}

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
            key: cls._marked(key, value, known)
            for key, value in data.items()
            if not (value is None and key in known and _is_optional_block(known[key]))
        }

    @classmethod
    def _marked(cls, key: str, value: Any, known: Mapping[str, FieldInfo]) -> Any:
        if key in known and not isinstance(value, str):
            return value
        word = f"{key}: {value}" if key in known else str(key)
        for base in cls.__mro__:
            if answer := vars(base).get("near_misses", {}).get(word.lower()):
                return Mistyped(str(value), remedy_from(answer))
        return value if key in known else Mistyped(word, remedy_for_key(word, known))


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
    author: Name | None = None
    """Who made the calculation, for the report and the drawings."""
    checker: Name | None = None
    """Who checks it, likewise."""
    revision: Name | None = None
    """Of the calculation and its drawings, such as B or 03."""
    # Left out of dumps, which already hold what the files gave.
    include: OneOrMore[InputFile] = Field(default_factory=list, exclude=True)
    """YAML files whose keys are [brought in](../guide/include.md). The config's own entries win."""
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
