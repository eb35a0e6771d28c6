"""What the solvers share: the instance in whole numbers, the two stages, bounds, and the compiled searches."""
