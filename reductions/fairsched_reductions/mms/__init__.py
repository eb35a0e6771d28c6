"""Reductions to `mms`, from FPT Algorithms using Minimal Parameters for a Generalized Version of Maximin Shares."""

from fairsched_reductions.mms import (
    equal_partition_to_mms,
    partition_to_mms_batches,
    partition_to_mms_deadline,
    partition_to_mms_groups,
    partition_to_mms_values,
    sat_to_mms,
)

REDUCTIONS = [
    partition_to_mms_deadline.REDUCTION,
    sat_to_mms.REDUCTION,
    partition_to_mms_values.REDUCTION,
    partition_to_mms_batches.REDUCTION,
    equal_partition_to_mms.REDUCTION,
    partition_to_mms_groups.REDUCTION,
]
