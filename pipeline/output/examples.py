"""The shipped examples, and copying one with the files that it names."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from pipeline.analyses.included_files import with_included
from pipeline.errors import InputError, Problem, suggest
from pipeline.inputs.documents.document import read_document
from pipeline.inputs.documents.yaml_reader import parse_yaml
from pipeline.results import Row

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel holds configs/ and meshes/ inside the package, and a checkout beside it.
ROOT = _PACKAGE / "examples" if (_PACKAGE / "examples" / "configs").is_dir() else _PACKAGE.parent


def example_files() -> dict[str, Path]:
    configs = ROOT / "configs"
    paths = sorted(configs.rglob("*.yaml"), key=lambda path: (len(path.parts), path))
    return {
        path.relative_to(configs).with_suffix("").as_posix(): path
        for path in paths
        if not path.is_relative_to(configs / "include")
    }


def example_rows() -> list[Row]:
    data = {name: read_document(path).data for name, path in example_files().items()}
    return [
        {"example": name, "kind": keys.get("kind"), "title": keys.get("title")}
        for name, keys in data.items()
    ]


def copy_example(name: str, folder: Path) -> list[Path]:
    """The files written, the config first. A data file that is there already must be the same."""
    examples = example_files()
    examples = {path.stem: path for path in examples.values()} | examples
    name = name.removesuffix(".yaml")
    if name not in examples:
        remedy = f"{suggest(name, examples)} 'bondline new' lists them all."
        raise InputError(Problem(f"There is no example '{name}'", remedy))
    files = {folder / own: data for own, data in _contents(examples[name]).items()}
    _config, *others = files
    try:
        same = [path for path in others if path.is_file() and path.read_bytes() == files[path]]
        if taken := [path for path in files if path.exists() and path not in same]:
            remedy = "Name another folder, or move the file."
            raise InputError(*(Problem("exists already", remedy, file=str(path)) for path in taken))
        written = [path for path in files if path not in same]
        for path in reversed(written):
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as stream:
                stream.write(files[path])
    except OSError as error:
        message = f"cannot be written to ({error.strerror})"
        raise InputError(Problem(message, "Name another folder.", file=str(folder))) from None
    return written


def _contents(config: Path) -> dict[Path, bytes]:
    """Files from outside the config's folder come inside it, and what names them is told so."""

    def copy_of(source: Path) -> Path:
        bases = config.parent, ROOT / "configs", ROOT
        return source.relative_to(next(base for base in bases if source.is_relative_to(base)))

    data: dict[Path, bytes] = {}
    texts = {}
    for file in [config, *map(Path, read_document(config).data.get("include", ()))]:
        text = file.read_text(encoding="utf-8")
        for written in dict.fromkeys(_texts(parse_yaml(text, str(file))[0])):
            sources = _shipped_files(file.parent / written)
            data |= {copy_of(source): source.read_bytes() for source in sources}
            if sources:
                path = os.path.relpath(copy_of(sources[0]), copy_of(file).parent)
                text = text.replace(written, Path(path).as_posix())
        texts[copy_of(file)] = text.encode()
    return texts | data | texts


def _shipped_files(path: Path) -> list[Path]:
    """The file, if it is one of ours, and those that it includes."""
    with suppress(OSError):  # Most texts of a config name no file.
        if path.is_file() and path.resolve().is_relative_to(ROOT):
            return with_included(path.resolve())
    return []


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)
