"""Open sections whose warping, were it restrained, would matter."""

import numpy as np

from pipeline.analyses.body.checks.solved import Outcomes, Solved
from pipeline.errors import listed
from pipeline.fem.sections.warping import warping_warning
from pipeline.results import NotChecked


def check(body: Solved) -> Outcomes:
    frame, members, found = body.model.frame, body.model.layout.members, dict[str, str]()
    for member, elements in zip(members, frame.elements_of, strict=True):
        section = frame.beams[frame.stocks.index(member.stock)].section
        if section.warping_constant or section.is_tabulated:
            stretch = np.cumsum(frame.welded[elements, 0])
            shortest = min(filter(None, np.bincount(stretch, frame.lengths[elements])))
            if text := warping_warning(section, shortest):
                found.setdefault(member.group, text)
    if found:
        name, text = next(iter(found.items()))
        reason = f"It would matter in {listed(list(found))}. For {name}, {text}"
        yield NotChecked(
            "restrained_warping", reason, "Check open sections in torsion with a shell model."
        )
