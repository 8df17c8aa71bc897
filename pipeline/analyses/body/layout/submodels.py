"""Which panels a submodel's entry stands for. Nothing here needs a mesh."""

import numpy as np

from pipeline.analyses.body.layout.body import Layout
from pipeline.analyses.body.layout.geometry.paths import TOLERANCE, locate_on, point_text
from pipeline.analyses.body.layout.panels.panel import construction_of
from pipeline.arrays import Floats
from pipeline.errors import InputError, suggest

# A corner of the frame, if the region lies round one, and the numbers of the region's panels.
Choice = tuple[Floats | None, list[int]]

_FACE_ELEMENT_LIMIT = 60_000


def choices(layout: Layout, name: str) -> list[Choice]:
    """One, or for an opening one for each corner that a panel touches."""
    entry, key = layout.config.submodels[name], ("submodels", name)
    if entry.panels:
        known = [each for panel in layout.panels for each in (panel.group, panel.name)]
        for wanted in entry.panels:
            if wanted not in known:
                message = f"there is no panel '{wanted}'"
                raise InputError.at((*key, "panels"), message, suggest(wanted, known))
        named = [{panel.group, panel.name} & set(entry.panels) for panel in layout.panels]
        return [(None, [number for number, is_named in enumerate(named) if is_named])]
    if entry.at:
        points = np.array([layout.locator.point(entry.at, (*key, "at"))])
    else:
        points = _opening_corners(layout, name)
    found: list[Choice] = [(point, _touching(layout, point)) for point in points]
    if not any(panels for _, panels in found):
        message = f"no panel's edge touches {' or '.join(map(point_text, points[:4]))}"
        raise InputError.at(key, message, "Give a point on a panel's edge, or name 'panels'.")
    return [choice for choice in found if choice[1]]


def review_submodel(layout: Layout, name: str) -> list[str]:
    entry, size_key = layout.config.submodels[name], ("submodels", name, "mesh_size")
    for load, spread in layout.spreads.items():
        if spread.temperatures or spread.pressed or spread.warped:
            message = f"cannot take the heat or pressure of the load '{load}'"
            raise InputError.at(("submodels", name), message, "Run it without that load.")
    for _, numbers in choices(layout, name):
        panels = [layout.panels[number] for number in numbers]
        count = sum(panel.area for panel in panels) / entry.mesh_size**2
        if count > _FACE_ELEMENT_LIMIT:
            message = f"gives {count:.2g} face elements, over the limit of {_FACE_ELEMENT_LIMIT}"
            raise InputError.at(size_key, message, "Make it larger, or take fewer panels.")
        for panel in panels:
            construction_of(layout.config, panel, f"the submodel '{name}'").check_room(
                0, entry.mesh_size, panel.key, size_key
            )
    missing = [key for key in ("face_strength", "core_shear_strength") if not getattr(entry, key)]
    if not missing:
        return []
    keys = ", ".join(f"submodels.{name}.{key}" for key in missing)
    return [f"Left unchecked, for want of an allowable: {keys}."]


def _opening_corners(layout: Layout, name: str) -> Floats:
    wanted, key = layout.config.submodels[name].opening, ("submodels", name)
    names = [{opening.name, str(opening.key[-1])} for opening in layout.openings]
    if wanted is None:
        chosen = [any("door" in each.lower() for each in own) for own in names]
        if not any(chosen):
            message = "lies at the door by default, but no opening has 'door' in its name"
            raise InputError.at(key, message, "Give it 'opening', 'at' or 'panels'.")
    elif not any(chosen := [wanted in own for own in names]):
        remedy = suggest(wanted, sorted(set().union(*names)))
        raise InputError.at((*key, "opening"), f"there is no opening '{wanted}'", remedy)
    return np.vstack([layout.openings[i].shape.corners for i in np.flatnonzero(chosen)])


def _touching(layout: Layout, point: Floats) -> list[int]:
    return [
        number
        for number, panel in enumerate(layout.panels)
        if locate_on(panel.shape.outline, point[None])[1][0] <= TOLERANCE
    ]
