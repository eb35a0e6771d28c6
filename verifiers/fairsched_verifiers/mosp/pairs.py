"""The `pairs` certificate: a branch and price, replayed. The listed jobs cannot all end by the last of their deadlines.

An *item* is some jobs that share a machine. A case has kinds of item, of which some pairs may not share a machine. At
first each job is an item, and each processing time a kind, in the listed order.

Lemma 8 (pairs). Take two kinds, or one kind twice. Either no machine holds an item of each, or one does. Then those two
are one item, of a new kind, which may not join what either of them may not.

A case is closed by a weight for each kind, if the items weigh more than all the machines can carry. A search shows what
one machine can carry. It is cut off by a knapsack table that ignores conflicts and rounds times down (Lemma 5).
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fairsched_registry import Rejected
from fairsched_registry.numbers import Rational, common_divisor
from fairsched_registry.problems.mosp import MospInstance
from fairsched_registry.proofs import replay_tree
from fairsched_verifiers import shapes
from fairsched_verifiers.mosp.facts import facts, jobs_with_deadlines

SPLIT, WEIGH = range(2)
MAX_CELLS = 2 * 10**7


class Kind(NamedTuple):
    """Each conflict has a bit. No item that has it in `left` shares a machine with another that has it in `right`."""

    processing: int
    copies: int
    left: int = 0
    right: int = 0


class Case(NamedTuple):
    kinds: list[Kind]
    unused_bit: int = 1


class Replay(NamedTuple):
    machines: int
    deadline: int
    table_step: int

    def apply(self, case: Case, step: tuple[int, ...]) -> list[Case]:
        match step:
            case (rule, a, b) if rule == SPLIT and 0 <= a <= b < len(case.kinds):
                return [together(case, a, b), apart(case, a, b)]
            case (rule, *weights) if rule == WEIGH and len(weights) == len(case.kinds) and min(weights, default=0) >= 0:
                total = sum(weight * kind.copies for weight, kind in zip(weights, case.kinds))
                if 0 < total < 2**62 and not self.can_carry(case.kinds, weights, -(-total // self.machines)):
                    return []
        raise Rejected(f"the step {list(step[:9])} does not close its case")

    def can_carry(self, kinds: Sequence[Kind], weights: Sequence[int], needed: int) -> bool:
        """Whether one machine can take items that weigh so much."""
        import numpy as np

        deadline, step = self.deadline, self.table_step
        items = sorted(  # the search goes from the end, where the conflicts are
            (bool(left or right), time, weight, left, right)
            for (time, copies, left, right), weight in zip(kinds, weights)
            for _ in range(min(copies, deadline // time) if weight else 0)
        )
        width = deadline // step + 1
        if (len(items) + 1) * width > MAX_CELLS:
            raise Rejected("the certificate's step is too fine to check")
        table = np.zeros((len(items) + 1, width), np.int64)  # the most that the first i items weigh within t steps
        for before, after, (_, time, weight, *_) in zip(table, table[1:], items):
            after[:] = before
            np.maximum(before[time // step :], before[: width - time // step] + weight, out=after[time // step :])

        most = table.item
        machines = [(len(items), deadline, needed, 0, 0)]
        while machines:
            undecided, room, missing, lefts, rights = machines.pop()
            if missing <= 0:
                return True
            for i in reversed(range(undecided)):
                if most(i + 1, room // step) < missing:
                    break
                _, time, weight, left, right = items[i]
                is_repeat = i + 1 < undecided and items[i + 1] == items[i]
                if time <= room and not (is_repeat or left & rights or right & lefts):
                    machines.append((i, room - time, missing - weight, lefts | left, rights | right))
        return False


def together(case: Case, a: int, b: int) -> Case:
    kinds = list(case.kinds)
    for taken in (a, b):
        if not kinds[taken].copies:
            raise Rejected("it joins an item with itself")
        kinds[taken] = kinds[taken]._replace(copies=kinds[taken].copies - 1)
    first, second = kinds[a], kinds[b]
    joined = Kind(first.processing + second.processing, 1, first.left | second.left, first.right | second.right)
    return Case([*(kind for kind in kinds if kind.copies), joined], case.unused_bit)


def apart(case: Case, a: int, b: int) -> Case:
    kinds = list(case.kinds)
    kinds[a] = kinds[a]._replace(left=kinds[a].left | case.unused_bit)
    kinds[b] = kinds[b]._replace(right=kinds[b].right | case.unused_bit)
    return Case(kinds, 2 * case.unused_bit)


def check_pairs(instance: MospInstance, deadlines: Mapping[str, Rational], certificate: Mapping[str, object]) -> None:
    jobs = jobs_with_deadlines(instance, deadlines, certificate["jobs"])
    step = shapes.rational(certificate["step"], "the step", least=0)
    if not jobs or not step:
        raise Rejected("the certificate needs some jobs, and a positive step")
    tick = common_divisor({job.processing for job in jobs})
    deadline = max(0, *(deadlines[job.organization] for job in jobs)) // tick
    kinds = [Kind(*kind) for kind in Counter(job.processing // tick for job in jobs).items()]
    replay = Replay(facts(instance).machines, deadline, -(-step // tick))
    replay_tree(certificate["steps"], Case(kinds), replay.apply)
