"""Solvers of `utility-budget`."""
