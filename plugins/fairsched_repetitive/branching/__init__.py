"""The search behind `repetitive-branch-and-bound`."""


def weight_precision(ticks: int, clients: int, width: int) -> int:
    """The largest weight with which no sum in the search overflows 64 bits; 0 if that would be too coarse."""
    precision = 2**61 // ((ticks + 1) * clients * (width + 2))
    return min(precision, 2**36) if precision >= 2**16 else 0
