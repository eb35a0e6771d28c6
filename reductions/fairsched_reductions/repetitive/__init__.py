"""Reductions to `repetitive`, from Fairness in Repetitive Scheduling."""

from fairsched_reductions.repetitive import (
    bin_packing_to_completion,
    bin_packing_to_waiting,
    completion_as_lateness,
    partition_to_completion_four_days,
    partition_to_completion_two_clients,
    partition_to_lateness_two_days,
    partition_to_waiting_four_days,
    partition_to_waiting_two_clients,
    sat_to_completion,
    sat_to_waiting,
    waiting_as_lateness,
)

REDUCTIONS = [
    partition_to_completion_four_days.REDUCTION,
    partition_to_completion_two_clients.REDUCTION,
    sat_to_completion.REDUCTION,
    bin_packing_to_completion.REDUCTION,
    partition_to_waiting_four_days.REDUCTION,
    partition_to_waiting_two_clients.REDUCTION,
    sat_to_waiting.REDUCTION,
    bin_packing_to_waiting.REDUCTION,
    partition_to_lateness_two_days.REDUCTION,
    completion_as_lateness.REDUCTION,
    waiting_as_lateness.REDUCTION,
]
