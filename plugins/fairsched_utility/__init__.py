"""Solvers for `utility`: jobs whose owners each value finishing early."""

from fairsched_registry import Generator, Pricer, Solver, hookimpl
from fairsched_utility import generators, price
from fairsched_utility.solvers import (
    assignment,
    branch_and_bound,
    carlier,
    constraint_search,
    dispatch,
    due_date_search,
    dynasearch,
    equal_lengths,
    equal_lengths_sum,
    greedy,
    horn,
    left_out_program,
    left_out_search,
    list_scheduling,
    moore,
    one_release,
    one_release_sum,
    parallel_annealing,
    parallel_search,
    provers,
    smith,
    sublimation,
    subset_table,
    subsets,
    two_machines,
    unit_jobs,
)
from fairsched_utility.ties import annealing, backward, exhaustive


@hookimpl
def fairsched_solvers() -> list[Solver]:
    return [
        due_date_search.due_date_search,
        greedy.greedy,
        moore.moore,
        left_out_search.left_out_search,
        left_out_program.left_out_program,
        carlier.carlier,
        one_release.one_release,
        unit_jobs.unit_jobs,
        equal_lengths.equal_lengths,
        smith.smith,
        horn.horn,
        one_release_sum.one_release_sum,
        assignment.assignment,
        equal_lengths_sum.equal_lengths_sum,
        branch_and_bound.branch_and_bound,
        subset_table.subset_table,
        dynasearch.dynasearch,
        sublimation.sublimation,
        dispatch.dispatch,
        subsets.subsets,
        list_scheduling.list_scheduling,
        two_machines.two_machines,
        two_machines.two_machines_sum,
        parallel_annealing.parallel_annealing,
        parallel_search.parallel_search,
        constraint_search.constraint_search,
        constraint_search.constraint_heuristic,
        backward.same_total,
        backward.backward_leximin,
        backward.backward_total,
        exhaustive.order_search,
        annealing.tie_annealing,
        provers.lemma_prover,
        provers.prefix_prover,
        provers.network_prover,
    ]


@hookimpl
def fairsched_generators() -> list[Generator]:
    return list(generators.GENERATORS)


@hookimpl
def fairsched_pricers() -> list[Pricer]:
    return [Pricer(problem="utility", price=price.price)]
