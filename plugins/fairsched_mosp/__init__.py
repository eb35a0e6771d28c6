"""Solvers for `mosp`: organizations that pool their machines."""

from fairsched_mosp.generators import GENERATORS
from fairsched_mosp.price import PRICERS
from fairsched_mosp.solvers.arc_flow import arc_flow
from fairsched_mosp.solvers.branch_and_bound import branch_and_bound
from fairsched_mosp.solvers.configurations import configurations
from fairsched_mosp.solvers.greedy import greedy
from fairsched_mosp.solvers.iterative_weakening import iterative_weakening
from fairsched_mosp.solvers.latest_start import latest_start
from fairsched_mosp.solvers.local_search import local_search
from fairsched_mosp.solvers.ls_im import ls_im
from fairsched_mosp.solvers.mcedd import mcedd
from fairsched_mosp.solvers.provers import pairs_prover, tree_prover, weights_prover
from fairsched_mosp.solvers.scheme import scheme
from fairsched_mosp.solvers.tie_breakers import by_lists, by_loads, by_search
from fairsched_registry import Generator, Pricer, Solver, hookimpl


@hookimpl
def fairsched_solvers() -> list[Solver]:
    searches = [ls_im, latest_start, greedy, mcedd, scheme, local_search, configurations, arc_flow, branch_and_bound]
    provers = [tree_prover, weights_prover, pairs_prover]
    return [*searches, iterative_weakening, *provers, by_loads, by_lists, by_search]


@hookimpl
def fairsched_generators() -> tuple[Generator, ...]:
    return GENERATORS


@hookimpl
def fairsched_pricers() -> tuple[Pricer, ...]:
    return PRICERS
