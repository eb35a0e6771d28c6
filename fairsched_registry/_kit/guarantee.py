"""What a solver's declaration promises about a value."""

from fairsched_registry._numbers import Number, ratio, to_rational
from fairsched_registry._search.router import Candidate


def promised_bound(candidate: Candidate, sense: str, value: Number | None) -> Number | None:
    """The bound on the optimum that follows from this value, if the solver is exact or declares a factor."""
    if value is None or candidate.kind == "exact":
        return value
    guarantee = candidate.declared.guarantee
    try:
        factor = to_rational(guarantee(candidate.parameters) if callable(guarantee) else guarantee)
    except ValueError:  # none, or one in words
        return None
    if factor <= 0 or isinstance(value, float) or value < 0:
        return None
    factor = max(factor, ratio(1, factor))  # "2" and "1/2" both mean within a factor of two
    return ratio(value, factor) if sense == "min" else value * factor
