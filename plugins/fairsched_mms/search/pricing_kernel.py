"""An agent's cheapest bundles at given prices, for goods and chores with deadlines.

A dynamic program takes the jobs by group and deadline, in O(n · loads · needs) steps, all in integers. A line of its
table is for one job and the load before it, and has for each need the least price of the jobs from there on.
"""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import uncounted_kernel

NEVER = 2**30  # the price of a need that cannot be met


class Jobs(NamedTuple):
    """One agent's view of them, in the order of the program."""

    values: np.ndarray
    processing: np.ndarray
    latest_start: np.ndarray  # negative if the agent may not take it
    keeps_load: np.ndarray  # 1 if the next job is of the same group, and otherwise 0
    starts: np.ndarray  # its first line in the table


@uncounted_kernel
def fill_table(jobs: Jobs, prices: np.ndarray, table: np.ndarray, met: int) -> None:
    """Needs count from one that any jobs meet, or that cannot arise. Those up to `met` are met without any job."""
    needs = table.shape[1]
    for need in range(needs):
        table[jobs.starts[len(prices)], need] = 0 if need <= met else NEVER
    for job in range(len(prices) - 1, -1, -1):
        value, price, keeps = jobs.values[job], prices[job], jobs.keeps_load[job]
        first, end = min(max(value, 0), needs), max(needs + min(value, 0), 0)
        for load in range(jobs.starts[job + 1] - jobs.starts[job]):
            line, passed = table[jobs.starts[job] + load], table[jobs.starts[job + 1] + load * keeps]
            for need in range(needs):
                line[need] = passed[need]
            if load <= jobs.latest_start[job]:
                taken = table[jobs.starts[job + 1] + (load + jobs.processing[job]) * keeps]
                for need in range(first):
                    line[need] = min(line[need], taken[0] + price)
                line, taken = line[first:end], taken[max(-value, 0) :]
                for need in range(len(line)):
                    line[need] = min(line[need], np.int32(taken[need] + price))


@uncounted_kernel
def trace_bundles(
    jobs: Jobs, prices: np.ndarray, table: np.ndarray, threshold: int, bundles: np.ndarray, costs: np.ndarray
) -> None:
    """Write, for each job, the cheapest bundle that first differs there from the best one; and last, the best one."""
    for turn in range(len(costs)):
        load, need, paid = 0, threshold, 0
        for job in range(len(prices)):
            following, keeps = jobs.starts[job + 1], jobs.keeps_load[job]
            rest, end = max(need - jobs.values[job], 0), load + jobs.processing[job]
            passed, taken = table[following + load * keeps, need], NEVER
            if load <= jobs.latest_start[job] and rest < table.shape[1]:
                taken = table[following + end * keeps, rest] + prices[job]
            takes = (taken < passed) != (job == turn)
            costs[turn] = paid + (taken if takes else passed)
            if costs[turn] >= NEVER // 2:
                break
            bundles[turn, job] = takes
            if takes:
                load, need, paid = end, rest, paid + prices[job]
            load *= keeps
