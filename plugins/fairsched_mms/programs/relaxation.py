"""The linear relaxation of a program, solved by GLOP for its dual prices alone."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from fairsched_mms.programs.program import Program, Row
from fairsched_mms.search.goals import Demand, Goal
from fairsched_mms.search.prices import Prices, whole_prices

_ROWS_PER_GROUP = 12
_FREE = float("inf")


class Relaxation:
    """Maximizes the margin by which a demand can be met. If none will do, it minimizes the excess over all rows."""

    def __init__(self, goal: Goal, program: Program) -> None:
        self._data = data = goal.data
        self._alike = goal.alike
        self._model = linear_solver_pb2.MPModelProto(maximize=True)
        options = int(program.starts[-1])
        self._margin, self._excess, shortfalls = options, options + 1, range(options + 2, options + 2 + data.m)
        self._model.variable.extend([linear_solver_pb2.MPVariableProto(lower_bound=0)] * shortfalls.stop)
        # Rows are divided by their typical entry, as the simplex method is lost among very different sizes.
        self._value_scale = float(np.abs(goal.values).max()) or 1.0
        self._time_scale, self._penalty_scale = float(data.lengths.max()) or 1.0, float(data.penalties.max()) or 1.0

        pull = goal.pull()
        strongest = max(pull.floors) or 1
        for gain, rate, shortfall in zip(program.gains, pull.floors, shortfalls):
            self._add([gain], -self._value_scale, {shortfall: -1, self._margin: rate / strongest, self._excess: -1})
        self._add([], 1, {**dict.fromkeys(shortfalls, 1), self._margin: pull.shortfall})
        self._add([program.paid], self._penalty_scale, {self._margin: pull.budget, self._excess: -1})
        self._priced = []
        for rows in data.group_rows if program.work else ():
            for row in rows[:: -((len(rows) - 1) // _ROWS_PER_GROUP + 1)]:
                self._priced.append(row)
                for agent in range(data.m):
                    due = [program.work[earlier][agent] for earlier in range(rows.start, row + 1)]
                    self._add(due, self._time_scale, {self._excess: -1}, data.capacity[row] / self._time_scale)
        starts = program.starts.tolist()
        for blocks, start, end in zip(program.copies, starts, starts[1:]):
            self._model.constraint.add(
                var_index=range(start, end),
                coefficient=[1] * (end - start),
                lower_bound=len(blocks),
                upper_bound=len(blocks),
            )
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.LoadModelFromProto(self._model)

    def _add(self, rows: Sequence[Row], scale: float, extra: dict[int, Any], limit: float = 0) -> None:
        constraint = self._model.constraint.add(upper_bound=limit, var_index=extra, coefficient=extra.values())
        for row in rows:
            constraint.var_index.extend(row.options.tolist())
            constraint.coefficient.extend((row.amounts / scale).tolist())

    def prices(self, demand: Demand, until: float) -> Prices | None:
        data, solver = self._data, self._solver
        limits = [-floor / self._value_scale for floor in demand.floors]
        limits += [demand.shortfall / self._value_scale, demand.budget / self._penalty_scale]
        for row, limit in enumerate(limits):
            solver.constraint(row).SetUb(limit)
        if not self._solve(self._margin, self._excess, until) and not self._solve(self._excess, self._margin, until):
            return None
        duals = np.abs([solver.constraint(row).dual_value() for row in range(data.m * (1 + len(self._priced)) + 2)])
        time_prices = np.zeros((data.m, len(data.rows)))
        time_prices[:, self._priced] = duals[data.m + 2 :].reshape(-1, data.m).T / self._time_scale
        if self._alike:  # then the average over the agents is as good, and keeps them interchangeable
            duals[: data.m], time_prices[:] = duals[: data.m].mean(), time_prices.mean(axis=0)
        penalty = duals[data.m + 1] / self._penalty_scale if data.may_reject else 0
        return whole_prices(data, duals[: data.m] / self._value_scale, time_prices, float(penalty))

    def _solve(self, free: int, fixed: int, until: float) -> bool:
        solver, objective = self._solver, self._solver.Objective()
        solver.variable(fixed).SetBounds(0, 0)
        solver.variable(free).SetBounds(-_FREE if free == self._margin else 0, _FREE)
        objective.SetCoefficient(solver.variable(free), 1 if free == self._margin else -1)
        milliseconds = int(1000 * min(until - time.monotonic(), 1e6))
        solver.SetTimeLimit(max(1, milliseconds))
        return milliseconds > 0 and solver.Solve() == pywraplp.Solver.OPTIMAL
