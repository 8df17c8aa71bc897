"""Reading a user's text file, whatever editor saved it."""

import codecs
import re
from itertools import islice
from pathlib import Path

from pipeline.errors import InputError, Problem

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PUNCTUATION = "[\u00a0«»„“”‘’–—…№°·±²³µ×§€]"
_WRITTEN_WORD = re.compile(
    rf"(?:{_PUNCTUATION}*+(?:[А-ЯЁІЇЄҐЎ]*+[а-яёіїєґў]*+|[кмд]а?Н|кПа|кГц|[À-ÿ]{{1,4}})"
    rf"(?:{_PUNCTUATION}++|$))+"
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


def decode(
    data: bytes, path: Path, encoding: str | None = None, remedy: str = "Save it as UTF-8."
) -> str:
    """The text of a file with plain line ends.

    UTF-8, UTF-16, UTF-32, cp1251 and cp1252 are told apart; any other needs its `encoding`.
    """
    chosen = encoding or _encoding(data)
    try:
        text = data.decode(chosen)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)]
        message = "is not a text file" if 0 in data else f"its encoding is not {chosen} throughout"
        line = None if 0 in data else before.count(b"\n") + 1
        raise InputError(Problem(message, remedy, file=str(path), line=line)) from None
    if "\0" in text:
        message = "is not a text file: it holds NUL characters"
        raise InputError(Problem(message, remedy, file=str(path)))
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    is_guess = encoding is None and chosen.startswith("cp")
    if is_guess and (word := _garbled_word(text) or _korean_word(data, text)):
        message = f"its encoding is not UTF-8, cp1251 or cp1252: a word reads '{word[0]}'"
        line = text.count("\n", 0, word.start()) + 1
        raise InputError(Problem(message, remedy, file=str(path), line=line))
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) / 8:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    if data.isascii():
        return "utf-8"
    # Text in a code page forms a valid UTF-8 sequence only by rare accident.
    text = data.decode("utf-8", "replace")
    invalid = text.count("\ufffd") - data.count("\ufffd".encode())
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    return "utf-8" if valid >= invalid else _code_page(data)


def _code_page(data: bytes) -> str:
    """Cyrillic letters stand in runs or alone, while Western accents stand beside ASCII letters.

    Statistical detectors need more non-ASCII text than the few names in a config give.
    """
    in_runs = len(re.findall(rb"[\xc0-\xff](?=[\xc0-\xff])", data))
    # The units newton, metre, second and hour.
    alone = len(re.findall(rb"(?<![A-Za-z])[\xcd\xec\xf1\xf7](?![A-Za-z\xc0-\xff])", data))
    beside_ascii = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", data))
    return "cp1251" if in_runs + alone > beside_ascii else "cp1252"


def _garbled_word(text: str) -> re.Match[str] | None:
    """The first word that shows a wrong code page, if most non-ASCII words do."""
    words = list(islice(re.finditer(r"[^\x00-\x7f]{3,}", text), 1000))
    garbled = [word for word in words if not _WRITTEN_WORD.fullmatch(word[0])]
    return garbled[0] if len(garbled) > len(words) / 2 else None


def _korean_word(data: bytes, text: str) -> re.Match[str] | None:
    """The first word of a file in cp949, whose few syllables may pass for letters and signs.

    Its bytes pair up as Hangul throughout, and one is neither a Cyrillic letter nor ° or µ.
    """
    is_hangul = re.fullmatch(rb"(?:[\x00-\x7f]++|[\xb0-\xc8][\xa1-\xfe])*+", data)
    if is_hangul and re.search(rb"(?![\xb0\xb5])[\xa1-\xbf]", data):
        return re.search(r"[^\x00-\x7f]+", text)
    return None
