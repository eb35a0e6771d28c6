"""`solve`: runs the route against one deadline."""

import time
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from typing import Any

from fairsched_registry._declare.solver import Answer, Context
from fairsched_registry._errors import InstanceError, Rejected, brief
from fairsched_registry._load import as_instance
from fairsched_registry._overtime import Overtime, stopped_after
from fairsched_registry._proof import wording
from fairsched_registry._proof.smt import Undecided
from fairsched_registry._registry import lookup, registry, verifier_of
from fairsched_registry._result import Attempt, Progress, Result
from fairsched_registry._search.certify import certify_claims
from fairsched_registry._search.ledger import Fault, Ledger
from fairsched_registry._search.outcome import result_of
from fairsched_registry._search.router import CHEAP, Candidate, candidates, read_options
from fairsched_registry._search.runner import run_solver
from fairsched_registry._search.slices import part_of_time
from fairsched_registry._settings import seconds_of, threads_of
from fairsched_registry._workers import WorkerFailed, is_warming_up

_GRACE = 0.2  # seconds past its slice before a solver is killed
_SECOND_OPINION = 1.0  # seconds for a built-in solver to check a plugin's claim
_SEARCH_PART = 0.75  # of the limit, when Z3 is to follow


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` is the best verified result so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def solve(
    instance: Any,
    time_limit: float = 60,
    solver: str | None = None,
    certify: bool = False,
    seed: int = 0,
    *,
    options: Mapping[str, Any] | None = None,
    threads: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best verified answer within `time_limit` seconds. Raises InstanceError for bad input.

    `solver` names the one solver to run, in place of the route. `certify` has Z3 prove what no certificate does,
    inside the same limit. `options` go to the solvers that declare them.
    """
    started = time.monotonic()
    instance = as_instance(instance)
    if isinstance(seed, bool) or not hasattr(seed, "__index__"):
        raise InstanceError(f"the seed must be a whole number, not {brief(seed)}")
    route = candidates(instance, read_options(instance, options))
    solver = getattr(solver, "name", solver)
    route = (
        [candidate for candidate in route if candidate.can_run] if solver is None else [_named(route, solver, instance)]
    )
    run = _Run(instance, route, solver, int(seed), threads_of(threads), on_progress, started, seconds_of(time_limit))
    try:
        run.search(run.started + run.limit * (_SEARCH_PART if certify else 1))
        while certify and not run.certify() and solver is None:
            run.search(time.monotonic() + run.time_left() * _SEARCH_PART)
    except KeyboardInterrupt:
        run.notes.append("The search was interrupted.")
        raise Interrupted(run.result()) from None
    return run.result()


def _named(route: list[Candidate], name: str, instance: Any) -> Candidate:
    declared = lookup(registry().solvers, name, "solver")
    candidate = next((candidate for candidate in route if candidate.declared is declared), None)
    if candidate is None:
        raise InstanceError(f"the solver {name} is for {declared.problem}, not {instance.problem}")
    if not candidate.can_run:
        raise InstanceError(f"the solver {name} cannot run on this instance: {candidate.reason}")
    return candidate


class _Run:
    def __init__(
        self,
        instance: Any,
        route: list[Candidate],
        named: str | None,
        seed: int,
        threads: int,
        on_progress: Callable[[Progress], None] | None,
        started: float,
        limit: float,
    ) -> None:
        self.started, self.limit = started, limit
        self.notes = [] if route else ["No solver can run on this instance: `explain` says why."]
        self._instance, self._named, self._seed, self._threads = instance, named, seed, threads
        self._on_progress = on_progress
        self._ledger = Ledger(verifier_of(instance), instance)
        self._waiting = route
        self._cut_short: list[Candidate] = []
        self._attempts: list[Attempt] = []
        self._check_seconds = 0.0

    def time_left(self) -> float:
        return max(0.0, self.started + self.limit - time.monotonic())

    def result(self) -> Result:
        self._ledger.settle()
        return result_of(self._ledger, self._attempts, self._named, self.notes, time.monotonic() - self.started)

    def search(self, until: float) -> None:
        ledger = self._ledger
        while not ledger.finished(trusted_only=True) and (left := until - time.monotonic()) > 0:
            if ledger.finished():
                # A plugin's word has ended the search, but it never keeps a cheap built-in solver from checking it.
                checkers = [each for each in self._waiting if each.built_in and each.cost <= CHEAP]
                if not checkers:
                    return
                self._waiting.remove(checkers[0])
                self._take_turn(checkers[0], min(left * part_of_time(checkers[0], checkers[1:]), _SECOND_OPINION))
            elif self._waiting:
                candidate = self._next_in_line()
                self._take_turn(candidate, left * part_of_time(candidate, self._waiting))
            elif self._cut_short and self._named is None and left > max(0.1, 0.05 * self.limit):
                self._waiting = [each for each in self._cut_short if each.solver not in ledger.faults]
                self._cut_short = []
            else:
                return

    def _next_in_line(self) -> Candidate:
        """A solver that is still compiling for an earlier solve lets the others of its stage go first."""
        first = self._waiting[0]
        ready = (each for each in self._waiting if each.stage == first.stage and not is_warming_up(each.solver))
        self._waiting.remove(chosen := next(ready, first))
        return chosen

    def _take_turn(self, candidate: Candidate, seconds: float) -> None:
        ledger, name, start = self._ledger, candidate.solver, time.monotonic()
        # The solver stops early enough for its last answer to be sent and checked inside its slice.
        allowed = seconds - min(0.03 * seconds, 0.2) - min(self._check_seconds, seconds / 2)
        context = Context(
            deadline=start + allowed,
            seed=self._seed + sum(attempt.solver == name for attempt in self._attempts),
            threads=self._threads,
            best=ledger.best(),
            options={key: candidate.parameters[key] for key in candidate.declared.options},
        )
        kill_at = start + seconds + _GRACE
        if candidate.built_in and candidate.declared.inline and candidate.kind != "exact" and not ledger.main.incumbent:
            kill_at = (
                self.started + self.limit + _GRACE
            )  # if the quickest start is slow, nothing after it will do better
        outcome, detail = "unknown", ""

        def take(answer: Answer) -> None:
            nonlocal outcome
            received = time.monotonic()
            ledger.absorb(answer, name, candidate.built_in)
            self._check_seconds = max(self._check_seconds, time.monotonic() - received)
            if name in ledger.faults:
                raise Rejected(ledger.faults[name].detail)
            if answer.solution is not None or answer.status != "feasible" or outcome == "unknown":
                outcome = answer.status if answer.solution is not None or answer.status != "feasible" else "bound"
            self._show_progress(name)

        try:
            self._show_progress(name)
            with nullcontext() if candidate.is_instant else stopped_after(self.started + self.limit):
                run_solver(candidate, self._instance, context, kill_at, take)
        except Rejected as error:
            ledger.blame(name, Fault("invalid", str(error)))
            ledger.settle()
        except WorkerFailed as failure:
            outcome, detail = failure.outcome, str(failure)
        except Overtime:
            outcome, detail = "timeout", "it, or the check of its answer, ran out of time"
        except KeyboardInterrupt:
            outcome = "interrupted"
            raise
        finally:
            used = time.monotonic() - start
            if outcome in ("feasible", "bound", "unknown") and ledger.finished(trusted_only=True):
                outcome = ledger.status()
            self._attempts.append(Attempt(solver=name, seconds=used, outcome=outcome, detail=detail))
        if used >= 0.85 * allowed and outcome not in ("error", "crashed"):
            self._cut_short.append(candidate)

    def certify(self) -> bool:
        """Put each unproved claim to Z3. False if it refuted one."""
        self._show_progress("z3")
        try:
            return certify_claims(self._ledger, self.started + self.limit, adopt=self._named is None)
        except Undecided as undecided:
            self.notes.append(wording.sentence(str(undecided)))
            return True

    def _show_progress(self, solver: str) -> None:
        if self._on_progress:
            main = self._ledger.main
            bound = main.shown(main.bound())
            self._on_progress(Progress(solver=solver, value=main.value, bound=bound, time_left=self.time_left()))
