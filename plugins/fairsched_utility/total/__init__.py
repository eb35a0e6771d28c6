"""Solvers for the total utility."""
