"""Turns the ledger at the end of a solve into its result."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

from attrs import evolve

from fairsched_registry._proof import wording
from fairsched_registry._result import Attempt, Result, Verification
from fairsched_registry._search.ledger import Ledger


def result_of(
    ledger: Ledger, route: Sequence[Attempt], named: str | None, notes: Sequence[str], seconds: float
) -> Result:
    """`named` is the solver that was asked for by name, if any."""
    main, status = ledger.main, ledger.status()
    incumbent, question = main.incumbent, main.question
    reached, ceilings = ledger.shares.reached(), ledger.shares.ceilings()
    route = _with_faults(ledger, route)
    timeline = question.verifier.timeline
    return Result(
        status=status,
        value=main.value,
        bound=main.shown(main.bound()),
        solution=incumbent.solution if incumbent else None,
        outcomes=incumbent.evaluation.outcomes if incumbent else {},
        shares=reached,
        share_bounds=ceilings if reached and reached != ceilings else None,
        solver=named or _answerer(ledger),
        route=tuple(route),
        certificate=_certificate(ledger),
        verification=_verification(ledger, route[-1] if named and route else None, notes),
        seconds=seconds,
        lay_out=partial(timeline, question.instance, incumbent.solution) if timeline and incumbent else tuple,
    )


def _with_faults(ledger: Ledger, route: Sequence[Attempt]) -> list[Attempt]:
    """A claim may be refuted long after its solver's turn."""
    marked = list(route)
    for solver, fault in ledger.faults.items():
        for turn in [index for index, attempt in enumerate(route) if attempt.solver == solver][-1:]:
            marked[turn] = evolve(route[turn], outcome=fault.outcome, detail=fault.detail)
    return marked


def _answerer(ledger: Ledger) -> str | None:
    """The first solver to claim the final answer; otherwise the one that found the solution, or the proof."""
    main = ledger.main
    for claim in main.claims:
        if main.closes(claim.bound):
            return claim.solver
    found = [standing.incumbent.finder for standing in ledger.standings() if standing.incumbent]
    return found[-1] if found else ledger.last_prover


def _certificate(ledger: Ledger) -> Any:
    if not ledger.shares:
        return ledger.main.certificate
    evidence = {
        party: {"solution": standing.incumbent.solution, "certificate": standing.certificate}
        for party, standing in ledger.shares.of.items()
        if standing.incumbent
    }
    return {"bound": ledger.main.certificate, "shares": evidence} if evidence or ledger.main.certificate else None


def _verification(ledger: Ledger, named: Attempt | None, notes: Sequence[str]) -> Verification:
    main = ledger.main
    shares = list(ledger.shares) if ledger.shares.reached() else []
    solution: Literal["valid", "invalid", "absent"] = "valid" if main.incumbent else "absent"
    reasons = ["The solution is valid."] if main.incumbent else []
    reasons += wording.proved_sentences(main, shares)
    lacking = wording.unproved_sentence((standing, standing.bound()) for standing in (main, *shares))
    reasons += [*lacking, *notes]
    claimed = main.bound() != main.question.no_bound or main.closes(main.bound()) or bool(shares)
    claim: Literal["proved", "unproved", "refuted"] = "proved" if claimed and not lacking else "unproved"
    counterexample = None
    if named and named.detail:
        reasons.append(f"{named.solver} ended with {named.outcome}: {named.detail}.")
    if named and named.outcome == "refuted":
        claim, counterexample = "refuted", ledger.faults[named.solver].counterexample
    elif named and named.outcome == "invalid":
        claim, solution = "unproved", "valid" if main.incumbent else "invalid"
    elif not claimed:
        reasons.append(wording.NOTHING_CLAIMED if main.incumbent else "No answer was found.")
    return Verification(
        solution=solution,
        claim=claim,
        proved_bound=ledger.shares.proved_bound(main),
        method=wording.method_of([main, *shares]) or ("certificate" if claim == "proved" else None),
        reasons=tuple(reasons),
        counterexample=counterexample,
    )
