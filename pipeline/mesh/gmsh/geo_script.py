"""A .geo file is a script. gmsh gets a checked copy of it, and of every file that it names."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.mesh.mesh import file_error
from pipeline.mesh.sources import Sources

# As gmsh reads them: a string ends at the next quote of its kind, with no escapes.
_TOKEN = re.compile(
    r"""//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"]*"?|'[^']*'?|[\d.]+(?:[eE][-+]?\d+)?|[A-Za-z_]\w*|\S""",
    re.S | re.A,
)
# gmsh skips to the end of a branch by these words, even where they stand in a string.
_BRANCH_END = re.compile(r"(EndIf|EndFor|Else|Return).*;", re.S)
_REFUSED = {
    "runs another program": "System SystemCall NonBlockingSystemCall OnelabRun ExternalProcess "
    "CommandLine Solver Plugin SendToServer",
    "changes files": "Print CreateDir RenameFile DeleteFile Save",
    "waits for input or ends the program": "GetValue GetStringValue Sleep Exit Abort",
    "reads what cannot be checked": "MergeWithBoundingBox ListFromFile GetEnv Parse",
}
_REASONS = {word: reason for reason, words in _REFUSED.items() for word in words.split()}
_NAMING_A_FILE = ("Include", "Merge", "ShapeFromFile")
_CAD_STARTS = {".step": b"ISO-10303", ".stp": b"ISO-10303", ".brep": b"", ".iges": b"", ".igs": b""}
_RISKY_OPTION = re.compile(r"File|Editor|Script|Watch|Abort|Browser|Command")
_DEPTH_LIMIT = 20
_MESHING = re.compile(rb"\b(Mesh(?=[\s(][^;=.]*;)|RefineMesh\b)[^;\"']*;")


@dataclass
class Staging:
    """Copies in `folder`, under plain names, away from the option files that gmsh would run."""

    folder: Path
    sources: Sources
    originals: dict[str, Path] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def put(self, original: Path, content: bytes) -> Path:
        suffix = original.suffix.lower()
        copy = (
            self.folder / f"input{len(self.originals)}{suffix if suffix in _CAD_STARTS else '.geo'}"
        )
        copy.write_bytes(content)
        self.originals[copy.name] = original
        return copy

    def in_users_words(self, message: str) -> str:
        """A message of gmsh's, with the user's files in place of the copies."""
        for name, original in self.originals.items():
            message = message.replace((self.folder / name).as_posix(), original.name)
            message = message.replace(str(self.folder / name), original.name)
        return message

    def cad_file(self, file: Path) -> Path:
        content = self.sources.read_bytes(file).removeprefix(b"\xef\xbb\xbf").lstrip(b"\r\n")
        if not content.lstrip().startswith(_CAD_STARTS[file.suffix.lower()]):
            raise file_error(file, "is not a STEP file", "It should start with ISO-10303-21.")
        return self.put(file, content)

    def script(self, file: Path, depth: int = 0) -> Path:
        if depth > _DEPTH_LIMIT:
            raise file_error(file, "includes itself", "Remove the loop.")
        text = self.sources.read_text(file).replace("\u00a0", " ")
        text = _TOKEN.sub(_without_comment, text)
        tokens = list(_TOKEN.finditer(text))
        words = [token[0] for token in tokens]
        edits: list[tuple[int, int, str]] = []
        for index, token in enumerate(tokens):
            word, following = token[0], words[index + 1 : index + 4]
            if word[0] not in "\"'" and not word.isidentifier():
                continue

            def line(start: int = token.start()) -> int:
                return text.count("\n", 0, start) + 1

            if word == "Save" and following[1:2] == [";"]:
                self.notes.append(
                    f"{file.name}:{line()}: Save was skipped; no mesh file is written."
                )
                edits.append((token.start(), tokens[index + 2].end(), ""))
            elif word == "Exit" and words[index + 1 :] == [";"]:
                edits.append((token.start(), tokens[-1].end(), ""))
            elif word in _NAMING_A_FILE:
                opens = int(following[:1] == ["("])
                name, closing = (*following[opens:], "", "")[:2]
                if name[:1] not in ('"', "'") or closing not in (";", ")"):
                    message = f"{word} names its file by an expression, which cannot be checked"
                    raise file_error(file, message, "Give the name in quotes.", line())
                copy = self._named_file(self.sources.beside(file, name[1:-1], line()), word, depth)
                edits.append((*tokens[index + 1 + opens].span(), f'"{copy.as_posix()}"'))
            else:
                _refuse_side_effects(file, words, index, line)
        for start, end, replacement in reversed(edits):
            text = text[:start] + replacement + "\n" * text.count("\n", start, end) + text[end:]
        # A first line that is a comment keeps gmsh from taking the file for another format.
        return self.put(file.with_suffix(".geo"), f"/* checked */ {text}\n".encode())

    def _named_file(self, file: Path, statement: str, depth: int) -> Path:
        suffix = file.suffix.lower()
        if statement == "Include" or suffix == ".geo":
            return self.script(file, depth + 1)
        if suffix not in _CAD_STARTS:
            remedy = f"A script may merge .geo, {', '.join(_CAD_STARTS)} files."
            raise file_error(file, f"cannot be read by {statement}", remedy)
        return self.cad_file(file)


@contextmanager
def without_meshing(folder: Path) -> Iterator[list[str]]:
    """Meanwhile the scripts' copies lack their Mesh and RefineMesh statements, which it yields."""
    scripts = {path: path.read_bytes() for path in folder.glob("*.geo")}
    for path, text in scripts.items():
        path.write_bytes(_MESHING.sub(b"", text))
    try:
        yield [word.decode() for text in scripts.values() for word in _MESHING.findall(text)]
    finally:
        for path, text in scripts.items():
            path.write_bytes(text)


def _without_comment(token: re.Match[str]) -> str:
    return " " + "\n" * token[0].count("\n") if token[0][:2] in ("//", "/*") else token[0]


def _refuse_side_effects(file: Path, words: list[str], index: int, line: Callable[[], int]) -> None:
    word, following = words[index], words[index + 1 : index + 3]
    reason = _REASONS.get(word)
    if _BRANCH_END.search(word):
        word, reason = word[:40], "holds statements in a string"
    elif word == "General" and following[:1] == ["."] and _RISKY_OPTION.search(following[-1]):
        word, reason = f"{word}.{following[-1]}", "sets an option of the program, not of the mesh"
    elif word == "Printf" and _after_brackets(words, index + 1) == ">":
        word, reason = "Printf(...) >", "changes files"
    elif word.endswith("FileName") and words[index - 1] == ".":
        reason = "reads what cannot be checked"
    if reason:
        message = f"'{word}' is refused, because it {reason}"
        raise file_error(file, message, "Remove the statement.", line())


def _after_brackets(words: list[str], start: int) -> str:
    depth = 0
    for index in range(start, len(words) - 1):
        depth += (words[index] in "([") - (words[index] in ")]")
        if depth == 0:
            return words[index + 1]
    return ""
