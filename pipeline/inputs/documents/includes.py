"""The key `include`, which brings other YAML files into a config.

Under a top-level key, entries are merged by name, and an entry is taken whole from one file. The
including file wins over what it includes, and a later include over an earlier one.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pipeline.errors import InputError, KeyPath, Problem
from pipeline.inputs.documents.yaml_reader import DEPTH_LIMIT, ParsedYaml, parse_with_faults
from pipeline.inputs.schema import IncludedText, file_at
from pipeline.inputs.text import decode, read_bytes

SIZE_LIMIT = 5 * 2**20


@dataclass
class Merged:
    """`sources` names the file of each key that an included file gave. None is the config."""

    data: dict[str, Any] = field(default_factory=dict)
    lines: dict[KeyPath, int] = field(default_factory=dict)
    sources: dict[KeyPath, Path | None] = field(default_factory=dict)
    faults: list[Problem] = field(default_factory=list)

    def add(self, layer: ParsedYaml, source: Path | None) -> None:
        self.faults += layer.faults
        taken: dict[KeyPath, KeyPath] = {}
        for name, value in layer.data.items():
            before = self.data.get(name)
            if name in self.data and (name,) in layer.blanks:
                continue  # A heading with nothing under it takes nothing away.
            if name == "assumptions" and isinstance(before, list) and isinstance(value, list):
                taken |= {(name, i): (name, len(before) + i) for i in range(len(value))}
                self.data[name] = before + value
            elif isinstance(before, dict) and isinstance(value, dict):
                taken |= {(name, entry): (name, entry) for entry in value}
                self.data[name] = before | value
                self.sources[name,] = source
                self.lines[name,] = layer.lines.get((name,), 0)
            else:
                taken[name,] = (name,)
                self.data[name] = value
        replaced = set(taken.values())
        for key in [key for key in self.lines if key[:1] in replaced or key[:2] in replaced]:
            del self.lines[key], self.sources[key]
        for key, line in layer.lines.items():
            if moved := taken.get(key[:1]) or taken.get(key[:2]):
                place = (*moved, *key[len(moved) :])
                self.lines[place], self.sources[place] = line, source


def read_keys(path: Path, remedy: str) -> ParsedYaml:
    parsed = parse_with_faults(decode(read_bytes(path, SIZE_LIMIT), path), str(path))
    if not isinstance(parsed.data, dict):
        raise InputError(Problem("holds no keys", remedy, file=str(path), line=1))
    return parsed


def with_includes(config: ParsedYaml, file: Path | None) -> Merged:
    """Its `include` lists every file that was read. Each is read once, where it is first named."""
    merged, read = Merged(), list[Path]()
    layers = [*_included(config, file, [file.resolve()] if file else [], read), (config, None)]
    for index, (layer, source) in enumerate(layers):
        _drop_replaced_assumptions(layer, [later for later, _ in layers[index + 1 :]])
        merged.add(layer, source)
    if () in config.lines:
        merged.lines[()] = config.lines[()]
    merged.data["include"] = [str(path) for path in read]
    return merged


def _included(
    parsed: ParsedYaml, file: Path | None, chain: list[Path], read: list[Path]
) -> Iterator[tuple[ParsedYaml, Path | None]]:
    """The files that this one brings in, the weakest first."""
    given = parsed.data.get("include")
    names = given if isinstance(given, list) else [] if given is None else [given]
    for index, name in enumerate(names):
        key = ("include", index) if isinstance(given, list) else ("include",)
        folder = file.absolute().parent if file else Path.cwd()
        path = file_at(folder, name) if isinstance(name, str) else None
        if path is None or path in chain or len(chain) > DEPTH_LIMIT:
            refusal = _refusal(name, folder, path, chain)
            place = str(file) if file else None
            raise InputError(Problem(*refusal, key, place, parsed.lines.get(key)))
        if path not in read:
            read.append(path)
            inner = read_keys(path, "An included file holds keys of a config, such as 'materials'.")
            yield from _included(inner, path, [*chain, path], read)
            inner.data.update(_marked(inner.data, path.parent))
            yield inner, path


def _refusal(name: Any, folder: Path, path: Path | None, chain: list[Path]) -> tuple[str, str]:
    if not isinstance(name, str):
        return "must name a file", "Write it as in include: [materials.yaml, loads.yaml]."
    if path is None:
        return f"there is no file '{folder / name}'", "Give its path from the file that names it."
    if path not in chain:
        return f"is nested over {DEPTH_LIMIT} deep", "Name the files in one list."
    circle = " includes ".join(each.name for each in [*chain[chain.index(path) :], path])
    return f"runs in a circle: {circle}", "Remove one of these."


def _marked(value: Any, folder: Path) -> Any:
    """Which texts are paths is for the schema to say, so all remember their folder."""
    if isinstance(value, dict):
        return {name: _marked(item, folder) for name, item in value.items()}
    if isinstance(value, list):
        return [_marked(item, folder) for item in value]
    if isinstance(value, str):
        value = IncludedText(value)
        value.folder = folder
    return value


def _drop_replaced_assumptions(layer: ParsedYaml, stronger: list[ParsedYaml]) -> None:
    """An assumption about a part of an entry goes when another file gives that entry."""
    assumed = layer.data.get("assumptions")
    if not isinstance(assumed, list):
        return
    replaced = tuple(
        prefix
        for later in stronger
        for name, value in later.data.items()
        if (name,) not in later.blanks
        for prefix in (
            [f"{name}.{entry}." for entry in value] if isinstance(value, dict) else [f"{name}."]
        )
    )
    kept = [index for index, key in enumerate(assumed) if not str(key).startswith(replaced)]
    layer.data["assumptions"] = [assumed[index] for index in kept]
    lines = [layer.lines.pop(("assumptions", index), 0) for index in range(len(assumed))]
    layer.lines.update({("assumptions", new): lines[old] for new, old in enumerate(kept)})
