"""Keeps what the verifier accepts of the solvers' answers, and who was caught out."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, Literal, NamedTuple

from fairsched_registry._declare.solver import Answer, Best, Status
from fairsched_registry._declare.verifier import Evaluation, Verifier
from fairsched_registry._errors import Rejected, brief
from fairsched_registry._numbers import Number, to_number
from fairsched_registry._proof import wording
from fairsched_registry._proof.question import NO_SOLUTION, Rank
from fairsched_registry._proof.shares import Shares
from fairsched_registry._proof.standing import Claim, Standing


class Fault(NamedTuple):
    outcome: Literal["invalid", "refuted"]
    detail: str
    counterexample: Any = None


class Ledger:
    def __init__(self, verifier: Verifier, instance: Any) -> None:
        self.shares = Shares(verifier, instance)
        self.main = Standing(self.shares.question_against(None))
        self.faults: dict[str, Fault] = {}
        self.last_prover: str | None = None
        self._measured: tuple[dict[str, Number] | None, dict[str, Number]] = (None, self.shares.ceilings())
        self._held_back: list[tuple[Any, str]] = []
        self._deferred: list[tuple[Answer, str]] = []

    def standings(self) -> Iterator[Standing]:
        yield from self.shares
        yield self.main

    def absorb(self, answer: Answer, solver: str, trusted: bool) -> None:
        """Check an answer, and keep what improves on the best so far. Raises Rejected."""
        _check_form(answer)
        proofs = [standing.proof for standing in self.standings()]
        if self.shares:
            self._absorb_shares(answer, solver, trusted)
        evaluation = self._offer(answer.solution, solver)
        if self.shares and not trusted and not self.shares.closed():
            # A plugin's claim speaks of the true shares, and could look false against lower ones.
            self._deferred.append((answer, solver))
        else:
            self._take_claims(self.main, answer, evaluation, solver, trusted)
        if proofs != [standing.proof for standing in self.standings()]:
            self.last_prover = solver
        self.settle()

    def _absorb_shares(self, answer: Answer, solver: str, trusted: bool) -> None:
        parts = answer.shares or {}
        for party, part in parts.items():
            if party not in self.shares.of:
                raise Rejected(f"there is no share for {brief(party)}")
            _check_form(part)
        solutions = {
            id(part.solution): part.solution for part in (answer, *parts.values()) if part.solution is not None
        }
        for solution in solutions.values():
            self.shares.offer(solution, solver)
        for party, part in parts.items():
            standing = self.shares.of[party]
            own = standing.question.evaluate(part.solution) if part.status == "optimal" and part.solution else None
            self._take_claims(standing, part, own, solver, trusted)
        if answer.status == "optimal" and (trusted or parts):
            for standing in self.shares:
                if standing.incumbent:
                    standing.claims.append(Claim(standing.incumbent.rank, solver, trusted))
        self.settle()

    def _offer(self, solution: Any, finder: str) -> Evaluation | None:
        if solution is None or self.main.question.sense == "shares":
            return None
        reached, ceilings = self._measured
        try:
            evaluation = self.main.question.evaluate(solution)
            if self.shares and ceilings != reached:
                self.shares.question_against(ceilings).evaluate(solution)
        except Rejected:
            if not self.shares:
                raise
            # It is a sound solution that may not meet the true shares. Tighter ceilings can still admit it.
            self._held_back = [*self._held_back[-1:], (solution, finder)]
            return None
        self.main.offer(solution, evaluation, finder)
        return evaluation

    def _take_claims(
        self, standing: Standing, answer: Answer, own: Evaluation | None, solver: str, trusted: bool
    ) -> None:
        question = standing.question
        if answer.certificate is not None:
            try:
                standing.certify(answer.certificate)
            except Rejected as error:
                raise Rejected(f"its certificate is rejected: {error}") from None
        bounds: list[Rank] = []
        if answer.bound is not None:
            try:
                bounds.append(question.rank(to_number(answer.bound)))
            except ValueError as error:
                raise Rejected(f"its bound is unreadable: {error}") from None
        if answer.status == "infeasible":
            bounds.append(NO_SOLUTION)
        elif answer.status == "optimal" and own is not None:
            bounds.append(question.rank_of(own))
        elif answer.status == "optimal" and answer.solution is None and standing.incumbent:
            bounds.append(standing.incumbent.rank)
        if bounds:
            standing.claims.append(Claim(max(bounds), solver, trusted))

    def settle(self) -> None:
        """Strike the claims that a solution refutes, and measure against the shares as they now stand."""
        for standing in self.shares:
            self._strike_refuted(standing)
        if self.shares and self._measured != (measured := (self.shares.reached(), self.shares.ceilings())):
            kept = [(self.main.incumbent.solution, self.main.incumbent.finder)] if self.main.incumbent else []
            solutions, certificate, self._held_back = kept + self._held_back, self.main.certificate, []
            if measured[0] != self._measured[0]:
                self.main.loosen()
            self.main.reword(self.shares.question_against(measured[0]))
            self._measured = measured
            for solution, finder in solutions:
                self._offer(solution, finder)
            if certificate is not None:
                with suppress(Rejected):
                    self.main.certify(certificate)
        if not self.shares.closed():
            self.main.loosen()
        else:
            while self._deferred:
                answer, solver = self._deferred.pop(0)
                try:
                    self._take_claims(self.main, answer, self._offer(answer.solution, solver), solver, False)
                except Rejected as error:
                    self.blame(solver, Fault("invalid", str(error)))
        self._strike_refuted(self.main)
        if self.main.question.sense == "shares" and (witness := next(iter(self.shares)).incumbent):
            self.refute(self.main, (), witness.solution)

    def _strike_refuted(self, standing: Standing) -> None:
        if standing.incumbent:
            self.refute(standing, standing.incumbent.rank, standing.incumbent.solution)

    def refute(self, standing: Standing, rank: Rank, solution: Any) -> None:
        """Blame every solver whose claim this solution beats."""
        if rank < standing.proof.bound:
            reason = wording.refutation(standing.question, standing.proof.bound, rank)
            raise RuntimeError(f"the verifier contradicts itself: it {reason}")
        for claim in [claim for claim in standing.claims if rank < claim.bound]:
            self.blame(
                claim.solver,
                Fault("refuted", f"it {wording.refutation(standing.question, claim.bound, rank)}", solution),
            )

    def blame(self, solver: str, fault: Fault) -> None:
        """One false word voids all of a solver's claims. Its checked solutions and certificates stay."""
        self.faults.setdefault(solver, fault)
        self._deferred = [entry for entry in self._deferred if entry[1] != solver]
        for standing in self.standings():
            standing.claims = [claim for claim in standing.claims if claim.solver != solver]

    def finished(self, trusted_only: bool = False) -> bool:
        """Whether nothing is left to search for."""
        bound = self.main.bound(trusted_only)
        if bound == NO_SOLUTION:
            return True
        answered = self.main.question.sense == "shares" or self.main.closes(bound)
        return answered and self.shares.closed(trusted_only)

    def status(self) -> Status:
        if self.main.bound() == NO_SOLUTION:
            return "infeasible"
        sense = self.main.question.sense
        if not (self.shares.reached() if sense == "shares" else self.main.incumbent):
            return "unknown"
        return "optimal" if sense != "decide" and self.finished() else "feasible"

    def best(self) -> Best:
        """What the next solver may build on. A plugin's unproved word is no part of it."""
        return _best(self.main, {party: _best(standing, {}) for party, standing in self.shares.of.items()})


def _best(standing: Standing, shares: Mapping[str, Best]) -> Best:
    solution = standing.incumbent.solution if standing.incumbent else None
    bound = standing.shown(standing.bound(trusted_only=True))
    return Best(solution=solution, value=standing.value, bound=bound, shares=shares)


def _check_form(answer: object) -> None:
    if not isinstance(answer, Answer) or not isinstance(answer.shares, Mapping | None):
        raise Rejected(f"{brief(answer)} is not a well-formed Answer")
    if answer.status not in ("optimal", "feasible", "infeasible", "unknown"):
        raise Rejected(f"{brief(answer.status)} is not a status")
