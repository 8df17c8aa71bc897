"""Screws that follow their force-slip curves in a structure that is otherwise linear.

The structure holds each screw as a spring k. A screw whose curve gives less than k·s at a slip s
sheds the rest, r(s), into the structure. So s = λ·s₁ + G·r(s), for the slips s₁ of the linear
structure under the load, the factor λ on that load, and the structure's flexibility G at the
screws. The load only rises, and each force points along its slip.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from pipeline.arrays import Floats
from pipeline.errors import SolveError

# Shares of the highest force: from which a first slope is read, and within which it is still held.
_FIRST_SLOPE, _HELD = 0.1, 0.999
_MOST_POINTS, _ITERATIONS, _TOLERANCE, _LEAST_STEP = 60, 25, 1e-6, 1.002
_LEAST_SHARE = 1e-6


def give_of(slips: Floats, forces: Floats) -> Floats:
    """(points, 2): the slip beyond the first slope and the force, up to where the force falls."""
    end = np.flatnonzero(forces >= _HELD * forces.max())[-1] + 1
    slips, forces = (np.maximum.accumulate(np.append(0.0, each[:end])) for each in (slips, forces))
    if len(slips) > _MOST_POINTS:
        fewer = slips[-1] * np.linspace(0, 1, _MOST_POINTS) ** 2
        slips, forces = fewer, np.append(0.0, np.interp(fewer[1:], slips, forces))
    read = (forces >= _FIRST_SLOPE * forces[-1]) & (slips > 0)
    beyond = slips - forces * (slips[read] / forces[read]).min()
    return np.c_[np.maximum.accumulate(beyond), forces]


def blend(curves: Sequence[Floats], weights: Floats) -> Floats:
    """(screws, points, 2) between some (points, 2) curves, by (screws, curves) weights."""
    lengths = [(curve / curve[-1].clip(min=1e-12)).sum(axis=1) for curve in curves]
    shares = [length / length[-1] for length in lengths]
    common = np.unique(np.concatenate(shares).round(9))
    even = [
        np.c_[np.interp(common, share, curve[:, 0]), np.interp(common, share, curve[:, 1])]
        for share, curve in zip(shares, curves, strict=True)
    ]
    return np.tensordot(weights, even, 1)


@dataclass(frozen=True, eq=False)
class Curves:
    """Each screw's first `stiffness`, and (screws, points) of its curve. It breaks at the last."""

    stiffness: Floats
    slips: Floats
    forces: Floats

    @classmethod
    def of(cls, stiffness: Floats, gives: Sequence[Floats]) -> "Curves":
        """Each screw's `give_of` its curve, in series with its own stiffness."""
        most = max(map(len, gives))
        padded = np.array([np.pad(one, ((most - len(one), 0), (0, 0))) for one in gives])
        return cls(stiffness, padded[..., 0] + padded[..., 1] / stiffness[:, None], padded[..., 1])

    def at(self, sizes: Floats) -> tuple[Floats, Floats]:
        """The force and its slope at each screw's slip. The last segment goes straight on."""
        right = (self.slips[:, :-1] <= sizes[:, None]).sum(axis=1, keepdims=True)
        ends = np.hstack([right - 1, right])
        slips, forces = (np.take_along_axis(each, ends, 1).T for each in (self.slips, self.forces))
        slope = (forces[1] - forces[0]) / (slips[1] - slips[0]).clip(min=1e-12)
        return forces[0] + slope * (sizes - slips[0]), slope


@dataclass(frozen=True, eq=False)
class State:
    """At a `factor` on the load: each screw's (screws, 2) slip, and the force that it has shed."""

    factor: float
    slips: Floats
    shed: Floats


@dataclass(frozen=True, eq=False)
class Shedding:
    """`flexibility` takes (screws, 2) forces that drive the slips to the slips that they cause.

    `linear` are the slips under the load.
    """

    curves: Curves
    linear: Floats
    flexibility: Callable[[Floats], Floats]

    @property
    def limits(self) -> Floats:
        """The slips at which the screws break."""
        return self.curves.slips[:, -1]

    def spent(self, slips: Floats) -> Floats:
        return np.asarray(np.linalg.norm(slips, axis=1) / self.limits)

    def path(self) -> list[State]:
        """From rest to where the first screw is spent. A state is at factor 1, if that is passed.

        It is led by the worst screw's slip, so that it follows a group that flows at a level load.
        """
        path = [State(0.0, 0 * self.linear, 0 * self.linear)]
        straight = np.minimum(self.curves.forces[:, -1] / self.curves.stiffness, self.limits) / 3
        first = 1 / (np.linalg.norm(self.linear, axis=1) / straight).max()
        guess, ratio = State(first, first * self.linear, path[0].shed), 2.0
        share = self.spent(guess.slips).max()
        while True:
            found = self._balanced(guess, share)
            if found and found.factor > _HELD * path[-1].factor:
                if path[-1].factor < 1 < found.factor:
                    path.append(self._at_the_load(path[-1], found))
                path.append(found)
                if share == 1:
                    return path
            elif (ratio := ratio**0.4) < _LEAST_STEP or share < _LEAST_SHARE:
                raise SolveError(
                    f"The screws find no equilibrium beyond {path[-1].factor:.3g} times the load."
                )
            if len(path) == 1:
                guess, share, ratio = _between(path[0], guess, 0.1), share / 10, 2.0
                continue
            before, last = path[-2:]
            reached = [self.spent(state.slips).max() for state in (before, last)]
            share = min(1.0, ratio * reached[1])
            guess = _between(before, last, (share - reached[0]) / (reached[1] - reached[0]))

    def _at_the_load(self, low: State, high: State) -> State:
        for _ in range(_ITERATIONS):
            guess = _between(low, high, (1 - low.factor) / (high.factor - low.factor))
            if found := self._balanced(guess, None):
                return found
            guess = _between(low, high, 0.5)
            if not (found := self._balanced(guess, self.spent(guess.slips).max())):
                break
            low, high = (found, high) if found.factor < 1 else (low, found)
        raise SolveError("The screws find no equilibrium under the load.")

    def _shed(self, slips: Floats) -> tuple[Floats, Floats]:
        """The shed forces, and their (screws, 2, 2) derivatives."""
        sizes = np.linalg.norm(slips, axis=1).clip(min=1e-12)
        (forces, slopes), ways = self.curves.at(sizes), slips / sizes[:, None]
        lost, along = self.curves.stiffness - forces / sizes, ways[:, :, None] * ways[:, None]
        softer = (forces / sizes - slopes)[:, None, None]
        return lost[:, None] * slips, lost[:, None, None] * np.eye(2) + softer * along

    def _balanced(self, guess: State, share: float | None) -> State | None:
        """By Newton's method: where the worst screw is spent by `share`, or else at factor 1."""
        slips, factor = guess.slips, guess.factor
        allowed = _TOLERANCE * factor * np.abs(self.linear).max()
        for _ in range(_ITERATIONS):
            shed, rates = self._shed(slips)
            misfit = slips - factor * self.linear - self.flexibility(shed)
            worst = int(self.spent(slips).argmax())
            size = float(np.linalg.norm(slips[worst]))
            if size > 2 * self.limits[worst]:
                return None
            if share is None:
                lead, off = np.append(0 * slips, size), (factor - 1) * size
            else:
                lead, off = np.zeros(slips.size + 1), size - share * self.limits[worst]
                lead[2 * worst : 2 * worst + 2] = slips[worst] / size
            residual = np.append(misfit, off)
            if np.abs(residual).max() < allowed:
                return State(factor if share else 1.0, slips, shed)
            step = self._newton_step(rates, lead, residual)
            step *= min(1.0, size / np.abs(step[:-1]).max().clip(min=1e-300))
            slips, factor = slips - step[:-1].reshape(-1, 2), factor - step[-1]
        return None

    def _newton_step(self, rates: Floats, lead: Floats, residual: Floats) -> Floats:
        scale = 1 / np.linalg.norm(self.linear)

        def slope(change: Floats) -> Floats:
            moved, factor = change[:-1].reshape(-1, 2), scale * change[-1]
            driven = self.flexibility(np.einsum("nij,nj->ni", rates, moved))
            led = lead[:-1] @ change[:-1] + lead[-1] * factor
            return np.append(moved - factor * self.linear - driven, led)

        operator = LinearOperator((len(residual),) * 2, slope, dtype=float)
        step = gmres(operator, residual, rtol=1e-3, restart=150, maxiter=1)[0]
        return np.append(step[:-1], scale * step[-1])


def _between(first: State, second: State, share: float) -> State:
    factor = first.factor + share * (second.factor - first.factor)
    return State(factor, first.slips + share * (second.slips - first.slips), second.shed)
