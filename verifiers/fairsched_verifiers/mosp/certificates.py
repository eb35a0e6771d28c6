"""Certificates that no schedule beats a bound, or that none is valid.

Beating the bound gives each organization a deadline, and the certificate shows that these cannot all be met.

Lemma 1 (tick). Jobs without a deadline can be dropped, which delays no other. The rest then end at multiples of the
greatest common divisor of their processing times, so each deadline may be rounded down to one.

Lemma 2 (no idling). Starting the jobs in the order of their old starts, each on the first idle machine, delays none.
No job then starts after P/m, so no deadline need lie past P/m + p_max.

Lemma 3 (parts). A job of processing time p and deadline d runs for at least its *part* min(p, max(0, p + t − d)) before
time t. So the parts on one machine sum to at most t.

Lemma 4 (counting). Of any l jobs on m machines, the k machines with the most hold k·⌊l/m⌋ + min(k, l mod m) or more.
"""

import math
from collections.abc import Mapping

from fairsched_registry import Proven, Rejected
from fairsched_registry.fields import brief
from fairsched_registry.numbers import Rational, common_divisor, ratio, readable
from fairsched_registry.problems.mosp import MospInstance
from fairsched_verifiers import shapes
from fairsched_verifiers.mosp.facts import facts
from fairsched_verifiers.mosp.pairs import check_pairs
from fairsched_verifiers.mosp.tree import check_tree
from fairsched_verifiers.mosp.weights import check_weights

_KEYS = {
    "longest": ("job",),
    "load": ("time",),
    "counting": ("time", "jobs", "machines"),
    "weights": ("step", "weights"),
    "tree": ("jobs", "steps"),
    "pairs": ("jobs", "step", "steps"),
}


def check_certificate(instance: MospInstance, certificate: object) -> Proven:
    kind = certificate.get("kind") if isinstance(certificate, Mapping) else None
    if kind == "no-say":
        shapes.record(certificate, "the certificate", ("kind",))
        if instance.objective == "makespan" or facts(instance).alone:
            raise Rejected("the certificate says that no organization has a gain to measure, but one has")
        return math.inf
    if not isinstance(kind, str) or kind not in _KEYS:
        raise Rejected(f"the certificate's kind must be one of {', '.join(_KEYS)} or no-say, not {brief(kind)}")
    certificate = shapes.record(certificate, "the certificate", ("kind", "bound", *_KEYS[kind]))
    bound = None if certificate["bound"] == "infeasible" else shapes.rational(certificate["bound"], "the bound")
    deadlines = deadlines_to_beat(instance, bound)
    if kind == "longest":
        _check_longest(instance, deadlines, certificate["job"])
    elif kind == "tree":
        check_tree(instance, deadlines, certificate["jobs"], certificate["steps"])
    elif kind == "pairs":
        check_pairs(instance, deadlines, certificate)
    elif kind == "weights":
        check_weights(instance, deadlines, certificate["step"], certificate["weights"])
    else:
        _check_parts(instance, deadlines, certificate)
    return "infeasible" if bound is None else bound


def deadlines_to_beat(instance: MospInstance, bound: Rational | None) -> dict[str, Rational]:
    """The last time at which each organization may end in a valid schedule that beats `bound`, if there is one."""
    known = facts(instance)
    before: Mapping[str, Rational | None]
    if instance.objective == "makespan":
        before = dict.fromkeys(known.processing, bound)
    elif bound is None:
        raise Rejected(f"under {instance.objective} every schedule is valid")
    elif instance.objective == "additive-gain":
        before = {owner: local - bound for owner, local in known.alone.items()}
    elif bound > 0:
        before = {owner: ratio(local, bound) for owner, local in known.alone.items()}
    else:  # every positive local makespan gives a positive gain
        before = {owner: 0 for owner, local in known.alone.items() if local == bound}
    if not before:
        raise Rejected("every schedule beats the bound")
    processing = set().union(*(known.processing[owner] for owner in before))
    tick = common_divisor(processing)
    work = sum(sum(known.processing[owner]) for owner in before)
    latest = work // (known.machines * tick) + max(processing) // tick
    deadlines = {}
    for owner, time in before.items():
        ticks = latest if time is None else min(latest, -(-time // tick) - 1)
        deadlines[owner] = tick * (min(ticks, known.limits[owner] // tick) if owner in known.limits else ticks)
    return deadlines


def _check_longest(instance: MospInstance, deadlines: Mapping[str, Rational], name: object) -> None:
    [position] = shapes.positions([name], "the certificate", facts(instance).position)
    job = instance.jobs[position]
    if job.organization not in deadlines or job.processing <= deadlines[job.organization]:
        raise Rejected(f"the job {brief(name)} is short enough for a schedule that beats the bound")


def _check_parts(instance: MospInstance, deadlines: Mapping[str, Rational], certificate: Mapping[str, object]) -> None:
    known = facts(instance)
    time = shapes.rational(certificate["time"], "the time", least=0)
    parts: list[Rational] = []
    for owner, deadline in deadlines.items():
        spare = deadline - time
        parts += known.processing[owner] if spare <= 0 else [p - spare for p in known.processing[owner] if p > spare]
    machines = known.machines
    if certificate["kind"] == "counting":
        jobs = _count(certificate["jobs"], "jobs", len(parts))
        machines = _count(certificate["machines"], "machines", known.machines)
        each, extra = divmod(jobs, known.machines)
        held = machines * each + min(machines, extra)
        parts = sorted(parts, reverse=True)[jobs - held : jobs]
    if sum(parts) <= machines * time:
        raise Rejected(f"the work due by {readable(time)} is {readable(sum(parts))}, which fits on {machines} machines")


def _count(raw: object, what: str, most: int) -> int:
    if type(raw) is not int or not 1 <= raw <= most:
        raise Rejected(f"the certificate's {what} must be a whole number from 1 to {most}, not {brief(raw)}")
    return raw
