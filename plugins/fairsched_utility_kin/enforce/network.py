"""The dual of a fair follower's constraints as a network for OR-Tools, with costs rounded to fit in 64 bits."""

from collections import Counter
from collections.abc import Collection

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from fairsched_utility_kin.enforce.chain import Chain, Pair

_NEAREST = 12


def likely_pairs(chain: Chain) -> set[Pair]:
    """A pair is implied by others if a job between its two is no steeper than the first. Where many are not, these are
    the nearest ones and a few that reach further."""
    pairs: set[Pair] = set()
    rivals: list[int] = []
    for job, fall in enumerate(chain.falls):
        far = {len(rivals) * step // _NEAREST for step in range(_NEAREST)} if len(rivals) > _NEAREST else ()
        pairs.update((rival, job) for rival in [*rivals[-_NEAREST:], *(rivals[place] for place in far)])
        while rivals and chain.falls[rivals[-1]] >= fall:
            rivals.pop()
        rivals.append(job)
    return pairs


def rounded_flow(chain: Chain, pairs: Collection[Pair]) -> Counter[Pair]:
    """A valid flow along these pairs, and the best one but for rounding."""
    hub, listed = len(chain.order), list(pairs)
    arcs = [(early, late, hub, -chain.gap(early, late)) for early, late in listed]
    arcs += [(hub, job, 1, 0) for job in range(hub)] + [(job, hub, 1, 0) for job in range(hub)]
    arcs += [(job, hub, hub, cap) for job, cap in enumerate(chain.caps or ())]
    tails, heads, capacities, costs = zip(*arcs)
    # Cost scaling multiplies costs by the number of nodes, and potentials grow by that factor again.
    shift = max(0, (int(max(map(abs, costs))) * (hub + 2) ** 2).bit_length() - 60)
    network = SimpleMinCostFlow()
    columns = np.array(tails, np.int32), np.array(heads, np.int32), np.array(capacities, np.int64)
    added = network.add_arcs_with_capacity_and_unit_cost(
        *columns, np.array([cost >> shift for cost in costs], np.int64)
    )
    if network.solve() != network.OPTIMAL:
        return Counter()
    return Counter({pair: amount for pair, amount in zip(listed, network.flows(added).tolist()) if amount})
