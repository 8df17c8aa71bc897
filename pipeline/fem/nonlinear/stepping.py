"""Choosing load steps, committing converged states, and saying why a path ends."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pipeline.arrays import Floats
from pipeline.fem.matrices.symmetric import SingularMatrixError
from pipeline.fem.nonlinear.newton import Attempt, Newton
from pipeline.fem.nonlinear.part import InadmissibleError
from pipeline.fem.nonlinear.system import Level, Trial

# A stage is cut into at least this many of the smallest steps, and a step into at least 64.
_TICKS_IN_STAGE, _TICKS_IN_STEP = 4096, 64
_EASY_ITERATIONS = 6
# At a limit, the compliance along the load has grown at least so many times.
_LIMIT_COMPLIANCE = 100.0
# A step softer by this share than the tangents at both its ends may have snapped through.
_JUMP = 0.2


class DeadEndError(Exception):
    def __init__(self, reason: str, *, is_limit: bool) -> None:
        super().__init__(reason)
        self.is_limit = is_limit


class Stepper:
    """`trial` and `states` are the last converged ones. Nothing else commits a state."""

    def __init__(self, newton: Newton, stop_if_unstable: bool) -> None:
        self._newton, self._system = newton, newton.system
        self._stop_if_unstable = stop_if_unstable
        system = newton.system
        nothing = np.zeros(system.structure.dofs.count)
        self.states = tuple(part.initial_state() for part in system.parts)
        unknowns = np.zeros(len(system.reduction.free))
        self.trial = system.evaluate(unknowns, Level(0.0, nothing, nothing), self.states)
        system.factorise_at_rest(self.trial)
        self._at_rest = True
        # Once loads are taken off again, the residual is judged by a share of their peak.
        self.floor = 0.0

    def follow(self, end: Level, steps: int) -> Iterator[tuple[float, bool, Attempt]]:
        """Yields the share of the stage done, whether that step was asked for, and its attempt."""
        start = self.trial.level
        full = max(_TICKS_IN_STEP, 2 ** int(np.ceil(np.log2(_TICKS_IN_STAGE / steps))))
        total, done, size, easy = full * steps, 0, full, 0
        rate, load, compliance = self._tangent_rate(start.towards(end, 1 / total))
        watching = self._stop_if_unstable and self._newton.watching and load.any()
        before = float(load @ rate)
        while done < total:
            size = min(size, full - done % full)
            guess = self.trial.unknowns + size * rate
            level = start.towards(end, (done + size) / total)
            probe = load if size == 1 and load.any() else None
            attempt = self._newton.solve(guess, level, self.states, self.floor, probe)
            sound, after = attempt.trial is not None, before
            if attempt.trial is not None and watching:
                behind = start.towards(end, (done + size - 1) / total)
                after = -float(load @ self._motion(attempt.trial, behind))
                secant = float(load @ (attempt.trial.unknowns - self.trial.unknowns)) / size
                margin = _JUMP * max(abs(before), abs(after), compliance)
                jumped = secant > max(before, after) + margin
                # A yield plateau jumps too, but in the smallest step it meets no instability.
                sound = attempt.stable and not (jumped and (size > 1 or attempt.met_instability))
            if attempt.trial is None or not sound:
                if size == 1:
                    raise self._dead_end(attempt, probe is not None, compliance)
                size, easy = max(size // 4, 1) if easy < 0 else size // 2, -1
                continue
            rate = (attempt.trial.unknowns - self.trial.unknowns) / size
            self.trial, self._at_rest, before = attempt.trial, False, after
            self.states = tuple(response.state for response in self.trial.responses)
            self.floor = max(self.floor, 1e-2 * self._newton.force_scale(self.trial))
            done += size
            yield done / total, done % full == 0, attempt
            easy = max(easy, 0) + 1
            if easy >= (2 if attempt.iterations <= _EASY_ITERATIONS else 4) or done % full == 0:
                size = min(2 * size, full)

    def _tangent_rate(self, next_level: Level) -> tuple[Floats, Floats, float]:
        """For a small change of level: that of the unknowns, that of the load, and their product.

        The committed state answers elastically, so this serves for unloading too.
        """
        system = self._system
        try:
            here = system.evaluate(self.trial.unknowns, self.trial.level, self.states)
            if not self._at_rest:
                system.factorise(here)
            there = self._reloaded(here, next_level)
        except (InadmissibleError, SingularMatrixError) as error:
            reason = f"the stage cannot start: {str(error).rstrip('.').lower()}"
            raise DeadEndError(reason, is_limit=False) from None
        load = system.reduce(there.applied - here.applied)
        return self._motion(here, next_level), load, abs(float(load @ system.solve(load)))

    def _reloaded(self, trial: Trial, level: Level) -> Trial:
        """The same displacements under the loads of another level."""
        loaded = replace(level, imposed=trial.level.imposed)
        return self._system.evaluate(trial.unknowns, loaded, self.states)

    def _motion(self, trial: Trial, level: Level) -> Floats:
        """The change of the unknowns from `trial` to a level close by, by the last tangent."""
        system = self._system
        imposing = system.reduce(system.tangent @ (level.imposed - trial.level.imposed))
        return -system.solve(self._reloaded(trial, level).residual - trial.residual + imposing)

    def _dead_end(self, attempt: Attempt, loading: bool, compliance: float) -> DeadEndError:
        if attempt.trial is not None or (loading and attempt.met_instability):
            return DeadEndError("the structure buckles, snaps through or necks", is_limit=True)
        if loading and attempt.compliance > _LIMIT_COMPLIANCE * compliance:
            return DeadEndError(
                "the structure has no stiffness left against the load", is_limit=True
            )
        return DeadEndError(f"even in the smallest step, {attempt.fault}", is_limit=False)
