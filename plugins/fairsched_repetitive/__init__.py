"""Solvers for `repetitive`: the same clients, day after day, on one machine."""

from fairsched_registry import Generator, Pricer, Solver, hookimpl
from fairsched_repetitive import generators, price, timed_solvers
from fairsched_repetitive.proofs.provers import PROVERS
from fairsched_repetitive.solvers.balancing import balance_clients
from fairsched_repetitive.solvers.branch_and_bound import branch_and_bound
from fairsched_repetitive.solvers.cases import cases
from fairsched_repetitive.solvers.cp_sat import cp_sat_orders
from fairsched_repetitive.solvers.few_clients import few_clients
from fairsched_repetitive.solvers.greedy import greedy
from fairsched_repetitive.solvers.lagrangian import lagrangian
from fairsched_repetitive.solvers.local_search import local_search
from fairsched_repetitive.solvers.n_fold import n_fold
from fairsched_repetitive.solvers.two_days import two_days
from fairsched_repetitive.ties.breakers import TIE_BREAKERS


@hookimpl
def fairsched_solvers() -> list[Solver]:
    heuristics = [greedy, lagrangian, cases, balance_clients, local_search]
    solvers = [two_days, few_clients, n_fold, *heuristics, branch_and_bound, cp_sat_orders]
    return [*solvers, *PROVERS, *TIE_BREAKERS, *timed_solvers.ALL]


@hookimpl
def fairsched_generators() -> list[Generator]:
    return [
        Generator(name="repetitive", make=generators.random_days),
        Generator(name="repetitive-clinic", make=generators.clinic),
        Generator(name="repetitive-costly-fairness", make=generators.costly_fairness),
    ]


@hookimpl
def fairsched_pricers() -> list[Pricer]:
    return [Pricer(problem="repetitive", price=price.price)]
