"""`verify`: checks anyone's result, and trusts nothing in it."""

import time
from collections.abc import Mapping
from typing import Any, Literal

from fairsched_registry._errors import Rejected, brief
from fairsched_registry._load import as_instance
from fairsched_registry._numbers import Number, readable
from fairsched_registry._overtime import Overtime, stopped_after
from fairsched_registry._proof import share_audit, wording
from fairsched_registry._proof.claims import Claims, read_claims
from fairsched_registry._proof.question import NO_SOLUTION, Rank
from fairsched_registry._proof.share_audit import Refuted, confirm
from fairsched_registry._proof.shares import Shares
from fairsched_registry._proof.smt import Undecided
from fairsched_registry._proof.standing import Standing
from fairsched_registry._registry import verifier_of
from fairsched_registry._result import Result, Verification
from fairsched_registry._settings import seconds_of


def verify(instance: Any, result: Result | Mapping[str, Any], time_limit: float = 60) -> Verification:
    """Check a result's solution and its claim. Z3 is used where no certificate settles the claim."""
    return Audit(instance, result, time_limit).run()


class Audit:
    def __init__(self, instance: Any, result: Result | Mapping[str, Any], time_limit: float) -> None:
        self._deadline = time.monotonic() + seconds_of(time_limit)
        instance = as_instance(instance)
        self.claims: Claims = read_claims(result)
        self.shares = Shares(verifier_of(instance), instance)
        self.main = Standing(self.shares.question_against(None))
        self.undecided = False
        """Whether something was claimed that could be neither proved nor refuted."""
        self.incomplete = False
        """Whether the result speaks of a solution, or of shares, that it does not hold."""
        self._solution: Literal["valid", "invalid", "absent"] = "absent"
        self._reasons: list[str] = []
        self._refuted: Refuted | None = None
        self._measured = True

    def run(self) -> Verification:
        self.read()
        for step in (self._check_status, self._check_shares, self._check_bound):
            self._attempt(step)
        return self._verdict()

    def read(self) -> None:
        """Settle which shares the result is measured against, and check its solution and certificate."""
        if self.shares:
            self._reasons += share_audit.take_evidence(self.shares, self.claims)
            self._attempt(self._choose_shares)
        if self.claims.solution is not None:
            self._check_solution()
        certificate = self.claims.certificate
        if self.shares and isinstance(certificate, Mapping):
            certificate = certificate.get("bound")
        if certificate is not None and self._measured:
            try:
                with stopped_after(self._deadline):
                    self.main.certify(certificate)
            except Overtime:
                self._reasons.append("The check of the certificate ran out of time.")
            except Rejected as error:
                self._reasons.append(f"The certificate is rejected: {error}.")

    def claimed_bound(self) -> Rank:
        question, claims = self.main.question, self.claims
        bounds = [question.no_bound]
        if claims.status == "infeasible":
            bounds.append(NO_SOLUTION)
        if claims.bound is not None:
            bounds.append(question.rank(claims.bound))
        if claims.status == "optimal" and self.main.incumbent:
            bounds.append(self.main.incumbent.rank)
        return max(bounds)

    def _attempt(self, step: Any) -> None:
        try:
            if self._refuted is None:
                step()
        except Refuted as refuted:
            self._refuted = refuted
        except Undecided as undecided:
            self.undecided = True
            self._reasons.append(wording.sentence(str(undecided)))

    def _choose_shares(self) -> None:
        self._measured = False
        share_audit.check_parties(self.shares, self.claims)
        stated = self.claims.shares
        if stated and any(isinstance(share, float) for share in stated.values()):
            raise Refuted("a share cannot be infinite")
        if stated is None and self._needs_shares():
            share_audit.work_out(self.shares, self._deadline)
        self.main = Standing(self.shares.question_against(stated or self.shares.reached()))
        self._measured = True

    def _needs_shares(self) -> bool:
        claims = self.claims
        if claims.status == "infeasible" and self.shares.reached() is None:
            try:  # a certificate may show at once that there is no solution, and so no share
                return self.main.question.check_certificate(claims.certificate["bound"]) != NO_SOLUTION
            except (Rejected, KeyError, TypeError):
                return True
        return claims.solution is not None or claims.bound is not None or claims.status in ("optimal", "infeasible")

    def _check_solution(self) -> None:
        claims = self.claims
        try:
            if self.shares:
                self.shares.offer(claims.solution, "result")
            if self._measured and self.main.question.sense != "shares":
                evaluation = self.main.question.evaluate(claims.solution)
                self.main.offer(claims.solution, evaluation, "result")
                _compare("value", claims.value, evaluation.value)
                for name, outcome in (claims.outcomes or {}).items():
                    _compare(f"outcome for {brief(name)}", outcome, evaluation.outcomes.get(name))
        except Rejected as error:
            self._solution = "invalid"
            self._reasons.insert(0, f"The solution is invalid: {error}.")
            return
        self._solution = "valid"
        unmeasured = "" if self._measured else ", but its value could not be measured without the shares"
        self._reasons.insert(0, f"The solution is valid{unmeasured}.")

    def _check_status(self) -> None:
        claims, sense = self.claims, self.main.question.sense
        answered = claims.status in ("optimal", "feasible") or claims.value is not None
        if answered and (claims.shares if sense == "shares" else claims.solution) is None:
            self.incomplete = True
            raise Undecided(
                f"the result claims an answer, but holds no {'shares' if sense == 'shares' else 'solution'}"
            )

    def _check_shares(self) -> None:
        if not self.shares:
            return
        share_audit.check_stated(self.shares, self.claims, self._deadline)
        if self._solution == "valid" and self.main.incumbent and self.claims.share_bounds:
            try:
                self.shares.question_against(self.claims.share_bounds).evaluate(self.claims.solution)
            except Rejected:
                raise Undecided("the solution meets the stated shares, but the true ones may be higher") from None

    def _check_bound(self) -> None:
        bound = self.claimed_bound()
        if not self._measured:
            return
        if self.shares and bound == NO_SOLUTION:
            first = next(iter(self.shares))
            if first.proof.bound == NO_SOLUTION:
                return self.main.prove(NO_SOLUTION, first.proof.method or "z3")
            if self.main.question.sense == "shares" and self.main.proof.bound != NO_SOLUTION:
                return confirm(first, NO_SOLUTION, self._deadline)
        if not self.shares.proved() and self.main.question.loosened(bound) != bound:
            raise Undecided("such a bound can be checked only once the shares are known")
        try:
            confirm(self.main, bound, self._deadline)
        except Refuted:
            if self.claims.share_bounds is None or self.claims.share_bounds == self.claims.shares:
                raise
            raise Undecided("the bound fails against the stated shares, but the true ones may be higher") from None

    def _verdict(self) -> Verification:
        main, claims = self.main, self.claims
        is_yes = main.question.sense == "decide" and main.incumbent is not None
        claimed = is_yes or self.claimed_bound() != main.question.no_bound or claims.status == "optimal"
        claimed = claimed or bool(self.shares and (claims.shares or claims.share_bounds))
        # Bounds were checked against the stated shares, so they count only if those are reached.
        reached = self.shares.reached() or {}
        grounded = not self.shares or all(reached.get(p, -float("inf")) >= s for p, s in (claims.shares or {}).items())
        reasons = self._reasons + (wording.proved_sentences(main, self.shares) if grounded else [])
        claim: Literal["proved", "unproved", "refuted"] = "unproved"
        if self._refuted:
            claim = "refuted"
            reasons.append(wording.sentence(str(self._refuted)))
        elif not claimed:
            reasons.append(wording.NOTHING_CLAIMED)
        elif not self.undecided and self._solution != "invalid":
            claim = "proved"
        method = wording.method_of([main, *(self.shares if reached else ())]) or (
            "certificate" if claim == "proved" else None
        )
        if self._refuted and main.incumbent and main.incumbent.finder == "z3":
            method = "z3"
        return Verification(
            solution=self._solution,
            claim=claim,
            proved_bound=self.shares.proved_bound(main) if grounded else None,
            method=method,
            reasons=tuple(reasons),
            counterexample=self._refuted.counterexample if self._refuted else None,
        )


def _compare(what: str, stated: Number | None, actual: Number | None) -> None:
    if stated is not None and stated != actual:
        truth = f"it has no {what}" if actual is None else f"its {what} is {readable(actual)}"
        raise Rejected(f"{truth}, not {readable(stated)}")
