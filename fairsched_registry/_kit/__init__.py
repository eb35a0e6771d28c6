"""Tools that test solvers: on generated instances, and against each other."""
