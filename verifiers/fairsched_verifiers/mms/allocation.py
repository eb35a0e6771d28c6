"""Reads an allocation exactly: whether it is feasible, what it is worth, and which shares it reaches."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import repeat
from operator import attrgetter
from typing import NamedTuple

from fairsched_registry import Evaluation, Rejected, Slot
from fairsched_registry.fields import brief
from fairsched_registry.numbers import Number, Rational, ratio, readable, simplest
from fairsched_registry.problems.mms import Job, MmsInstance, share_ratio
from fairsched_verifiers import shapes


class _Allocation(NamedTuple):
    bundles: list[list[int]]  # the positions of each agent's jobs
    values: list[Rational]  # of each agent's own bundle
    paid: Rational


def evaluate(instance: MmsInstance, solution: object) -> Evaluation:
    _, values, paid = _read(instance, solution)
    outcomes = dict(zip(instance.agents, values))
    if instance.targets is None or instance.objective == "shares":
        return Evaluation(None, outcomes)
    shortfalls = [max(target - value, 0) for value, target in zip(values, instance.targets)]
    if instance.objective == "multiplicative":
        return Evaluation(min(map(share_ratio, values, instance.targets)), outcomes)
    if instance.objective in ("additive", "welfare"):
        return Evaluation(simplest(max(shortfalls) if instance.objective == "additive" else sum(shortfalls)), outcomes)
    for agent, value, target in zip(instance.agents, values, map(instance.owed, instance.targets)):
        if value < target:
            raise Rejected(f"{brief(agent)} gets {readable(value)}, but is owed {readable(target)}")
    return Evaluation(paid if instance.objective == "penalty" else None, outcomes)


def bundle_values(instance: MmsInstance, solution: object) -> list[Rational]:
    return _read(instance, solution).values


def reach(instance: MmsInstance, solution: object) -> dict[str, Number]:
    """For each agent, its value of the bundle that it likes least, each scaled from its holder's weight to its own."""
    bundles = _read(instance, solution).bundles
    weights = instance.weights or (1,) * len(bundles)
    by_weight = defaultdict(list)
    for weight, bundle in zip(weights, bundles):
        rows = [instance.jobs[position].values for position in bundle] or [(0,) * len(weights)]
        by_weight[weight].append(map(sum, zip(*rows)))
    per_weight = [[ratio(min(values), weight) for values in zip(*held)] for weight, held in by_weight.items()]
    agents = zip(instance.agents, weights, zip(*per_weight))
    return {agent: simplest(weight * min(reached)) for agent, weight, reached in agents}


def timeline(instance: MmsInstance, solution: object) -> Iterator[Slot]:
    """Agent by agent, each with its groups in the order in which the instance first names them."""
    place = {group: index for index, group in enumerate(dict.fromkeys(job.group for job in instance.jobs))}
    for agent, bundle in zip(instance.agents, _read(instance, solution).bundles):
        runs: dict[str | None, list[Slot]] = {}
        for job, completion in _completions(instance, bundle):
            machine = agent if job.group is None else f"{agent} / {job.group}"
            slot = Slot(job.name, agent, machine, simplest(completion - job.processing), simplest(completion))
            runs.setdefault(job.group, []).append(slot)
        for group in sorted(runs, key=place.__getitem__):
            yield from runs[group]


def _read(instance: MmsInstance, solution: object) -> _Allocation:
    """An agent that is not listed has no jobs."""
    listed = shapes.record(solution, "the solution", ("bundles",))["bundles"]
    listed = shapes.record(listed, "bundles", (), dict.fromkeys(instance.agents))
    agents, m = instance.agents, len(instance.agents)
    holders = [m] * len(instance.jobs)
    bundles = []
    for holder, (agent, capacity) in enumerate(zip(agents, instance.capacity or repeat(len(instance.jobs)))):
        positions = shapes.positions(listed.get(agent, ()), f"the bundle of {brief(agent)}", instance.position_of)
        for position in positions:
            if holders[position] != m:
                name = instance.jobs[position].name
                raise Rejected(f"{brief(name)} goes to both {brief(agents[holders[position]])} and {brief(agent)}")
            holders[position] = holder
        if len(positions) > capacity:
            raise Rejected(f"{brief(agent)} may take at most {capacity} of the jobs, but has {len(positions)}")
        bundles.append(positions)

    # One pass in the instance's order is several times quicker on many jobs than one for each bundle.
    values: list[Rational] = [0] * m
    work: dict[tuple[int, str | None, Number], Rational] = defaultdict(int)
    left_out = []
    for job, holder in zip(instance.jobs, holders):
        if holder == m:
            left_out.append(job)
        elif agents[holder] in job.not_for:
            raise Rejected(f"{brief(job.name)} is not for {brief(agents[holder])}")
        else:
            values[holder] += job.values[holder]
            work[holder, job.group, job.deadline] += job.processing
    clocks: dict[tuple[int, str | None], Rational] = defaultdict(int)
    for (holder, group, deadline), due in sorted(work.items(), key=lambda entry: entry[0][2]):
        clocks[holder, group] += due
        if clocks[holder, group] > deadline:
            job, end = next((job, end) for job, end in _completions(instance, bundles[holder]) if end > job.deadline)
            late = f"{brief(job.name)} at {readable(end)}, after its deadline {readable(job.deadline)}"
            raise Rejected(f"{brief(agents[holder])} ends {late}")
    return _Allocation(bundles, list(map(simplest, values)), _penalties(instance, left_out))


def _completions(instance: MmsInstance, bundle: Sequence[int]) -> Iterator[tuple[Job, Rational]]:
    clocks: dict[str | None, Rational] = {}
    for job in sorted([instance.jobs[position] for position in bundle], key=attrgetter("deadline")):
        clocks[job.group] = completion = clocks.get(job.group, 0) + job.processing
        yield job, completion


def _penalties(instance: MmsInstance, left_out: Sequence[Job]) -> Rational:
    budget = instance.rejection_budget
    paid: Rational = 0
    for job in left_out:
        if budget is None or job.penalty is None:
            raise Rejected(f"{brief(job.name)} goes to no one, and may not be left out")
        paid += job.penalty
    if budget is not None and paid > budget:
        raise Rejected(f"the jobs left out cost {readable(paid)}, over the rejection budget {readable(budget)}")
    return simplest(paid)
