"""The source problems: what they load, and what their verifiers refuse."""

import pytest

from fairsched_registry import InstanceError, load, verify

JOBS = [{"name": "a", "processing": 2}, {"name": "b", "processing": 1}]
PARTITION = {"problem": "partition", "sizes": [1, 1, 2]}
EQUAL = {"problem": "equal-partition", "sizes": [1, 1, 1, 3, 2, 4]}
TRIPLES = {"problem": "3-partition", "sizes": [1, 1, 1, 3, 2, 4]}
BINS = {"problem": "bin-packing", "sizes": [1, 1, 2], "bins": 3, "capacity": 2}
SAT = {"problem": "sat", "clauses": [[1, -3], [3]]}
RELEASE = {"problem": "release-completion", "jobs": [JOBS[0], JOBS[1] | {"release": 2}], "limit": 5}
MAINTENANCE = {"problem": "maintenance", "jobs": JOBS, "break_length": "1/2", "break_start_by": 1, "limit": "9/2"}


@pytest.mark.parametrize(
    ("source", "right", "wrong"),
    [
        (PARTITION, {"parts": [0, 0, 1]}, [[0, 1, 1], [0, 0], [0, 0, 2], [0, 0, True], [0, 0, 0], "001"]),
        (EQUAL, {"parts": [0, 0, 1, 1, 1, 0]}, [[0, 0, 0, 0, 1, 1]]),
        (TRIPLES, {"parts": [0, 0, 1, 1, 1, 0]}, [[0, 0, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1]]),
        (BINS, {"parts": [0, 0, 2]}, [[0, 1, 1], [0, 1, 3], [0, 1, -1]]),
        (SAT, {"assignment": {"1": True, "3": True}}, [{"1": False, "3": True}, {"1": True}, {"1": 1, "3": 1}]),
        (RELEASE, {"order": ["a", "b"]}, [["b", "a"], ["a"], ["a", "a"]]),
        (MAINTENANCE, {"order": ["b", "break", "a"]}, [["b", "a", "break"], ["break", "b", "a"], ["b", "a"]]),
    ],
)
def test_a_verifier_tells_right_from_wrong(source, right, wrong):
    assert load(load(source).to_dict()) == load(source)
    assert verify(source, {"status": "feasible", "solution": right}).solution == "valid"
    assert verify(source, {"status": "infeasible"}).claim == "refuted"
    (key,) = right
    for value in wrong:
        assert verify(source, {"status": "feasible", "solution": {key: value}}).solution == "invalid"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (PARTITION | {"sizes": []}, "sizes: is empty"),
        (PARTITION | {"sizes": [1, 0]}, r"sizes\[1\]: must be at least 1"),
        (PARTITION | {"sizes": [1.5]}, "must be a whole number"),
        (PARTITION | {"bins": 2}, "unknown key 'bins'"),
        (TRIPLES | {"sizes": [1, 2]}, "needs a multiple of 3"),
        (BINS | {"bins": 0}, "bins: must be at least 1"),
        (SAT | {"clauses": [[1, 0]]}, r"clauses\[0\]\[1\]: a literal is a whole number other than 0"),
        (SAT | {"clauses": [[]]}, r"clauses\[0\]: is empty"),
        (RELEASE | {"jobs": [JOBS[0], JOBS[0]]}, "is repeated"),
        (MAINTENANCE | {"jobs": [{"name": "break", "processing": 1}]}, "is kept for the break"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(source, message):
    with pytest.raises(InstanceError, match=message):
        load(source)
