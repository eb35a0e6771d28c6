"""An exact solver that keeps to its time, and sends each improvement home."""

from math import inf

from fairsched_chores.problem import Chores
from fairsched_registry import Answer, Context, solver


@solver(name="chores-search", problem="chores", kind="exact", cost=lambda p: 100 * p["m"] ** p["n"])
def branch_and_bound(instance: Chores, context: Context) -> Answer | None:
    """Give out one chore after another, and turn back once anyone works as long as in the best plan."""
    best, longest = None, inf
    stack: list[tuple[list[int], list[int]]] = [([], [0] * len(instance.minutes[0]))]
    while stack:
        if not context.time_left():
            return None
        doers, work = stack.pop()
        if max(work) >= longest:
            continue
        if len(doers) == len(instance.minutes):
            best, longest = {"doers": doers}, max(work)
            context.report(Answer(best))
            continue
        for person, minutes in enumerate(instance.minutes[len(doers)]):
            stack.append(([*doers, person], [*work[:person], work[person] + minutes, *work[person + 1 :]]))
    return Answer(best, status="optimal")
