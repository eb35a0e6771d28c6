"""Python computes on symbols what it computes on numbers, or refuses."""

import math
from fractions import Fraction
from itertools import product

import pytest

from fairsched_registry._reducing.branching import NotSymbolic, branches
from fairsched_registry._reducing.deciding import model_of
from fairsched_registry._reducing.unknowns import Unknowns, value_in

FUNCTIONS = [
    lambda a, b: [a + b, 3 - a, a * b - 2 * b, -a, abs(b), a**3, a * Fraction(1, 2), Fraction(1) * a / (b + 9)],
    lambda a, b: [a // 2, a % 3, a % -3, b // (a + 9), 7 // (a + 9), 7 % (b + 9)],
    lambda a, b: [a < b, a <= b, a > 1, Fraction(1, 2) >= b, a == b, a != b, (a < b) == 0, (a < b) & (b < 2) | False],
    lambda a, b: [(a < b) + (a < 0), (a >= b) * a, 1 - (a == 2), (a < b) * (b < 2), (a < b) == (b < 2), (a < b) * 0],
    lambda a, b: [max(a, b), min(a, b, 0), sorted([a, b, 1]), a if a > 0 and b else b, ["no", "yes"][a < b]],
]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_symbols_compute_as_numbers_do(function):
    unknown = Unknowns()
    a, b = unknown.integer(least=-5), unknown.integer(least=-5)
    ways = list(branches(lambda: function(a, b), lambda path: model_of([*unknown.limits, *path], math.inf) is not None))
    for x, y in product((-4, 0, 2), (-3, 0, 2)):
        models = [(model_of([a.term == x, b.term == y, *path], math.inf), result) for path, result in ways]
        ((model, result),) = [(model, result) for model, result in models if model is not None]
        assert value_in(model, result) == function(x, y)


def swallowing(a):
    try:
        return range(a)
    except Exception:
        return None


@pytest.mark.parametrize(
    "function",
    [range, str, float, hash, swallowing, lambda a: a / 2, lambda a: a * 0.5, lambda a: f"{a}", lambda a: 1 // a],
)
def test_what_needs_a_value_is_refused(function):
    a = Unknowns().integer()
    with pytest.raises(NotSymbolic):
        list(branches(lambda: function(a), lambda path: True))


@pytest.mark.parametrize("function", [list, len, bool, lambda row: row[0], lambda row: row.index("a") == 0])
def test_a_symbolic_order_gives_no_false_answer(function):
    order = Unknowns().order(["a", "b"])
    with pytest.raises(NotSymbolic):
        list(branches(lambda: function(order), lambda path: True))
