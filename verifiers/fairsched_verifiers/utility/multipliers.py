"""Replays successive sublimation: a network of (job, end) nodes is narrowed until no path in it is short enough.

A job loses what it gets less than at its earliest end, times the certificate's scale, rounded down. Of the best
schedules, take one with the fewest pairs out of the order of the ranks. If it beats the level, its path stays.
"""

import math
from collections.abc import Sequence
from graphlib import TopologicalSorter

import numpy as np

from fairsched_registry import Rejected
from fairsched_registry.numbers import Rational, ratio
from fairsched_registry.proofs import replay_tree
from fairsched_verifiers.utility.labels import Program
from fairsched_verifiers.utility.network import FAR, Builder, Network
from fairsched_verifiers.utility.sequencing import Sequencing

CLOSE, PRUNE, PAIR, TRACK, LABEL = range(5)
MOST_PLACEMENTS = 4_000_000


def replay_multipliers(question: Sequencing, steps: object, scale: Rational) -> None:
    question = question.without_instant_jobs()
    count = len(question.processing)
    if not count or scale <= 0:
        raise Rejected("multipliers need a positive scale, and a job that takes time")
    if count * (sum(question.processing) + max(question.releases) + count) > MOST_PLACEMENTS:
        raise Rejected(f"jobs times ticks are more than {MOST_PLACEMENTS:,}, which is the limit")
    replay = _Replay(question, ratio(scale, question.scale))
    replay_tree(steps, replay.laid_out(replay.placements(), None), replay.apply)


class _Replay:
    def __init__(self, question: Sequencing, scale: Rational) -> None:
        self.question, self.scale, self.count = question, scale, len(question.processing)
        self.processing, self.releases = np.array(question.processing), np.array(question.releases)
        self.horizon = sum(question.processing) + max(question.releases)
        self.largest = FAR // 8 // (self.horizon // min(question.processing) + self.count)  # of a term of a weight
        firsts = (self.releases + self.processing).tolist()
        self.tops = [question.utility(job, first) for job, first in enumerate(firsts)]
        self.losses = np.full((self.horizon + 1, self.count + 1), FAR)
        self.losses[0, -1], self.is_exact, divisor = 0, True, 0
        for job, first in enumerate(firsts):
            ends = [*([0] if question.max_late else []), *range(first, min(self.horizon, question.deadlines[job]) + 1)]
            parts = [divmod(self.loss(job, end) * scale.numerator, scale.denominator) for end in ends]
            self.losses[ends, job] = whole = self.in_range([loss for loss, _ in parts])
            self.is_exact &= not any(rest for _, rest in parts)
            divisor = math.gcd(divisor, *whole)
        self.allowance = (sum(self.tops) - question.level) * scale  # a better schedule loses less
        divisor = (divisor or abs(math.ceil(self.allowance)) or 1) if self.is_exact else 1  # of every total loss
        self.limit = (math.ceil(self.allowance) - 1) // divisor * divisor
        self.precedes = np.zeros((self.count + 1, self.count + 1), bool)
        for later in TopologicalSorter(dict(enumerate(question.after))).static_order():
            for earlier in question.after[later]:
                self.precedes[:, later] |= self.precedes[:, earlier]
                self.precedes[earlier, later] = True
        self.has_ranks = False
        self.set_multipliers([0] * self.count)

    def loss(self, job: int, end: int) -> Rational:
        return self.tops[job] - (self.question.utility(job, end) if end else 0)

    def in_range(self, numbers: list[int]) -> list[int]:
        if max(map(abs, numbers), default=0) > self.largest:
            raise Rejected("its numbers could overflow 64 bits")
        return numbers

    def apply(self, network: Network | None, step: tuple[int, ...]) -> Sequence[Network | None]:
        kind, *numbers = step or (None,)
        if kind == CLOSE:
            if network and not self.is_closed_exactly(network):
                raise Rejected("its network still has a path that may do better")
            return []
        if kind == LABEL and self.is_exact and not self.question.max_late:
            if network and (network := self.pruned(network)) and self.has_schedule(network):
                raise Rejected("its network still has a path that may do better")
            return []
        if kind == PRUNE:
            self.set_multipliers(numbers)
            return [network and self.pruned(network)]
        if kind == PAIR and not self.has_ranks and sorted(numbers) == list(range(self.count)):
            self.has_ranks = True  # other ranks could remove the schedule that these keep
            alive = np.zeros(self.losses.shape, bool)
            if network:
                alive[network.ends, network.jobs] = network.ends > 0
            return [network and self.laid_out(alive[:, :-1], np.array(numbers))]
        if kind == TRACK and len(numbers) == 1 and 0 <= numbers[0] < self.count:
            return [network and self.pruned(*network.doubled(numbers[0], self.precedes[numbers[0]]))]
        raise Rejected("it has a step that is malformed, or ranks the jobs twice")

    def set_multipliers(self, numbers: list[int]) -> None:
        """One for each job; then (earlier, later, rate) for some of the precedences.

        Lemma: a schedule takes each job once, and ends `later` at least its processing time after `earlier`. So its
        path is no longer for earning each job's multiplier and paying them all, and for paying the rate on the excess.
        """
        per_run, rest = numbers[: self.count], numbers[self.count :]
        if len(per_run) < self.count or len(rest) % 3 or (rest and self.question.max_late):
            raise Rejected("it needs a multiplier for each job, and may have more only if every job runs")
        per_tick, self.paid = [0] * (self.count + 1), sum(per_run)
        for earlier, later, rate in zip(rest[::3], rest[1::3], rest[2::3]):
            if rate < 0 or not 0 <= later < self.count or earlier not in self.question.after[later]:
                raise Rejected("it has a multiplier that is negative, or of no precedence")
            per_tick[earlier] += rate
            per_tick[later] -= rate
            self.paid += rate * self.question.processing[later]
        self.in_range([rate * self.horizon for rate in per_tick])
        self.per_run, self.per_tick = np.array([*self.in_range(per_run), 0]), np.array(per_tick)

    def charges(self, network: Network) -> np.ndarray:
        return self.per_tick[network.jobs] * network.ends - self.per_run[network.jobs]

    def pruned(self, network: Network, impossible: np.ndarray | None = None) -> Network | None:
        weights = self.losses[network.ends, network.jobs] + self.charges(network)
        if impossible is not None:
            weights[impossible] = FAR
        return network.pruned(weights, _clipped(self.limit - self.paid))

    def has_schedule(self, network: Network) -> bool:
        weights = self.losses + np.arange(self.horizon + 1)[:, None] * self.per_tick - self.per_run
        rests = np.full(weights.shape, FAR)
        np.minimum.at(rests, (network.ends, network.jobs), network.rests(weights[network.ends, network.jobs]))
        tables = (table[:, :-1] for table in (self.losses, weights, rests, self.precedes[:-1]))
        return Program(self.question, self.scale, _clipped(self.limit), *tables).has_schedule(
            _clipped(self.limit - self.paid)
        )

    def is_closed_exactly(self, network: Network) -> bool:
        """Rounding may have kept the paths that only equal the level."""
        nodes = zip(network.jobs.tolist(), network.ends.tolist(), self.charges(network).tolist())
        weights = [self.loss(job, end) * self.scale + charge if job < self.count else 0 for job, end, charge in nodes]
        return network.distances(np.array(weights, object))[0][-1] + self.paid >= self.allowance

    def placements(self) -> np.ndarray:
        """A job ends after all that it awaits, and in time for all that await it, if they must run."""
        ends, precedes = np.arange(self.horizon + 1)[:, None], self.precedes[:-1, :-1]
        latest = self.horizon - (0 if self.question.max_late else precedes @ self.processing)
        return (self.losses[:, :-1] < FAR) & (ends >= self.processing + self.processing @ precedes) & (ends <= latest)

    def laid_out(self, alive: np.ndarray, ranks: np.ndarray | None) -> Network | None:
        """A job starts at its release date, after any earlier node, or else just when another job ends."""
        builder, count, releases = Builder(self.count), self.count, set(self.question.releases)
        node_at = np.full((self.horizon + 1, count + 2), -1)  # then the junctions: a job has just ended; any has ended
        node_at[0, -1] = 0
        waiting = [0]
        for end in range(1, self.horizon + 1):
            if len(jobs := alive[end].nonzero()[0]):
                starts = end - self.processing[jobs]
                tails = node_at[starts, -2:] if ranks is None else node_at[starts]
                is_arc = tails >= 0
                if ranks is not None:
                    is_arc[:, :count] &= self.may_follow(jobs, end, ranks)
                is_released = starts == self.releases[jobs]
                is_arc[is_released, :-1] = False
                is_arc[:, -1] &= is_released
                degrees = is_arc.sum(axis=1)
                jobs = jobs[degrees > 0]
                node_at[end, jobs] = nodes = builder.add(jobs, end, degrees[degrees > 0], tails[is_arc])
                waiting += nodes.tolist()
                if ranks is None and len(jobs):
                    node_at[end, -2] = builder.add_one(nodes)
            if end in releases:
                node_at[end, -1] = builder.add_one(waiting)
                waiting = [node_at[end, -1]]
        if self.question.max_late:
            self.add_jobs_left_out(builder, builder.add_one(waiting))
            return builder.network()
        makespan = 0
        for release, duration in sorted(zip(self.question.releases, self.question.processing)):
            makespan = max(makespan, release) + duration
        lasts = node_at[makespan:, :count]
        if not (lasts >= 0).any():
            return None
        builder.add_one(lasts[lasts >= 0])
        return builder.network()

    def may_follow(self, jobs: np.ndarray, end: int, ranks: np.ndarray) -> np.ndarray:
        """For each of these jobs and each other, whether the other may run just before it.

        Lemma: not if they can trade places, and that loses less, or as much and puts them in order of rank.
        """
        losses, jobs, others = self.losses, jobs[:, None], np.arange(self.count)
        sooner = end - self.processing
        saving = losses[sooner[jobs[:, 0]], :-1] + losses[end, jobs] - losses[sooner, jobs] - losses[end, :-1]
        is_worse = saving + (ranks[jobs] < ranks) > 0 if self.is_exact else saving > 1
        is_worse &= ~self.precedes.T[jobs[:, 0], :-1] & (sooner >= self.releases[jobs] + self.processing[jobs])
        return ~(is_worse | self.precedes[jobs[:, 0], :-1] | (jobs == others))

    def add_jobs_left_out(self, builder: Builder, finished: int) -> None:
        at_most = [finished] * (self.question.max_late + 1)  # the junctions after so many jobs are left out
        for job in range(self.count):
            without = [builder.add_one([junction], job) for junction in at_most[:-1]]
            at_most[1:] = [builder.add_one(pair) for pair in zip(without, at_most[1:])]


def _clipped(length: int) -> int:
    return max(-FAR // 2, min(FAR // 2, length))
