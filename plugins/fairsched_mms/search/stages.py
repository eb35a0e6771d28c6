"""The two stages that every solver goes through: first each agent's share, then the allocation against the shares."""

import threading
import time
from collections.abc import Callable, Sequence

import numpy as np
from attrs import evolve

from fairsched_mms import tuning
from fairsched_mms.certificates import if_unbeatable
from fairsched_mms.scaled import ScaledInstance, scale
from fairsched_mms.search import goals
from fairsched_mms.search.share_goals import share_goal
from fairsched_mms.state import GoalState
from fairsched_registry import Answer, Best, Context
from fairsched_registry.numbers import Number, Rational, ratio, to_rational
from fairsched_registry.problems.mms import MmsInstance, Solution

Search = Callable[[GoalState], None]  # works on one goal until it is closed, or its turn is over


def in_stages(
    instance: MmsInstance, context: Context[Solution], search: Search, *, persist: bool = True
) -> Answer[Solution]:
    """With `persist`, what is still open is taken up again for as long as the time limit is what stops it."""
    stages = _Stages(scale(instance), context)
    while stages.one_round(search) and persist and context.time_left() > 2 * stages.reserve:
        pass
    return stages.answer()


class _Stages:
    def __init__(self, data: ScaledInstance, context: Context[Solution]) -> None:
        self.data, self.context = data, context
        self.objective = data.instance.objective
        self.needs_shares = self.objective in ("targets", "penalty")  # without the true ones, these have no answer
        fixed, per_job, per_value = tuning.RESERVE
        self.reserve = fixed + data.n * (per_job + per_value * data.m)
        self.main: GoalState | None = None
        self.shares: dict[str, GoalState] = {}
        self._lock = threading.Lock()  # held while news is taken or sent
        by_values: dict[object, GoalState] = {}
        for agent, name in enumerate(data.instance.agents if data.targets is None else ()):
            values = data.weights[agent], data.instance.valuations[agent]
            if values not in by_values:
                by_values[values] = GoalState(share_goal(data, agent), context, self._report)
            self.shares[name] = by_values[values]
        self._distinct = list(by_values.values())
        self._best = context.best
        with self._lock:
            self._adopt()
        self._sent = {state: _progress(state) for state in self._distinct}  # what earlier solvers found is no news
        self._reported = time.monotonic()

    def one_round(self, search: Search) -> bool:
        """Give each open goal a turn. Returns whether one ran out of time, or another solver has moved a share."""
        only_shares = self.objective == "shares"
        waiting = [state for state in self._distinct if not state.closed]
        urgent = self.needs_shares or (self.main and self.main.closed)
        end = self._after(1 if only_shares else tuning.URGENT_SHARES_TIME if urgent else tuning.SHARES_TIME)
        timed_out = False
        for done, state in enumerate(waiting):
            now = time.monotonic()
            if now < end or not done:
                timed_out |= self._turn(search, state, now + (end - now) / (len(waiting) - done))
            if state.infeasible:
                return False
        for state in self._distinct:  # any allocation shows something about every share
            if state.incumbent is None:
                state.offer(self._any_allocation())
        if only_shares or any(state.incumbent is None for state in self._distinct):
            return timed_out
        main = self._main_state()
        timed_out |= self._turn(search, main, self._after(tuning.OBJECTIVE_TIME if timed_out else 1))
        return timed_out or main.goal.entitlements != self._entitlements()

    def _turn(self, search: Search, state: GoalState, deadline: float) -> bool:
        state.deadline = deadline
        if state.start is None:
            state.offer(self._any_allocation())
        if not state.closed:
            search(state)
            state.turns += 1
            self._report()
        return not state.closed and state.time_left() <= tuning.TIMEOUT_TOLERANCE

    def _after(self, part: float) -> float:
        return time.monotonic() + part * max(0.0, self.context.time_left() - self.reserve)

    def _any_allocation(self) -> np.ndarray | None:
        return next((state.incumbent for state in self._distinct if state.incumbent is not None), None)

    def _main_state(self) -> GoalState:
        entitlements = self._entitlements()
        if self.main and self.main.goal.entitlements == entitlements:
            return self.main
        main = GoalState(goals.OBJECTIVES[self.objective](self.data, entitlements), self.context, self._report)
        self._resume_main(main)
        if self.main:
            main.offer(self.main.incumbent)
        self.main = main
        return main

    def _entitlements(self) -> Sequence[Rational]:
        """The targets, the shares reached or, where a solution must meet the true shares, their upper bounds."""
        if self.data.targets is not None:
            return self.data.targets
        shares = [state.to_value(state.bound if self.needs_shares else state.value) for state in self.shares.values()]
        return [ratio(to_rational(share), self.data.tick) for share in shares]

    def _adopt(self) -> None:
        """Take up what other solvers have found."""
        for name, state in self.shares.items():
            best = self._best.shares.get(name, Best())
            is_known = (
                state.incumbent is not None and best.value is not None and best.value <= state.to_value(state.value)
            )
            self._resume(state, evolve(best, solution=None) if is_known else best)
        if self.main:
            self._resume_main(self.main)

    def _resume_main(self, main: GoalState) -> None:
        best = self._best
        self._resume(main, best if self._bound_holds(main, best.bound) else evolve(best, bound=None))

    def _resume(self, state: GoalState, best: Best[Solution]) -> None:
        if best.solution is not None:
            state.offer(self.data.owners(best.solution))
        if best.bound is not None:
            state.tighten(state.goal.from_bound(best.bound))

    def _is_final(self, main: GoalState) -> bool:
        """Whether it is measured against the true shares. They may have risen since it began."""
        return not self.shares or (self._shares_closed() and main.goal.entitlements == self._entitlements())

    def _shares_closed(self) -> bool:
        return all(state.closed for state in self._distinct)

    def _bound_holds(self, main: GoalState, bound: Number | None) -> bool:
        """Whether a bound against its entitlements also holds against the true shares."""
        if self._is_final(main):
            return True
        # A negative ratio is the one value that a higher share improves.
        return not self.needs_shares and (bound is None or self.objective != "multiplicative" or bound >= 0)

    def _report(self) -> None:
        if not self._lock.acquire(blocking=False):  # adopting an incumbent leads back here
            return
        try:
            if best := self.context.best.newer():
                self._best = best
                self._adopt()
            interval = max(tuning.REPORT_INTERVAL, tuning.REPORT_RESERVES * self.reserve)
            if time.monotonic() > self._reported + interval and self._changed():
                self.context.report(self.answer())
                self._reported = time.monotonic()
        finally:
            self._lock.release()

    def _changed(self) -> list[GoalState]:
        return [state for state in (*self._distinct, self.main) if state and self._sent.get(state) != _progress(state)]

    def answer(self) -> Answer[Solution]:
        """All that is known but, of the shares, only what has not been sent yet."""
        for state in self._distinct:
            if state.infeasible:
                return Answer(None, "infeasible", None, state.certificate if state.certified_bound is None else None)
        changed = {state: _progress(state) for state in self._changed()}
        self._sent |= changed
        news = {state: _unclaimed(state) for state in changed if state is not self.main}
        shares = {name: news[state] for name, state in self.shares.items() if state in news} or None
        main = self.main
        if main is None:
            done = self.objective == "shares" and self._shares_closed()
            return Answer(status="optimal" if done else "unknown", shares=shares)
        closed = main.closed  # read first, as another thread may close it with a solution that is not in this answer
        answer = evolve(_unclaimed(main), shares=shares)
        if not self._bound_holds(main, answer.bound):
            return evolve(answer, bound=None, certificate=None)
        if main.infeasible:
            return evolve(answer, status="infeasible")
        if self.objective == "targets":
            return evolve(answer, bound=None)
        answer = evolve(answer, certificate=answer.certificate or if_unbeatable(self.objective, answer.bound))
        return evolve(answer, status="optimal") if closed and self._is_final(main) else answer


def _unclaimed(state: GoalState) -> Answer[Solution]:
    """One goal's answer, with a status that claims nothing of the whole problem."""
    answer = state.answer()
    return evolve(answer, status="unknown" if answer.solution is None else "feasible")


def _progress(state: GoalState) -> object:
    return state.incumbent is None, state.infeasible, state.value, state.bound, state.certified_bound
