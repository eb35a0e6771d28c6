"""The sentences of a verification."""

from collections.abc import Iterable
from typing import Literal

from fairsched_registry._numbers import readable
from fairsched_registry._proof.question import NO_SOLUTION, Question, Rank
from fairsched_registry._proof.standing import Standing

_PROVER = {"certificate": "A certificate proves", "z3": "Z3 proves", None: "It needs no proof"}


def statement(question: Question, bound: Rank) -> str:
    """A bound, as the words that follow "that"."""
    value = question.value(bound)
    if value is None:
        return "no solution exists"
    if question.party is not None:
        return f"the share of {question.party!r} is at most {readable(value)}"
    beyond = f"no solution has a value {'below' if question.sense == 'min' else 'above'} {readable(value)}"
    return beyond if len(bound) == 1 else f"{beyond}, or that value and a better tiebreak"


def proved_sentences(main: Standing, shares: Iterable[Standing]) -> list[str]:
    sentences = []
    if main.proof.method or (main.question.has_value and main.closes(main.proof.bound)):
        sentences.append(f"{_PROVER[main.proof.method]} that {statement(main.question, main.proof.bound)}.")
    elif main.incumbent and main.question.sense == "decide":
        sentences.append("The solution itself proves that the answer is yes.")
    standings = list(shares)
    if exact := [standing for standing in standings if standing.closes(standing.proof.bound)]:
        how = "Z3" if method_of(exact) == "z3" else "a certificate"
        sentences.append(
            f"{len(exact)} of {len(standings)} shares are proved exact: a solution reaches each, and {how} caps it."
        )
    return sentences


def method_of(standings: Iterable[Standing]) -> Literal["certificate", "z3"] | None:
    """The costliest method that the proofs rest on."""
    methods = {standing.proof.method for standing in standings}
    return "z3" if "z3" in methods else "certificate" if "certificate" in methods else None


def unproved_sentence(standings: Iterable[tuple[Standing, Rank]]) -> list[str]:
    """Names the first of the claimed bounds that lack a proof."""
    lacking = [statement(standing.question, bound) for standing, bound in standings if bound > standing.proof.bound]
    more = f" (the first of {len(lacking)} such claims)" if len(lacking) > 1 else ""
    return [f"It is claimed, but not proved, that {lacking[0]}{more}."] if lacking else []


def refutation(question: Question, bound: Rank, rank: Rank) -> str:
    value = question.value(rank)
    shown = "there is one" if bound == NO_SOLUTION or value is None else f"a solution reaches {readable(value)}"
    return f"claimed that {statement(question, bound)}, but {shown}"


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


NOTHING_CLAIMED = "Nothing is claimed beyond the solution."
