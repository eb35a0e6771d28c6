"""Branch and price for jobs that have one deadline, which is bin packing. Exponential in n.

A case splits on two kinds of item: some machine has one of each, and they are joined, or none has. The configuration
LP closes it, with weights that go into the `pairs` certificate.
Ryan and Foster, "An integer programming approach to scheduling", 1981. Branching on kinds, and first on pairs that have
closed cases before, follows da Silva and Schouery's branch-and-cut-and-price for cutting stock.
"""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import alarm, fast
from fairsched_mosp import tuning
from fairsched_mosp.scaled import Assignment
from fairsched_mosp.search.item_kernels import add_pair_shares
from fairsched_mosp.search.item_relaxation import Fractional, ItemRelaxation, Overweight
from fairsched_mosp.search.items import Branch, Items, Pair, apart, root, together
from fairsched_mosp.search.packing import Packing, Refuted, Timer, Verdict
from fairsched_mosp.search.relaxation import SLACK
from fairsched_mosp.state import MospState
from fairsched_registry.numbers import simplest
from fairsched_registry.proofs import MAX_TREE_BYTES, pack_steps

_SPLIT, _WEIGH = range(2)
_BYTES_PER_NUMBER = 12  # at most, in a certificate


class _Case(NamedTuple):
    """One that is still open. Its items are made when its turn comes."""

    parent: Fractional
    side: Callable[[Items, Pair], Branch]
    pair: Pair


def suits_pairs(packing: Packing) -> bool:
    has_one_deadline = packing.processing[0] <= packing.due[0] == packing.due[-1] < 2**61
    return has_one_deadline and len(packing.jobs) <= tuning.MAX_PAIRED_JOBS


def refute_by_pairs(state: MospState, max_steps: int, packing: Packing) -> Verdict:
    """The search, for the sake of its certificate."""
    timer = partial(alarm, tuning.PROOF_SEARCH_PART * state.time_left())
    return branch_on_pairs(state, timer, max_steps, packing, tuning.MAX_STEPS) if suits_pairs(packing) else None


def branch_on_pairs(
    state: MospState, timer: Timer, max_steps: int, packing: Packing, max_check_steps: int = tuning.CHECK_STEPS
) -> Verdict:
    """Decides a packing that `suits_pairs`. A refutation has a certificate, unless too large or slow to check."""
    proof: list[np.ndarray] = []
    check_steps_left, bytes_left = max_check_steps, min(state.context.max_bytes, MAX_TREE_BYTES)
    closed: Counter[Pair] = Counter()  # cases, by the processing times of their last pair
    cases: list[_Case] = []
    with timer() as stop:
        relaxation = ItemRelaxation(packing, max_steps, stop)
        outcome = relaxation.solve(root(packing), None)
        times = (0, 0)
        while True:
            if isinstance(outcome, Overweight):
                closed[times] += 1
                check_steps_left -= outcome.check_steps
                step = np.append(_WEIGH, outcome.weights)
            elif assignment := _rounded(outcome, packing):
                return assignment
            elif relaxation.may_go_on() and (pair := _pair_to_split(outcome, closed)):
                cases += _Case(outcome, apart, pair), _Case(outcome, together, pair)
                step = np.array([_SPLIT, *pair])
            else:
                return None
            bytes_left -= _BYTES_PER_NUMBER * len(step)
            if is_recorded := min(check_steps_left, bytes_left) >= 0:
                proof.append(step)
            if not cases:
                break
            parent, side, pair = cases.pop()
            shorter, longer = sorted(parent.items.processing[list(pair)].tolist())
            times = shorter, longer
            outcome = relaxation.solve(side(parent.items, pair), parent)
    if not is_recorded:
        return Refuted()
    names = [state.scaled.names[job] for job in packing.jobs]
    table_step = simplest(2**relaxation.shift * state.scaled.tick)
    steps = pack_steps(step.tolist() for step in proof)
    return Refuted({"kind": "pairs", "jobs": names, "step": table_step, "steps": steps})


def _rounded(solution: Fractional, packing: Packing) -> Assignment | None:
    """The schedule, if the machines suffice with every share rounded up."""
    counts = np.ceil(np.fmax(solution.shares - SLACK, 0))
    if counts.sum() > packing.machines:
        return None
    starts, rows, amounts = solution.basic
    waiting = [list(items) for items in solution.items.jobs]
    assignment = [0] * len(packing.jobs)
    for machine, column in enumerate(np.repeat(np.arange(len(counts)), counts.astype(np.int64))):
        entries = slice(starts[column], starts[column + 1])
        for kind in np.repeat(rows[entries], amounts[entries]):
            for job in waiting[kind].pop() if waiting[kind] else ():
                assignment[job] = machine
    return None if any(waiting) else assignment


def _pair_to_split(solution: Fractional, closed: Counter[Pair]) -> Pair | None:
    """Of the pairs that share machines: long, far from sharing an integer number, and often the last of a case."""
    processing = solution.items.processing
    shared = np.zeros((len(processing), len(processing)))
    fast(add_pair_shares)(solution.basic, solution.shares, shared)
    a, b = np.divmod(np.flatnonzero(shared > SLACK), len(processing))
    if not len(a):
        return None
    shorter, longer = np.minimum(processing[a], processing[b]), np.maximum(processing[a], processing[b])
    successes = np.array([closed.get(times, 0) for times in zip(shorter.tolist(), longer.tolist())])
    fraction = np.abs(shared[a, b] - shared[a, b].round())
    best = np.argmax(np.where(fraction > SLACK, fraction, SLACK**3) * shorter * longer * (1 + successes))
    return int(a[best]), int(b[best])
