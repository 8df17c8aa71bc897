"""Users' text, made safe for the terminal."""

import re
import sys


def printable(content: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    plain = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", content)
    return plain.encode(encoding, "replace").decode(encoding)
