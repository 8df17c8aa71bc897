"""YAML 1.2 to plain data and line numbers, without the silent misreadings of a plain load."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from pipeline.errors import InputError, KeyPath, Problem

DEPTH_LIMIT = 40
VALUE_LIMIT = 500_000
TEXT_LIMIT = 20_000_000

_TAG = "tag:yaml.org,2002:"
_SYNTAX_REMEDY = "Check the indentation (spaces, not tabs), the brackets and the space after ':'."
_SYNTAX_REMEDIES = {
    "escape": "Write a Windows path with / or in 'single quotes'.",
    "mapping values": "Check the indentation, and put text that holds ': ' in quotes.",
    "alias": "Put text that starts with * or & in quotes.",
}
_DEPTH_REMEDY = "Check the brackets, anchors and aliases."
# Word processors and web pages leave spaces that YAML takes for letters, and unseen marks.
_SPACES = re.compile("[\u00a0\u2002-\u200a\u202f\u3000]")
_UNSEEN = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad]|\x1a\\s*\\Z")
_NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class WrittenFloat(float):
    """A number that keeps its spelling, for where it is a name: the grade 1.0570 is not 1.057."""

    text: str


@dataclass(frozen=True)
class ParsedYaml:
    """`lines` holds the line of every key. With `faults`, `data` serves only to find more.

    `blanks` are the keys with nothing written after them, as against an outright null.
    """

    data: Any
    lines: dict[KeyPath, int]
    faults: tuple[Problem, ...] = ()
    blanks: frozenset[KeyPath] = frozenset()


def parse_yaml(text: str, file: str) -> tuple[Any, dict[KeyPath, int]]:
    """The data, and the line of every key in it."""
    parsed = parse_with_faults(text, file)
    if parsed.faults:
        raise InputError(*parsed.faults)
    return parsed.data, parsed.lines


def parse_with_faults(text: str, file: str) -> ParsedYaml:
    """Raises InputError only where reading cannot go on."""
    roots = [root for root in _compose(_tidied(text, file), file) if root.value != ""]
    reader = _Reader(file)
    if len(roots) > 1:
        reader.fault(roots[1], (), "holds a second document", "Remove the '---' line above.")
    data = reader.read(roots[0], ()) if roots else None
    return ParsedYaml(data, reader.lines, tuple(reader.faults), frozenset(reader.blanks))


def _tidied(text: str, file: str) -> str:
    text = _UNSEEN.sub("", _SPACES.sub(" ", text))
    if found := _NOT_TEXT.search(text):
        message = f"holds the control character U+{ord(found[0]):04X}"
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(Problem(message, "Remove it.", file=file, line=line))
    if "\t" not in text:
        return text
    # A tab's width matters only where some lines are indented by tabs and others by spaces.
    indents = list(re.finditer(r"^[ \t]+(?=[^\s#])", text, re.MULTILINE))
    tabbed = next((indent for indent in indents if "\t" in indent[0]), None)
    if tabbed and any(" " in indent[0] for indent in indents):
        message = "is indented with both tabs and spaces, so its nesting is unclear"
        line = text.count("\n", 0, tabbed.start()) + 1
        raise InputError(Problem(message, "Indent with spaces only.", file=file, line=line))
    text = re.sub(r"^\t+", lambda tabs: "  " * len(tabs[0]), text, flags=re.MULTILINE)
    return re.sub("(?<![\"'])\t|\t(?![\"'])", " ", text)  # A tab alone in quotes is meant.


def _compose(text: str, file: str) -> list[Node]:
    try:
        return list(YAML(typ="safe", pure=True).compose_all(text))
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        message = f"is not valid YAML: {error.problem}"
        if error.context and error.context_mark:
            message += f" ({error.context} from line {error.context_mark.line + 1})"
        fitting = (remedy for word, remedy in _SYNTAX_REMEDIES.items() if word in message)
        line = mark.line + 1 if mark else None
        problem = Problem(message, next(fitting, _SYNTAX_REMEDY), file=file, line=line)
    except RecursionError:
        problem = Problem(f"is nested over {DEPTH_LIMIT} deep", _DEPTH_REMEDY, file=file)
    except Exception as error:  # The parser lets errors of many types out.
        problem = Problem(f"is not valid YAML: {error}", _SYNTAX_REMEDY, file=file)
    raise InputError(problem)


class _Reader:
    def __init__(self, file: str) -> None:
        self.file = file
        self.lines: dict[KeyPath, int] = {}
        self.faults: list[Problem] = []
        self.blanks: set[KeyPath] = set()
        self.values = self.characters = 0

    def fault(self, node: Node, key: KeyPath, message: str, remedy: str) -> None:
        self.faults.append(Problem(message, remedy, key, self.file, node.start_mark.line + 1))

    def read(self, node: Node, key: KeyPath, depth: int = 0) -> Any:
        self.values += 1
        if depth > DEPTH_LIMIT or self.values > VALUE_LIMIT or self.characters > TEXT_LIMIT:
            message = (
                f"is nested over {DEPTH_LIMIT} deep"
                if depth > DEPTH_LIMIT
                else f"expands to over {VALUE_LIMIT} values or {TEXT_LIMIT} characters"
            )
            self.fault(node, key[:1], message, _DEPTH_REMEDY)
            raise InputError(self.faults[-1])
        self.lines.setdefault(key, node.start_mark.line + 1)
        if isinstance(node, MappingNode):
            return self.read_mapping(node, key, depth + 1)
        if isinstance(node, SequenceNode):
            items = self.without_decimal_commas(node.value, key)
            return [self.read(item, (*key, i), depth + 1) for i, item in enumerate(items)]
        return self.read_scalar(node, key)

    def read_mapping(self, node: MappingNode, key: KeyPath, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merges: list[Node] = []
        pairs = node.value[:1]
        for (name_node, value), following in pairwise(node.value):
            if following[1].value == "" and _split_by_comma(value, following[0]):
                self.decimal_comma(value, following[0], (*key, str(name_node.value)))
            else:
                pairs.append(following)
        for name_node, value in pairs:
            if not isinstance(name_node, ScalarNode):
                self.fault(name_node, key, "a key must be a name", _SYNTAX_REMEDY)
            elif str(name_node.tag) == _TAG + "merge":
                merges += value.value if isinstance(value, SequenceNode) else [value]
            elif (name := self.read_text(name_node, key)) in own:
                message = f"is given twice, first on line {self.lines[(*key, name)]}"
                self.fault(name_node, (*key, name), message, "Remove or rename one.")
            else:
                self.lines.setdefault((*key, name), name_node.start_mark.line + 1)
                own[name] = self.read(value, (*key, name), depth)
        for merge in merges:
            if isinstance(merge, MappingNode):
                own = self.read(merge, key, depth) | own
            else:
                self.fault(merge, key, "'<<' merges mappings only", "Check the alias.")
        return own

    def without_decimal_commas(self, items: list[Node], key: KeyPath) -> list[Node]:
        """`[0,2, 0,5]` is four integers to YAML. `[0,0,1]`, spaced alike throughout, is meant."""
        if all(_adjoin(first, second) for first, second in pairwise(items)):
            return items
        kept = items[:1]
        for first, second in pairwise(items):
            if _split_by_comma(first, second):
                self.decimal_comma(first, second, key)
            else:
                kept.append(second)
        return kept

    def decimal_comma(self, first: Node, second: Node, key: KeyPath) -> None:
        written = f"{first.value},{second.value}"
        remedy = "Write decimals with a point, and put a space after each comma between values."
        self.fault(first, key, f"'{written}' may be one number or two", remedy)

    def read_text(self, node: Node, key: KeyPath) -> str:
        self.characters += len(node.value)
        if isinstance(node, ScalarNode) and node.style == '"' and _NOT_TEXT.search(node.value):
            message = "a backslash in double quotes makes a control character here"
            self.fault(node, key, message, _SYNTAX_REMEDIES["escape"])
            return _NOT_TEXT.sub("?", node.value)
        return str(node.value)

    def read_scalar(self, node: Node, key: KeyPath) -> Any:
        kind, text = str(node.tag).removeprefix(_TAG), self.read_text(node, key)
        if kind == "null":
            self.blanks.update([] if text else [key])
            return None
        if kind == "bool":
            return text.lower() in ("true", "yes", "on", "y")
        if kind in ("int", "float"):
            return _number(text)
        if kind not in ("str", "timestamp", "value", "merge"):
            self.fault(node, key, f"the tag '{node.tag}' is not supported", "Remove it.")
        return text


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
