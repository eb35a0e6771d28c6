"""What a result says and what was proved, in plain words. Every view uses the same ones."""

import re
from fractions import Fraction

from fairsched_registry._numbers import Number, relative_gap, to_number
from fairsched_registry._result import Result
from fairsched_registry._views.digest import Digest
from fairsched_registry._views.text import listed, number, percent, plural, printable, seconds, short_number

_LONG_NUMBER = re.compile(r"(?<![\w./])[1-9]\d{40,9999}(?![\w/]|\.\d)")


def headline(digest: Digest) -> str:
    result, sense = digest.result, digest.instance.sense
    if result.status == "unknown":
        return "No answer was found"
    doubt = "" if result.verification.claim == "proved" else " (not proved)"
    if result.status == "infeasible":
        return f"Infeasible{doubt}: no schedule meets every condition"
    verdict = f"Optimal{doubt}" if result.status == "optimal" else "Best found"
    if sense == "shares":
        return f"{verdict}: the shares {'are exact' if result.status == 'optimal' else 'may be higher'}"
    if result.value is None:
        return "Feasible: this schedule meets every condition"
    return f"{verdict}: {digest.summary.goal} is {number(result.value)}"


def facts(digest: Digest) -> list[tuple[str, str]]:
    """Labelled lines: who is worst off or left out, the bound, the gap and the solver."""
    result, lines = digest.result, []
    if digest.summary.worst_off:
        lines.append(("Worst off", _worst_off(digest)))
    if digest.left_out:
        lines.append(("Left out", listed(digest.left_out, 20)))
    if result.bound is not None:
        doubt = "" if result.verification.proved_bound == result.bound else " (not proved)"
        lines.append(("Bound", number(result.bound) + doubt))
        if result.value is not None:
            lines.append(("Gap", gap(result.value, result.bound)))
    if result.solver:
        lines.append(("Solver", f"{printable(result.solver)}; {seconds(result.seconds)} in all"))
    return lines


def gap(value: Number, bound: Number) -> str:
    if value == bound:
        return "none"
    part = relative_gap(value, bound)
    return "infinite" if part is None else f"{short_number(max(value, bound) - min(value, bound))} ({percent(part)})"


def proof(digest: Digest) -> list[str]:
    """What was established and how. These are the verifier's own sentences, so that no view can overstate them."""
    result, proved_bound = digest.result, digest.result.verification.proved_bound
    sentences = [sentence(reason) for reason in result.verification.reasons]
    if result.value is not None and isinstance(proved_bound, int | Fraction) and proved_bound != result.bound:
        sentences.append(f"The gap to the proved bound is {gap(result.value, proved_bound)}.")
    return sentences


def makes_claim(result: Result) -> bool:
    """Whether the result asserts anything beyond its solution."""
    asserted = result.status in ("optimal", "infeasible") or result.bound is not None or bool(result.shares)
    return asserted or result.verification.claim != "unproved"


def sentence(text: str) -> str:
    text = _LONG_NUMBER.sub(lambda match: number(to_number(match[0])), printable(text).strip())
    return text if text.endswith((".", "?", "!")) else f"{text}."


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
