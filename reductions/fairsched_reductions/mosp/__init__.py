"""Reductions to `mosp`, from Efficiency and Equity in the Multi Organization Scheduling Problem."""

from fairsched_reductions.mosp import partition_to_gain, three_partition_to_gain

REDUCTIONS = [
    partition_to_gain.REDUCTION,
    three_partition_to_gain.REDUCTION,
]
