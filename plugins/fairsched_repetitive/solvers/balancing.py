"""Many clients on many days: from the Lagrangian orders, brings one client after another exactly to its cap.

The caps leave only a little weighted slack above the Lagrangian bound, and every tick that a client leaves unused
spends it. Annealing leaves each a few ticks; a knapsack over the client's cheap moves leaves none. O(n² + q n p) a try.
"""

from fairsched_registry import Answer, Context, When, solver
from fairsched_registry.problems.repetitive import REPETITIVE, Parameters, RepetitiveInstance, Solution
from fairsched_repetitive import tuning
from fairsched_repetitive.scaled import FEATURES
from fairsched_repetitive.search.lawler import construct

_MOST_CLIENTS, _MOST_ENTRIES, _MOST_CELLS = 20_000, 1_000_000, 200_000


def _requires(parameters: Parameters) -> str | None:
    if parameters["n"] > _MOST_CLIENTS or parameters["n"] * parameters["q"] > _MOST_ENTRIES:
        return f"it takes at most {_MOST_CLIENTS:,} clients, and {_MOST_ENTRIES:,} clients times days"
    if parameters["q"] * parameters["p_max"] > _MOST_CELLS * parameters["tick"]:
        return f"the days times the ticks of the longest job may be at most {_MOST_CELLS:,}"
    return None


def _when(parameters: Parameters) -> When | None:
    visits = parameters["jobs"] / parameters["n"]
    if parameters["width"] < tuning.LEAST_BALANCED_WIDTH or visits < tuning.LEAST_BALANCED_VISITS:
        return "on-request"
    return None if parameters["p_max"] >= tuning.LEAST_BALANCED_TICKS * parameters["tick"] else "last"


@solver(
    problem=REPETITIVE,
    name="repetitive-balancing",
    features=FEATURES,
    requires=_requires,
    cost=lambda parameters: 2e6 + 5e3 * parameters["n"] * parameters["q"],
    when=_when,
    warm_up=[("repetitive", {"n": 150, "q": 20})],
)
def balance_clients(instance: RepetitiveInstance, context: Context[Solution]) -> Answer[Solution]:
    """Brings one client after another exactly to the target, by a knapsack over its cheapest moves."""
    from fairsched_repetitive.balancing.search import balance
    from fairsched_repetitive.search.weights import relax

    state = construct(instance, context)
    if not state.closed:
        weights = relax(state).integer_weights()
        if state.running():
            balance(state, weights)
    return state.answer()
