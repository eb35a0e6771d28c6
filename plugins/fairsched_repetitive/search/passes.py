"""Runs the branch and bound in passes of rising target, on all cores."""

import math
import threading
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Generic, Protocol, TypeVar

from fairsched_engines.kernels import side_by_side
from fairsched_repetitive import tuning
from fairsched_repetitive.scaled import Orders
from fairsched_repetitive.search.annealing import anneal
from fairsched_repetitive.search.estimates import suits_diagrams
from fairsched_repetitive.search.pair_tree import PairTree
from fairsched_repetitive.search.prefix_tree import PrefixTree, TooLarge, count_arcs
from fairsched_repetitive.search.weights import Relaxation, relax, tree_rounds
from fairsched_repetitive.state import State

Node = TypeVar("Node")


class Tree(Protocol[Node]):
    def explore(self, node: Node, caps: list[int], node_limit: int) -> tuple[list[Node], int, Orders | None]: ...


def close_gap(state: State) -> None:
    """Diagrams that grow too large leave the rest to the tree over pairs."""
    relaxation = relax(state, rounds=tree_rounds(state.scaled))
    if suits_diagrams(state.scaled) and state.running():
        with suppress(TooLarge):
            _search_diagrams(state, relaxation)
    if state.running():
        _search_pairs(state, relaxation)


def _search_diagrams(state: State, relaxation: Relaxation) -> None:
    """The harder a target was to refute, the less its distance from the Lagrangian bound grows."""
    scaled, threads = state.scaled, state.context.threads
    trees = [PrefixTree(scaled, relaxation.weights)]
    start, nodes = state.bound, 0
    distance = Fraction(tuning.FIRST_DISTANCE * scaled.longest, int(relaxation.jobs.sum()) * max(scaled.divisors))
    while state.running():
        target = max(start + distance, state.bound)
        for reach in (reach for least, reach in tuning.REACHES if nodes >= least):
            caps = state.caps_toward(target)
            _Pass(state, caps, trees[0].roots(caps, reach), is_complete=False).run(trees)
        caps = state.caps_toward(target)
        roots = trees[0].roots(caps)
        # Large diagrams are slow to bound, and hold many schedules, of which annealing soon finds one.
        if nodes < tuning.FEW_NODES and (arcs := sum(count_arcs(root.days) for root in roots)) >= tuning.MANY_ARCS:
            anneal(state, relaxation, arcs // tuning.ARCS_PER_SWEEP, 1)
            if not state.running() or state.caps_toward(target) != caps:
                continue
        search = _Pass(state, caps, roots)
        if (nodes := search.run(trees[:1], tuning.FEW_DIAGRAMS)) >= tuning.FEW_DIAGRAMS:
            trees += [PrefixTree(scaled, relaxation.weights) for _ in range(threads - len(trees))]
            # Thresholds leave only one pass to make, so it pauses to give annealing its turn.
            nodes = search.run(trees, tuning.FEW_NODES if scaled.deciding else math.inf)
        if nodes >= tuning.FEW_NODES and state.running():
            anneal(state, relaxation, min(tuning.SWEEPS_PER_DIAGRAM * nodes, tuning.MOST_PASS_SWEEPS), threads)
            search.run(trees)
        sweeps = len(trees[0].steps) / len(scaled.present) if nodes <= 1 else math.inf
        distance *= next(growth for most, growth in tuning.DISTANCE_GROWTH if sweeps <= most)


def _search_pairs(state: State, relaxation: Relaxation) -> None:
    scaled, threads = state.scaled, state.context.threads
    trees = [PairTree(scaled)]
    step = Fraction(state.value - state.bound, tuning.TREE_GAP_PARTS + len(scaled.own))
    earlier = 0
    while state.running():
        # If the incumbent is within reach of this pass, it may as well be the last.
        target = state.value if state.bound + 2 * step >= state.value else state.bound + step
        # Thresholds leave only one pass to make, so a first try is cut short to give annealing its turn.
        node_limit = tuning.FEW_NODES if scaled.deciding and not earlier else math.inf
        caps = state.caps_toward(target)
        nodes = _Pass(state, caps, trees[0].roots(caps)).run(trees, node_limit)
        if nodes >= tuning.FEW_NODES and state.running():
            trees += [PairTree(scaled) for _ in range(threads - len(trees))]
            anneal(state, relaxation, min(tuning.SWEEPS_PER_NODE * nodes, tuning.MOST_PASS_SWEEPS), threads)
        step *= _step_factor(earlier, nodes)
        earlier = nodes


def _step_factor(earlier: int, nodes: int) -> Fraction:
    """By how much to lengthen the step, as the tree grows about exponentially with it."""
    if nodes < tuning.TINY_PASS:
        return Fraction(2)
    if earlier < tuning.MEASURABLE_PASS:
        return Fraction(1)
    wanted = math.log(tuning.PASS_GROWTH) / math.log(max(nodes / earlier, 1.01))
    return Fraction(round(8 * min(max(wanted, tuning.LEAST_STEP_FACTOR), tuning.MOST_STEP_FACTOR)), 8)


class _Pass(Generic[Node]):
    """One search for the best schedule within some caps. Threads take turns at a common stack of nodes."""

    def __init__(self, state: State, caps: list[int], roots: list[Node], *, is_complete: bool = True) -> None:
        self._state, self._caps, self._nodes, self._is_complete = state, caps, roots, is_complete
        self._value = state.value
        self._turn = threading.Condition()
        self._busy = self._visited = 0

    def run(self, trees: Sequence[Tree[Node]], node_limit: float = math.inf) -> int:
        """Raise the lower bound if a complete search ends. Returns the number of nodes visited so far."""
        side_by_side([partial(self._work, tree, node_limit) for tree in trees])
        if self._is_complete and not self._nodes:
            self._state.tighten(self._state.scaled.value_past(self._caps))
        return self._visited

    def _work(self, tree: Tree[Node], node_limit: float) -> None:
        state = self._state
        while True:
            with self._turn:
                self._turn.wait_for(lambda: self._nodes or not self._busy)
                if not self._nodes or self._visited >= node_limit or not state.running():
                    return
                if (value := state.value) < self._value:  # whoever found it
                    self._caps, self._value = list(map(min, self._caps, state.scaled.caps_below(value))), value
                left = [self._nodes.pop()]
                self._busy += 1
            try:
                left, visited, found = tree.explore(left[0], self._caps, tuning.FEW_NODES + self._visited // 2)
                self._visited += visited
                state.offer(found)
            finally:
                with self._turn:
                    self._nodes += left
                    self._busy -= 1
                    self._turn.notify_all()
