"""The verifier of `mosp`."""

from typing import Any

from fairsched_registry import Encoding, Verifier, hookimpl
from fairsched_verifiers.mosp.certificates import check_certificate
from fairsched_verifiers.mosp.solution import evaluate, timeline


def _encode(instance: Any) -> Encoding:
    from fairsched_verifiers.mosp.encoding import encode

    return encode(instance)


@hookimpl
def fairsched_verifiers() -> list[Verifier]:
    return [
        Verifier(
            problem="mosp", evaluate=evaluate, timeline=timeline, check_certificate=check_certificate, encode=_encode
        )
    ]
