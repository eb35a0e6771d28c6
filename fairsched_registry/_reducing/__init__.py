"""Reductions: listing them, applying one, and checking one. The problems and verifiers come from the registry."""

from fairsched_registry._reducing.catalogue import Reduced, hardness, reduce, reductions
from fairsched_registry._reducing.check import check_reduction
from fairsched_registry._reducing.report import ReductionCheck

__all__ = ["Reduced", "ReductionCheck", "check_reduction", "hardness", "reduce", "reductions"]
