"""Solvers of `utility-enforce`."""
