"""What is known about each party's share."""

from collections.abc import Iterator
from typing import Any

from fairsched_registry._declare.verifier import Evaluation, Verifier
from fairsched_registry._numbers import Number
from fairsched_registry._proof.question import Question, guarded
from fairsched_registry._proof.standing import Standing


class Shares:
    """Empty, and so false, for an instance that has none."""

    def __init__(self, verifier: Verifier, instance: Any) -> None:
        self._verifier, self._instance = verifier, instance
        self.of: dict[str, Standing] = {}
        for party, ceiling in (verifier.shares.ceilings(instance) if verifier.shares else {}).items():
            self.of[party] = standing = Standing(Question(verifier, instance, party))
            standing.prove(standing.question.rank(ceiling), "certificate")

    def __bool__(self) -> bool:
        return bool(self.of)

    def __iter__(self) -> Iterator[Standing]:
        return iter(self.of.values())

    def offer(self, solution: Any, finder: str) -> None:
        """Any solution shows something about every share. Raises Rejected."""
        assert self._verifier.shares
        for party, value in guarded(self._verifier.shares.reach, self._instance, solution).items():
            self.of[party].offer(solution, Evaluation(value, {}), finder)

    def reached(self) -> dict[str, Number] | None:
        values = {party: standing.value for party, standing in self.of.items() if standing.value is not None}
        return values if values and len(values) == len(self.of) else None

    def ceilings(self) -> dict[str, Number]:
        return {party: -standing.bound()[0] for party, standing in self.of.items()}

    def closed(self, trusted_only: bool = False) -> bool:
        return all(standing.closes(standing.bound(trusted_only)) for standing in self)

    def proved(self) -> bool:
        return all(standing.closes(standing.proof.bound) for standing in self)

    def proved_bound(self, main: Standing) -> Number | None:
        """What is proved of the instance's value against the true shares."""
        return main.shown(main.proof.bound if self.proved() else main.question.loosened(main.proof.bound))

    def question_against(self, shares: dict[str, Number] | None) -> Question:
        """The instance's own question, measured against these shares."""
        if shares is None:
            return Question(self._verifier, self._instance)
        assert self._verifier.shares
        return Question(self._verifier, self._verifier.shares.fix(self._instance, shares))
