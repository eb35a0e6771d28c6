"""Checks a `prices` certificate: the multipliers of a Lagrangian relaxation, in O(nm + n log n) exact steps.

Lemma. Put a weight λ_i ≥ 0 on agent i's value, a multiplier μ ≥ 0 on an agent's time before a deadline of a group,
ν_i ≥ 0 on agent i's capacity, and ρ ≥ 0 on the rejection budget. A job's profit with an agent that may take it is then
λ_i v_ij − ν_i less μ for each unit of its time, or −ρ w_j if it is left out. If an allocation gives each agent its
threshold t_i, short by at most D in all, then

    Σ λ_i t_i − D max λ_i  ≤  Σ_j (the most profit of job j anywhere) + Σ μ·deadline + Σ ν·capacity + ρ·budget.

So multipliers that break this inequality for the thresholds of "better than the bound" prove the bound. In a
`group-prices` certificate, the sum is over the groups: the most profit of any feasible assignment of each.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Sequence
from operator import mul, sub

from fairsched_registry import JsonMapping, Proven, Rejected
from fairsched_registry.fields import brief
from fairsched_registry.numbers import INF, Number, Rational, to_number
from fairsched_registry.problems.mms import Job, MmsInstance
from fairsched_verifiers import shapes
from fairsched_verifiers.mms import claims
from fairsched_verifiers.mms.profits import by_group, by_job
from fairsched_verifiers.mms.rounding import at_most, tick_of

_TREES = ("bundle-tree", "load-table")

TimeRates = tuple[list[Rational], list[list[Rational]]]
"""One group's listed deadlines in rising order and, for a job due by each, the sum of μ for each agent."""


def check_objective(instance: MmsInstance, raw: object) -> Proven:
    certificate, bound = _read(raw)
    values = [job.values for job in instance.jobs]
    if bound is None:
        _refute(instance, values, claims.valid(instance), certificate)
        return "infeasible"
    if instance.targets is None or instance.objective in ("targets", "shares"):
        raise Rejected("the certificate states a bound, but there is no value to bound")
    _refute(instance, values, claims.beating(instance, bound), certificate)
    return bound


def check_share(instance: MmsInstance, agent: str, raw: object) -> Proven:
    certificate, bound = _read(raw)
    position = instance.agents.index(agent)
    if bound is None:
        raise Rejected("a share's certificate has no 'bound'")
    values = [(value,) * len(instance.agents) for value in instance.valuations[position]]
    _refute(instance, values, claims.beating_share(instance, position, bound), certificate)
    return bound


def _read(raw: object) -> tuple[JsonMapping, Number | None]:
    keys = ("bound", "weights", "time", "capacity", "penalty", "steps", "prices")
    certificate = shapes.record(raw, "the certificate", ("kind",), keys)
    searched = (*_TREES, "bundle-prices")
    if certificate["kind"] not in (
        searched if certificate.keys() & {"steps", "prices"} else ("prices", "group-prices")
    ):
        raise Rejected(f"unknown kind of certificate {brief(certificate['kind'])}")
    try:
        return certificate, to_number(certificate["bound"]) if "bound" in certificate else None
    except ValueError as error:
        raise Rejected(f"the certificate's bound: {error}") from None


def _refute(
    instance: MmsInstance,
    values: Sequence[Sequence[Rational]],
    conditions: claims.Conditions | None,
    certificate: JsonMapping,
) -> None:
    if conditions is None:
        return
    if certificate["kind"] in _TREES:
        from fairsched_verifiers.mms import trees

        return trees.refute(instance, values, conditions, certificate)
    if certificate["kind"] == "bundle-prices":
        from fairsched_verifiers.mms import bundle_prices

        return bundle_prices.refute(instance, values, conditions, certificate)
    m = len(instance.agents)
    weights = shapes.rationals(certificate.get("weights", [0] * m), "weights", m, least=0)
    rho = shapes.rational(certificate.get("penalty", 0), "the multiplier of the budget", least=0)
    time_rates, max_profit = _time_rates(instance, certificate.get("time", ()))
    if not isinstance(conditions.budget, float):
        max_profit += rho * conditions.budget
    elif rho:
        raise Rejected("the budget has a multiplier, but no limit")
    fees = shapes.rationals(certificate.get("capacity", [0] * m), "the multipliers of the capacities", m, least=0)
    if any(fees) and instance.capacity is None:
        raise Rejected("the capacities have multipliers, but there are none")
    max_profit += sum(map(mul, fees, instance.capacity or ()))
    absent = tuple(agent for agent, capacity in zip(instance.agents, instance.capacity or ()) if not capacity)
    profits = (_profits(job, row, weights, time_rates) for job, row in zip(instance.jobs, values))
    if any(fees):
        profits = (list(map(sub, row, fees)) for row in profits)
    options = (_open_to(instance, row, job.not_for + absent) for job, row in zip(instance.jobs, profits))
    may_reject = instance.rejection_budget is not None
    penalties = [
        rho * job.penalty if may_reject and job.penalty is not None and job.penalty <= conditions.budget else None
        for job in instance.jobs
    ]
    profit = (by_group if certificate["kind"] == "group-prices" else by_job)(instance, options, penalties)
    if profit is None:
        return
    max_profit += profit
    # Whatever its threshold, an agent gets no less than all of its chores.
    chores = [row for row in values if min(row) < 0] or [[0] * m]
    least = [sum([value for value in column if value < 0]) for column in zip(*chores)]
    thresholds = [
        low if threshold is None else max(low, threshold) for low, threshold in zip(least, conditions.thresholds)
    ]
    if sum(map(mul, weights, thresholds)) - max(weights) * conditions.shortfall <= max_profit:
        raise Rejected("the certificate's multipliers do not rule out a better allocation")


def _profits(
    job: Job, values: Sequence[Rational], weights: Sequence[Rational], time_rates: dict[str | None, TimeRates]
) -> list[Rational]:
    """A job's profit with each agent."""
    profits = list(map(mul, weights, values))
    deadlines, rates = time_rates.get(job.group, ((), ()))
    first = bisect_left(deadlines, job.deadline)
    if first < len(deadlines):
        return [profit - job.processing * rate for profit, rate in zip(profits, rates[first])]
    return profits


def _open_to(instance: MmsInstance, profits: list[Rational], barred: Collection[str]) -> Sequence[Number]:
    return [-INF if agent in barred else each for agent, each in zip(instance.agents, profits)] if barred else profits


def _time_rates(instance: MmsInstance, listed: object) -> tuple[dict[str | None, TimeRates], Rational]:
    """Each group's rates, and the sum of μ·deadline."""
    m = len(instance.agents)
    tick = tick_of(job.processing for job in instance.jobs)
    by_name = defaultdict(list)
    total: Rational = 0
    for raw in shapes.items(listed, "time"):
        entry = shapes.record(raw, "an entry of time", ("deadline", "prices"), ("group",))
        if not isinstance(entry.get("group", ""), str):
            raise Rejected(f"a group must be a name, not {brief(entry['group'])}")
        deadline = shapes.rational(entry["deadline"], "a deadline of time", least=0)
        multipliers = shapes.rationals(entry["prices"], "prices", m, least=0)
        by_name[entry.get("group")].append((deadline, multipliers))
        total += at_most(deadline, tick) * sum(multipliers)
    time_rates = {}
    for group, entries in by_name.items():
        entries.sort()
        rates: list[list[Rational]] = [[0] * m]
        for _, multipliers in reversed(entries):
            rates.append([later + own for later, own in zip(rates[-1], multipliers)])
        time_rates[group] = ([deadline for deadline, _ in entries], rates[:0:-1])
    return time_rates, total
