"""The output for a person of `solve`, `verify` and `price`."""

import json
from collections.abc import Mapping, Sequence

from attrs import evolve

from fairsched_registry._declare.extras import Price
from fairsched_registry._declare.types import Instance
from fairsched_registry._numbers import Number, to_json
from fairsched_registry._proof.wording import NOTHING_CLAIMED
from fairsched_registry._registry import can_certify
from fairsched_registry._result import Result, Verification
from fairsched_registry._views import wording
from fairsched_registry._views.console import say, show_labelled, show_table
from fairsched_registry._views.digest import Digest
from fairsched_registry._views.explanation import why
from fairsched_registry._views.terminal_tables import show_tables
from fairsched_registry._views.text import counted, number, percent

__all__ = [
    "say",
    "show_batch",
    "show_digest",
    "show_price",
    "show_result",
    "show_scored",
    "show_table",
    "show_verification",
]

_METHODS = {"certificate": "a certificate, checked in exact arithmetic", "z3": "Z3, from the problem's definition"}
_CLAIM_STYLES = {"proved": "good", "unproved": "doubt", "refuted": "bad"}
_NORMAL_ENDS = ("optimal", "feasible", "infeasible", "bound", "unknown", "timeout", "stopped")


def show_result(instance: Instance, result: Result) -> None:
    show_digest(Digest(instance, result))


def show_digest(digest: Digest, advice: Sequence[str] = ()) -> None:
    """The schedule and the parties first, so that the verdict is what stays on the screen."""
    result = digest.result
    show_tables(digest)
    say(wording.headline(digest), wording.badge(digest)[1])
    lines = wording.facts(digest) + _under("Why", why(digest)) + _under("Proof", wording.proof(digest))
    unproved = wording.makes_claim(result) and result.verification.claim == "unproved"
    is_explained = any(word in text for _, text in lines for word in ("Z3", "--certify", "was interrupted"))
    if unproved and can_certify(digest.instance) and not is_explained:
        lines.append(("", "With --certify, the time that is left goes to proving the rest."))
    for attempt in result.route:
        if attempt.outcome not in _NORMAL_ENDS or result.status == "unknown":
            detail = f": {attempt.detail}" if attempt.detail else ""
            lines.append(("Route", f"{attempt.solver} ended with {attempt.outcome}{detail}"))
    show_labelled([(label, text.split(" ")) for label, text in lines + _under("Next", advice)])


def _under(label: str, texts: Sequence[str]) -> list[tuple[str, str]]:
    return [("" if index else label, text) for index, text in enumerate(texts)]


def show_scored(digest: Digest) -> None:
    """A valid schedule that claims nothing, with its times worked out anew."""
    show_tables(digest)
    value = digest.result.value
    say(
        "The solution is valid" + ("." if value is None else f": {digest.summary.goal} is {digest.value_text(value)}."),
        "good",
    )
    show_labelled([(label, text.split(" ")) for label, text in wording.facts(digest)])


def show_verification(verification: Verification, digest: Digest | None = None) -> None:
    """The `digest` of a result that failed holds only the instance."""
    failed = verification.solution == "invalid" or verification.claim == "refuted"
    solution = {
        "valid": "The solution is valid",
        "invalid": "The solution is invalid",
        "absent": "There is no solution",
    }
    claim = {"proved": "is proved", "unproved": "is not proved", "refuted": "is refuted"}
    style = "bad" if failed else _CLAIM_STYLES[verification.claim]
    if verification.solution == "invalid" and NOTHING_CLAIMED in verification.reasons:  # as for an edited schedule
        verification = evolve(verification, reasons=tuple(r for r in verification.reasons if r != NOTHING_CLAIMED))
        for reason in _reasons(verification, digest):
            say(reason, style)
        return
    say(f"{solution[verification.solution]}; the claim {claim[verification.claim]}.", style)
    spell = digest.value_text if digest else number
    lines = [] if verification.value is None else [("Value", spell(verification.value))]
    if verification.proved_bound is not None:
        lines.append(("Proved bound", spell(verification.proved_bound)))
    if verification.method:
        lines.append(("Method", _METHODS[verification.method]))
    lines += _under("Why", _reasons(verification, digest))
    if verification.counterexample is not None:
        better = json.dumps(to_json(verification.counterexample), ensure_ascii=False)
        lines.append(("Counterexample", better if len(better) < 2000 else f"{better[:500]}… (--json has it all)"))
    show_labelled([(label, text.split(" ")) for label, text in lines])


def _reasons(verification: Verification, digest: Digest | None) -> list[str]:
    return wording.proof(digest, verification) if digest else list(map(wording.sentence, verification.reasons))


def show_price(price: Price) -> None:
    meanings = {
        "efficient": "best of all schedules",
        "fair_best": "best of the fairest",
        "fair_worst": "worst of the fairest",
    }
    rows = []
    for key, meaning in meanings.items():
        total = getattr(price, key)
        rows.append([meaning, total, "not known" if total is None else "exact" if key in price.exact else "a bound"])
    show_table(["schedule", price.total, "known as"], rows)
    say()
    if price.efficient is not None and price.fair_best is not None:
        exact = {"efficient", "fair_best"} <= set(price.exact)
        say(_cost_of_fairness(price.efficient, price.fair_best, price.total, exact), "bold")
    for note in price.notes:
        say(wording.sentence(note))


def show_batch(statuses: Mapping[str, int], files: int, earlier: int, out: str) -> None:
    counts = ", ".join(f"{count:,} {status}" for status, count in sorted(statuses.items(), key=lambda pair: -pair[1]))
    say(f"{out} has {sum(statuses.values()):,} of {counted(files, 'file')}{': ' if counts else ''}{counts}.", "bold")
    if earlier:
        say(f"{earlier:,} of them {'was' if earlier == 1 else 'were'} done already.")
    if sum(statuses.values()) < files:
        say("Run the same command again to do the rest.")


def _cost_of_fairness(efficient: Number, fair: Number, total: str, exact: bool) -> str:
    lead = "Fairness costs" if exact else "On these numbers, which are not all exact, fairness costs"
    if fair == efficient:
        return f"{lead} nothing."
    if isinstance(fair, float) or isinstance(efficient, float):
        return f"{lead} an infinite amount."
    cost, size = max(fair - efficient, efficient - fair), max(efficient, -efficient)
    part = f" ({percent(float(cost / size))})" if cost < size * 10**4 else ""
    return f"{lead} {number(cost)} in {total}{part}."
