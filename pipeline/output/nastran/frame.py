"""The members as bars, with their end springs, the couplings and the supports."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.analyses.body.layout.members import Member
from pipeline.analyses.body.models.meshed import BodyModel
from pipeline.analyses.cross_sections import beam_section
from pipeline.analyses.material_laws import TONNES_PER_MM3
from pipeline.arrays import Floats
from pipeline.fem.dofs import COMPONENTS
from pipeline.inputs.sections import Circle, CircularTube, OpenProfile, Rectangle, Tube
from pipeline.output.nastran.bulk import Bulk, digits

# In N/mm and N·mm/rad: the rates of a bush in the components that are meant to be rigid.
_RIGID = np.repeat([1e10, 1e14], 3)


@dataclass(frozen=True)
class Supports:
    """`chosen` is the set of all. `feet` are the held nodes under springs, by station."""

    chosen: int
    feet: dict[tuple[int, int], int]


def write_members(bulk: Bulk, model: BodyModel, added: Floats) -> list[int]:
    """`added` is each element's non-structural mass. Returns the elements' numbers."""
    frame, numbers = model.frame, [0] * len(added)
    for member, elements in zip(model.layout.members, frame.elements_of, strict=True):
        bulk.comment(f"Member {member.name}")
        kind, is_reversed = _property(bulk, member, float(added[elements[0]]))
        cells = frame.line_cells[elements]
        axes = member.axes[member.segments_at(model.points[cells].mean(axis=1))]
        grids = [[bulk.grid(node) for node in cell] for cell in cells]
        pins: list[list[int | None]] = [[None, None] for _ in cells]
        for row, end in ((0, 0), (-1, 1)):
            pins[row][end], grids[row][end] = _end(bulk, member, end, grids[row][end], axes[row])
        step, offset = (
            -1 if is_reversed else 1,
            member.offset if member.offset.any() else [None] * 3,
        )
        for element, ends, free, own in zip(elements, grids, pins, axes, strict=True):
            fields = *ends[::step], *own[2].round(8), None, *free[::step], *offset, *offset
            numbers[element] = bulk.element("CBAR", kind, *fields)
    return numbers


def _end(bulk: Bulk, member: Member, end: int, grid: int, axes: Floats) -> tuple[int | None, int]:
    """Its pin flags, and its node: one of its own, if a spring joins it."""
    given = member.entry.end_springs
    acts = given.at in ("both", ("start", "end")[end])
    rates = [given.rx, given.ry, given.rz] if acts else [None] * 3
    if not any(rates):
        # Nastran's y is `up`.
        return digits(c for c, rate in zip((3, 5, 4), rates, strict=True) if rate == 0), grid
    own = bulk.new_grid(bulk.points[grid - 1])
    springs = [
        stiff if rate is None else rate
        for stiff, rate in zip(_RIGID, [None] * 3 + rates, strict=True)
    ]
    bulk.bush((grid, own), np.array(springs), axes, member.offset)
    bulk.notes.append("End springs and couplings are bushes, very stiff where they are rigid here.")
    return None, own


def _property(bulk: Bulk, member: Member, added: float) -> tuple[int, bool]:
    """Its number, and whether the elements must run backwards to mirror its shape."""
    stock, shape = member.stock, member.stock.shape
    constants = stock.young, None, stock.poisson, stock.density * TONNES_PER_MM3, stock.expansion
    material = bulk.shared(
        "MAT", "MAT1", *constants, None, None, stock.yield_stress, name=stock.material
    )
    section, mass = beam_section(shape, stock.poisson), float(f"{added:.8g}")
    if np.abs(section.shear_centre).max() > 1e-3 * np.sqrt(section.area):
        bulk.notes.append(
            "A CBAR twists about its centroid, so open sections lose the twist that a load beside "
            "their shear centre gives."
        )
    if standard := _standard(shape):
        name, sizes = standard
        fields = material, None, name, None, None, None, None, *map(float, sizes), mass or None
        is_reversed = (
            isinstance(shape, OpenProfile)
            and shape.mirrored == (name == "Z")
            and name not in ("I", "HAT")
        )
        return bulk.shared("PROP", "PBARL", *fields, name=member.group), is_reversed
    ring = section.rings[0]
    corners = ring[(ring @ [[1, 1, -1, -1], [1, -1, -1, 1]]).argmax(axis=0)][:, ::-1] * [1, -1]
    factors = [area / section.area for area in (section.shear_area_z, section.shear_area_y)]
    values = (
        section.area,
        section.inertia_y,
        section.inertia_z,
        section.torsion_constant,
        mass,
        None,
    )
    product = -section.inertia_yz * (abs(section.inertia_yz) > 1e-6 * section.inertia_y)
    rest = *corners.ravel(), *(factor if factor <= 1 else None for factor in factors), product
    return bulk.shared("PROP", "PBAR", material, *values, *rest, name=member.group), False


def _standard(shape: Any) -> tuple[str, tuple[float, ...]] | None:
    match shape:
        case Tube(corner_radius=0):
            return "BOX", (shape.width, shape.height, shape.thickness, shape.thickness)
        case CircularTube():
            return "TUBE", (shape.diameter / 2, shape.diameter / 2 - shape.thickness)
        case Rectangle():
            return "BAR", (shape.width, shape.height)
        case Circle():
            return "ROD", (shape.diameter / 2,)
        case OpenProfile(corner_radius=0) if not shape.inner_radius:
            height, width, web, wall = shape.height, shape.width, shape.thickness, shape.flange_wall
            return {
                "channel": ("CHAN", (width, height, web, wall)),
                "angle": ("L", (width, height, wall, web)),
                "z": ("Z", (width - web, web, height - 2 * wall, height)),
                "i": ("I", (height, width, width, web, wall, wall)),
                "hat": ("HAT", (height, web, width, shape.flange or 0.0)) if web == wall else None,
            }[shape.shape]
    return None


def write_couplings(bulk: Bulk, model: BodyModel) -> None:
    for name, coupling in model.config.couplings.items():
        bulk.comment(f"Coupling {name}")
        rates = np.where(np.isin(COMPONENTS, coupling.hold), _RIGID, 0.0)
        rates += [coupling.springs.rates.get(component, 0.0) for component in COMPONENTS]
        bulk.bush(map(bulk.grid, model.layout.stations(("couplings", name))), rates, np.eye(3))
        bulk.notes.append(
            "End springs and couplings are bushes, very stiff where they are rigid here."
        )


def write_supports(bulk: Bulk, model: BodyModel) -> Supports:
    sets, feet = [], {}
    for name, support in model.config.supports.items():
        sets.append(bulk.number("set"))
        bulk.name("LOADCOL", sets[-1], name)
        stations = model.layout.stations(("supports", name)).tolist()
        if support.hold:
            bulk.card(
                "SPC1",
                sets[-1],
                digits(map(COMPONENTS.index, set(support.hold))),
                *map(bulk.grid, stations),
            )
        for station in stations if support.springs.rates else ():
            sprung = set(map(COMPONENTS.index, support.springs.rates))
            foot = bulk.new_grid(model.points[station], digits(set(range(6)) - sprung))
            bulk.card("SPC1", sets[-1], digits(sprung), foot)
            for key, rate in support.springs.rates.items():
                component = COMPONENTS.index(key)
                feet[station, component] = foot
                bulk.element("CELAS2", rate, bulk.grid(station), component + 1, foot, component + 1)
    bulk.card("SPCADD", chosen := bulk.number("set"), *sets)
    return Supports(chosen, feet)
