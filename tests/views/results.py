"""Results made without a solver, so that every status and size can be shown."""

from attrs import evolve

from fairsched_registry import Result, Verification, load
from fairsched_registry._registry import registry
from fairsched_registry._result import Attempt

AWKWARD_NAMES = ["=1+1", "<b>x</b>", "[red]", "$\\frac{$", "_hidden", "#N/A", "007", "a\x1b[2J\nb", "Zoë", "-->"]
POOL = {
    "problem": "mosp",
    "organizations": [{"name": "big", "machines": 1}, {"name": "small", "machines": 1}],
    "jobs": [
        {"name": "a", "organization": "small", "processing": 1},
        {"name": "b", "organization": "big", "processing": 4},
        {"name": "c", "organization": "big", "processing": 3},
    ],
}
SHIFTS = {
    "problem": "mms",
    "agents": ["x", "y"],
    "jobs": [
        {"name": "early", "values": [2, 1]},
        {"name": "late", "values": [4, 1]},
        {"name": "night", "values": [1, 5]},
    ],
}


def answered(data, solution, **changes):
    """An instance, and a result that calls this solution optimal unless `changes` say otherwise."""
    instance = load(data)
    verifier = registry().verifiers[instance.problem]
    reading = verifier.evaluate(instance, solution)
    fields = {
        "status": "optimal",
        "value": reading.value,
        "bound": reading.value,
        "solution": solution,
        "outcomes": reading.outcomes,
        "verification": Verification(
            solution="valid",
            claim="proved",
            proved_bound=reading.value,
            method="certificate",
            reasons=("It is proved.",),
        ),
        "lay_out": lambda: verifier.timeline(instance, solution),
    }
    return instance, result(**fields | changes)


def result(**changes):
    """A result with no solution."""
    fields = {
        "status": "unknown",
        "value": None,
        "bound": None,
        "solution": None,
        "outcomes": {},
        "solver": "some-solver",
        "route": (Attempt(solver="some-solver", seconds=0.25, outcome=changes.get("status", "timeout")),),
        "certificate": None,
        "verification": Verification(solution="absent", claim="unproved"),
        "seconds": 0.3,
    }
    return Result(**fields | changes)


def two_days(names, lengths=None, **changes):
    """The clients in list order on one day, and in reverse on the next."""
    lengths = lengths or [1 + position % 7 for position in range(len(names))]
    data = {"problem": "repetitive", "clients": names, "processing": [lengths, lengths]}
    return answered(data, {"orders": [list(names), list(names)[::-1]]}, **changes)


def shifts():
    """An `mms` answer whose jobs take no time, measured against its shares."""
    _, answer = answered(SHIFTS | {"targets": [3, 2]}, {"bundles": {"x": ["early", "late"], "y": ["night"]}})
    return load(SHIFTS), evolve(answer, shares={"x": 3, "y": 2})
