"""Reading a user's text file, whatever editor saved it."""

import codecs
import re
from pathlib import Path

from pipeline.errors import InputError, Problem

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, size_limit: int) -> bytes:
    try:
        with path.open("rb") as stream:
            data = stream.read(size_limit + 1)
    except OSError as error:
        message = f"cannot be read ({error.strerror})"
        raise InputError(Problem(message, "Check the path.", file=str(path))) from None
    if len(data) > size_limit:
        message = f"is larger than the limit of {size_limit / 2**20:g} MB"
        raise InputError(Problem(message, "Check that it is the right file.", file=str(path)))
    return data


def decode(data: bytes, path: Path) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32, cp1251 or cp1252, with plain line ends."""
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(Problem("is not a text file", "Save it as UTF-8.", file=str(path)))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) / 8:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(data)
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Cyrillic letters stand in runs, while Western accents stand beside ASCII letters.

    Statistical detectors need more non-ASCII text than the few names in a config give.
    """
    in_runs = len(re.findall(rb"[\xc0-\xff](?=[\xc0-\xff])", data))
    beside_ascii = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", data))
    return "cp1251" if in_runs > beside_ascii else "cp1252"
