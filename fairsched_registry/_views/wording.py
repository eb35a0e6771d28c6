"""What a result says and what was proved, in plain words. Every view uses the same ones."""

from fairsched_registry._numbers import Number, relative_gap
from fairsched_registry._result import Verification
from fairsched_registry._views.digest import Digest
from fairsched_registry._views.text import listed, number, percent, plural, printable, seconds, short_number

_METHODS = {
    "certificate": "a certificate, checked in exact arithmetic",
    "z3": "Z3, from the problem's definition",
    None: "the verifier",
}


def headline(digest: Digest) -> str:
    result, sense = digest.result, digest.instance.sense
    if result.status == "unknown":
        return "No answer was found"
    if result.status == "infeasible":
        return "Infeasible: no schedule meets every condition"
    if sense == "shares":
        return "The shares are exact" if result.status == "optimal" else "Best shares found; they may be higher"
    if result.value is None:
        return "Feasible: this schedule meets every condition"
    verdict = "Optimal" if result.status == "optimal" else "Best found"
    return f"{verdict}: {digest.summary.goal} is {number(result.value)}"


def facts(digest: Digest) -> list[tuple[str, str]]:
    """Labelled lines: who is worst off, the bound, the gap and the solver."""
    result, lines = digest.result, []
    if digest.summary.worst_off:
        lines.append(("Worst off", _worst_off(digest)))
    if result.bound is not None:
        lines.append(("Bound", number(result.bound)))
        if result.value is not None:
            lines.append(("Gap", gap(result.value, result.bound)))
    if result.solver:
        lines.append(("Solver", f"{printable(result.solver)}, in {seconds(result.seconds)}"))
    return lines


def gap(value: Number, bound: Number) -> str:
    if value == bound:
        return "none"
    part = relative_gap(value, bound)
    return "infinite" if part is None else f"{short_number(abs(value - bound))} ({percent(part)})"


def proof(digest: Digest) -> list[str]:
    """Sentences on what the verifier established, and how."""
    result, verification = digest.result, digest.result.verification
    sentences = ["The schedule was checked, and is valid."] if verification.solution == "valid" else []
    asserted, proved_bound = claim(digest), verification.proved_bound
    if asserted and verification.claim == "proved":
        sentences.append(f"Proved by {proof_method(verification)}: {asserted}.")
    elif asserted:
        verdict = "Refuted" if verification.claim == "refuted" else "Not proved, only the solver's word"
        sentences.append(f"{verdict}: {asserted}.")
        if proved_bound is not None and not isinstance(proved_bound, float):
            proved_gap = "" if result.value is None else f", a gap of {gap(result.value, proved_bound)}"
            sentences.append(f"Proved: {_nothing_beats(digest, proved_bound)}{proved_gap}.")
    elif result.value is not None:
        sentences.append("Nothing is known of how far it is from the best.")
    return sentences


def proof_method(verification: Verification) -> str:
    return _METHODS[verification.method]


def sentence(text: str) -> str:
    text = printable(text).strip()
    return text if text.endswith((".", "?", "!")) else f"{text}."


def claim(digest: Digest) -> str | None:
    """All that the result asserts beyond its solution."""
    result, claims = digest.result, []
    if result.status == "infeasible":
        return "no valid schedule exists"
    if result.status == "optimal" and result.value is not None:
        claims.append("no schedule is better")
    elif result.bound is not None:
        claims.append(_nothing_beats(digest, result.bound))
    if result.shares:
        exact = result.share_bounds is None or result.share_bounds == result.shares
        claims.append("the shares are exact" if exact else "the shares lie within their bounds")
    return ", and ".join(claims) or None


def _nothing_beats(digest: Digest, bound: Number) -> str:
    return f"no schedule gets {'below' if digest.instance.sense == 'min' else 'above'} {number(bound)}"


def _worst_off(digest: Digest) -> str:
    worst, summary = digest.summary.worst_off, digest.summary
    if len(worst) == len(digest.parties) > 1:
        return f"all {len(worst):,} {plural(summary.party)} alike"
    shared = []
    for heading, cells in digest.columns.items():
        first = cells.get(worst[0])
        if first is not None and not isinstance(first, str) and all(cells.get(party) == first for party in worst):
            shared.append(f"{heading} {short_number(first)}")
    return listed(worst) + (f" ({', '.join(shared)})" if shared else "")
