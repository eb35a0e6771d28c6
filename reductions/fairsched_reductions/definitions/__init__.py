"""Each problem's definition, written so that it runs on symbolic numbers and solutions as well as on concrete ones.

The verifiers' encodings take concrete numbers, so the symbolic check of a reduction rests on these instead. They never
branch on a number where arithmetic will do: a comparison counts as 0 or 1, and `&` and `|` join comparisons.
"""

from fairsched_reductions.definitions import mms, mosp, packing, repetitive, sat, sequencing, utility

DEFINITIONS = [
    each for module in (packing, sat, sequencing, repetitive, utility, mms, mosp) for each in module.DEFINITIONS
]
