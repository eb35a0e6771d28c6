"""Solvers for `repetitive`: the same clients, day after day, on one machine."""

from fairsched_registry import hookimpl
from fairsched_registry._declare.extras import Generator, Pricer
from fairsched_registry._declare.solver import Solver
from fairsched_repetitive.branch_and_bound import branch_and_bound
from fairsched_repetitive.cp_sat import cp_sat_orders
from fairsched_repetitive.few_clients import few_clients
from fairsched_repetitive.generators import clinic, costly_fairness, random_days
from fairsched_repetitive.greedy import greedy
from fairsched_repetitive.lagrangian import lagrangian
from fairsched_repetitive.local_search import local_search
from fairsched_repetitive.n_fold import n_fold
from fairsched_repetitive.price import price
from fairsched_repetitive.two_days import two_days


@hookimpl
def fairsched_solvers() -> list[Solver]:
    return [two_days, few_clients, n_fold, greedy, lagrangian, local_search, branch_and_bound, cp_sat_orders]


@hookimpl
def _fairsched_generators() -> list[Generator]:
    return [
        Generator(name="repetitive", make=random_days),
        Generator(name="repetitive-clinic", make=clinic),
        Generator(name="repetitive-costly-fairness", make=costly_fairness),
    ]


@hookimpl
def _fairsched_pricers() -> list[Pricer]:
    return [Pricer(problem="repetitive", price=price)]
