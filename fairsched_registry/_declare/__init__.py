"""What a plugin declares: problems, solvers, verifiers, readers and reductions, and the hooks that carry them."""
