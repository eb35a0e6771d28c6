"""What fits in a machine word, and the work that every solver does before it searches."""

from fairsched_registry._declare.solver import Parameters

WORD = 2**42
"""Sums below this leave a machine word room for the weights that multiply them."""

FLOAT = 10**100
"""Sums below this may guide a search as floats."""


def fits_word(parameters: Parameters) -> bool:
    return parameters["n"] * parameters["scaled_max"] < WORD


def needs_word(parameters: Parameters) -> str | None:
    return None if fits_word(parameters) else "its numbers, scaled to integers, are too long for a machine word"


def places(parameters: Parameters) -> int:
    """Where a job can go: to an agent, or left out."""
    return parameters["m"] + bool(parameters["rejectable"])


def goal_count(parameters: Parameters) -> int:
    """How many searches a solve needs: one for each share, and one for the objective."""
    shares = 0 if "targets" in parameters["features"] else parameters["m"]
    return shares + (parameters["objective"] != "shares")


def power(base: float, exponent: float) -> float:
    """A power that stays finite."""
    return float(base) ** min(exponent, 200 / max(1, int(base).bit_length()))
