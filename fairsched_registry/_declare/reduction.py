"""A reduction: a map from one problem to another that keeps the answer."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, NamedTuple

from attrs import field, frozen

Question = Literal["feasible"] | Mapping[str, Any]
"""What makes an instance a yes: any valid solution, or one of value `{"at_most": x}` or `{"at_least": x}`."""


@frozen(kw_only=True)
class Reduction:
    """The source has a valid solution exactly when the target has one that answers `yes_if`.

    Every function takes the loaded source first. `check_reduction` also runs them on symbolic numbers, which take
    exact arithmetic and comparisons; a function that needs more is checked on concrete sources alone.
    """

    name: str
    source: str
    target: str
    instance: Callable[[Any], Mapping[str, Any]]
    """The JSON form of the target."""
    forward: Callable[[Any, Any], Any]
    """(source, its solution): the target's solution."""
    backward: Callable[[Any, Any], Any]
    """(source, the target's solution): the source's solution."""
    yes_if: Callable[[Any], Question] = lambda source: "feasible"
    precondition: Mapping[str, Callable[[Any], Any]] = field(factory=dict, hash=False)
    """What a source must meet, each in words and as a test, which may rely on those before it."""
    keeps_value: bool = False
    """Whether both maps keep a solution's value, so that the target's solvers can serve the source."""
    shows: str | None = None
    """What follows for the target: "weakly NP-hard with four or more days"."""
    applies: Callable[[Mapping[str, Any]], bool] | None = None
    """Whether `shows` speaks of a target with these parameters, `objective` and `features`. By default, of all."""
    reference: str | None = None
    sources: Callable[[int], Iterable[Mapping[str, Any]]] | None = None
    """The JSON forms of the sources of one size to check, smallest first. By default, the source problem's own."""
    check_size: int | None = None
    """The largest size that a check covers unless it is told another."""
    _parameter: str = field(default="", alias="_parameter")

    def unmet(self, source: Any) -> str | None:
        """The first part of the precondition that this source fails, in words."""
        return next((words for words, test in self.precondition.items() if not test(source)), None)


class Definition(NamedTuple):
    """A problem stated so that its numbers may be symbols, for checking reductions. Private, like its hook.

    `data` is an instance's JSON form, and `unknown` makes symbols. Each function raises NotImplementedError, with
    the reason, for what it cannot state.
    """

    problem: str
    well_formed: Callable[[Any], Iterable[Any]]
    """(data): what loading demands of the numbers."""
    solutions: Callable[[Any, Any], Iterable[Any]]
    """(data, unknown): solutions, concrete or symbolic, that between them stand for all."""
    conditions: Callable[[Any, Any, Question], Iterable[Any]]
    """(data, solution, question): these all hold exactly when the solution is valid and answers the question."""
    necessary: Callable[[Any, Any, Question], Iterable[Any]] | None = None
    """Like `conditions`, but only some that follow from them and are cheaper. A proof tries these first."""
    templates: Callable[[int, Any], Iterable[Any]] | None = None
    """(size, unknown): instances with symbolic numbers, one for each shape of that size."""
    sources: Callable[[int], Iterable[Mapping[str, Any]]] | None = None
    """(size): the JSON forms of small instances, smallest first."""
    size: str = "size"
    """What a size counts: "items"."""
    scope: str = ""
    """Which instances `sources` lists."""
    check_size: int = 4
