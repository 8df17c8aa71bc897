"""What the parts of the validation page are written with."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
CONFIGS, PAGE = ROOT / "configs", ROOT / "docs" / "evidence" / "validation.md"
AGREEMENT = 0.1


@dataclass(frozen=True)
class Row:
    """`published` is a value, or the two ends of a range. `neutral` is the value for no effect."""

    quantity: str
    published: tuple[float, ...]
    ours: float
    form: str
    neutral: float = 0.0

    @property
    def finding(self) -> str:
        effect = self.ours - self.neutral
        ends = [end - self.neutral for end in self.published]
        if effect * ends[0] < 0:
            return "**disagrees**: opposite direction"
        if abs(effect) < (1 - AGREEMENT) * min(map(abs, ends)):
            return "**disagrees**: smaller"
        if abs(effect) > (1 + AGREEMENT) * max(map(abs, ends)):
            return "**disagrees**: larger"
        return "agrees"

    def __str__(self) -> str:
        published = " to ".join(map(self.form.format, self.published))
        cells = (self.quantity, published, self.form.format(self.ours), self.finding)
        return "| " + " | ".join(cells).replace(" -", " −") + " |"


@dataclass(frozen=True)
class Topic:
    """`notes` say how the rows were found, and why they differ. Blank lines part paragraphs."""

    title: str
    rows: list[Row]
    notes: str


def paragraphs(text: str) -> str:
    parts = (" ".join(part.split()) for part in text.split("\n\n"))
    return "\n\n".join(textwrap.fill(part, 96, break_on_hyphens=False) for part in parts)


def table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [" | ".join(map(str, line)) for line in (heads, ["---"] * len(heads), *rows)]
    return re.sub(r" -(?=\d)", " −", "\n".join(f"| {line} |" for line in lines))


def comparison(topics: Sequence[Topic]) -> str:
    """One table of all their rows, and then their notes."""
    head = table(("result", "published", "ours", "finding"), [])
    rows = "\n".join([head, *(str(row) for topic in topics for row in topic.rows)])
    titles = [f"### {topic.title}\n\n" * (len(topics) > 1) for topic in topics]
    notes = [title + paragraphs(topic.notes) for title, topic in zip(titles, topics, strict=True)]
    return "\n\n".join([rows, *notes])


def with_part(page: str, title: str, text: str) -> str:
    """The page with the text under one of its headings replaced."""
    heading, text = f"\n## {title}\n", re.sub(r"(?<=\d)%", " %", text)
    before, _, rest = page.partition(heading)
    after = rest[rest.index("\n## ") :] if "\n## " in rest else ""
    return f"{before}{heading}\n{text}\n{after}"
