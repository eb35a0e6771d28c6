"""A solver that competes for the cores: whether it is making progress, and how long it may go without."""

import time

from fairsched_registry._declare.solver import STEPS_PER_SECOND
from fairsched_registry._search.router import PROMISING, Candidate
from fairsched_registry._search.turn import Turn

_START_SECONDS = 1.2  # for a new worker to load its libraries and kernels
_COMPILE_SECONDS = 0.8  # longer than it takes to load a kernel from the cache
_HEURISTIC_PATIENCE = 0.5  # seconds; more than lies between two reports
_HEURISTIC_HEAD_START = 0.02  # seconds, unless it reports sooner
_CHEAP_HEAD_START = 0.3  # seconds, or more by the estimate
_PLUGIN_HEAD_START = 3  # seconds for one that is declared cheap, whose libraries may be slow to load
_ESTIMATE_FACTOR = 3  # by which a run may well exceed its estimate
_PROMISING_PATIENCE = 1 / 4  # of the time limit: an exact search shows no progress until it ends
_HOPELESS_PATIENCE = 1 / 30
_LONGEST_STINT = 0.4  # of the time limit, after which even one that makes progress lets others run


def is_hopeless(candidate: Candidate) -> bool:
    """Whether it is an exact solver that, by its estimate, will not finish."""
    return candidate.kind == "exact" and candidate.cost > PROMISING


class Contender:
    """Times are seconds of its own running."""

    def __init__(self, turn: Turn, limit: float) -> None:
        candidate = turn.candidate
        self.turn, self.is_exact = turn, candidate.kind == "exact"
        self.is_hopeless = is_hopeless(candidate)
        self.told: object = None
        """The news that it was last sent."""
        self._limit = limit
        self._ready = min(_START_SECONDS, limit / 4) if turn.task and turn.task.is_first_run else 0.0
        self._stint_began = self._progressed = self._ready
        self._improved = 0.0
        self._compiling_since: float | None = None
        self._head_start = _HEURISTIC_HEAD_START
        self._patience = min(_HEURISTIC_PATIENCE, limit / 6)
        if candidate.when == "before-heuristics":
            expected = _CHEAP_HEAD_START + _ESTIMATE_FACTOR * candidate.cost / STEPS_PER_SECOND
            self._head_start = min(expected, 1, limit / 6) if candidate.built_in else min(_PLUGIN_HEAD_START, limit / 6)
        if self.is_exact:
            self._patience = limit * (_HOPELESS_PATIENCE if self.is_hopeless else _PROMISING_PATIENCE)
        if self.is_exact and not candidate.built_in and candidate.when == "before-heuristics":
            self._patience = min(self._patience, _PLUGIN_HEAD_START)

    def seconds_since_progress(self) -> float:
        return self.turn.seconds() - self._improved

    def note_progress(self) -> None:
        self._improved = self.turn.seconds()
        self._progressed = max(self._progressed, self.turn.seconds())
        if not self.is_exact:
            self._head_start = self._ready = 0
            self._patience = max(self._patience, self._progressed / 2)

    def begin_stint(self) -> None:
        self.turn.resume()
        self._stint_began = self._progressed = self.turn.seconds()
        self._patience *= 1 if self.is_hopeless else 2

    def is_compiling(self) -> bool:
        """Meanwhile it holds up nobody, and its own time does not run."""
        if not self.turn.is_compiling:
            self._compiling_since = None
            return False
        self._compiling_since = self._compiling_since or time.monotonic()
        self._progressed = max(self._progressed, self.turn.seconds())
        if is_slow := time.monotonic() > self._compiling_since + _COMPILE_SECONDS:
            self._stint_began = self._progressed
        return is_slow

    def had_head_start(self) -> bool:
        return self.turn.seconds() >= self._ready + self._head_start

    def has_overrun(self) -> bool:
        """Whether it was declared cheap, had its head start, and has given nothing."""
        return (
            self.turn.candidate.when == "before-heuristics" and self.turn.outcome == "unknown" and self.had_head_start()
        )

    def has_stalled(self) -> bool:
        now = self.turn.seconds()
        return now > self._progressed + self._patience or now > self._stint_began + _LONGEST_STINT * self._limit
