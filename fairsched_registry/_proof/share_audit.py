"""Checks the shares that a result states, and works them out where it states none."""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from fairsched_registry._errors import Rejected, brief
from fairsched_registry._numbers import Number, readable
from fairsched_registry._proof import wording
from fairsched_registry._proof.claims import Claims
from fairsched_registry._proof.question import NO_SOLUTION, Rank
from fairsched_registry._proof.shares import Shares
from fairsched_registry._proof.smt import challenge
from fairsched_registry._proof.standing import Standing


class Refuted(Exception):
    """A claim is false, for the reason in the message."""

    def __init__(self, reason: str, counterexample: Any = None) -> None:
        super().__init__(reason)
        self.counterexample = counterexample


def take_evidence(shares: Shares, claims: Claims) -> list[str]:
    """Use the result's witnesses and certificates. Returns a sentence for each that fails."""
    if claims.solution is not None:
        with suppress(Rejected):  # the solution check reports it
            shares.offer(claims.solution, "result")
    evidence = claims.certificate.get("shares") if isinstance(claims.certificate, Mapping) else None
    failures = []
    for party, entry in evidence.items() if isinstance(evidence, Mapping) else ():
        try:
            if party not in shares.of or not isinstance(entry, Mapping):
                raise Rejected("it is malformed")
            if entry.get("solution") is not None:
                shares.offer(entry["solution"], "result")
            if entry.get("certificate") is not None:
                shares.of[party].certify(entry["certificate"])
        except Rejected as error:
            failures.append(f"The certificate for the share of {brief(party)} is rejected: {error}.")
    return failures


def stated_ceilings(claims: Claims) -> dict[str, Number] | None:
    """Shares that come without bounds, or with the status `optimal`, are claimed to be exact."""
    if claims.shares and (claims.status == "optimal" or not claims.share_bounds):
        return claims.shares
    return claims.share_bounds


def check_parties(shares: Shares, claims: Claims) -> None:
    for stated in (claims.shares, claims.share_bounds):
        if stated is not None and stated.keys() != shares.of.keys():
            raise Refuted(f"the shares must be those of {brief(list(shares.of))}, not of {brief(list(stated))}")


def check_stated(shares: Shares, claims: Claims, deadline: float) -> None:
    """Each stated share is reached, and none exceeds its ceiling. Raises Refuted or Undecided."""
    ceilings = [(shares.of[party], (-limit,)) for party, limit in (stated_ceilings(claims) or {}).items()]
    # The quick checks come first, so that a hard proof cannot hide an easy refutation.
    for standing, ceiling in ceilings:
        confirm(standing, ceiling, deadline, use_z3=False)
    for party, share in (claims.shares or {}).items():
        _reach(shares, shares.of[party], share, deadline)
    for standing, ceiling in ceilings:
        confirm(standing, ceiling, deadline)


def confirm(standing: Standing, bound: Rank, deadline: float, use_z3: bool = True) -> None:
    """Prove a bound. Raises Refuted or Undecided."""
    beaten = standing.incumbent and standing.incumbent.rank < bound
    if use_z3 and not beaten and (better := challenge(standing, bound, deadline)):
        standing.offer(*better, "z3")
    if standing.incumbent and standing.incumbent.rank < bound:
        reason = wording.refutation(standing.question, bound, standing.incumbent.rank)
        raise Refuted(f"the result {reason}", standing.incumbent.solution)


def _reach(shares: Shares, standing: Standing, share: Number, deadline: float) -> None:
    # An encoding can only be asked for "more than", so ask for more than a little less.
    just_below = share if isinstance(share, float) else share - Fraction(1, 1000 * share.denominator)
    while standing.value is None or standing.value < share:
        floor = just_below if standing.value is None else max(just_below, standing.value)
        too_high = standing.proof.bound > (-share,)
        if too_high or not (better := challenge(standing, (-floor,), deadline)):
            raise Refuted(f"no solution gives {standing.question.party!r} a share of {readable(share)}")
        shares.offer(better.solution, "z3")


def work_out(shares: Shares, deadline: float) -> None:
    """Find the true shares with Z3 alone; none is reached if no solution exists. Raises Undecided."""
    for standing in shares:
        improvements = 0
        while not standing.closes(standing.proof.bound):
            goal = standing.incumbent.rank if standing.incumbent else NO_SOLUTION
            # Z3 tends to improve by little, so every third question halves the range.
            if improvements % 3 == 2 and not isinstance(span := goal[0] + standing.proof.bound[0], float):
                goal = (Fraction(span, 2),)
            improvements += 1
            if better := challenge(standing, goal, deadline):
                shares.offer(better.solution, "z3")
            elif goal == NO_SOLUTION:
                return
