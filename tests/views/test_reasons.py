"""Why no better, and why not at all."""

from itertools import permutations, product
from random import Random

import pytest
from attrs import evolve

from fairsched_registry import FairschedWarning, load, solve
from fairsched_registry._registry import registry
from fairsched_registry._search.conflict import Conflict, find_conflict
from fairsched_registry._views.digest import Digest
from fairsched_registry._views.explanation import why
from fairsched_registry._views.times import Times
from tests.views.results import POOL, SHIFTS, two_days

pytestmark = pytest.mark.filterwarnings("error")


def explained(data):
    return " ".join(why(Digest(instance := load(data), solve(instance, 20))))


def fit_one_machine(windows):
    def fit(order):
        now = 0
        for release, length, deadline in order:
            now = max(now, release) + length
            if now > deadline:
                return False
        return True

    return any(map(fit, permutations(windows)))


def fit_two_agents(windows):
    def fit(split):
        return all(
            fit_one_machine([(0, *job[1:]) for job, to in zip(windows, split) if to == agent]) for agent in (0, 1)
        )

    return any(map(fit, product((0, 1), repeat=len(windows))))


def as_utility(windows):
    line = {"intercept": 9, "slope": 1}
    return {
        "problem": "utility",
        "jobs": [
            {"name": f"j{j}", "release": r, "processing": p, "due": d, "utility": line}
            for j, (r, p, d) in enumerate(windows)
        ],
    }


def as_repetitive(windows):
    release, processing, deadline = ([list(column)] for column in zip(*windows))
    clients = [f"c{j}" for j in range(len(windows))]
    return {
        "problem": "repetitive",
        "clients": clients,
        "processing": processing,
        "release": release,
        "deadline": deadline,
    }


def as_mms(windows):
    jobs = [{"name": f"j{j}", "values": [1, 2], "processing": p, "deadline": d} for j, (_, p, d) in enumerate(windows)]
    return {"problem": "mms", "agents": ["x", "y"], "jobs": jobs}


@pytest.mark.parametrize(
    ("stated", "fit"), [(as_utility, fit_one_machine), (as_repetitive, fit_one_machine), (as_mms, fit_two_agents)]
)
def test_the_jobs_to_blame_do_not_fit_and_none_can_be_dropped(stated, fit):
    rng, found = Random(1), 0
    while found < 5:
        windows = [(r := rng.randint(0, 2), p := rng.randint(1, 5), r + p + rng.randint(0, 5)) for _ in range(5)]
        if fit(windows):
            continue
        instance = load(stated(windows))
        conflict = find_conflict(instance, registry().problems[instance.problem].job_subsets, 120)
        blamed = [windows[job] for job in conflict.jobs]
        assert conflict.is_minimal
        assert not fit(blamed)
        assert all(fit(blamed[:job] + blamed[job + 1 :]) for job in range(len(blamed)))
        found += 1


def test_a_job_that_is_due_before_its_release_is_named():
    said = explained(as_utility([(0, 1, 3), (2, 1, 1)]) | {"unit": "h", "start": "20:00"})
    assert said.endswith("even alone: · j1 (takes 1 h, released at 22:00, due at 21:00, before its release)")


def test_a_large_set_that_time_left_unfinished_is_not_listed():
    instance = load(as_utility([(0, 1, 30)] * 40))
    digest = Digest(instance, solve(instance))
    vars(digest)["conflict"] = Conflict(list(range(35)), is_minimal=False, is_proved=True)
    assert "narrowed down to 35 jobs" in why(digest)[-1]
    assert "j0 (" not in " ".join(why(digest))


def test_a_promise_that_cannot_be_kept_names_its_jobs():
    owners = [{"name": "big", "machines": 1, "local_makespan": 3}, POOL["organizations"][1]]
    assert explained(POOL | {"organizations": owners}).endswith("· b (takes 4; big ends at 3 alone)")


def test_a_job_that_no_agent_may_take_is_blamed():
    jobs = [{"name": "ladder", "values": [1, 1], "not_for": ["x", "y"]}, {"name": "dishes", "values": [2, 3]}]
    said = explained({"problem": "mms", "agents": ["x", "y"], "jobs": jobs})
    assert said == "This job cannot be placed, even alone: · ladder (not for x and y)"


def test_no_job_is_blamed_for_what_is_owed():
    assert explained(SHIFTS | {"objective": "targets", "targets": [9, 9]}).startswith("All jobs can be placed, but")
    # Alone, the first day's job would be above the threshold, yet it is not to blame for the mean.
    week = {"problem": "repetitive", "clients": ["a"], "processing": [[9], [3]], "aggregate": "mean", "threshold": 5}
    assert explained(week).startswith("All jobs can be placed, but")


def test_a_certificate_says_who_shares_which_day():
    instance, answer = two_days(["Ann", "Bob", "Cy"], [1, 2, 3])
    certificate = {"kind": "last-in-line", "day": 1, "clients": ["Bob", "Cy"]}
    [said] = why(Digest(instance.with_clock("min"), evolve(answer, certificate=certificate)))
    assert said.startswith("Bob and Cy share day 2, and take 5 min together.")


def test_a_certificate_of_another_kind_gets_a_general_sentence(monkeypatch):
    case = two_days(["a"], certificate={"kind": "novel"})
    [general] = why(Digest(*case))
    assert "rules out every better schedule" in general
    problems = registry().problems
    monkeypatch.setitem(problems, "repetitive", evolve(problems["repetitive"], explain_certificate=lambda *_: 1 / 0))
    with pytest.warns(FairschedWarning, match="explain_certificate"):
        assert why(Digest(*case)) == [general]


def test_a_weaker_certificate_is_quoted_with_its_own_bound():
    instance, answer = two_days(["a", "b"], [1, 2], certificate={"kind": "last-in-line", "day": 0, "clients": ["b"]})
    by_z3 = evolve(answer, verification=evolve(answer.verification, method="z3"))
    assert why(Digest(instance, by_z3))[0] == "The largest total completion time cannot be below 4."


LINES = [{"name": name, "processing": 1, "utility": {"intercept": 9, "slope": 1}} for name in ("Ann", "Bob")]
WEEK = {"problem": "repetitive", "clients": ["Ann", "Bob", "Cy"], "days": ["Mon", "Tue", "Wed", "Thu"]}
WEEK["processing"] = [[1, 2, 3], [1, None, 2], [3, 2, 1], [None, 4, None]]


@pytest.mark.parametrize(
    ("data", "certificate", "expected"),
    [
        (WEEK, {"kind": "pair-tree"}, "Ann, Bob and Cy share Mon and Wed; Ann and Cy share Tue. Whoever"),
        (WEEK | {"threshold": 3}, {"kind": "kept-states"}, "Tue. No choice of an order for each day keeps everyone"),
        (
            WEEK,
            {"kind": "weights", "weights": [1, 0, 1]},
            "Ann and Cy compete for the early places on Mon, Tue and Wed",
        ),
        (SHIFTS, {"kind": "bundle-tree", "bound": 1}, "early, late and night in such bundles does better"),
        (SHIFTS, {"kind": "bundle-prices", "bound": 1}, "bundles that suit x and y better"),
        (WEEK, {"kind": "diagram-tree"}, "Ann, Bob and Cy share Mon and Wed; Ann and Cy share Tue. Whoever"),
        (SHIFTS, {"kind": "load-table"}, "to x and y one at a time, in every way that could help, and none meets"),
        (POOL, {"kind": "tree", "bound": 5, "jobs": ["b", "c"]}, "the 2 machines would have to end b and c in time"),
        (
            {"problem": "utility", "jobs": LINES},
            {"kind": "prefixes", "backwards": True},
            "Bob were built up from the last",
        ),
        (POOL, {"kind": "pairs", "bound": 5, "jobs": ["b", "c"]}, "the 2 machines would have to end b and c in time"),
        ({"problem": "utility", "jobs": LINES, "max_late": 1}, {"kind": "deadline-prices"}, "more than 1 of the jobs"),
        ({"problem": "utility", "jobs": LINES}, {"kind": "multipliers", "level": 7}, "Ann and Bob could end"),
        (
            {"problem": "utility-budget", "jobs": LINES, "adjust": "intercepts", "budget": 1},
            {"kind": "prefixes"},
            "every order of Ann and Bob",
        ),
    ],
)
def test_a_proof_by_cases_names_whom_it_is_about(data, certificate, expected):
    instance = load(data)
    assert expected in registry().problems[instance.problem].explain_certificate(instance, certificate, Times())
