"""A solution is `{"doers": [person for each chore]}`, with people numbered from 0."""

from typing import Any

from fairsched_chores.problem import Chores
from fairsched_registry import Encoding, Evaluation, Rejected, Verifier


def evaluate(instance: Chores, solution: Any) -> Evaluation:
    doers, people = solution["doers"], range(len(instance.minutes[0]))
    if len(doers) != len(instance.minutes) or any(doer not in people for doer in doers):
        raise Rejected("each chore needs one of the people")
    work = {f"person {p}": sum(row[p] for row, doer in zip(instance.minutes, doers) if doer == p) for p in people}
    return Evaluation(value=max(work.values()), outcomes=work)


def encode(instance: Chores) -> Encoding:
    import z3

    doers, people = z3.IntVector("doer", len(instance.minutes)), range(len(instance.minutes[0]))
    work = [sum(z3.If(doer == p, row[p], 0) for row, doer in zip(instance.minutes, doers)) for p in people]
    return Encoding(
        constraints=[z3.And(doer >= 0, doer < len(people)) for doer in doers],
        decode=lambda model: {"doers": [model.eval(doer, model_completion=True).as_long() for doer in doers]},
        beats=lambda value: z3.And([z3.ToReal(minutes) < z3.RealVal(str(value)) for minutes in work]),
    )


VERIFIER = Verifier(problem="chores", evaluate=evaluate, encode=encode)
