"""The constants of the heuristics, and the limits on time and memory. None of them can make an answer wrong."""

from fairsched_engines.subgradient import StepRule

# Reports, each of which is written out and verified. A reserve is kept back for the last answer.
REPORT_SECONDS = 0.3  # between two reports
BUDGET_REPORT_SECONDS_PER_JOB = 3e-4  # on top of that
BUDGET_RESERVE_SHARE = 1 / 6  # of that interval
RESCHEDULE_RESERVE_SECONDS_PER_JOB = 3e-5
RESCHEDULE_RESERVES_PER_REPORT = 4  # on top of REPORT_SECONDS
TARDINESS_RESERVE_SECONDS_PER_JOB = 1e-4

# Long numbers
MOST_EXACT_JOBS = 3000  # if more are lifted through slopes, their common value is rounded
HEURISTIC_EXACT_JOBS = 100  # the same for the heuristics
SHIFTING_PARTS = 10**12  # `enforce-shifting` rounds changes of slopes up to one over this
LARGEST_FOR_FLOATS = 2**300  # past this, there is no local search

# Local search
MOVES_PER_PASS = 10_000_000  # limits how far a job may move
KICKS_PER_JOB = 5
MOST_KICKS = 2000
KICK_SPAN = 40  # the places that a kick and the descent after it cover
FEWEST_KICK_SWAPS = 2
MORE_KICK_SWAPS = 3  # a kick adds a random number of swaps below this
NOISE = 1e-11  # of the cost: a smaller gain may be rounding
STALE_ROUNDS = 2  # without a gain, which end `budget-search`

# Prices on the machine's time
PRICES_FEWEST_JOBS = 12  # up to here, local search needs no head start
PRICES_ROUNDS = 4
PRICES_SETTLED_DIVISOR = 300  # a round that gains less than the largest loss over this is the last
PRICES_INTERVALS = 100  # of the transportation problem
PRICES_MOST_ARCS = 200_000  # of that problem; more jobs are sampled
PRICES_STEEP_EXPONENT = 3  # for signed slopes, the intervals' edges are such powers
PRICES_ORDER_INTERVALS = 400  # among which each job picks its completion time
PRICES_TIE_DELAY = 0.01  # of the horizon: tied jobs go by the cost of this delay
PRICES_INTERVALS_PER_JOB = 10  # of the certificate
PRICES_MOST_CELLS = 20_000_000  # its jobs times intervals
PRICES_CHUNK_CELLS = 50_000  # computed at once
FLOW_USUAL_QUANTILE = 0.9  # of the jobs' highest costs, which is the usual cost
FLOW_COST_RANGE = 1e4  # but no cost is more than so many times that
FLOW_COST_UNITS = 1e7  # the usual cost, as an integer
FLOW_SUPPLY_UNITS = 1e8  # the horizon, as an integer

# The secant search for the lowest target that those prices refute
SECANT_STEPS = 12
SECANT_FIRST_DIVISOR = 1000  # the first step is the largest loss over this
SECANT_PRECISION = 50  # it ends on a step below the gap over this
SECANT_OVERSHOOT = 1.002  # so that it ends on the refuted side
SECANT_MOST_REACH = 100.0  # the factor by which a step may grow
SECANT_BLIND_REACH = 10.0  # and by which it grows where the secant does not rise

# The dynamic program over sets
SETS_MOST_JOBS = 200
UNBOUNDED_JOBS = 24  # up to here, the search is over before a bound could be had
TICKS_PER_JOB = 200  # the bound rounds longer processing times down to about so many
SETS_BOUND_SHARE = 1 / 3  # of the time left, for the bound
SETS_QUICK_WIDTHS = (30, 1000)  # how many sets a layer may keep; a search that never drops one is exact
SETS_WIDTHS = (*SETS_QUICK_WIDTHS, 30_000, 300_000)
SETS_MOST_STATES = 900_000  # while a layer is built

# Signed slopes
REFUELLING_WORDS = 20_000_000  # of memory for solved parts
REFUELLING_WORDS_PER_PART = 20  # beside one for each job

# Rescheduling
STRIDE_GROWTH = 4  # from one deadline tried to the next
BLOCKS_WIDTHS = (16, 256, 4096, 65536, 200_000)  # as SETS_WIDTHS
BLOCKS_MOST_STATES = 6_000_000  # in all layers
BLOCKS_BYTES_PER_NUMBER = 2  # in a certificate
BLOCKS_PROOF_SHARE = 0.6  # of a prover's time, which leaves the rest for the check
RESCHEDULE_MOST_FOR_SETS = 2000  # jobs up to which the quick search over sets comes first
RESCHEDULE_MOST_KICKS = 300
RESCHEDULE_TRY_SHARE = 1 / 8  # of the time left, for one local search
RELAY_CHOICES = 20  # of the place that a late job waits for
RELAY_NEAR = 12  # and the next so many places, whatever their jobs' rates
POSTPONING_RATES = 40  # rows of the grid of states
POSTPONING_RATE_STEP = 0.12  # from one to the next, as a logarithm
POSTPONING_SIZES = 48  # of postponed work up to the overload, and as many beyond
POSTPONING_MOST_WAITING = 12  # jobs that are postponed at once
POSTPONING_MOST_STATES = 8_000_000  # in all layers
OVERLOAD_FEWEST_JOBS = 50  # up to here, the exact search is over before that bound would be of use
OVERLOAD_SIZES = 128  # of load in its knapsack
OVERLOAD_PARTS = 1024  # of a unit of loss
OVERLOAD_PRECISION = 4096  # its bisection ends at the incumbent's value over this
OVERDUE_FEWEST_JOBS = 400  # up to here, the exact search is over before the next bound is checked
OVERDUE_LEVELS = 32  # of slope, that the bound by the last overdue job tells apart
OVERDUE_LEVEL_STEP = 0.08  # from one to the next, as a part of it or of the incumbent's rate
OVERDUE_MOST_JOBS = 5000  # with more, its certificate takes seconds to check

# Enforcing
FLOW_MOST_SLOPES = 6000  # jobs whose exact changes of slopes fit in memory
FLOW_MOST_PAIRS = 3_000_000  # arcs for OR-Tools; more are sampled


def sets_ascent(jobs: int) -> tuple[int, StepRule]:
    """The iterations and their rule for the bound on sets: Polyak's step along a moving average of subgradients."""
    latest = 0.3  # the weight of the latest subgradient in that average
    return 10 * jobs, StepRule(1 / latest, 11 + jobs // 4, 0.75, deflection=1 - latest, least_square_norm=latest**-2)
