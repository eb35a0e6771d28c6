"""What the two n-fold solvers do with a quest: a quick start, the relaxation's bound, and the integer program."""

from collections.abc import Callable
from random import Random

from fairsched_mms.programs.pricing import relax
from fairsched_mms.programs.program import Program
from fairsched_mms.search.dealing import quick_start
from fairsched_mms.search.goals import Goal
from fairsched_mms.search.improving import hopeful_walks
from fairsched_mms.search.quest import Quest
from fairsched_mms.search.stages import Engine
from fairsched_registry import Context

_WORTH_WALKING = 20
"""With fewer jobs, CP-SAT is done before a walk is."""


def program_engine(program_for: Callable[[Goal], Program | None], context: Context) -> Engine:
    """`program_for` returns None where some block has no option."""
    rng = Random(context.seed)

    def engine(quest: Quest, until: float) -> None:
        if not quest.visits:
            prices = quick_start(quest)
            if quest.goal.data.n >= _WORTH_WALKING:
                hopeful_walks(quest, relax(quest, prices, until), rng, until)
        if quest.closed:
            return
        from fairsched_mms.programs.integer import close

        program = program_for(quest.goal)
        if program is None:
            quest.limit(None)
        else:
            close(quest, program, context, until)

    return engine
