"""A solver: what it handles, what it is given and what it answers."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

from attrs import field, frozen

from fairsched_registry._numbers import Number

Kind = Literal["exact", "approximation", "heuristic"]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Parameters = Mapping[str, Any]

STEPS_PER_SECOND = 1e8
"""A step of `cost` is about 10 ns: a few operations of compiled code, or a tenth of a line of Python."""


@frozen
class Answer:
    """What a solver proposes. Solutions and certificates are plain data: dicts, lists, text and numbers.

    Answers add up: the best solution, the best bound and the best certificate of all reports are kept.
    """

    solution: Any = None
    status: Status = "feasible"
    """ "optimal" claims that nothing beats `solution`, and that the shares reached so far are the true ones."""
    bound: Number | None = None
    """A value that no solution beats. It may be left out where the certificate shows it."""
    certificate: Any = None
    shares: Mapping[str, Answer] | None = field(default=None, kw_only=True)
    """For each party, an answer about its share: the solution that reaches it, an upper bound, a certificate."""


@frozen(kw_only=True)
class Best:
    """What earlier solvers found: a verified solution, and a bound that can be relied on."""

    solution: Any = None
    value: Number | None = None
    bound: Number | None = None
    shares: Mapping[str, Best] = field(factory=dict)


@frozen(kw_only=True)
class Context:
    """A solver's link to the solve that runs it."""

    _deadline: float
    report: Callable[[Answer], None] = lambda answer: None
    """Sends an improvement home, where it survives a time-out or a crash. Each one is verified, so send few."""
    seed: int = 0
    threads: int = 1
    """How many cores the solver may use."""
    best: Best = field(factory=Best)
    options: Mapping[str, Any] = field(factory=dict)

    def time_left(self) -> float:
        """Seconds until the solver must have returned."""
        return max(0.0, self._deadline - time.monotonic())


SolverFunction = Callable[[Any, Context], Answer | None]


@frozen(kw_only=True, eq=False)
class Solver:
    """A declared solver. Make one with `@solver`; calling it runs the function itself."""

    name: str
    problem: str
    kind: Kind
    function: SolverFunction
    objectives: tuple[str, ...] | None
    features: frozenset[str]
    requires: Callable[[Parameters], str | None] | None
    cost: Callable[[Parameters], float] | float | None
    guarantee: Callable[[Parameters], Number] | Number | str | None
    reference: str | None
    options: Mapping[str, Any]
    inline: bool
    warm_up: tuple[tuple[str, Mapping[str, Any]], ...]

    def __call__(self, instance: Any, context: Context) -> Answer | None:
        return self.function(instance, context)

    @property
    def summary(self) -> str:
        return (self.function.__doc__ or "").strip().partition("\n")[0]


def solver(
    *,
    problem: str,
    kind: Kind = "heuristic",
    objectives: Iterable[str] | None = None,
    name: str | None = None,
    features: Iterable[str] = (),
    requires: Callable[[Parameters], str | None] | None = None,
    cost: Callable[[Parameters], float] | float | None = None,
    guarantee: Callable[[Parameters], Number] | Number | str | None = None,
    reference: str | None = None,
    options: Mapping[str, Any] | None = None,
    _inline: bool = False,
    _warm_up: Iterable[tuple[str, Mapping[str, Any]]] = (),
) -> Callable[[SolverFunction], Solver]:
    """Declare a function of an instance and a `Context` as a solver.

    `objectives` defaults to all of the problem's. `features` lists the optional features that the solver handles.
    `requires` gives the reason why the solver cannot run, or None; `cost` estimates its steps, of about 10 ns each;
    `guarantee` is the factor within which its value stays of the optimum. All three are functions of a mapping that
    holds the instance's parameters, its `objective` and `features`, and the solver's `options`, whose defaults are
    declared here.

    The rest is for built-in solvers alone. `_inline` says that the cost is a true limit and that no compiler is loaded,
    so a short run may stay in the caller's process. `_warm_up` lists generators, with their settings, whose instances
    lead the solver through all of its kernels.
    """

    def declare(function: SolverFunction) -> Solver:
        return Solver(
            name=name or function.__name__,
            problem=problem,
            kind=kind,
            function=function,
            objectives=None if objectives is None else _words(objectives),
            features=frozenset(_words(features)),
            requires=requires,
            cost=cost,
            guarantee=guarantee,
            reference=reference,
            options=dict(options or {}),
            inline=_inline,
            warm_up=tuple(_warm_up),
        )

    return declare


def _words(words: Iterable[str]) -> tuple[str, ...]:
    return (words,) if isinstance(words, str) else tuple(words)
