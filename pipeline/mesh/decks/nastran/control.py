"""The executive and case control of a Nastran deck."""

import re
from dataclasses import dataclass, field

from pipeline.mesh.decks.nastran.cards import Card
from pipeline.mesh.decks.numbered import Place

_COMMAND = re.compile(r"\s*([A-Z][A-Z0-9]*)\s*(?:\(([^)]*)\))?\s*[=,]?\s*(.*)")


@dataclass
class Subcase:
    """`commands` are known by their first four letters, as in SPC, LOAD and TEMP(INIT)."""

    number: int
    commands: dict[str, tuple[Place, str]] = field(default_factory=dict)

    def selects(self, command: str) -> int | None:
        if command not in self.commands:
            return None
        place, value = self.commands[command]
        if not re.fullmatch(r"\d{1,18}", value):
            raise place.error(f"{command} has '{value}' in the place of a set's number")
        return int(value)


@dataclass
class Control:
    """Without any control `subcases` is empty. `sets` and `parameters` are as bulk cards."""

    solution: tuple[Place, str] | None = None
    subcases: list[Subcase] = field(default_factory=list)
    sets: list[Card] = field(default_factory=list)
    parameters: list[Card] = field(default_factory=list)


def read_control(control: list[tuple[Place, str]]) -> Control:
    found, shared, lines = Control(), Subcase(1), iter(control)
    current = shared
    for place, text in lines:
        while text.endswith(",") and text.lstrip().startswith("SET"):
            text += next(lines, (place, " "))[1]
        if not (parts := _COMMAND.match(text)):
            continue
        word, option, value = parts[1], (parts[2] or "").strip(), parts[3].strip()
        if word == "SOL":
            found.solution = place, value
        elif word == "SET":
            if re.fullmatch(r"\d+\s*=(?:[\d,\s]|THRU|BY)+", value):
                fields = re.split(r"[=,\s]+", value.strip(", "))
                found.sets.append(Card("SET", *place, "", fields))
        elif word == "PARAM":
            found.parameters.append(Card(word, *place, "", re.split(r"[,\s]+", value)))
        elif word.startswith("SUBC") and not word.startswith("SUBCO") and value.isdecimal():
            current = Subcase(int(value), dict(shared.commands))
            found.subcases.append(current)
        elif word != "BEGIN":
            # SPCF and MPCF ask for output, and LOADSET for dynamic loads.
            name = word if word in ("SUBCOM", "LOADSET") else word[:4]
            is_initial = name == "TEMP" and option[:3] in ("INI", "MAT")
            current.commands[f"TEMP({option[:3]})" if is_initial else name] = place, value
    if not found.subcases and shared.commands:
        found.subcases.append(shared)
    return found
