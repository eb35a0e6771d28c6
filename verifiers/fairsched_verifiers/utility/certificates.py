"""Chooses the check for a certificate by its kind."""

from collections.abc import Callable, Mapping

from fairsched_registry import Proven, Rejected
from fairsched_registry.fields import brief, suggestion
from fairsched_registry.problems.utility import UtilityInstance
from fairsched_verifiers.utility import deadline_prices, forest, least, left_out, searches, total
from fairsched_verifiers.utility.curves import CALLABLES_UNPROVED, has_callables

_CHECKS: dict[str, Callable[[UtilityInstance, object], Proven]] = {
    "last-job": least.check_last_job,
    "late-jobs": least.check_late_jobs,
    "overload": least.check_overload,
    "workload": least.check_workload,
    "smith-order": total.check_smith_order,
    "machine-prices": total.check_machine_prices,
    "left-out": left_out.check_left_out,
    "deadline-prices": deadline_prices.check_deadline_prices,
    "forest": forest.check_forest,
    "prefixes": searches.check_search,
    "multipliers": searches.check_search,
}
_ON_SEVERAL_MACHINES = ("last-job", "late-jobs", "workload", "smith-order", "machine-prices")


def check_certificate(instance: UtilityInstance, certificate: object) -> Proven:
    kind = certificate.get("kind") if isinstance(certificate, Mapping) else None
    if not isinstance(kind, str) or kind not in _CHECKS:
        raise Rejected(f"the certificate has the unknown kind {brief(kind)}; {suggestion(kind, _CHECKS)}")
    if has_callables(instance):
        raise Rejected(f"no certificate applies: {CALLABLES_UNPROVED}")
    if instance.max_late and kind in ("last-job", "overload", "smith-order", "forest"):
        raise Rejected(f"a {kind} certificate needs every job to run, but max_late is {instance.max_late}")
    if instance.machines > 1 and kind not in _ON_SEVERAL_MACHINES:
        raise Rejected(f"the certificate {brief(kind)} holds on one machine, but there are {instance.machines}")
    return _CHECKS[kind](instance, certificate)
