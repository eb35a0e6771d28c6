"""The tie-breakers: of the allocations whose value is no worse, they look for the best by the rule.

Each gets the instance with its shares fixed as `targets`. Their searches, with the complexities, are in `ties/`.
"""

from fairsched_mms import limits, tuning
from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.mms import MMS, MmsInstance, Parameters, Solution

_OBJECTIVES = ("multiplicative", "additive", "welfare", "targets", "penalty")
_MOST_ALLOCATIONS = 20_000  # past this, the compiled searches are quicker, although they need a worker
_MOST_ENUMERATED_JOBS = 100
_MOST_PAIRS = 1e6
_MOST_BUNDLED_JOBS = 62
_MOST_VARIABLES = 2000


def _allocations(parameters: Parameters) -> float:
    return limits.power(limits.places(parameters), parameters["n"])


def _needs_few_allocations(parameters: Parameters) -> str | None:
    few = _allocations(parameters) <= _MOST_ALLOCATIONS and parameters["n"] <= _MOST_ENUMERATED_JOBS
    return None if few else "there are too many allocations to list"


@solver(
    problem=MMS,
    name="mms-ties-enumeration",
    role="tie-breaker",
    kind="exact",
    objectives=_OBJECTIVES,
    features=limits.EVERY_FEATURE,
    requires=_needs_few_allocations,
    cost=lambda parameters: 1e3 * parameters["n"] + (500 + 50 * parameters["m"]) * _allocations(parameters),
    when="before-heuristics",
    inline=True,
)
def enumeration(instance: MmsInstance, context: Context[Solution]) -> Answer[Solution]:
    """Branch and bound over each job's owner, in plain Python."""
    from fairsched_mms.ties.enumeration import Enumeration

    assert context.best.solution is not None
    solution, complete = Enumeration(instance, context).fairest(context.best.solution)
    return Answer(solution, "optimal" if complete else "feasible")


def _needs_single_jobs(parameters: Parameters) -> str | None:
    n, m = parameters["n"], parameters["m"]
    if parameters["bundle_max"] > 1 and n > 2 * m:
        return "it is for agents who take about one job each"
    return "its costs would not fit in memory" if m * (n + m) > _MOST_PAIRS else None


@solver(
    problem=MMS,
    name="mms-ties-matching",
    role="tie-breaker",
    objectives=_OBJECTIVES,
    features=limits.EVERY_FEATURE,
    requires=_needs_single_jobs,
    cost=lambda parameters: 1e6 + 100 * parameters["m"] * (parameters["n"] + parameters["m"]),
    inline=True,
    reference="Burkard and Rendl, Lexicographic bottleneck problems (1991)",
)
def matching(instance: MmsInstance, context: Context[Solution]) -> Answer[Solution]:
    """The best matching of agents to single jobs, which is exact where no agent may take two."""
    from fairsched_mms.ties.matching import match
    from fairsched_mms.ties.state import TieState

    state = TieState(instance, context)
    return state.answer(match(state))


@solver(
    problem=MMS,
    name="mms-ties-local-search",
    role="tie-breaker",
    objectives=_OBJECTIVES,
    features=limits.EVERY_FEATURE,
    requires=limits.needs_tables,
    cost=lambda parameters: 2e6 + 1e3 * parameters["n"] * parameters["m"],
    when=lambda parameters: limits.when_it_fits(parameters, limits.ROUTED_HEURISTIC),
    warm_up=[("mms", {"n": 30, "m": 4})],
)
def local_search(instance: MmsInstance, context: Context[Solution]) -> Answer[Solution] | None:
    """A hill climb by moves, swaps and short cycles."""
    from fairsched_mms.ties.climb import Climber, has_greatest_total
    from fairsched_mms.ties.state import TieState

    state = TieState(instance, context)
    if state.data.span >= limits.FLOAT:
        return None
    per_pair, most = tuning.TIE_PATIENCE
    if not has_greatest_total(state):
        Climber(state).run(min(per_pair * state.data.n * (state.data.n + state.data.m), most))
    return state.answer(has_greatest_total(state))


def _needs_few_jobs(parameters: Parameters) -> str | None:
    if parameters["n"] > _MOST_BUNDLED_JOBS:
        return f"it is for at most {_MOST_BUNDLED_JOBS} jobs"
    return limits.needs_tables(parameters)


@solver(
    problem=MMS,
    name="mms-ties-bundles",
    role="tie-breaker",
    rules=["leximin"],
    kind="exact",
    objectives=_OBJECTIVES,
    features=limits.EVERY_FEATURE,
    requires=_needs_few_jobs,
    cost=lambda parameters: 1e6 * parameters["m"] * _allocations(parameters) ** 0.18,
    when="after-heuristics",
    warm_up=[("mms", {"n": 12})],
)
def bundles(instance: MmsInstance, context: Context[Solution]) -> Answer[Solution]:
    """Fixes the worst off, and asks the bundle search whether all others can do better."""
    from fairsched_mms.ties.levels import search_levels
    from fairsched_mms.ties.state import TieState

    state = TieState(instance, context)
    return state.answer(search_levels(state))


def _needs_small_model(parameters: Parameters) -> str | None:
    if parameters["job_kinds"] * limits.places(parameters) > _MOST_VARIABLES:
        return "its model would be too large to finish"
    return limits.needs_trusted_model(parameters, parameters["n"] * parameters["m"]) or limits.needs_tables(parameters)


@solver(
    problem=MMS,
    name="mms-ties-job-kinds",
    role="tie-breaker",
    rules=["total"],
    kind="exact",
    objectives=_OBJECTIVES,
    features=limits.EVERY_FEATURE,
    requires=_needs_small_model,
    cost=lambda parameters: 1e7 + limits.branching(parameters),
    when="after-heuristics",
)
def job_kinds(instance: MmsInstance, context: Context[Solution]) -> Answer[Solution] | None:
    """An integer program for the greatest total."""
    from fairsched_mms.ties.state import TieState
    from fairsched_mms.ties.total_program import maximize_total

    state = TieState(instance, context)
    # Weighted shares are fractions, which may make the scaled numbers longer than the instance's own.
    return None if state.data.exceeds_word else state.answer(maximize_total(state))


TIE_BREAKERS = (enumeration, matching, local_search, bundles, job_kinds)
