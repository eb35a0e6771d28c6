"""The schedules of one value for Z3: a machine for each job, and a time by which each organization ends.

By Lemma 5 of `weights`, those times can be kept exactly when, on each machine, the work due by each fits before it.
An organization may end sooner than its time says, which only raises its score.
"""

import z3

from fairsched_registry import TieEncoding, TieScores
from fairsched_registry.numbers import Number, ratio
from fairsched_registry.problems.mosp import MospInstance, Solution
from fairsched_verifiers import smt
from fairsched_verifiers.mosp.encoding import MAX_TERMS
from fairsched_verifiers.mosp.facts import facts
from fairsched_verifiers.mosp.ties import score_lines


def encode(instance: MospInstance, value: Number | None) -> TieEncoding:
    known, zero = facts(instance), smt.real(0)
    jobs = sorted(instance.jobs, key=lambda job: -job.processing)
    machines, owners = range(min(known.machines, len(jobs))), list(known.processing)
    if (len(jobs) + len(owners) ** 2) * len(machines) > MAX_TERMS:
        raise NotImplementedError(f"{len(jobs)} jobs on {len(machines)} machines are too many for Z3")
    runs_on = [[z3.Bool(f"job{j}_on_{i}") for i in machines[: j + 1]] for j in range(len(jobs))]
    ends = {owner: z3.Real(f"end{position}") for position, owner in enumerate(owners)}
    constraints = [smt.some(choices) for choices in runs_on]
    for i in machines:
        work = dict.fromkeys(owners, zero)
        for job, choices in zip(jobs[i:], runs_on[i:]):
            work[job.organization] += z3.If(choices[i], smt.real(job.processing), zero)
        for end in ends.values():
            constraints.append(smt.total(z3.If(ends[other] <= end, work[other], zero) for other in owners) <= end)
    constraints += [ends[owner] <= smt.real(limit) for owner, limit in known.limits.items()]
    if value is not None and not isinstance(value, float):
        if instance.objective == "makespan":
            latest = dict.fromkeys(owners, value)
        elif instance.objective == "gain":
            latest = {owner: ratio(local, value) for owner, local in known.alone.items() if value}
        else:
            latest = {owner: local - value for owner, local in known.alone.items()}
        constraints += [ends[owner] <= smt.real(time) for owner, time in latest.items()]
        if len(owners) == 1:  # the value fixes its end; Z3 would otherwise have to prove the optimum over again
            constraints += [ends[owner] == smt.real(time) for owner, time in latest.items()]

    def decode(model: z3.ModelRef) -> Solution:
        queues: list[list[str]] = [[] for _ in machines]
        for job, choices in sorted(
            zip(jobs, runs_on), key=lambda pair: smt.value_of(model, ends[pair[0].organization])
        ):
            queues[next(i for i, choice in enumerate(choices) if smt.holds(model, choice))].append(job.name)
        return {"machines": queues}

    parties = [smt.real(a) - smt.real(b) * ends[owner] for owner, (a, b) in score_lines(instance).items()]
    return TieEncoding(constraints, decode, TieScores(parties, -smt.total(ends.values())))
