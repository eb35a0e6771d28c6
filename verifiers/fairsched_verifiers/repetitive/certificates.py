"""Certificates: each shows a bound on the largest cost, or that the thresholds cannot all be met."""

from collections.abc import Callable, Mapping, Sequence

from fairsched_registry import Proven, Rejected
from fairsched_registry.fields import brief, suggestion
from fairsched_registry.numbers import Rational, ratio
from fairsched_registry.problems.repetitive import RepetitiveInstance, Row
from fairsched_verifiers import shapes
from fairsched_verifiers.repetitive.cases import check_cases
from fairsched_verifiers.repetitive.costs import (
    Costs,
    day_of,
    in_ticks,
    least_weighted_sum,
    own_times,
    runs_back_to_back,
)
from fairsched_verifiers.repetitive.kept_states import check_kept_states
from fairsched_verifiers.repetitive.pair_tree import check_pair_tree
from fairsched_verifiers.repetitive.windows import check_no_wait, check_overload


def check_certificate(instance: RepetitiveInstance, certificate: object) -> Proven:
    kind = certificate.get("kind") if isinstance(certificate, Mapping) else None
    if not isinstance(kind, str) or kind not in _CHECKS:
        raise Rejected(f"the certificate has the unknown kind {brief(kind)}; {suggestion(kind, _CHECKS)}")
    if kind not in _FOR_ANY_INSTANCE and not runs_back_to_back(instance):
        raise Rejected(
            f"a {kind} certificate needs one machine that is never idle, and costs that rise evenly with time"
        )
    return _CHECKS[kind](instance, certificate)


def _weights(instance: RepetitiveInstance, certificate: object) -> Proven:
    """Lemma (Smith's rule): rising processing time / weight gives the least weighted sum of completion times.

    So the clients' weighted costs have a least sum, and the largest cost is at least their weighted mean. Every sum of
    completion times is a multiple of the tick, which rounds the bound up.
    """
    listed = shapes.record(certificate, "the certificate", ("kind", "weights"))["weights"]
    given = shapes.rationals(listed, "the list of weights", len(instance.clients), least=0)
    weights = [weight for weight in given if isinstance(weight, int)]
    if len(weights) != len(given) or not any(weights):
        raise Rejected("the weights must be whole numbers, and not all 0")
    rows, tick = in_ticks(instance)
    least = tick * sum(least_weighted_sum(row, weights) for row in rows)
    costs = Costs(instance)
    limits = instance.thresholds()
    if limits:
        allowed = (costs.allowance(client, limit) // tick * tick for client, limit in enumerate(limits))
        if _dot(weights, list(allowed)) >= least:
            raise Rejected("the weights do not show that the thresholds cannot be met")
        return "infeasible"
    mean = ratio(least - _dot(weights, costs.deducted), _dot(weights, costs.divisor))
    # Some client with a weight costs at least the mean; clients alike in these two ways can have the same costs.
    kinds = {(costs.deducted[j] % tick, costs.divisor[j]): j for j, weight in enumerate(weights) if weight}
    return min(costs.of(client, -(-costs.allowance(client, mean) // tick) * tick) for client in kinds.values())


def _dot(weights: Sequence[int], values: Sequence[Rational]) -> Rational:
    return sum(weight * value for weight, value in zip(weights, values))


def _last_in_line(instance: RepetitiveInstance, certificate: object) -> Proven:
    """Lemma: on one day, the last of a set of clients ends no sooner than the sum of their processing times.

    On its other days that client ends no sooner than its own processing time.
    """
    day, group = _day_and_group(instance, certificate)
    times = instance.processing[day]
    own = own_times(instance)
    if any(times[client] is None for client in group):
        raise Rejected("the certificate lists a client who has no job on its day")
    completion = _sum_over(times, group)
    return _one_of(instance, {client: completion + own[client] - (times[client] or 0) for client in group})


def _two_days(instance: RepetitiveInstance, certificate: object) -> Proven:
    """Lemma: over two days, take a day and a set of clients. In every schedule some client's completion times sum to
    at least the set's times on that day, plus its least time on the other, plus the shorter job of everyone else.

    Some best schedule reverses its first day on the second (Hermelin et al., Lemma 3). There, the set's last client on
    the one day waits for each other client on exactly one of the days. An absent client's job takes no time.
    """
    if len(instance.processing) != 2:
        raise Rejected("a two-days certificate needs an instance of two days")
    day, group = _day_and_group(instance, certificate)
    this, other = instance.processing[day], instance.processing[1 - day]
    others = set(range(len(this))).difference(group)
    total = _sum_over(this, group) + min(other[client] or 0 for client in group)
    total += sum(min(this[client] or 0, other[client] or 0) for client in others)
    return _one_of(instance, dict.fromkeys(range(len(this)), total))


def _day_and_group(instance: RepetitiveInstance, certificate: object) -> tuple[int, list[int]]:
    data = shapes.record(certificate, "the certificate", ("kind", "day", "clients"))
    day = day_of(instance, data["day"])
    position_of = {name: client for client, name in enumerate(instance.clients)}
    group = shapes.positions(data["clients"], "the certificate's list of clients", position_of)
    if not group:
        raise Rejected("the certificate lists no client")
    return day, group


def _sum_over(times: Row, group: Sequence[int]) -> Rational:
    return sum(times[client] or 0 for client in group)


def _one_of(instance: RepetitiveInstance, completions: Mapping[int, Rational]) -> Proven:
    """What follows if, in every schedule, at least one of these clients has completion times of at least that sum."""
    costs = Costs(instance)
    limits = instance.thresholds()
    if not limits:
        return min(costs.of(client, total) for client, total in completions.items())
    if any(total <= costs.allowance(client, limits[client]) for client, total in completions.items()):
        raise Rejected("the certificate does not show that the thresholds cannot be met")
    return "infeasible"


def _machine_prices(instance: RepetitiveInstance, certificate: object) -> Proven:
    from fairsched_verifiers.repetitive.machine_prices import check_machine_prices

    return check_machine_prices(instance, certificate)


def _diagram_tree(instance: RepetitiveInstance, certificate: object) -> Proven:
    from fairsched_verifiers.repetitive.diagram_tree import check_diagram_tree

    return check_diagram_tree(instance, certificate)


_FOR_ANY_INSTANCE = {
    "no-wait": check_no_wait,
    "overload": check_overload,
    "kept-states": check_kept_states,
    "machine-prices": _machine_prices,
}
_CHECKS: dict[str, Callable[[RepetitiveInstance, object], Proven]] = {
    **_FOR_ANY_INSTANCE,
    "weights": _weights,
    "last-in-line": _last_in_line,
    "two-days": _two_days,
    "cases": check_cases,
    "pair-tree": check_pair_tree,
    "diagram-tree": _diagram_tree,
}
