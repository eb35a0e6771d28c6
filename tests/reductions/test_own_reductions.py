"""A researcher's reductions and problems, made through public names alone."""

import re
from fractions import Fraction
from types import SimpleNamespace

import pytest
from attrs import evolve, frozen

from fairsched_registry import (
    Answer,
    Evaluation,
    InstanceError,
    Problem,
    Reduction,
    Rejected,
    Verifier,
    check_reduction,
    explain,
    hookimpl,
    reduce,
    reductions,
    register,
    solver,
)
from tests.core.support import ROOT


@pytest.fixture
def documented(tmp_path, own_registry):
    """The reduction that the manual walks through."""
    (plugin,) = re.findall(r"```python\n(from fractions.*?)```", (ROOT / "docs/reductions.md").read_text(), re.DOTALL)
    (tmp_path / "mine.py").write_text(plugin)
    register(tmp_path / "mine.py")
    return reductions()["partition-to-makespan"]


def test_the_manuals_reduction_is_proved_on_symbols(documented):
    check = check_reduction(documented.name, size=2)
    assert (check.ok, check.symbolic_size, check.notes[1:]) == (True, 2, ())
    target = reduce(documented.name, {"problem": "partition", "sizes": [1, 2]}).instance
    assert any(documented.name in sentence for sentence in explain(target).hardness)


def test_a_backward_map_that_needs_a_concrete_solution_leaves_the_answers_proved(documented, in_process):
    def backward(source, solution):
        first = {int(name) for name in solution["machines"][0]}
        return {"parts": [int(item in first) for item in range(len(source.sizes))]}

    check = check_reduction(evolve(documented, backward=backward), size=2)
    assert (check.ok, check.symbolic_size) == (True, 2) and "compares the answers alone" in check.notes[-1]


def test_rounding_division_is_left_to_enumeration(documented, in_process):
    check = check_reduction(evolve(documented, yes_if=lambda source: {"at_most": sum(source.sizes) / 2}), size=2)
    assert (check.ok, check.symbolic_size) == (True, 0) and "which rounds" in check.notes[-1]


def test_a_target_is_measured_against_its_true_shares(in_process):
    """Both agents always get their shares of identical goods, so this asks nothing: every source becomes a yes."""
    right = reductions()["partition-to-mms-values"]

    def without_targets(source):
        return {key: value for key, value in right.instance(source).items() if key != "targets"}

    check = check_reduction(evolve(right, instance=without_targets), size=2)
    assert not check.ok and check.counterexample["sizes"] == [1]
    even = {"the two sizes are equal": lambda source: len(source.sizes) == 2 and source.sizes[0] == source.sizes[1]}
    assert check_reduction(evolve(right, instance=without_targets, precondition=even), size=2).ok


@frozen
class Even:
    """Is this number even? A solution is its half."""

    number: int
    problem, objective, sense = "even", "feasible", "decide"

    def features(self):
        return frozenset()

    def parameters(self):
        return {}

    def to_dict(self):
        return {"problem": "even", "number": self.number}


def evaluate(instance, half):
    if 2 * half != instance.number:
        raise Rejected("that is not its half")
    return Evaluation(None, {})


def check_certificate(instance, below):
    if 2 * below + 1 != instance.number:
        raise Rejected("the number is not odd")
    return "infeasible"


@solver(problem="even", kind="exact")
def halve(instance, context):
    half, odd = divmod(instance.number, 2)
    return Answer(status="infeasible", certificate=half) if odd else Answer(solution=half)


FROM_EVEN = Reduction(
    name="even-to-partition",
    source="even",
    target="partition",
    instance=lambda source: {"problem": "partition", "sizes": [1] * source.number},
    forward=lambda source, half: {"parts": [0] * half + [1] * half},
    backward=lambda source, solution: sum(solution["parts"]),
    sources=lambda size: [{"problem": "even", "number": size}],
)


def register_even(certificates):
    verifier = Verifier(problem="even", evaluate=evaluate, check_certificate=certificates)
    problem = Problem(name="even", parse=lambda data: Even(data["number"]), objectives=("feasible",))
    register(
        SimpleNamespace(
            fairsched_problems=hookimpl(lambda: [problem]),
            fairsched_verifiers=hookimpl(lambda: [verifier]),
            fairsched_solvers=hookimpl(lambda: [halve]),
        )
    )


def test_a_new_source_without_an_encoding_is_decided_by_certificates(own_registry):
    register_even(check_certificate)
    check = check_reduction(FROM_EVEN)
    assert (check.ok, check.yes, check.no) == (True, 2, 2)
    with pytest.raises(InstanceError, match="give it `sources`"):
        check_reduction(evolve(FROM_EVEN, sources=None))


def test_a_solvers_word_decides_nothing(own_registry):
    register_even(None)
    check = check_reduction(FROM_EVEN)
    assert not check.ok and check.counterexample is None and "undecided" in check.reason


def test_a_fraction_in_a_question_stays_exact(documented):
    reduced = reduce(documented.name, {"problem": "partition", "sizes": [10**30, 1]})
    assert reduced.yes_if == {"at_most": Fraction(10**30 + 1, 2)}
    assert reduced.to_dict()["yes_if"] == {"at_most": f"{10**30 + 1}/2"}
