"""Two people who work equally fast finish in half the total exactly when the chores split evenly."""

from fractions import Fraction

from fairsched_registry import Reduction

FROM_PARTITION = Reduction(
    name="partition-to-chores",
    source="partition",
    target="chores",
    instance=lambda source: {"problem": "chores", "minutes": [[size, size] for size in source.sizes]},
    yes_if=lambda source: {"at_most": sum(source.sizes) * Fraction(1, 2)},
    forward=lambda source, solution: {"doers": solution["parts"]},
    backward=lambda source, solution: {"parts": solution["doers"]},
    shows="NP-hard with two or more people",
    applies=lambda parameters: parameters["m"] >= 2,
)
