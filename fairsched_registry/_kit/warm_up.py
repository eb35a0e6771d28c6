"""Compiles the built-in kernels ahead of their first use."""

import os
from collections.abc import Iterator
from itertools import islice

from fairsched_registry._kit.instances import instances_for
from fairsched_registry._registry import registry
from fairsched_registry._search.solve import solve

_INSTANCES = 24


def warm_up() -> Iterator[str]:
    """Run each solver that may compile on small instances, yielding its name first."""
    os.environ["FAIRSCHED_ALWAYS_COMPILE"] = "1"
    try:
        for declared in registry().solvers.values():
            if registry().is_built_in(declared) and not declared.inline:
                yield declared.name
                for instance, _ in islice(instances_for(declared, seed=0), _INSTANCES):
                    solve(instance, 60, declared.name)
    finally:
        del os.environ["FAIRSCHED_ALWAYS_COMPILE"]
