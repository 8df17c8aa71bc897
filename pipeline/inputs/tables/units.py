"""Units as tables spell them: in any letter case, in Russian, with a power of ten in front."""

import re
from functools import lru_cache

from pipeline.inputs.unit_factors import unit_factor

ANY_UNIT = "any"
"""In place of a bare unit: the numbers are taken as written, since only their ratios matter."""

_COUNTS = re.compile(
    r"[-–—#1]?|no\.?|nr\.?|n|counts?|cycles?|cyc|pcs|zyklen|шт\.?|ед\.?|раз|цикл(?:ы|ов|а)?\.?",
    re.IGNORECASE,
)
_POWER_OF_TEN = re.compile(r"(?:1[eE]|10\^|10\*\*)([-+]?\d{1,2})(?!\d)[\s*·]*(.*)")
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_SYMBOLS = {
    spelling.casefold(): symbol
    for symbol, spellings in {
        "mm": "mm мм",
        "cm": "cm см",
        "m": "m м",
        "km": "km км",
        "um": "um µm мкм micron microns",
        "inch": "in inch inches",
        "N": "n н",
        "daN": "dan дан",
        "kN": "kn кн",
        "kgf": "kgf кгс",
        "tf": "тс",
        "lbf": "lbf",
        "Pa": "pa па",
        "kPa": "kpa кпа",
        "MPa": "mpa мпа",
        "GPa": "gpa гпа",
        "psi": "psi",
        "kg": "kg кг",
        "g": "g г",
        "s": "s sec secs seconds с сек",
        "ms": "ms msec мс",
        "min": "min mins minutes мин",
        "h": "h hr hrs hours ч час часы часов",
        "day": "d day days сут сутки суток дн дни день дней",
        "degree": "deg degrees град",
        "Hz": "hz гц",
    }.items()
    for spelling in spellings.split()
}
_FURTHER = {"mg", "kip", "kips", "mil", "ft", "ksi"}
# Only the letter case tells these from another unit of the same kind.
_CASED = {"мН": "mN", "МН": "MN", "mPa": "mPa", "мПа": "mPa"}


def unbracketed(text: str) -> str:
    inside = re.fullmatch(r"\((.*)\)|\[(.*)\]", text)
    return (inside[1] or inside[2] or "").strip() if inside else text


@lru_cache(maxsize=1024)
def written_factor(written: str, bare: str) -> float:
    """How many `bare` units make one `written` unit. Raises ValueError as `unit_factor` does."""
    unit = re.sub(r"(?<=10)[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", unbracketed(written)).translate(_SUPERSCRIPTS)
    if bare == ANY_UNIT or not unit or (not bare and _COUNTS.fullmatch(unit)):
        return 1.0
    if scaled := _POWER_OF_TEN.fullmatch(unit):
        return 10.0 ** int(scaled[1]) * written_factor(scaled[2], bare)
    unit = re.sub(r"[^\W\d_]+", _symbol, unit.rstrip(".").replace("°С", "°C"))
    if bare == "g" and unit == "mg":
        return 1e-3
    return unit_factor(unit, bare)


def _symbol(word: re.Match[str]) -> str:
    return _CASED.get(word[0]) or _SYMBOLS.get(word[0].casefold(), word[0])


def is_plain_unit(written: object, bare: str | None = None) -> bool:
    """As `is_unit`, for a word out of place: Pint also knows a point, a link and a hand.

    With no `bare`, a unit of any kind will do.
    """
    if not isinstance(written, str) or not re.fullmatch(r"\S{1,20}", unbracketed(written)):
        return False
    words = re.findall(r"[^\W\d_²³]+", written)
    known = words and all(word.casefold() in _SYMBOLS or word in _FURTHER for word in words)
    if not known or (written[0].isdigit() and not _POWER_OF_TEN.match(written)):
        return False
    return bare is None or is_unit(written, bare)


def is_unit(written: str, bare: str) -> bool:
    """Whether the text names a unit that a column in `bare` can have."""
    if bare == ANY_UNIT:
        return any(is_unit(written, like) for like in ("", "mm/N", "N/mm", "mm", "N"))
    if len(written) > 40 or not unbracketed(written):
        return False
    try:
        written_factor(written, bare)
    except ValueError:
        return False
    return True
