"""One solve under way: the search, the proof of its answer, and the breaking of ties, against one deadline."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Literal

from attrs import evolve, frozen

from fairsched_registry._declare.solver import Answer, Context, Role, Solver
from fairsched_registry._declare.types import Instance, TieRule
from fairsched_registry._errors import Rejected
from fairsched_registry._numbers import relative_gap
from fairsched_registry._overtime import GRACE
from fairsched_registry._proof import wording
from fairsched_registry._proof.shares import findings_of
from fairsched_registry._proof.smt import Undecided, suits_z3
from fairsched_registry._proof.ties import TieFindings
from fairsched_registry._registry import can_certify
from fairsched_registry._result import Progress, Result, Ties
from fairsched_registry._search.outcome import result_of
from fairsched_registry._search.proving import CERTIFY_BYTES, DEFAULT_BYTES, Proving
from fairsched_registry._search.router import Candidate, Router
from fairsched_registry._search.side_by_side import SideBySide
from fairsched_registry._search.today import scored
from fairsched_registry._search.turn import Goal, Setting
from fairsched_registry._search.turns import Turns

_SEARCH_PART = 0.75  # of the time, when a proof is to follow at any cost
_TIE_PART = 0.1  # of the limit: the most that is kept back for ties
_LATE_CHECK = 0.25  # seconds by which the check of a tie-breaker's or a prover's last answer may overrun


@frozen(kw_only=True)
class Request:
    """The arguments of `solve`, validated."""

    started: float
    limit: float
    named: str | None
    certify: bool
    seed: int
    threads: int
    ties: TieRule
    tie_time: float
    proof_time: float
    gap: float
    today: object
    on_progress: Callable[[Progress], None] | None
    on_trial: Solver | None = None
    """A tie-breaker or a prover that is to run in place of all others of its role."""


class Run:
    def __init__(self, instance: Instance, router: Router, route: list[Candidate], request: Request) -> None:
        self.notes = [] if route else ["No solver can run on this instance: `explain` says why."]
        self._instance, self._router, self._request = instance, router, request
        self._findings = findings_of(instance)
        self._end = request.started + request.limit
        self._ties: TieFindings | None = None
        self._later_turns: dict[Role, list[Turns]] = {"prover": [], "tie-breaker": []}
        setting = self._setting(instance, self._end + GRACE)
        self._search = (Turns if request.named else SideBySide)(
            self._findings, route, evolve(setting, is_close_enough=self._is_within_gap)
        )

    def run(self) -> None:
        request, findings = self._request, self._findings
        if request.today is not None:
            with suppress(Rejected):  # the result says why
                findings.absorb(Answer(request.today), "today", trusted=True)
        has_ties = findings.main.question.verifier.ties is not None and self._instance.sense != "shares"
        end = self._end - (min(request.tie_time, _TIE_PART * request.limit) if has_ties else 0)
        while True:
            now = time.monotonic()
            self._search.run(now + (end - now) * (_SEARCH_PART if request.certify else 1))
            findings.settle()
            if self._prove(end) or request.named is not None:
                break
        if has_ties and request.tie_time and findings.incumbent():
            self._break_ties()

    def result(self) -> Result:
        findings, request, ties = self._findings, self._request, self._ties
        findings.settle()
        result = result_of(findings, self._search.attempts(), request.named, self.notes)
        later = {
            role: [each for turns in runs for each in turns.attempts()] for role, runs in self._later_turns.items()
        }
        is_fairest = ties is not None and ties.finished()
        verdict: Literal["proved", "unproved"] = "proved" if ties and ties.is_proved else "unproved"
        return evolve(
            result,
            ties=Ties(rule=ties.rule, status="optimal" if is_fairest else "feasible") if ties else None,
            verification=evolve(result.verification, ties=verdict if is_fairest else None),
            today=None if request.today is None else scored(findings, request.today),
            proof_route=tuple(later["prover"]),
            tie_route=tuple(later["tie-breaker"]),
            seconds=time.monotonic() - request.started,
            instance=self._instance,
        )

    def _prove(self, end: float) -> bool:
        """Have provers, and then Z3, prove what is claimed. False if that refuted a claim."""
        request, findings = self._request, self._findings
        if not findings.unproved() or not (request.certify or request.proof_time):
            return True
        faults, adopt = len(findings.faults), request.named is None
        until = end if request.certify else min(end, time.monotonic() + request.proof_time)
        proving = Proving(findings, CERTIFY_BYTES if request.certify else DEFAULT_BYTES, adopt)
        took_a_search = not proving.finished()
        if took_a_search:
            setting = self._setting(self._instance, until + _LATE_CHECK, max_bytes=proving.max_bytes)
            self._run_role("prover", proving, setting, until)
        if len(findings.faults) == faults and findings.unproved():
            if request.certify or (took_a_search and suits_z3(findings.main.question.verifier, self._instance)):
                self._show_progress("z3")
                try:
                    return findings.ask_z3(until, adopt)
                except Undecided as undecided:
                    self.notes.append(wording.sentence(str(undecided)))
            if took_a_search and not request.certify and can_certify(self._instance):
                self.notes.append("No proof fitted the time and size that it has by default; --certify may find one.")
        return len(findings.faults) == faults

    def _break_ties(self) -> None:
        request = self._request
        if (until := min(self._end, time.monotonic() + request.tie_time)) <= time.monotonic():
            return
        ties = None
        while ties is None or (ties.is_outdated() and time.monotonic() < until):
            self._ties = ties = TieFindings(self._findings, request.ties)
            setting = self._setting(self._findings.main.question.instance, until + _LATE_CHECK, rule=request.ties)
            has_run = self._run_role("tie-breaker", ties, evolve(setting, is_close_enough=ties.is_outdated), until)
            if not has_run or not self._findings.incumbent():
                self._ties = None
                return
        if request.certify and ties.finished():
            self._show_progress("z3")
            try:
                ties.ask_z3(self._end)
                self.notes.append(wording.ties_proved(request.ties))
            except Undecided as undecided:
                self.notes.append(wording.sentence(f"as to the ties, {undecided}"))

    def _run_role(self, role: Role, goal: Goal, setting: Setting, until: float) -> bool:
        """Whether there was anyone to run."""
        on_trial = self._request.on_trial
        route = self._router.candidates_in(role, setting.instance, setting.context.rule)
        if on_trial and on_trial.role == role:
            route = [each for each in route if each.declared is on_trial and each.can_run]
        else:
            route = [each for each in route if each.is_routed]
        self._later_turns[role].append(turns := Turns(goal, route, setting))
        turns.run(until)
        self._findings.settle()
        return bool(route)

    def _setting(
        self, instance: Instance, break_off_at: float, rule: TieRule | None = None, max_bytes: int = DEFAULT_BYTES
    ) -> Setting:
        request = self._request
        context: Context = Context(
            deadline=0, seed=request.seed, threads=request.threads, rule=rule, max_bytes=max_bytes
        )
        return Setting(
            instance=instance,
            context=context,
            started=request.started,
            break_off_at=break_off_at,
            on_news=self._show_progress,
        )

    def _is_within_gap(self) -> bool:
        """The shares too must be known that closely."""
        states = [state for state in self._findings.states() if state.question.has_value] if self._request.gap else []
        gaps = [relative_gap(state.value, state.shown(state.bound(trusted_only=True))) for state in states]
        is_answered = bool(gaps) and self._findings.main.incumbent is not None
        return is_answered and all(gap is not None and gap <= self._request.gap for gap in gaps)

    def _show_progress(self, solver: str) -> None:
        if self._request.on_progress:
            main, left = self._findings.main, max(0.0, self._end - time.monotonic())
            progress = Progress(solver=solver, value=main.value, bound=main.shown(main.bound()), time_left=left)
            self._request.on_progress(progress)
