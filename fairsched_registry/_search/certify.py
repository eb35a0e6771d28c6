"""Puts the claims that no certificate proves to Z3."""

from fairsched_registry._declare.solver import Answer
from fairsched_registry._proof.question import NO_SOLUTION
from fairsched_registry._proof.smt import challenge
from fairsched_registry._search.ledger import Ledger


def certify_claims(ledger: Ledger, deadline: float, adopt: bool) -> bool:
    """True if all are proved; False as soon as one is refuted. Raises Undecided.

    With `adopt`, a counterexample becomes the best solution.
    """
    for standing in ledger.standings():
        bound = standing.bound()
        if bound <= standing.proof.bound or (standing is not ledger.main and standing.incumbent is None):
            continue
        # Where only the shares are asked for, "infeasible" denies that any share has a witness.
        only_shares = standing.question.sense == "shares" and bound == NO_SOLUTION
        better = challenge(next(iter(ledger.shares)) if only_shares else standing, bound, deadline)
        if better is None:
            standing.prove(bound, "z3")
            continue
        ledger.refute(standing, standing.question.rank_of(better.evaluation), better.solution)
        if adopt:
            ledger.absorb(Answer(better.solution), "z3", trusted=True)
        return False
    return True
