"""The cohesive layer on Krueger's delamination benchmarks. It takes a few seconds."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.fem.constraints import Constraints
from pipeline.fem.elements.continuum import Continuum
from pipeline.fem.elements.reference import reference
from pipeline.fem.materials.elastic import Orthotropic
from pipeline.fem.nonlinear.cohesive import CohesiveLaw, CohesiveLayer
from pipeline.fem.nonlinear.pull import Pull
from pipeline.fem.nonlinear.solid import SolidPart
from pipeline.fem.structure import Structure
from pipeline.mesh.gmsh.perforated import graded

from .page import paragraphs, table

TITLE = "Cracks in a bond"
BAND, _THICKNESS, _LAYERS, _STEPS = 0.03, 0.005, 3, 150


@dataclass(frozen=True)
class Specimen:
    """Cracked from x = 0. Elements are `size` long from just behind the tip to `reach` ahead."""

    length: float
    width: float
    arm: float
    crack: float
    ply: Orthotropic
    toughness: tuple[float, float]
    size: float
    reach: float


def _ply(along: float, across: float, shear: float, poisson: float) -> Orthotropic:
    return Orthotropic(
        (along, across, across), (poisson, poisson, 0.43), (shear, shear, across / 2.86)
    )


# The toughness of the mode that a specimen does not load is several times off, and must not matter.
DCB = Specimen(150, 25, 1.5, 30, _ply(139_400, 10_160, 4600, 0.30), (0.1703, 0.6), 0.15, 4)
ENF = Specimen(101.6, 25.4, 2.25, 25.4, _ply(161_000, 11_380, 5200, 0.32), (0.2, 0.78), 0.15, 3)
STRENGTHS = 60.0, 250.0


@dataclass(frozen=True, eq=False)
class _Cracked(CohesiveLayer):
    crack: float = 0.0

    def initial_state(self):
        state, behind = (
            super().initial_state(),
            self.points[self.cells, 0].mean(axis=1) < self.crack,
        )
        return replace(state, reach=np.where(behind[:, None], self.law.final_stretch, state.reach))


def _model(specimen: Specimen):
    """The points, the node at each place of the grid, and the parts."""

    def size_at(x):
        away = np.maximum(specimen.crack - x, x - specimen.crack - specimen.reach).clip(min=0)
        return np.minimum(specimen.size + 0.4 * away, 6.0)

    stations = [0, specimen.crack, specimen.length / 2, specimen.length]
    xs = np.unique(np.concatenate([graded(*stations[i : i + 2], size_at) for i in range(3)]))
    arm = _THICKNESS / 2 + specimen.arm * np.linspace(0, 1, _LAYERS + 1) ** 2
    lines = [
        np.interp(np.arange(2 * len(a) - 1) / 2, np.arange(len(a)), a)
        for a in (xs, np.r_[-arm[::-1], arm])
    ]
    grid = np.stack(np.meshgrid(*lines, [0.0], indexing="ij"), -1)
    number = np.arange(grid.size // 3).reshape(grid.shape[:2])
    across, up = (2 * reference("quad8").nodes).round().astype(int).T
    starts = 2 * np.arange(len(xs) - 1)[:, None]
    rows = [2 * layer for layer in range(2 * _LAYERS + 1) if layer != _LAYERS]
    cells = np.concatenate([number[starts + across, row + up] for row in rows])
    kept = np.unique(cells)
    points, number = grid.reshape(-1, 3)[kept], np.searchsorted(kept, number)
    arms = Continuum(
        points, np.searchsorted(kept, cells), "quad8", specimen.ply, "plane_strain", specimen.width
    )
    faces = np.hstack([number[starts + np.array([0, 2, 1]), 2 * _LAYERS + side] for side in (0, 2)])
    (peel, shear), (pull, slide) = specimen.toughness, STRENGTHS
    law = CohesiveLaw(1500.0, 3000.0, _THICKNESS, slide, shear, pull, peel)
    layer = _Cracked(points, faces, "line3", law, specimen.width, specimen.crack)
    return points, number, [layer, SolidPart(arms, True)]


def _curve(points, constraints, parts, step: float, fall: float) -> np.ndarray:
    """(travel, force) until the force has fallen to the share `fall` of its peak."""
    layer = parts[0]
    pull = Pull(Structure(points, [], constraints), parts, 1.0, patience=12)
    ahead = points[layer.cells, 0].mean(axis=1) > layer.crack
    stations, size = [pull.rest], step
    while (last := stations[-1]).force >= fall * max(one.force for one in stations):
        if len(stations) > _STEPS or size < 1e-6:
            raise ArithmeticError(f"The force does not fall: {pull.fault}")
        if new := pull.advance(last, last.travel + size, stations[-2:-1]):
            stations.append(new)
            parting = layer.law.integrity(new.states[0].reach[ahead]).min() < 0.01
            size = min(2 * size, 0.005 * new.travel if parting else step)
        else:
            size /= 3
    return np.array([(one.travel, one.force) for one in stations])


def double_cantilever(fall: float = 0.95) -> np.ndarray:
    """Half the opening, and the force on one arm."""
    points, number, parts = _model(DCB)
    constraints, ends = Constraints(), number[0, [_LAYERS + 1, -_LAYERS - 2]]
    constraints.hold("hinges", ends, [0, 1], [[0, -1], [0, 1]])
    return _curve(points, constraints, parts, 0.05, fall) / [1, 2]


def end_notched_flexure() -> np.ndarray:
    points, number, parts = _model(ENF)
    constraints, middle = Constraints(), np.abs(points[number[:, -1], 0] - ENF.length / 2).argmin()
    constraints.hold("pin", number[0, 0], [0, 1])
    constraints.hold("roller", number[-1, 0], [1])
    constraints.hold("nose", number[middle, -1], [1], -1.0)
    return _curve(points, constraints, parts, 0.1, 0.995)


def growing_crack(half_opening: float) -> float:
    """The force on a DCB arm by beam theory, which needs no length of the crack."""
    rigidity = DCB.ply.young[0] * DCB.width * DCB.arm**3 / 12
    moment = (DCB.toughness[0] * DCB.width * rigidity) ** 0.5
    return (moment**3 / (3 * rigidity * half_opening)) ** 0.5


def text() -> str:
    opening, bending = double_cantilever(), end_notched_flexure()
    first, second = (curve[curve[:, 1].argmax()] for curve in (opening, bending))
    found = (
        ("DCB: half opening at the peak, mm", "Krueger", 0.75, first[0]),
        (
            "DCB: force on the growing crack, N",
            "beam theory",
            growing_crack(opening[-1, 0]),
            opening[-1, 1],
        ),
        ("ENF: peak force, N", "Krueger", 1526, second[1]),
        ("ENF: deflection at the peak, mm", "Krueger", 1.42, second[0]),
    )
    rows = [
        (
            name,
            source,
            f"{known:.4g}",
            f"{ours:.4g}",
            f"{ours / known - 1:+.1%}",
            "agrees" if abs(ours / known - 1) < BAND else "**disagrees**",
        )
        for name, source, known, ours in found
    ]
    notes = f"""
        The references are computed, not tested: R. Krueger's double cantilever beam (DCB,
        NASA/TM-2008-215123) and end-notched flexure (ENF, NASA/CR-2011-217305), as others quote
        them. The band is {BAND:.0%}. The arms are in plane strain, with the lap joint's cohesive
        layer between them, in elements of {DCB.size} mm.

        The references hold for a sharp crack, so the layer is given high strengths:
        {STRENGTHS[0]:g} MPa in peel and {STRENGTHS[1]:g} MPa in shear. Both specimens have a
        toughness in each mode, and the two differ threefold or more."""
    heads = "result", "reference", "value", "ours", "difference", "finding"
    return f"{table(heads, rows)}\n\n{paragraphs(notes)}"
