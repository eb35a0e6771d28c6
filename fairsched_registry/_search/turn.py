"""One solver's turn: running it, checking what it answers, and recording how it ended."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import Protocol

from attrs import evolve, frozen

from fairsched_registry._declare.solver import Answer, Best, Context
from fairsched_registry._declare.types import Instance, Status
from fairsched_registry._errors import Rejected
from fairsched_registry._overtime import Overtime, stopped_at
from fairsched_registry._proof.findings import Fault
from fairsched_registry._result import Attempt
from fairsched_registry._search import runner
from fairsched_registry._search.router import Candidate
from fairsched_registry._workers import Task, WorkerFailed


class Goal(Protocol):
    """What the solvers of one role work towards."""

    @property
    def faults(self) -> Mapping[str, Fault]: ...

    def finished(self, trusted_only: bool = False) -> bool: ...

    def status(self) -> Status: ...

    def best(self) -> Best: ...

    def absorb(self, answer: Answer, solver: str, trusted: bool) -> None: ...

    def blame(self, solver: str, fault: Fault) -> None: ...


@frozen(kw_only=True)
class Setting:
    instance: Instance
    context: Context
    """What every solver's context starts from."""
    started: float
    break_off_at: float
    """When even work in this process is stopped."""
    on_news: Callable[[str], None]
    is_close_enough: Callable[[], bool] = lambda: False


class _CloseEnough(BaseException):
    """Ends a turn from inside the solver's report."""


class Turn:
    def __init__(self, goal: Goal, setting: Setting, candidate: Candidate, context: Context) -> None:
        self.candidate, self.context = candidate, context
        self.task: Task | None = None
        self.outcome, self.detail = "unknown", ""
        self.is_over = False
        self.check_seconds = 0.0
        """The longest that one of its answers took to check."""
        self._goal, self._setting = goal, setting
        self._spans: list[tuple[float, float]] = []
        self._running_since: float | None = time.monotonic()

    @property
    def is_running(self) -> bool:
        return self._running_since is not None

    @property
    def is_compiling(self) -> bool:
        """Or loading a kernel from the cache."""
        return self.task is not None and self.task.worker.compiling

    def seconds(self) -> float:
        """How long it has run, pauses apart."""
        return sum(end - start for start, end in self._all_spans())

    def attempt(self) -> Attempt:
        spans = tuple((start - self._setting.started, end - self._setting.started) for start, end in self._all_spans())
        return Attempt(
            solver=self.candidate.solver, seconds=self.seconds(), outcome=self.outcome, detail=self.detail, ran=spans
        )

    def run_here(self) -> None:
        with self._guarded():
            self._setting.on_news(self.candidate.solver)
            runner.run_here(self.candidate, self._setting.instance, self.context, self._take)
            self._end()

    def start(self, wake: threading.Event | None = None) -> None:
        with self._guarded():
            self._setting.on_news(self.candidate.solver)
            self.task = runner.start(self.candidate, self._setting.instance, self.context, wake)

    def poll(self, deadline: float) -> bool:
        """Take its next answer, if one comes by the deadline. Returns whether one did."""
        with self._guarded(timed=False):
            if self.is_over or not self.task or not (message := self.task.receive(deadline)):
                return False
            with stopped_at(self._setting.break_off_at):
                if message[1] is not None:
                    self._take(runner.unpacked(self.candidate, self._setting.instance, message[1]))
            if message[0] == "returned":
                self._end()
        return True

    def pause(self) -> None:
        if self.task and self.is_running:
            self.task.worker.pause()
            self._spans, self._running_since = self._all_spans(), None

    def resume(self) -> None:
        if self.task and not self.is_running and not self.is_over:
            self.task.worker.resume()
            self._running_since = time.monotonic()

    def stop(self, outcome: str = "stopped") -> None:
        """It is no longer needed, or is out of time, or Ctrl-C was pressed. What it has reported stays."""
        if outcome == "timeout" and self.task and not self.is_over:
            self.detail = str(self.task.overdue())
        if not self.is_over:
            self._end(
                self.outcome if outcome == "stopped" and self.outcome != "unknown" else outcome,
                outcome == "interrupted",
            )

    def _all_spans(self) -> list[tuple[float, float]]:
        return self._spans + ([] if self._running_since is None else [(self._running_since, time.monotonic())])

    def _end(self, outcome: str | None = None, kill: bool = False) -> None:
        if outcome is None and self.outcome in ("feasible", "bound", "unknown") and self._goal.finished(True):
            outcome = self._goal.status()
        self.outcome, self.is_over = outcome or self.outcome, True
        self._spans, self._running_since = self._all_spans(), None
        if self.task:
            self.task.end(kill)

    def _take(self, answer: Answer) -> None:
        goal, name, received = self._goal, self.candidate.solver, time.monotonic()
        was_finished = goal.finished(trusted_only=True)
        goal.absorb(answer, name, self.candidate.built_in)
        self.check_seconds = max(self.check_seconds, time.monotonic() - received)
        if name in goal.faults:
            raise Rejected(goal.faults[name].detail)
        if not was_finished and goal.finished(trusted_only=True):
            self.outcome = goal.status()
        elif answer.solution is not None or answer.status != "feasible":
            self.outcome = answer.status
        elif self.outcome == "unknown":
            self.outcome = "bound"
        self._setting.on_news(name)
        if self._setting.is_close_enough() and not goal.finished():
            raise _CloseEnough

    @contextmanager
    def _guarded(self, timed: bool = True) -> Iterator[None]:
        try:
            with stopped_at(self._setting.break_off_at) if timed and not self.candidate.is_instant else nullcontext():
                yield
        except _CloseEnough:
            self._end()
        except Rejected as error:
            self._goal.blame(self.candidate.solver, Fault("invalid", str(error)))
            self._end("invalid", kill=True)
        except WorkerFailed as failure:
            self.detail = str(failure)
            self._end(failure.outcome, kill=True)
        except Overtime:
            self.detail = "it, or the check of its answer, ran out of time"
            self._end("timeout", kill=True)
        except BaseException:
            self._end("interrupted", kill=True)
            raise


def context_for(goal: Goal, setting: Setting, candidate: Candidate, seconds: float, earlier: list[Turn]) -> Context:
    """The solver stops early enough for its last answer to be sent and checked inside these seconds."""
    check_seconds = max((turn.check_seconds for turn in earlier), default=0)
    return evolve(
        setting.context,
        deadline=time.monotonic() + seconds - min(0.03 * seconds, 0.2) - min(check_seconds, seconds / 2),
        seed=setting.context.seed + sum(turn.candidate is candidate for turn in earlier),
        best=goal.best(),
        options={key: candidate.parameters[key] for key in candidate.declared.options},
    )
