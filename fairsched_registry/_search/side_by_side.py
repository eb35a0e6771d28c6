"""The route: an exact solver and a heuristic run side by side, and one that has stalled is paused for another."""

import threading
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

from fairsched_registry._declare.solver import Best
from fairsched_registry._search import runner
from fairsched_registry._search.contender import Contender, is_hopeless
from fairsched_registry._search.router import Candidate
from fairsched_registry._search.turns import KILL_GRACE, Turns, part_of_time
from fairsched_registry._workers import WorkerFailed, is_compiling, wait_for
from fairsched_registry._workers.limits import idle_seconds

_POLL_SECONDS = 0.02
_PROBE_SECONDS = 0.2  # over which the use of the cores is measured
_IDLE_CORES = 0.7  # that are worth filling
_HOPELESS_PART = 0.25
_QUICK = 3e7  # steps that may run in this process while workers run
_FIRST_ANSWER_SECONDS = 0.03
_NEWS_SECONDS = 0.05
_ROUND_TRIP = 4  # checks of an answer that it takes to send a worker the instance and to hear from it
_MOST_WORKERS = 3
_MOST_MEMORY = 800 << 20  # of the workers together, beyond which no other joins them
_LAST_WORD_SECONDS = 0.05  # for a solver whose report ended the search, as its certificate may follow


class _Probe(NamedTuple):
    moment: float
    used: float  # seconds of the cores, by the workers
    idle: float  # and by nobody
    working: list[Contender]


class SideBySide(Turns):
    def run(self, until: float) -> None:
        goal = self.goal
        while not goal.finished(trusted_only=True) and (left := until - time.monotonic()) > 0:
            if goal.finished():
                if not self.check_claim(left):
                    return
            elif self.waiting and not self.setting.is_close_enough():
                _Round(self, until).run()
            else:
                return


class _Round:
    """Lasts until the search is finished, by anyone's word, or nobody is left to run."""

    def __init__(self, turns: Turns, until: float) -> None:
        self._turns, self._goal, self._waiting = turns, turns.goal, turns.waiting
        self._began, self._until = time.monotonic(), until
        self._threads = turns.setting.context.threads
        self._live: list[Contender] = []
        self._wake = threading.Event()
        self._best = self._goal.best()
        self._told_at = 0.0
        self._probe = _Probe(0, 0, 0, [])

    def run(self) -> None:
        ending = "interrupted"
        try:
            while not self._is_done() and (self._live or self._waiting) and time.monotonic() < self._until:
                self._assign_cores()
                self._keep_core_for_compiler()
                self._listen()
            for contender in self._live:
                contender.turn.resume()
            while self._awaits_answer() and not self._is_done() and time.monotonic() < self._until + KILL_GRACE:
                self._listen()
            ending = "stopped" if self._is_done() else "timeout"
            for contender in self._live:
                if contender.turn.outcome in ("optimal", "infeasible") and contender.turn.candidate.built_in:
                    contender.turn.poll(time.monotonic() + _LAST_WORD_SECONDS * bool(self._goal.best().needs_proof))
        finally:
            for contender in self._live:
                if not contender.turn.is_over and ending == "stopped":  # a refuted claim may open the search again
                    self._waiting.append(contender.turn.candidate)
                contender.turn.stop("timeout" if ending == "stopped" and contender.has_overrun() else ending)

    def _is_done(self) -> bool:
        return self._goal.finished() or self._turns.setting.is_close_enough()

    def _awaits_answer(self) -> bool:
        return any(not contender.turn.is_compiling for contender in self._live)

    def _listen(self) -> None:
        if self._live:
            self._wake.wait(_POLL_SECONDS)
        self._wake.clear()
        for contender in self._live:
            if contender.turn.candidate.solver in self._goal.faults:
                contender.turn.stop()
            elif not self._is_done() and contender.turn.poll(0):
                self._wake.set()  # more may be waiting
                if self._note_best():
                    contender.note_progress()
        self._live = [contender for contender in self._live if not contender.turn.is_over]
        self._tell_news()

    def _note_best(self) -> bool:
        """Whether a value or a bound has improved."""
        best = self._goal.best()
        if has_improved := _numbers(best) != _numbers(self._best):
            self._best = best
        return has_improved

    def _tell_news(self) -> None:
        now = time.monotonic()
        for contender in self._live if now > self._told_at and not self._is_done() else ():
            turn = contender.turn
            if contender.told is not self._best and turn.task and turn.is_running and not turn.candidate.reduction:
                contender.told = self._best
                turn.task.tell(self._best)
                self._told_at = now + _NEWS_SECONDS + 20 * (time.monotonic() - now)

    def _assign_cores(self) -> None:
        if any(not contender.turn.context.time_left() for contender in self._live):
            for contender in self._live:  # for their last answers
                contender.turn.resume()
            return
        if not self._live and self._waiting:
            return self._start(min(self._waiting, key=lambda each: is_compiling(each.solver)))
        self._give_first_answer()
        working = [each for each in self._live if each.turn.is_running and not each.is_compiling()]
        fresh = [each for each in working if not each.has_stalled()]
        if not fresh:
            if not self._start_one_of(filter(self._is_due, self._waiting)):
                self._resume_one(self._is_due)
        elif len(fresh) == 1 and self._threads > 1 and fresh[0].had_head_start():
            partners = (each for each in self._waiting if (each.kind == "exact") != fresh[0].is_exact)
            has_joined = self._start_one_of(each for each in partners if not is_hopeless(each))
            is_idle = not has_joined and working == fresh and self._has_idle_core(working)
            if is_idle and not self._start_one_of(self._waiting):
                self._resume_one(lambda _: True)
        self._pause_stalled()

    def _keep_core_for_compiler(self) -> None:
        """Those that start meanwhile would otherwise slow it, CP-SAT with its many threads to a fraction."""
        compilers = [each for each in self._live if each.turn.is_compiling and each.turn.is_running]
        first = min(compilers, key=lambda each: (each.is_hopeless, not each.is_exact), default=None)
        for contender in self._live:
            if contender.turn.task:
                is_spared = first is not None and not first.is_hopeless and contender is not first
                contender.turn.task.worker.spare_core(is_spared)

    def _pause_stalled(self) -> None:
        running = [each for each in self._live if each.turn.is_running and not each.is_compiling()]
        fresh = [each for each in running if not each.has_stalled()]
        # A hopeless search takes a core from nobody, unless there is only one.
        if any(not each.is_hopeless or self._threads == 1 for each in fresh):
            leaving = [each for each in running if each not in fresh]
        else:
            leaving = [each for each in running if each not in fresh and each.is_hopeless and len(running) > 1]
        for contender in leaving[: len(running) - 1]:
            contender.turn.pause()

    def _is_due(self, candidate: Candidate) -> bool:
        """Hopeless searches get only a small part of the time, while anyone else is left."""
        if not is_hopeless(candidate) or all(each.is_hopeless for each in self._live):
            return True
        spent = sum(turn.seconds() for turn in self._turns.taken if is_hopeless(turn.candidate))
        return spent <= _HOPELESS_PART * (time.monotonic() - self._began)

    def _give_first_answer(self) -> None:
        """A worker may have to start, or to compile, so a quick heuristic answers meanwhile."""
        first = self._live[0]
        is_due = (
            first.turn.seconds() > _FIRST_ANSWER_SECONDS if first.turn.candidate.built_in else first.had_head_start()
        )
        if is_due and self._best.solution is None and len(self._turns.taken) == 1:
            for candidate in [each for each in self._waiting if each.kind != "exact" and self._is_quick(each)][:1]:
                self._start(candidate)

    def _is_quick(self, candidate: Candidate) -> bool:
        return candidate.is_inline and max(candidate.cost, candidate.declared_cost) <= _QUICK

    def _start_one_of(self, candidates: Iterable[Candidate]) -> bool:
        candidate = next((each for each in candidates if not is_compiling(each.solver)), None)
        if candidate is None or self._is_done() or not (self._is_quick(candidate) or self._make_room()):
            return False
        self._start(candidate)
        return not self._is_quick(candidate)

    def _make_room(self) -> bool:
        """Where another worker would not fit, a stalled heuristic ends. An exact search is never thrown away."""
        sizes = [contender.turn.task.worker.memory() for contender in self._live if contender.turn.task]
        if len(sizes) < _MOST_WORKERS and sum(sizes) + max(sizes, default=0) <= _MOST_MEMORY:
            return True
        spare = [each for each in self._live if each.has_stalled() and (each.is_hopeless or not each.is_exact)]
        if not spare:
            return False
        leaving = min(spare, key=lambda each: (not each.is_hopeless, each.turn.is_running))
        if not leaving.is_hopeless and all(map(is_hopeless, self._waiting)):
            return False
        leaving.turn.stop()
        self._live.remove(leaving)
        return True

    def _start(self, candidate: Candidate) -> None:
        turns, left = self._turns, self._until - time.monotonic()
        self._waiting.remove(candidate)
        if self._is_quick(candidate) if self._live else runner.stays_here(candidate, turns.setting.instance, left):
            seconds = left * part_of_time(candidate, self._waiting)
            turn = turns.take_turn(candidate, seconds)
            if not turn.context.time_left() and turn.outcome in ("feasible", "unknown") and seconds > 0.1:
                self._waiting.append(candidate)  # it was cut short, and starts again from the best solution
            self._note_best()
            return
        if self._is_too_late_for_worker(left):
            return
        turn = turns.new_turn(candidate, left, shares_cores=bool(self._live or self._waiting))
        try:
            wait_for(candidate.solver, self._until if is_compiling(candidate.solver) else time.monotonic() + 0.1)
        except WorkerFailed as failure:
            turn.detail = str(failure)
            return turn.stop("timeout")
        turn.start(self._wake)
        self._live.append(contender := Contender(turn, self._until - self._began))
        contender.told = self._best

    def _is_too_late_for_worker(self, left: float) -> bool:
        """Sending it a huge instance would itself overrun the limit."""
        round_trip = _ROUND_TRIP * max((turn.check_seconds for turn in self._turns.taken), default=0)
        return self._best.solution is not None and left < min(round_trip, (self._until - self._began) / 2)

    def _resume_one(self, is_due: Callable[[Candidate], bool]) -> None:
        """The one that has run least since its last progress."""
        paused = [each for each in self._live if not each.turn.is_running and is_due(each.turn.candidate)]
        if paused:
            min(paused, key=lambda each: (each.is_hopeless, each.seconds_since_progress())).begin_stint()

    def _has_idle_core(self, working: list[Contender]) -> bool:
        """A solver need not use all the threads that it is given."""
        now, earlier = time.monotonic(), self._probe
        if earlier.working == working and now < earlier.moment + _PROBE_SECONDS:
            return False
        used = sum(contender.turn.task.worker.cpu_seconds() for contender in working if contender.turn.task)
        self._probe = probe = _Probe(now, used, idle_seconds(), working)
        if earlier.working != working or (seconds := now - earlier.moment) > 2 * _PROBE_SECONDS:
            return False
        return min(self._threads * seconds - (used - earlier.used), probe.idle - earlier.idle) > _IDLE_CORES * seconds


def _numbers(best: Best) -> object:
    return best.value, best.bound, best.solution is None, [_numbers(share) for share in best.shares.values()]
