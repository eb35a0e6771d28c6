"""`utility-reschedule`: the solution check, and the certificates that limit how early the urgent jobs end."""

import math
from bisect import bisect_right
from itertools import accumulate

from fairsched_registry import Evaluation, Proven, Rejected
from fairsched_registry.fields import brief
from fairsched_registry.numbers import INF, Number, Rational, common_denominator, ratio, readable, simplest
from fairsched_registry.problems.utility import Job, Line
from fairsched_registry.problems.utility_variants import RescheduleInstance
from fairsched_verifiers import shapes
from fairsched_verifiers.utility_variants import plan as plans
from fairsched_verifiers.utility_variants.overdue import check_overdue
from fairsched_verifiers.utility_variants.searches import check_deadlines


def evaluate(instance: RescheduleInstance, solution: object) -> Evaluation:
    plan = plans.read_plan(instance, solution)
    promised = promises(instance)
    aggregate = instance.guarantee == "aggregate"
    for job, _, payment in plan:
        if payment and (aggregate or job.name not in promised):
            cause = "nobody is under the aggregate guarantee" if aggregate else "an urgent job is owed nothing"
            raise Rejected(f"{brief(job.name)} is paid, but {cause}")
    plans.check_changes(plan, "intercepts", signed=False)
    outcomes = plans.outcomes(instance, "intercepts", plan)
    if aggregate:
        if (loss := sum(owed - outcomes[name] for name, owed in promised.items())) > instance.budget:
            raise Rejected(
                f"the total loss is {readable(loss)}, which is over the budget of {readable(instance.budget)}"
            )
    else:
        plans.check_spending(plan, instance.budget)
        for name, owed in promised.items():
            if outcomes[name] < owed:
                raise Rejected(f"{brief(name)} gets {readable(outcomes[name])}, but is owed {readable(owed)}")
    ends = {job.name: end for job, end, _ in plan}
    first, *rest = (ends[name] for name in instance.priority)
    return Evaluation(first, outcomes, tuple(rest))


def promises(instance: RescheduleInstance) -> dict[str, Rational]:
    """The utility that each job which is not urgent is measured against."""
    baseline = plans.with_completion_times(plans.read_jobs(instance, instance.baseline, "the baseline"))
    utilities = {job.name: job.utility(end) for job, end in baseline}
    urgent = set(instance.priority)
    least = min(utilities.values(), default=0)
    minimum = instance.guarantee == "minimum"
    return {name: least if minimum else utility for name, utility in utilities.items() if name not in urgent}


def check_certificate(instance: RescheduleInstance, certificate: object) -> Proven:
    checks = {
        "blockers": _blockers,
        "least-loss": _least_loss,
        "pouring": _split_jobs,
        "deadlines": _deadlines,
        "overdue": _overdue,
        "last-overdue": _last_overdue,
    }
    return checks[plans.read_kind(certificate, checks)](instance, certificate)


def _overdue(instance: RescheduleInstance, certificate: object) -> Proven:
    return (check_overdue(instance, certificate, promises(instance)),)


def _last_overdue(instance: RescheduleInstance, certificate: object) -> Proven:
    from fairsched_verifiers.utility_variants.last_overdue import check_last_overdue

    return (check_last_overdue(instance, certificate, promises(instance)),)


def _deadlines(instance: RescheduleInstance, certificate: object) -> Proven:
    return check_deadlines(instance, certificate, promises(instance))


def _blockers(instance: RescheduleInstance, certificate: object) -> tuple[Rational, ...]:
    """Each urgent job has a list of other jobs, which holds those of the urgent jobs before it too.

    Lemma: of those jobs and the urgent ones so far, one ends no sooner than their total processing time. It is none of
    the others if that would cost each of them more than the budget, and none of the earlier urgent jobs if they end
    sooner.
    """
    data = shapes.record(certificate, "the certificate", ("kind", "jobs"))
    groups = [
        shapes.items(group, "a list of blockers")
        for group in shapes.items(data["jobs"], "its jobs", len(instance.priority))
    ]
    blockers = iter(plans.read_jobs(instance, [name for group in groups for name in group], "its jobs"))
    promised = promises(instance)
    load: Rational = 0
    latest: Number = -INF
    limits: list[Rational] = []
    for urgent, group in zip(plans.read_jobs(instance, instance.priority, "the urgent jobs"), groups):
        for _, job in zip(group, blockers):
            if instance.guarantee == "aggregate" or job.name not in promised:
                raise Rejected(f"{brief(job.name)} is owed nothing of its own, so it blocks nothing")
            load += job.processing
            latest = max(latest, _latest_end(job, promised[job.name] - instance.budget))
        if not urgent.processing:
            limits.append(0)
            continue
        load += urgent.processing
        if latest >= load:
            raise Rejected(f"a blocker of {brief(urgent.name)} can afford to end at {readable(load)}")
        limits.append(simplest(load))
    return tuple(limits)


def _latest_end(job: Job[Line], least_utility: Rational) -> Number:
    intercept, slope = job.utility
    return ratio(intercept - least_utility, slope) if slope else INF


def _least_loss(instance: RescheduleInstance, certificate: object) -> Proven:
    """Lemma: the other jobs lose least in total when they run first, by Smith's rule."""
    shapes.record(certificate, "the certificate", ("kind",))
    promised = promises(instance)
    others = plans.by_smith_rule(job for job in instance.jobs if job.name in promised)
    loss = sum(promised[job.name] - job.utility(end) for job, end in plans.with_completion_times(others))
    if loss <= instance.budget:
        raise Rejected(f"the other jobs can lose as little as {readable(loss)}, which is within the budget")
    return "infeasible"


def _split_jobs(instance: RescheduleInstance, certificate: object) -> tuple[Rational, ...]:
    """The certificate gives ends for the first few urgent jobs, none of which could come one tick sooner.

    Lemma: in a best solution, the urgent jobs that take time run in the order of their priority. Around them, the other
    jobs lose in total at least what they would by Smith's rule if they could be split, with each part delayed on its
    own; and the sooner an urgent job runs, the more that is. A tick is the longest time that divides every processing
    time.
    """
    ends = shapes.rationals(shapes.record(certificate, "the certificate", ("kind", "ends"))["ends"], "its ends")
    if not 0 < len(ends) <= len(instance.priority):
        raise Rejected("it must give ends for the first urgent job and at most all of them")
    promised = promises(instance)
    others = plans.by_smith_rule(job for job in instance.jobs if job.name in promised)
    starts = [0, *accumulate(job.processing for job in others)]
    slopes_from = [0, *accumulate(job.utility.slope for job in reversed(others))][::-1]
    loss = sum(promised[job.name] - job.utility(end) for job, end in zip(others, starts[1:]))
    scale = common_denominator(job.processing for job in instance.jobs)
    tick = ratio(math.gcd(*(int(job.processing * scale) for job in instance.jobs)) or 1, scale)

    def slope_after(work: Rational) -> Rational:
        if (split := bisect_right(starts, work) - 1) == len(others):
            return 0
        job = others[split]
        return slopes_from[split + 1] + ratio(job.utility.slope * (starts[split + 1] - work), job.processing)

    previous: Rational = 0
    urgent_work: Rational = 0
    for job, end in zip(plans.read_jobs(instance, instance.priority, "the urgent jobs"), ends):
        soonest = previous + job.processing if job.processing else 0
        urgent_work += job.processing
        if end < soonest or end % tick or (end and not job.processing):
            raise Rejected(f"{brief(job.name)} does not end at {readable(end)} in any best solution")
        if end > soonest and loss + job.processing * slope_after(end - tick - urgent_work) <= instance.budget:
            raise Rejected(f"pouring lets {brief(job.name)} end before {readable(end)}")
        if job.processing:
            loss = loss + job.processing * slope_after(end - urgent_work)
            previous = end
    return tuple(ends)
