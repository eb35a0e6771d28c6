"""Puts formulas over symbolic numbers to Z3."""

import time
from contextlib import suppress
from typing import Any

import z3

from fairsched_registry._reducing.case import NoAnswer
from fairsched_registry._reducing.deciding import model_of
from fairsched_registry._reducing.symbols import Symbol, formula_of
from fairsched_registry._reducing.unknowns import Unknowns, value_in


class Prover:
    def __init__(self, unknown: Unknowns, deadline: float) -> None:
        self._unknown, self._deadline = unknown, deadline

    def model(self, formulas: list[Any]) -> Any:
        """A model in which the numbers keep to their limits, or None if there is none. Raises NoAnswer."""
        formulas = [*formulas, *self._unknown.limits]
        integers = [number for number in self._unknown.numbers if number.is_int]
        if integers:
            # Most proofs hold over the reals, where Z3 is far stronger; and fewer premises only allow more models.
            relaxed = [formula for formula in formulas if "to_int" not in formula.sexpr()]
            with suppress(NoAnswer):
                if model_of(relaxed, (time.monotonic() + self._deadline) / 2) is None:
                    return None
        return model_of([*formulas, *_whole(integers)], self._deadline)

    def least_model(self, formulas: list[Any], numbers: list[Symbol]) -> Any:
        """Like `model`, with these numbers whole and of the least total size, as far as Z3 can tell in time."""
        best = self.model(formulas)
        if best is None or not numbers:
            return best
        total, formulas = sum(map(abs, numbers)), [*formulas, *_whole(numbers)]
        with suppress(NoAnswer):
            if (whole := self.model(formulas)) is None:
                return best
            best, least = whole, 0
            while least < (reached := value_in(best, total)):
                middle = (least + reached) // 2
                smaller = self.model([*formulas, formula_of(total <= middle)])
                best, least = (best, middle + 1) if smaller is None else (smaller, least)
        return best


def _whole(numbers: list[Symbol]) -> list[Any]:
    return [number.term == z3.ToReal(z3.Int(f"whole_{number.term}")) for number in numbers]
