"""The classical problems that the reductions start from. Each asks a yes-or-no question."""
