"""Benchmarks of `mosp`."""
