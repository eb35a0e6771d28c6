"""`mms`: the figures, the router's grid, growth, and two experiments."""

from functools import partial
from random import Random
from typing import Any

from benchmarks.families.mms import experiments
from benchmarks.families.mms.instances import few_kinds, goods, small_groups
from benchmarks.families.mms.peer import solve_with_cp_sat
from benchmarks.suite import Case, Growth, Suite
from fairsched_mms.generators import no_maximin_allocation, random_jobs

_timed = partial(random_jobs, v_max=1000, p_max=20, d_count=3)


def _many_jobs(rng: Random, n: int) -> dict[str, Any]:
    return _timed(rng, n=n, m=5) | {"targets": [100 * n] * 5}


SUITE = Suite(
    cases=[
        Case("Feige, Sapir and Tauber's goods", no_maximin_allocation, limit=2),
        Case("11 goods, 4 agents", partial(goods, n=11, m=4)),
        Case("18 jobs, 5 agents", partial(_timed, n=18, m=5)),
        Case("24 goods and chores, 4 agents, welfare", partial(_timed, n=24, m=4, v_min=-500, objective="welfare")),
        Case("10 groups of 6, 3 agents", partial(_timed, n=60, m=3, v_max=20, g_max=6, d_count=2)),
        Case("1,000 groups of 4, 2 agents", partial(small_groups, groups=1000)),
        Case("10,000 jobs of few kinds, 3 agents", partial(few_kinds, n=10_000)),
        Case("100 chores, 8 agents", partial(_timed, n=100, m=8, v_min=-110, v_max=-1, d_count=4)),
        Case("1,000 jobs, 20 agents", partial(_timed, n=1000, m=20, v_max=110, d_count=5)),
    ],
    peer=solve_with_cp_sat,
    grid={
        "4 jobs, 2 agents": partial(_timed, n=4, m=2),
        "8 jobs, 3 agents, rejection": partial(_timed, n=8, m=3, v_min=-500, w_max=9),
        "12 goods, 4 agents": partial(goods, n=12, m=4),
        "14 jobs, 7 agents, additive": partial(_timed, n=14, m=7, objective="additive"),
        "18 jobs, 5 agents": partial(_timed, n=18, m=5),
        "24 jobs, 4 agents, welfare": partial(_timed, n=24, m=4, v_min=-500, objective="welfare"),
        "30 jobs, 3 agents, penalty": partial(_timed, n=30, m=3, v_min=-50, v_max=50, w_max=9, objective="penalty"),
        "40 goods, 2 agents": partial(goods, n=40, m=2),
        "200 goods, 6 agents, shares": partial(goods, n=200, m=6, objective="shares"),
        "10 groups of 6, 3 agents": partial(_timed, n=60, m=3, v_max=20, g_max=6, d_count=2),
        "300 groups of 4, 2 agents": partial(small_groups, groups=300),
        "60 groups of 3, 4 agents": partial(small_groups, groups=60, size=3, m=4, deadline=2),
        "2,000 jobs of few kinds": partial(few_kinds, n=2000),
    },
    growth=[Growth("mms-greedy", _many_jobs, 4000, 1)],
    extras={"mms: shares beside prtpy": experiments.beside_prtpy, "mms: Spliddit": experiments.spliddit},
)
