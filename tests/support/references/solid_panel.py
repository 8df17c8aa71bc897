"""A panel of CalculiX's solids, on springs to a rigid frame. It shares no code with the product.

The panel is a cylinder about x, with a round hole in its middle, and faces +z.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tests.support.references.calculix import displacements, solve_deck

# A C3D20's nodes, in steps of half an element.
_SQUARE = [(0, 0), (2, 0), (2, 2), (0, 2)]
_MIDDLES = [(1, 0), (2, 1), (1, 2), (0, 1)]
_BRICK = [(*p, k) for rows in (_SQUARE, _MIDDLES) for k in (0, 2) for p in rows]
_BRICK += [(*p, 1) for p in _SQUARE]
_GAUSS = np.polynomial.legendre.leggauss(3)


@dataclass
class SolidPanel:
    """`layers` are (thickness, E, ν, α), and `bond` its four rates for each mm of a line."""

    length: float
    arc: float
    radius: float
    hole: float
    layers: list
    bond: tuple
    screw: float
    pitch: float
    footprint: float
    along: int = 10
    outwards: int = 6

    @cached_property
    def heights(self):
        tops = np.cumsum([0, *(layer[0] for layer in self.layers)])
        return np.interp(np.arange(2 * len(tops) - 1) / 2, range(len(tops)), tops - tops[-1] / 2)

    @property
    def corners(self):
        signs = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])
        return signs * [self.length / 2, self.arc / 2]

    def number(self, ring, turn, level):
        return 1 + (ring * 8 * self.along + turn % (8 * self.along)) * len(self.heights) + level

    def flat(self, ring, turn):
        """x and the length of arc. The hole is round as seen from above."""
        steps = 2 * self.along * np.arange(5)
        rim = np.array([np.interp(turn, steps, each) for each in self.corners.T])
        x, y = self.hole / 2 * rim / np.linalg.norm(rim)
        inner = np.array([x, self.radius * np.arcsin(y / self.radius)])
        return inner + ring / (2 * self.outwards) * (rim - inner)

    def axes(self, arc):
        angle = arc / self.radius
        cos, sin = np.cos(angle), np.sin(angle)
        return np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])

    def point(self, ring, turn, level):
        x, arc = self.flat(ring, turn)
        return [x, 0, -self.radius] + (self.radius + self.heights[level]) * self.axes(arc)[2]

    def slip(self, side, position):
        """{node: (4, 3)}: along, across, outwards and the turn, from the two surfaces' nodes."""
        start, end = self.corners[side : side + 2]
        span = np.linalg.norm(end - start)
        element = min(int(position / span * self.along), self.along - 1)
        r = 2 * (position / span * self.along - element) - 1
        (u, v), axes = (end - start) / span, self.axes((start + position / span * (end - start))[1])
        own, top = np.array([[u, v, 0], [v, -u, 0], [0, 0, 1]]) @ axes, len(self.heights) - 1
        terms = {}
        for step, shape in enumerate([r * (r - 1) / 2, 1 - r**2, r * (r + 1) / 2]):
            for level in (0, top):
                node = self.number(
                    2 * self.outwards, 2 * (side * self.along + element) + step, level
                )
                terms[node] = shape / 2 * np.vstack([own, own[1] / self.heights[level]])
        return terms

    def mean_slip(self, side, middle, length):
        total = defaultdict(float)
        for place, weight in zip(*_GAUSS, strict=True):
            for node, rows in self.slip(side, middle + place * length / 2).items():
                total[node] = total[node] + weight / 2 * rows
        return total

    def screws(self):
        for side, span in enumerate([self.length, self.arc] * 2):
            count = int(span / self.pitch + 1e-9)
            for position in span / 2 + self.pitch * (np.arange(count) - (count - 1) / 2):
                yield side, position

    def springs(self):
        for side, span in enumerate([self.length, self.arc] * 2):
            size = span / self.along
            for element in range(self.along):
                for place, weight in zip(*_GAUSS, strict=True):
                    slip = self.slip(side, size * (element + (1 + place) / 2))
                    yield slip, np.multiply(self.bond, weight * size / 2)
        for side, position in self.screws():
            yield self.mean_slip(side, position, self.footprint), [self.screw] * 3

    def deck(self, steps):
        nodes, lines, count = {}, [], 0
        for layer, (_, young, poisson, expansion) in enumerate(self.layers):
            lines.append(f"*ELEMENT,TYPE=C3D20R,ELSET=L{layer}")
            for ring, turn in np.ndindex(self.outwards, 4 * self.along):
                places = [(2 * ring + i, 2 * turn + j, 2 * layer + k) for i, j, k in _BRICK]
                nodes |= {self.number(*place): place for place in places}
                own, count = [str(self.number(*place)) for place in places], count + 1
                lines += [f"{count},{','.join(own[:15])},", ",".join(own[15:])]
            lines += [f"*MATERIAL,NAME=M{layer}", "*ELASTIC", f"{young:.6e},{poisson:.6e}"]
            lines += ["*EXPANSION", f"{expansion:.6e}"]
            lines.append(f"*SOLID SECTION,ELSET=L{layer},MATERIAL=M{layer}")
        # Each spring has a node of its own, which moves by its slip times the root of its rate.
        first = last = max(*nodes, count) + 1
        lines.append("*EQUATION")
        for slip, rates in self.springs():
            for row, rate in enumerate(rates):
                terms = [
                    (n, k + 1, w) for n in slip for k, w in enumerate(slip[n][row] * rate**0.5)
                ]
                terms = [(last, 1, -1.0), *(term for term in terms if abs(term[2]) > 1e-9)]
                lines += [str(len(terms)), *(f"{n},{k},{w:.9e}" for n, k, w in terms)]
                last += 1
        lines += ["*ELEMENT,TYPE=SPRING1,ELSET=S", *(f"{n},{n}" for n in range(first, last))]
        lines += ["*SPRING,ELSET=S", "1", "1.0", "*INITIAL CONDITIONS,TYPE=TEMPERATURE", "NALL,0."]
        head = ["*NODE,NSET=NALL"]
        head += ["{},{:.7f},{:.7f},{:.7f}".format(n, *self.point(*at)) for n, at in nodes.items()]
        head += ["*NODE,NSET=SPRINGS", *(f"{n},0,0,0" for n in range(first, last))]
        return "\n".join([*head, *lines, "SPRINGS,0.", "*BOUNDARY", "SPRINGS,2,3", *steps, ""])

    def solve(self, folder, *loads):
        """For each pressure and rise: the hole's largest sag, and each screw's joint force."""
        steps = []
        for pressure, rise in loads:
            steps += [
                "*STEP",
                "*STATIC",
                "*DLOAD",
                f"L{len(self.layers) - 1},P2,{pressure:.6e}",
                "*TEMPERATURE",
            ]
            steps += [f"NALL,{rise:.6e}", "*NODE PRINT,NSET=NALL", "U", "*END STEP"]
        for moved in displacements(solve_deck(self.deck(steps), folder)):
            turns = range(8 * self.along)
            sags = [
                moved[self.number(0, t, 0) - 1] @ self.axes(self.flat(0, t)[1])[2] for t in turns
            ]
            forces = []
            for screw in self.screws():
                own, over_pitch = (
                    sum(rows @ moved[n - 1] for n, rows in self.mean_slip(*screw, length).items())
                    for length in (self.footprint, self.pitch)
                )
                forces.append((self.screw * own + self.pitch * over_pitch * self.bond)[:3])
            yield np.abs(sags).max(), np.array(forces)

    def buckling_factor(self, folder, load):
        steps = ["*STEP", "*BUCKLE", "3,1e-4", "*DLOAD", load, "*END STEP"]
        dat = solve_deck(self.deck(steps), folder)
        factors = map(float, re.findall(r"^ +\d+ +(\S+E[-+]\d+)$", dat, re.MULTILINE))
        return min(factor for factor in factors if factor > 0)
