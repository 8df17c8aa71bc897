"""YAML 1.2 to plain data and line numbers, without the silent misreadings of a plain load."""

import re
from itertools import pairwise
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from pipeline.errors import InputError, KeyPath, Problem

DEPTH_LIMIT = 40
VALUE_LIMIT = 500_000

_TAG = "tag:yaml.org,2002:"
_SYNTAX_REMEDY = "Check the indentation (spaces, not tabs), the brackets and the space after ':'."


class WrittenFloat(float):
    """A number that keeps its spelling, for where it is a name: the grade 1.0570 is not 1.057."""

    text: str


def parse_yaml(text: str, file: str) -> tuple[Any, dict[KeyPath, int]]:
    """The data, and the line of every key in it."""
    reader = _Reader(file)
    try:
        # Word processors and web pages leave no-break spaces, which YAML takes for letters.
        root = YAML(typ="safe", pure=True).compose(text.replace("\u00a0", " "))
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        message = f"is not valid YAML: {error.problem}"
        if error.context and error.context_mark:
            message += f" ({error.context} from line {error.context_mark.line + 1})"
        line = mark.line + 1 if mark else None
        raise InputError(Problem(message, _SYNTAX_REMEDY, file=file, line=line)) from None
    except YAMLError as error:
        raise InputError(Problem(f"is not valid YAML: {error}", file=file)) from None
    except RecursionError:
        raise InputError(Problem(f"is nested over {DEPTH_LIMIT} deep", file=file)) from None
    return (None if root is None else reader.read(root, ())), reader.lines


class _Reader:
    def __init__(self, file: str) -> None:
        self.file = file
        self.lines: dict[KeyPath, int] = {}
        self.count = 0

    def refusal(self, node: Node, key: KeyPath, message: str, remedy: str) -> InputError:
        return InputError(Problem(message, remedy, key, self.file, node.start_mark.line + 1))

    def read(self, node: Node, key: KeyPath, depth: int = 0) -> Any:
        self.count += 1
        if depth > DEPTH_LIMIT or self.count > VALUE_LIMIT:
            message = f"is nested over {DEPTH_LIMIT} deep or expands to over {VALUE_LIMIT} values"
            raise self.refusal(node, key[:1], message, "Check the anchors and aliases.")
        self.lines.setdefault(key, node.start_mark.line + 1)
        if isinstance(node, MappingNode):
            return self.read_mapping(node, key, depth + 1)
        if isinstance(node, SequenceNode):
            self.refuse_decimal_commas(node.value, key)
            return [self.read(item, (*key, i), depth + 1) for i, item in enumerate(node.value)]
        return self.read_scalar(node, key)

    def read_mapping(self, node: MappingNode, key: KeyPath, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merges: list[Node] = []
        for (_, value), (following, _) in pairwise(node.value):
            if _split_by_comma(value, following):
                raise self.decimal_comma(value, following, key)
        for name_node, value in node.value:
            if not isinstance(name_node, ScalarNode):
                raise self.refusal(name_node, key, "a key must be a name", _SYNTAX_REMEDY)
            name = name_node.value
            if str(name_node.tag) == _TAG + "merge":
                merges += value.value if isinstance(value, SequenceNode) else [value]
                continue
            if name in own:
                message = f"is given twice, first on line {self.lines[(*key, name)]}"
                raise self.refusal(name_node, (*key, name), message, "Remove or rename one.")
            self.lines.setdefault((*key, name), name_node.start_mark.line + 1)
            own[name] = self.read(value, (*key, name), depth)
        for merge in merges:
            if not isinstance(merge, MappingNode):
                raise self.refusal(merge, key, "'<<' merges mappings only", "Check the alias.")
            own = self.read(merge, key, depth) | own
        return own

    def refuse_decimal_commas(self, items: list[Node], key: KeyPath) -> None:
        """`[0,2, 0,5]` is four integers to YAML. `[0,0,1]`, spaced alike throughout, is meant."""
        if all(_adjoin(first, second) for first, second in pairwise(items)):
            return
        for first, second in pairwise(items):
            if _split_by_comma(first, second):
                raise self.decimal_comma(first, second, key)

    def decimal_comma(self, first: Node, second: Node, key: KeyPath) -> InputError:
        written = f"{first.value},{second.value}"
        remedy = "Write decimals with a point, and put a space after each comma between values."
        return self.refusal(first, key, f"'{written}' may be one number or two", remedy)

    def read_scalar(self, node: Node, key: KeyPath) -> Any:
        kind, text = str(node.tag).removeprefix(_TAG), node.value
        if kind == "null":
            return None
        if kind == "bool":
            return text.lower() in ("true", "yes", "on", "y")
        if kind in ("int", "float"):
            return _number(text)
        if kind in ("str", "timestamp", "value", "merge"):
            return text
        raise self.refusal(node, key, f"the tag '{node.tag}' is not supported", "Remove it.")


def _number(text: str) -> int | float | str:
    if re.fullmatch(r"0|-?[1-9]\d{0,17}", text):
        return int(text)
    try:
        number = WrittenFloat(text)
    except ValueError:
        return text
    number.text = text
    return number


def _adjoin(first: Node, second: Node) -> bool:
    return bool(second.start_mark.index == first.end_mark.index + 1)


def _split_by_comma(first: Node, second: Node) -> bool:
    return (
        _adjoin(first, second)
        and all(isinstance(node, ScalarNode) and not node.style for node in (first, second))
        and re.fullmatch(r"[-+]?\d+", first.value) is not None
        and re.match(r"\d", second.value) is not None
    )
