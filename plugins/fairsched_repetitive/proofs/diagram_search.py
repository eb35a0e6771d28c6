"""One pass of the branch and bound over diagrams, written down as the steps that the verifier is to take."""

from collections.abc import Callable, Sequence

from fairsched_repetitive import tuning
from fairsched_repetitive.scaled import Orders, ScaledInstance
from fairsched_repetitive.search import prefix_kernel
from fairsched_repetitive.search.prefix_diagram import HIGH, LOW
from fairsched_repetitive.search.prefix_tree import Node, PrefixTree, TooLarge, count_arcs
from fairsched_repetitive.search.weights import Relaxation, tree_rounds

_VISIT, _NARROW, _SPLIT = range(3)


class DiagramSearch:
    def __init__(self, scaled: ScaledInstance, time_left: Callable[[], float]) -> None:
        self._scaled, self._time_left = scaled, time_left
        relaxation = Relaxation(scaled)
        relaxation.ascend(tree_rounds(scaled), tuning.WEIGHT_TIME_SHARE * time_left())
        self._tree = PrefixTree(scaled, relaxation.weights)
        self.weights: Sequence[int] = []
        self.steps: list[Sequence[int]] = []

    def find(self, caps: list[int]) -> Orders | None:
        """A schedule within the caps; without one, `weights` and `steps` show that. Raises TooLarge.

        Checking takes far longer than searching, so it gives up once the time left would not do for that.
        """
        tree = self._tree
        self.weights, _ = tree.weigh(caps)
        nodes = tree.roots(caps)
        seconds = tuning.LIST_SECONDS_PER_ARC * sum(count_arcs(node.days) for node in nodes)
        while nodes:
            node = nodes.pop()
            children, _, found = tree.explore(node, caps, 1)
            if found:
                return found
            self._note_steps(tree.steps.tolist(), is_closed=not children)
            if children:
                early, late = sorted(children, key=lambda child: child.split)
                day, client, _, time = early.split
                self.steps.append((_SPLIT, day, client, time))
                nodes += late, early
            seconds += len(tree.steps) * _seconds_per_visit(children[0] if children else node)
            if seconds > self._time_left():
                raise TooLarge
        return None

    def _note_steps(self, steps: list[list[int]], *, is_closed: bool) -> None:
        for day, action, side, _ in steps:
            if action >= prefix_kernel.VISIT:
                self.steps.append((_VISIT, day, action - prefix_kernel.VISIT))
            if action != prefix_kernel.PREPARE:
                self.steps.append((_NARROW, day + 1 - side))
        if is_closed:
            self.steps.pop()


def _seconds_per_visit(node: Node) -> float:
    """Of the checker. With fine times, the knapsacks take longer than the paths."""
    arcs, totals = count_arcs(node.days) / len(node.days), (node.windows[..., HIGH] - node.windows[..., LOW]).mean()
    paths = tuning.CHECK_SECONDS_PER_CLIENT * len(node.root.caps) + tuning.CHECK_SECONDS_PER_ARC * arcs
    return max(paths, tuning.CHECK_SECONDS_PER_CELL * arcs * float(totals))
