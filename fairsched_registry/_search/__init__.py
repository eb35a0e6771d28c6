"""Routes an instance to its solvers, runs them against one deadline, and keeps what the verifier accepts."""
