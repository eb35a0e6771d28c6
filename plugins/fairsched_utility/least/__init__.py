"""Solvers for the least utility, plain or Kalai-Smorodinsky."""
