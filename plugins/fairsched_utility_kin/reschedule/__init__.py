"""Solvers of `utility-reschedule`."""
