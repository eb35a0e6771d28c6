"""Each day, whoever is worst off so far goes first. O(q n log n)."""

from fairsched_registry import Answer, Context, solver
from fairsched_registry._problems.repetitive import FEATURES, RepetitiveInstance
from fairsched_repetitive.ledger import Ledger


@solver(
    problem="repetitive",
    name="repetitive-greedy",
    features=FEATURES,
    cost=lambda parameters: 200 * parameters["n"] * parameters["q"],
    _inline=True,
)
def greedy(instance: RepetitiveInstance, context: Context) -> Answer:
    """Each day, whoever is worst off so far goes first."""
    ledger = Ledger(instance)
    totals, orders = [0] * len(instance.clients), []
    for lengths, queue in zip(ledger.lengths, ledger.queues):
        orders.append(sorted(queue, key=lambda client: -ledger.level_of(client, totals[client])))
        clock = 0
        for client in orders[-1]:
            clock += lengths[client]
            totals[client] += clock
    return ledger.answer(orders)
