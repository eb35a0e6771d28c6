"""An instance in integers, with its deadlines as rows of capacity.

A bundle is feasible when, for each deadline of each group, its work due by then fits. A deadline that all the work
together would meet needs no row. An allocation is an array of owners, in which m stands for "left out".
An agent's capacity in jobs is its `max_jobs`.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

import numpy as np

from fairsched_engines.scaling import in_ticks, scale_to_integers
from fairsched_mms.limits import WORD
from fairsched_registry.numbers import Rational, common_divisor, ratio
from fairsched_registry.problems.mms import MmsInstance, Solution


class ScaledInstance:
    def __init__(self, instance: MmsInstance) -> None:
        self.instance = instance
        self.n, self.m = len(instance.jobs), len(instance.agents)
        jobs, budget = instance.jobs, instance.rejection_budget
        payable = [
            None if budget is None or job.penalty is None or job.penalty > budget else job.penalty for job in jobs
        ]
        self.penalty_tick, penalties = scale_to_integers([penalty or 0 for penalty in payable])
        self.time_tick, processing = scale_to_integers([job.processing for job in jobs])
        distinct = set(chain(*instance.valuations, instance.targets or ()))
        self.tick = common_divisor(distinct)
        self.weights = scale_to_integers(instance.weights or [1] * self.m)[1]
        if instance.targets is None and instance.objective in ("additive", "welfare"):
            self.tick = ratio(self.tick, math.lcm(*self.weights))  # so that shortfalls from weighted shares are whole
        are_ticks = self.tick == 1 and all(type(value) is int for value in distinct)
        rows = instance.valuations if are_ticks else [in_ticks(row, self.tick) for row in instance.valuations]
        fits_word = max(max(distinct), -min(distinct)) * self.n < WORD * self.tick
        values = np.array(rows, np.int64 if fits_word else object)
        self.targets = None if instance.targets is None else in_ticks(instance.targets, self.tick)
        self.value_span = max(int(np.abs(values).sum(axis=1).max()), *map(abs, self.targets or ()), 1)
        self.time_span, self.all_penalties = sum(processing), sum(penalties)
        self.span = max(self.value_span, self.time_span, self.all_penalties)
        self.exceeds_word = self.span >= WORD
        self.dtype = np.dtype(object if self.exceeds_word else np.int64)

        self.values = values.astype(self.dtype, copy=False)
        self.positions = np.arange(self.n)
        self.processing = np.array(processing, self.dtype)
        self.penalties = np.array(penalties, self.dtype)
        self.rejectable = np.array([penalty is not None for penalty in payable])
        self.may_reject = bool(self.rejectable.any())
        limit = self.all_penalties if isinstance(budget, float) else (budget or 0) // self.penalty_tick
        self.budget = min(self.all_penalties, limit)
        self._find_options()
        self._find_rows(processing)
        self._last_solution: tuple[np.ndarray, Solution] | None = None

    def _find_options(self) -> None:
        """Who may take each job alone, and how many of them."""
        instance = self.instance
        self.max_jobs = np.array([min(most, self.n) for most in instance.capacity or [self.n] * self.m])
        self.limited_agents: list[int] = np.flatnonzero(self.max_jobs < self.n).tolist()
        self.limited = bool(self.limited_agents)
        position_of = {agent: position for position, agent in enumerate(instance.agents)}
        pairs = [(position_of[agent], place) for place, job in enumerate(instance.jobs) for agent in job.not_for]
        self.allowed = np.repeat(self.max_jobs[:, None] > 0, self.n, axis=1)  # by agent and job
        self.allowed[tuple(np.array(pairs, np.int64).reshape(-1, 2).T)] = False
        self.barred = not self.allowed.all()
        self.allowed &= np.array([job.processing <= job.deadline for job in instance.jobs])
        self.fits = self.allowed.any(axis=0)
        same_capacity = (self.max_jobs == self.max_jobs[0]).all()
        self.alike = bool(same_capacity and (self.allowed == self.fits).all())  # all can take the same bundles

    def _find_rows(self, processing: Sequence[int]) -> None:
        """Job j counts in rows first[j] up to last[j], exclusive."""
        work: dict[str | None, dict[Rational, int]] = defaultdict(lambda: defaultdict(int))
        for job, time in zip(self.instance.jobs, processing):
            if time and not isinstance(job.deadline, float):
                work[job.group][job.deadline] += time
        self.rows: list[tuple[str | None, Rational]] = []
        self.group_rows: list[range] = []
        spans: dict[object, tuple[int, int]] = {}
        for group, due in work.items():
            start = len(self.rows)
            load = 0
            binding = []
            for deadline in sorted(due):
                load += due[deadline]
                if load > deadline // self.time_tick:
                    binding.append(deadline)
            self.rows += [(group, deadline) for deadline in binding]
            self.group_rows += [range(start, len(self.rows))] if binding else []
            for deadline in due:
                first = start + bisect_left(binding, deadline)
                if first < len(self.rows):
                    spans[group, deadline] = (first, len(self.rows))
        jobs = zip(self.instance.jobs, processing)
        ranges = [spans.get((job.group, job.deadline), (0, 0)) if time else (0, 0) for job, time in jobs]
        self.first, self.last = np.fromiter(chain.from_iterable(ranges), np.int64).reshape(-1, 2).T.copy()
        self.timed = self.first < self.last
        self.capacity = np.array([deadline // self.time_tick for _, deadline in self.rows], self.dtype)
        self.due = np.append(self.capacity, 0)[self.first]  # of a timed job: the capacity of its first row

    def penalties_or(self, default: int) -> np.ndarray:
        """Each job's penalty, or `default` if it must run."""
        return np.where(self.rejectable, self.penalties, default)

    def loads(self, owners: np.ndarray) -> np.ndarray:
        """Each owner's work in each row. Owners past the agents are not counted."""
        steps = np.zeros((self.m + 1, len(self.rows) + 1), self.dtype)
        places = np.minimum(owners, self.m)
        np.add.at(steps, (places, self.first), self.processing)
        np.subtract.at(steps, (places, self.last), self.processing)
        return steps.cumsum(axis=1)[:-1, :-1]

    def room(self, owners: np.ndarray) -> np.ndarray:
        """How many more jobs each agent may take."""
        return self.max_jobs - np.bincount(owners, minlength=self.m)[: self.m]

    def paid(self, owners: np.ndarray) -> int:
        return int(self.penalties[owners == self.m].sum()) if self.may_reject else 0

    def allows(self, owners: np.ndarray) -> bool:
        if self.rows and (self.loads(owners) > self.capacity).any():
            return False
        if self.limited and self.room(owners).min() < 0:
            return False
        if self.barred and (~self.allowed & (owners == np.arange(self.m)[:, None])).any():
            return False
        return bool(self.rejectable[owners == self.m].all()) and self.paid(owners) <= self.budget

    def solution(self, owners: np.ndarray) -> Solution:
        """Goals that have one allocation in common get one object, which is then sent and checked once."""
        if (last := self._last_solution) and np.array_equal(last[0], owners):
            return last[1]
        bundles: list[list[str]] = [[] for _ in range(self.m + 1)]
        for job, owner in zip(self.instance.jobs, owners.tolist()):
            bundles[owner].append(job.name)
        solution: Solution = {"bundles": dict(zip(self.instance.agents, bundles))}
        self._last_solution = owners.copy(), solution
        return solution

    def owners(self, solution: Solution) -> np.ndarray:
        owners = np.full(self.n, self.m)
        for agent, name in enumerate(self.instance.agents):
            owners[[self.instance.position_of[job] for job in solution["bundles"].get(name, ())]] = agent
        return owners


def scale(instance: MmsInstance) -> ScaledInstance:
    return ScaledInstance(instance)
