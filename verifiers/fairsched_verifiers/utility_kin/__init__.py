"""Verifiers of `utility-budget`, `utility-agent`, `utility-reschedule` and `utility-enforce`."""

from typing import Any

from fairsched_registry._declare.hooks import hookimpl
from fairsched_registry._declare.verifier import Encoding, Verifier
from fairsched_verifiers.utility_kin import agent, budget, enforce, reschedule
from fairsched_verifiers.utility_kin.plan import timeline

_CHECKS = {
    "utility-budget": budget,
    "utility-agent": agent,
    "utility-reschedule": reschedule,
    "utility-enforce": enforce,
}


def _encode(instance: Any) -> Encoding:
    from fairsched_verifiers.utility_kin.encodings import ENCODERS

    return ENCODERS[instance.problem](instance)


@hookimpl
def fairsched_verifiers() -> list[Verifier]:
    return [
        Verifier(
            problem=problem,
            evaluate=checks.evaluate,
            check_certificate=checks.check_certificate,
            timeline=timeline,
            encode=_encode,
        )
        for problem, checks in _CHECKS.items()
    ]
