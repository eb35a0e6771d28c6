"""Solvers that take turns one after another: a named one, provers, tie-breakers, and the check of a plugin's claim."""

import time
from collections.abc import Sequence

from attrs import evolve

from fairsched_registry._result import Attempt
from fairsched_registry._search import runner
from fairsched_registry._search.router import CHEAP, PROMISING, Candidate
from fairsched_registry._search.turn import Goal, Setting, Turn, context_for
from fairsched_registry._settings import threads_of
from fairsched_registry._workers import WorkerFailed, is_compiling, wait_for

KILL_GRACE = 0.2
"""Seconds past its time before a solver is given up."""
_SECOND_OPINION = 1.0  # seconds for a built-in solver to check a plugin's claim


class Turns:
    def __init__(self, goal: Goal, route: list[Candidate], setting: Setting) -> None:
        self.goal, self.waiting, self.setting = goal, list(route), setting
        self.taken: list[Turn] = []

    def attempts(self) -> list[Attempt]:
        """A claim may be refuted long after its solver's turn."""
        marked = [turn.attempt() for turn in self.taken]
        for solver, fault in self.goal.faults.items():
            for turn in [index for index, attempt in enumerate(marked) if attempt.solver == solver][-1:]:
                marked[turn] = evolve(marked[turn], outcome=fault.outcome, detail=fault.detail)
        return marked

    def run(self, until: float) -> None:
        while self.waiting and not self.goal.finished(trusted_only=True) and (left := until - time.monotonic()) > 0:
            if self.goal.finished():
                if not self.check_claim(left):
                    return
            elif self.setting.is_close_enough():
                return
            else:
                # One that is still compiling for an earlier solve lets the others go first.
                candidate = min(self.waiting, key=lambda each: is_compiling(each.solver))
                self.waiting.remove(candidate)
                self.take_turn(candidate, left * part_of_time(candidate, self.waiting))

    def check_claim(self, seconds: float) -> bool:
        """A plugin's word never keeps a cheap built-in solver from checking it. Returns whether there was one."""
        checkers = [each for each in self.waiting if each.built_in and each.cost <= CHEAP]
        if checkers:
            self.waiting.remove(checkers[0])
            self.take_turn(checkers[0], min(seconds * part_of_time(checkers[0], checkers[1:]), _SECOND_OPINION))
        return bool(checkers)

    def new_turn(self, candidate: Candidate, seconds: float, shares_cores: bool = False) -> Turn:
        context = context_for(self.goal, self.setting, candidate, seconds, self.taken)
        if shares_cores and 1 < context.threads < threads_of(None):  # where there are no more, the system shares them
            context = evolve(context, threads=context.threads // 2)
        self.taken.append(turn := Turn(self.goal, self.setting, candidate, context))
        return turn

    def take_turn(self, candidate: Candidate, seconds: float) -> Turn:
        turn, give_up = self.new_turn(candidate, seconds), time.monotonic() + seconds + KILL_GRACE
        # If the quickest way to a first solution is slow, nothing after it will do better.
        if candidate.is_inline and candidate.kind != "exact" and turn.context.best.solution is None:
            give_up = max(give_up, self.setting.break_off_at)
        if runner.stays_here(candidate, self.setting.instance, give_up - time.monotonic()):
            turn.run_here()
            return turn
        try:
            wait_for(candidate.solver, give_up)
        except WorkerFailed as failure:
            turn.detail = str(failure)
        else:
            turn.start()
        _wait_for_answers(turn, give_up - KILL_GRACE)
        if not turn.is_compiling:
            _wait_for_answers(turn, give_up)
        turn.stop("timeout")
        return turn


def _wait_for_answers(turn: Turn, deadline: float) -> None:
    """A flood of them must not hold the clock."""
    while not turn.is_over and time.monotonic() < deadline + 0.3 and turn.poll(deadline):
        pass


def part_of_time(candidate: Candidate, waiting: Sequence[Candidate]) -> float:
    """No solver uses up the time while others wait, and the likelier they are to finish, the more they are left."""
    if not waiting:
        return 1.0
    if not candidate.built_in:
        return 1 / 3 if any(other.cost <= PROMISING for other in waiting) else 3 / 4
    if candidate.when == "before-heuristics":
        return 1 / 2
    if any(other.kind == "exact" and other.cost <= PROMISING for other in waiting):
        return 3 / 4 if candidate.kind == "exact" else 1 / 3
    return 9 / 10
