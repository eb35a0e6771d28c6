"""Tries targets between the bound and the incumbent. For each, it settles the last clients again and again."""

from functools import partial

import numpy as np

from fairsched_engines.kernels import fast, side_by_side
from fairsched_engines.random_numbers import random_state
from fairsched_repetitive import tuning
from fairsched_repetitive.balancing.kernel import IS_TRADE, Scales, Scratch, settle
from fairsched_repetitive.balancing.lines import Clients, Lines, rank_clients
from fairsched_repetitive.search.weights import smith_orders
from fairsched_repetitive.state import State

_RANKS_A_CALL = 500  # between two looks at the clock


def balance(state: State, weights: list[int]) -> None:
    """Improve the incumbent, until some tries in a row have not."""
    side_by_side([partial(_lower_targets, state, weights, thread) for thread in range(state.context.threads)])


def _lower_targets(state: State, weights: list[int], thread: int) -> None:
    """A try that fails is followed by a longer one, with a target nearer the incumbent."""
    balancer = _Balancer(state, weights, np.random.default_rng([state.context.seed % 2**64, thread]))
    failures = 0
    while failures < tuning.BALANCING_PATIENCE and state.running():
        value = state.value
        caps = state.caps_toward(value - tuning.BALANCING_GAIN / 2**failures * (value - state.bound))
        balancer.run(caps, min(tuning.FIRST_REPEATS * 2**failures, tuning.MOST_REPEATS))
        failures = 0 if state.value < value else failures + 1


def _scales(times: np.ndarray, weights: np.ndarray) -> Scales:
    """From the jobs as they stand. The regrets of passing a client of no weight would swamp the mean."""
    regrets = (weights[:, :-1] * times[:, 1:] - weights[:, 1:] * times[:, :-1])[times[:, 1:] > 0]
    return Scales(float(regrets.clip(1e-6, np.quantile(regrets, 0.98) + 1e-6).mean()), float(times[times > 0].mean()))


class _Balancer:
    def __init__(self, state: State, weights: list[int], generator: np.random.Generator) -> None:
        self._state, self._generator = state, generator
        scaled, orders = state.scaled, smith_orders(state.scaled, weights)
        days, count = len(orders), len(weights)
        order = np.full((days, max(map(len, orders)) + 2), count, np.int32)
        position = np.zeros((days, count + 1), np.int32)
        for day, clients in enumerate(orders):
            order[day, 1 : len(clients) + 1], position[day, clients] = clients, range(1, len(clients) + 1)
        self._smith = Lines(order, position, np.array(scaled.totals(orders)), random_state(0))
        processing = np.pad(np.array(scaled.processing, np.int32), ((0, 0), (0, 1)))
        weight = np.array([*weights, 0]) / np.mean(weights)
        self._clients = Clients(processing, weight, np.zeros(count + 1, int), np.zeros(count, int), np.zeros(count + 1))

        self._scales = _scales(np.take_along_axis(processing, order, axis=1), weight[order])
        moves = (days, 4 * tuning.MOST_PASSED + 1)
        self._scratch = Scratch(
            moves=np.zeros((*moves, IS_TRADE + 1), np.int64),
            cost=np.zeros(moves, np.float32),
            move_count=np.zeros(days, np.int64),
            table=np.zeros((days + 1, 2 * tuning.MOST_DELAY * scaled.longest + 1), np.float32),
            window=np.zeros((days + 1, 2), np.int64),
        )
        self._steps = 1000 * days * count

    def run(self, caps: list[int], repeats: int) -> None:
        """Offer the state a schedule. At each of some ranks, it goes on as did the best of so many random endings."""
        state, count = self._state, len(caps)
        self._choose_ranks()
        lines = self._smith.copy()
        lines.excess[:] -= [max(-1, min(cap, state.scaled.horizon)) for cap in caps]
        rank, noise, least = count, 0.0, np.inf
        for following in tuning.REPEATED_RANKS:
            rank = self._settle(lines, rank, min(rank, following), noise)
            for _ in range(repeats):
                ending, other_noise = lines.copy(), self._generator.uniform(0, tuning.MOST_NOISE * self._scales.regret)
                ending.random[:] = seed = random_state(int(self._generator.integers(2**30)))
                if self._settle(ending, rank, 0, other_noise):
                    return
                if (excess := ending.excess.clip(0).sum()) <= least:
                    lines.random[:], noise, least = seed, other_noise, excess
                if excess == 0:
                    return self._offer(ending)
        self._settle(lines, rank, 0, noise)
        self._offer(lines)

    def _settle(self, lines: Lines, start: int, stop: int, noise: float) -> int:
        """Returns the number of clients left, which exceeds `stop` if time ran out."""
        while start > stop and self._state.time_left():
            end = max(stop, start - _RANKS_A_CALL)
            fast(settle, self._steps)(lines, self._clients, self._scales, self._scratch, start, end, noise)
            start = end
        return start

    def _choose_ranks(self) -> None:
        """From the best of some first clients. Each neighbour halves what a client is likely to miss its cap by."""
        clients, scales, count = self._clients, self._scales, len(self._clients.by_rank)
        neighbours = np.zeros(count + 1)

        def likely_misses(first: int) -> float:
            half_regret = tuning.HALF_VALUE_REGRET * scales.regret
            fast(rank_clients, self._steps)(self._smith, clients, first, half_regret, neighbours)
            return float((0.5 ** neighbours[:count]).sum())

        firsts = self._generator.permutation(count)[: 1 + tuning.RANKING_STEPS // count**2]
        likely_misses(min(firsts.tolist(), key=likely_misses))
        clients.neighbour_value[:] = tuning.NEIGHBOUR_TIME * scales.time * np.exp(-tuning.NEIGHBOUR_DECAY * neighbours)
        clients.neighbour_value[:] += tuning.NEIGHBOUR_REGRET * scales.regret

    def _offer(self, lines: Lines) -> None:
        days = zip(lines.order.tolist(), self._state.scaled.present)
        self._state.offer([order[1 : len(present) + 1] for order, present in days])
