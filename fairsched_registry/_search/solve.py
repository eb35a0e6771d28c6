"""`solve`: runs the route against one deadline."""

import os
import time
from collections.abc import Callable
from typing import get_args

from fairsched_registry import fields
from fairsched_registry._collector import collector_slowed
from fairsched_registry._declare.types import Instance, JsonMapping, TieRule
from fairsched_registry._errors import InstanceError, brief
from fairsched_registry._load import Loadable, as_instance
from fairsched_registry._registry import lookup, registry
from fairsched_registry._result import Progress, Result
from fairsched_registry._search.costs import Costs, read_costs
from fairsched_registry._search.router import Candidate, Router, read_options
from fairsched_registry._search.run import Request, Run
from fairsched_registry._search.today import solution_in_use
from fairsched_registry._settings import seconds_of, threads_of

_TIE_SECONDS = 1


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve. `result` is the best verified result so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def solve(
    instance: Loadable,
    time_limit: float = 60,
    solver: str | None = None,
    certify: bool = False,
    seed: int = 0,
    *,
    options: JsonMapping | None = None,
    threads: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    ties: TieRule = "leximin",
    tie_time: float | str | None = None,
    proof_time: float | str = 1,
    gap: float = 0,
    today: object = None,
    costs: str | os.PathLike[str] | Costs | None = None,
) -> Result:
    """The best verified answer within the time limit. Raises InstanceError for bad input.

    Args:
        instance: An instance, its JSON form, or the path of a file.
        time_limit: Wall-clock seconds for the whole call.
        solver: The name of the one solver to run, in place of the route.
        certify: Spend all the time that is left on a proof, and ask Z3 at any size.
        seed: For everything random.
        options: Values for the options that solvers declare.
        threads: How many cores to use. By default all, up to 8.
        on_progress: Called with each improvement, and as each solver starts.
        ties: Of the solutions of the best value, prefer the best for the worst off, then for the next, and so on
            ("leximin"); or the best "total".
        tie_time: Seconds for that, inside the limit; "inf" for all that is left. By default 1, or 0 with `solver`.
        proof_time: Seconds, inside the limit, for proving an answer that took a search.
        gap: End the search once value and bound differ by at most this part of the larger.
        today: The schedule in use, to be scored beside the answer, which is never worse: a solution, the
            path of a saved schedule, or "rows" for the order in which the table lists its jobs.
        costs: The file that `calibrate` wrote, to route by. By default, that of FAIRSCHED_COSTS.
    """
    started = time.monotonic()
    instance = as_instance(instance)
    if isinstance(seed, bool) or not hasattr(seed, "__index__"):
        raise InstanceError(f"the seed must be a whole number, not {brief(seed)}")
    named = getattr(solver, "name", solver)
    if ties not in get_args(TieRule):
        raise InstanceError(f"ties must be {' or '.join(get_args(TieRule))}, not {brief(ties)}")
    request = Request(
        started=started,
        limit=seconds_of(time_limit),
        named=named,
        certify=certify,
        seed=int(seed),
        threads=threads_of(threads),
        ties=ties,
        tie_time=_TIE_SECONDS * (named is None) if tie_time is None else seconds_of(tie_time, "tie_time"),
        proof_time=seconds_of(proof_time, "proof_time"),
        gap=float(min(2, fields.number(gap, ("gap",), least=0))),
        today=None if today is None else solution_in_use(instance, today),
        on_progress=on_progress,
    )
    return answer(instance, request, options, read_costs(costs))


@collector_slowed()
def answer(
    instance: Instance, request: Request, options: JsonMapping | None = None, costs: Costs | None = None
) -> Result:
    router = Router(instance, read_options(instance, options), costs)
    route = router.route() if request.named is None else [_named(router.candidates(), request.named, instance)]
    run = Run(instance, router, route, request)
    try:
        run.run()
    except KeyboardInterrupt:
        run.notes.append("The search was interrupted.")
        raise Interrupted(run.result()) from None
    return run.result()


def _named(route: list[Candidate], name: str, instance: Instance) -> Candidate:
    declared = lookup(registry().all_solvers(), name, "solver")
    if declared.role != "solver":
        raise InstanceError(f"{name} is a {declared.role}, which runs only after a solver")
    candidate = next((candidate for candidate in route if candidate.declared is declared), None)
    if candidate is None:
        raise InstanceError(f"the solver {name} is for {declared.problem}, not {instance.problem}")
    if not candidate.can_run:
        raise InstanceError(f"the solver {name} cannot run on this instance: {candidate.reason}")
    return candidate
