from fractions import Fraction
from pathlib import Path

import pytest

from fairsched_registry import InstanceError, generate, load, solve
from tests.repetitive.exhaustive import EXAMPLE, draw, optimum


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"processing": [[1, 2, 3], [1, -2, 3]]}, r"processing\[1\]\[1\]: may not be negative"),
        ({"processing": [[1, 2]]}, "one for each client"),
        ({"processing": [[1, None, 3]]}, "'b' has no job"),
        ({"objective": "lateness"}, "due: is missing"),
        ({"objective": "lateness", "due": [[1, 2, 3], [1, None, 3]]}, r"due\[1\]\[1\]"),
        ({"threshold": [1, 2]}, "threshold: has 2 entries"),
        ({"days": ["Mon", "Mon"]}, "repeated"),
    ],
)
def test_bad_input(keys, message):
    with pytest.raises(InstanceError, match=message):
        load(EXAMPLE | keys)


def test_parameters():
    parameters = load(EXAMPLE).parameters()
    assert [parameters[key] for key in ("n", "q", "p_max", "K")] == [3, 2, 3, 9]
    assert load(EXAMPLE | {"threshold": [4, 11, 5]}).parameters()["K"] == 11


def test_k_bounds_the_optimum_and_instances_survive_a_round_trip():
    for data in map(draw, range(80)):
        data.pop("threshold", None)
        instance = load(data)
        assert instance.parameters()["K"] >= optimum(data)
        assert load(instance.to_dict()) == instance


def test_the_week_is_proved_by_a_certificate():
    result = solve(load(Path(__file__).parents[2] / "examples/instances/week.json"))
    assert (result.status, result.verification.claim, result.verification.method) == (
        "optimal",
        "proved",
        "certificate",
    )


def test_generators():
    assert generate("repetitive", 1) == generate("repetitive", 1) != generate("repetitive", 2)
    assert "absent" in generate("repetitive", objective="lateness", absence=0.9).features()
    visits = [len(row) - row.count(None) for row in generate("repetitive-clinic").processing]
    assert 14 <= min(visits) <= max(visits) <= 20
    for name, settings in [
        ("repetitive", {"n": 0}),
        ("repetitive", {"absence": 1}),
        ("repetitive-clinic", {"q": 10**9}),
    ]:
        with pytest.raises(InstanceError):
            generate(name, **settings)


def test_corollary_19_needs_completion_times_up_to_twice_the_threshold():
    """Neither job is longer than K = 3, and the only schedules end at 6."""
    data = {
        "problem": "repetitive",
        "objective": "waiting",
        "clients": ["a", "b"],
        "processing": [[3, 3]] * 2,
        "threshold": 3,
    }
    result = solve(data, solver="repetitive-n-fold")
    assert result.status == "feasible"
    assert max(slot["end"] for slot in result.to_dict()["timeline"]) == 6


@pytest.mark.parametrize(("sizes", "status"), [([1, 2, 3], "feasible"), ([1, 1, 4], "infeasible")])
def test_theorem_21_has_due_dates_in_halves(sizes, status):
    half = sum(sizes) // 2
    due = [0, 0, *(Fraction(half + size, 2) for size in sizes)]
    data = {
        "problem": "repetitive",
        "objective": "lateness",
        "clients": list("xyabc"),
        "processing": [[3 * half, 0, *sizes], [0, 3 * half, *sizes]],
        "due": [due, due],
        "threshold": 4 * half,
    }
    assert any(date.denominator == 2 for date in due)
    assert solve(data).status == status


def test_theorem_18_as_printed_turns_a_yes_into_a_no():
    """Two items of size 1 fit in 3 bins of capacity 1."""
    bins, rows = 3, []
    for bin_number in range(bins):
        first, second = [0] * (2 * bins + 2), [0] * (2 * bins) + [1, 1]
        first[2 * bin_number : 2 * bin_number + 2] = bins**3, bins**3 - 2 * bins**2 - 1
        second[2 * bin_number] = bins**2 - 2 * bins + 1
        rows += [first, second]
    data = {"objective": "waiting", "clients": list("xXyYzZab"), "processing": rows, "threshold": bins**3 - 2 * bins**2}
    assert solve(EXAMPLE | data).status == "infeasible"
