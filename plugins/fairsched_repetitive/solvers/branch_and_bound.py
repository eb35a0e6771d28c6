"""Branch and bound over diagrams of the orders near Smith's, or else on pairs of jobs. Exponential at worst.

The tree grows steeply with the distance between the target and the lower bound. So the search runs in passes, each
with a higher target than the last: a pass that finds nothing raises the bound, and one that finds a schedule goes on
to the best. Numbers too large for 64 bits take the same search as plain Python.
"""

from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.repetitive import REPETITIVE, RepetitiveInstance, Solution
from fairsched_repetitive.scaled import FEATURES
from fairsched_repetitive.search.estimates import search_cost, tree_refusal
from fairsched_repetitive.search.lawler import construct


@solver(
    problem=REPETITIVE,
    name="repetitive-branch-and-bound",
    kind="exact",
    features=FEATURES,
    requires=tree_refusal,
    cost=search_cost,
    warm_up=[("repetitive", {"n": 10, "q": 5}), ("repetitive", {"n": 8, "q": 4, "p_max": 10**6})],
)
def branch_and_bound(instance: RepetitiveInstance, context: Context[Solution]) -> Answer[Solution]:
    """Branches on when a job ends, or on which job of a pair goes first, under Lagrangian bounds."""
    state = construct(instance, context)
    if not state.closed:
        from fairsched_repetitive.search.passes import close_gap

        close_gap(state)
    return state.answer()
