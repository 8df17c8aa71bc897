"""The files that a mesh is read from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.mesh.mesh import FILE_LIMIT, file_error


@dataclass
class Sources:
    """`load` and `decode` are the readers of users' files. `files` lists what was read."""

    load: Callable[[Path, int], bytes]
    decode: Callable[[bytes, Path], str]
    files: list[Path] = field(default_factory=list)
    _bytes_read: int = 0

    def read_bytes(self, file: Path) -> bytes:
        content = self.load(file, FILE_LIMIT)
        self.files.append(file)
        self._bytes_read += len(content)
        if self._bytes_read > FILE_LIMIT or len(self.files) > 1000:
            message = f"and its includes exceed {FILE_LIMIT // 2**20} MB or 1000 files"
            raise file_error(self.files[0], message, "Check that no file includes itself.")
        return content

    def read_text(self, file: Path) -> str:
        return self.decode(self.read_bytes(file), file).rstrip("\x1a")

    def beside(self, file: Path, name: str, line: int | None) -> Path:
        """The file that `file` names, written for any system and in any letter case."""
        written = Path(name.strip().strip("\"'").replace("\\", "/"))
        for folder in (file.parent, self.files[0].parent):
            path = folder / written
            if path.is_file():
                return path
            neighbours = path.parent.iterdir() if path.parent.is_dir() else ()
            alike = [other for other in neighbours if other.name.lower() == path.name.lower()]
            if len(alike) == 1 and alike[0].is_file():
                return alike[0]
        remedy = "Paths are relative to the file that names them."
        raise file_error(file, f"there is no file '{written}' to include", remedy, line)
