"""The constants of the heuristics, and the limits on time and memory. None of them can make an answer wrong."""

from fairsched_engines.subgradient import StepRule

# Reports
REPORT_SECONDS = 0.2  # between two reports
REPORT_SECONDS_PER_JOB = 2e-5  # on top of that, since each report is verified
FIRST_REPORT_SHARE = 0.25  # of that interval: a search that ends sooner sends no report
RESERVE_SHARE = 0.1  # of that interval, kept back for the last answer

# The search on the target, and its tests
MIDPOINT_PERIOD = 3  # one target in so many halves the gap; the others are the bound
UNDECIDED_PER_ROUND = 10  # tests that give up before the effort grows
EFFORT_GROWTH = 4  # from one round to the next
REPAIR_WORK_PER_JOB = 20  # jobs that Schrage's rule may take back
CARLIER_NODES_PER_EFFORT = 300
CARLIER_CHECKING_STEPS = 5_000_000  # steps times jobs: a longer certificate takes seconds to check
LEFT_OUT_NODES_PER_EFFORT = 100
LEFT_OUT_CANDIDATES = 20  # jobs whose two cases are bounded, to choose the next branch
LEFT_OUT_CLOSING_WORTH = 3  # in jobs, of a case that is closed at once
LEFT_OUT_LEAST_DROP = 0.02  # in jobs, of a case that loses nothing
LEFT_OUT_PROGRAM_JOBS = 5000
LEFT_OUT_REMEMBERED = 2**16  # sets of jobs whose least price is kept
DEADLINE_PRICES_VARIABLES = 100_000  # with more, nothing is priced
PACKING_NODES_PER_EFFORT = 1200
PACKING_BITS = 2 * 10**9  # for the sets that failed
PACKING_BITS_PER_SET = 1000  # beside one for each job
PACKING_CLOCK_PERIOD = 64  # nodes between two looks at the clock
DISPATCH_LOOK_BACK = 60  # how many of the latest jobs may give way to one that would be late
DISPATCH_RESOLUTION = 2**20  # parts of a unit of utility by which jobs are ranked

# CP-SAT
CP_SAT_MOST_JOBS = 5000  # times machines
CP_SAT_MOST_PAIRS = 50_000  # of a job and one that waits for it, each of which is a variable
CP_SAT_SECONDS_PER_EFFORT = 0.5
CP_SAT_UNTRUSTED_ROUNDS = 4  # of the search on the target, where CP-SAT can refute nothing
CP_SAT_MOST_CONFIRMED = 14  # jobs up to which the program over subsets then confirms its order

# What fits in memory
SUBSETS_MOST_JOBS = 40
SUBSETS_MOST_FREE_JOBS = 22  # the base-2 logarithm of the sets to expect
SUBSETS_MOST_SETS = 700_000  # in one layer: about 400 MB
TABLE_MOST_JOBS = 24
TABLE_MOST_TABULATED_TICKS = 2**20  # on a longer horizon, losses are computed as needed
ONE_RELEASE_BYTES = 4e8
ONE_RELEASE_MOST_STARTS = 10**4
ASSIGNMENT_MOST_JOBS = 1500
EQUAL_SUM_MOST_JOBS = 30

# Horn's rule
HORN_ROUNDS = 5  # choices of the one job that each waits for

# Branch and bound
TREE_MOST_JOBS = 5000
TREE_LAYER_BYTES = 8e8  # if every node had every job as a child; a tenth of that is usual
TREE_WIDTH = 16  # the nodes that a layer keeps at first, and their growth while layers are short
TREE_GROWTH = 4  # their growth after that
TREE_SHORT_LAYER = 20_000  # nodes times jobs: up to here, a look at the clock between layers is enough
TREE_DIVE_FIRST_JOBS = 200  # with more, the first width is 1
TREE_QUICK_DIVE_JOBS = 80  # up to here, plain Python finds a good order before the kernel has loaded
TREE_LONG_SWEEP_SECONDS = 0.5  # after a longer sweep, local search gets this long
TREE_KICKS_PER_JOB = 2  # in that local search
TREE_RESERVE_SECONDS = 0.05  # to end a sweep in time

# Dynasearch. A share is of the time left.
FEW_JOBS = 7  # plain Python settles these before anything is loaded
FIRST_DESCENT_SHARE = 1 / 10  # from the incumbent
MACHINE_PRICES_SHARE = 1 / 3
SECOND_DESCENT_SHARE = 1 / 2  # from the order that the multipliers suggest
KICKS_PER_JOB = 4  # in one round
ROUND_SECONDS = 0.5
STALE_ROUNDS = 4  # without a gain, which end the search
JOBS_PER_STALE_ROUND = 25  # for each so many jobs, it takes one more
FEWEST_KICK_MOVES = 2
MORE_KICK_MOVES = 5  # a kick adds a random number of moves below this
KICK_SPAN = 60  # the places that a kick covers
DESCENT_MARGIN = 4  # and those beyond, which the descent after it covers too
MOVE_REACH = 100  # how many places a job may move
MISSES_BEFORE_RETURN = 4  # kicks without a gain, after which the search returns to the best order
NOISE = 1e-13  # of the cost: a smaller gain may be rounding
LATENESS_PENALTY = 4  # times n², in largest losses, for missing a due date by the horizon
DESCENT_RESERVE_SECONDS = 0.03  # to end a descent in time
SAMPLES_PER_CALLABLE = 512  # of the pieces that stand in for it
SAMPLES_IN_ALL = 400_000
MOST_EXACT_SAMPLES = 4e6  # jobs times ticks up to which callables are searched for a common denominator

# The bound from prices on the machine's time
PRICES_STEPS = 400
PRICES_RULE = StepRule(step_size=0.5, patience=8, decay=0.7, least_step_size=0.002, deflection=0.6)
PARALLEL_PRICES_STEPS = 2000  # on several machines, where the first multipliers are further off
PARALLEL_PRICES_RULE = PRICES_RULE._replace(step_size=1.0, patience=30, deflection=0.85)
PRICES_CHECKING_STEPS = 400_000  # jobs times intervals up to which a certificate is given
EARLY_RELEASES = 0.1  # of the horizon: a mean release date up to here holds few jobs back
LATEST_STEP_WEIGHT = 0.03  # in the moving averages of the relaxed schedules
SELDOM = 0.9  # a job that runs less often than this, against the most frequent, may be left out

# Successive sublimation
MOST_PLACEMENTS = 3_500_000  # jobs times ticks
NETWORK_MOST_NODES = 4_000_000
NETWORK_MOST_ARCS = 80_000_000
LP_ITERATIONS = 40  # of the interior-point method
LP_GAP = 1e-3  # relative, at which it ends
PRUNING_GAP = 0.6  # prune again once the gap has shrunk to this part
LEAST_RISE_DIVISOR = 50  # a step aims to double the bound, or to add the worst loss over this
FIRST_WIDTH = 100  # labels in a layer of the sweep that finds an order to beat
# Once neighbours are restricted, a round has kicks and iterations for each job, a first step size, and a sweep's width.
CLOSE_ROUNDS = ((0, 0.6, 0.3, 1000), (0, 1, 0.3, 100_000), (5, 20, 0.3, 0))  # where the LP's duals nearly suffice
PATIENT_ROUNDS = ((0, 20, 1.0, 1000), (5, 0, 0.1, 20_000))
MOST_LABELS = 12_000_000  # width times jobs: at most about 300 MB
CHILDREN_PER_LABEL = 6  # on average, for which a layer has room
REPAIR_KICKS = 2  # of the local search from a repaired path
USUALLY_TRACKED = 3  # jobs that join the state at once
FEWEST_TRACKED = 2  # if those do not fit
MOST_TRACKED = 10
SMALL_NETWORK = 300_000  # nodes and arcs: each halving below this tracks one more job
_NETWORK_RULE = StepRule(decay=0.6, least_step_size=0.01, deflection=0.7, rescale=True)

# Provers. A share is of their time, and leaves the rest for the check.
DEADLINE_TREE_SHARE = 0.5
MULTIPLIERS_SHARE = 0.7
MULTIPLIERS_TIED_SIZE = 50_000  # nodes and arcs, up to which every job is tracked where losses are rounded
PREFIXES_SHARE = 0.6
PREFIXES_MOST_JOBS = 2000
PREFIXES_MOST_KEPT = 1_000_000  # orders in all layers: about 300 MB
PREFIXES_BYTES_EACH = 6  # in the certificate
PREFIXES_LAYERS_AHEAD = 3  # it gives up if so many more, growing as the last did, would take too long
PREFIXES_INTEGRAL_TICKS = 2000  # up to here, a callable's values are scaled by every end that may divide them

# Weighted tardiness for other problems: the jobs up to which the table over sets is quicker
TARDINESS_TABLE_JOBS = 17  # than a network
TARDINESS_HEURISTIC_TABLE_JOBS = 12  # than local search

# Several machines
WORKLOAD_STEPS = 20_000  # jobs times release dates at which a window is tried
TWO_MACHINES_BITS = 4e9  # jobs times ticks
TWO_MACHINES_SUM_CELLS = 4e8  # the same for the total, at a byte each
ORDERS_MOST_JOBS = 300  # the search over orders recurses once for each
ORDERS_MOST_LABELS = 500_000  # that it remembers: about 300 MB

# Annealing. A temperature is in typical losses of a move.
ANNEALING_TEMPERATURES = (0.1, 0.01, 0.3, 0.03, 0.003)  # at the start of each round, in turn
ANNEALING_STAGES = 12  # of a round; the last has the temperature 0
ANNEALING_COOLING = 0.65  # from one stage to the next
ANNEALING_MOVES_PER_JOB = 100  # in the first round
ANNEALING_MOST_MOVES_PER_JOB = 6400  # rounds double up to here
ANNEALING_LEAST_JOBS = 10  # with fewer, rounds stay short
ANNEALING_STALE_ROUNDS = 3  # of that length without a gain, which end the search
ANNEALING_TEST_MOVES_PER_JOB = 300  # for one test of deadlines, times its effort
ANNEALING_TARGET_ROUNDS = 4  # of the search on the target
ANNEALING_SORT_PERIOD = 16  # moves for each job, after which the jobs are sorted by time again
ANNEALING_REACH = 40  # how many places on a machine a job may move
ANNEALING_SAMPLE = 100  # losing moves from which the typical loss is taken
ANNEALING_CANCELLATIONS = 8  # equal scores that a comparison by leximin passes over before it refuses the move
ANNEALING_RESERVE_SECONDS = 0.02  # to read off the last order in time
ANNEALING_RESERVE_SECONDS_PER_JOB = 3e-6

# Ties
TIES_MOST_JOBS = 18  # for the search over orders, on one machine
TIES_MOST_PARALLEL_JOBS = 12  # and on several
TIES_RESERVE_SECONDS = 0.005  # to end that search in time
BACKWARD_MOST_SETS = 256  # of tied choices that the backward rule follows at once
BACKWARD_MOST_STEPS = 300  # for which it follows them apart

# The price of fairness. A share is of the time left.
PRICE_FAIR_SHARE = 1 / 3  # for the best minimum
PRICE_TIES_SHARE = 0.1  # for the tie-breaker, which starts the search among the fairest
PRICE_EFFICIENT_SHARE = 0.4  # for the best total
PRICE_FAIR_BEST_SHARE = 2 / 3  # for the best total of the fairest schedules
PRICE_MOST_JOBS = 1000  # for the exact worst total
PRICE_MOST_STATES = 1_000_000  # in one layer of that search
PRICE_SAMPLE_STATES = 1000  # after so many, the next layer's size is extrapolated
PRICE_MOST_EXPECTED_STATES = 8_000_000  # and may be at most this


def left_out_widths(jobs: int, effort: int) -> tuple[int, int]:
    """The labels kept: a few, which often find an order; and then as many as the effort and 300 MB allow."""
    return 30, min(3000 * effort, 300_000_000 // (jobs + 600))


def price_intervals(jobs: int) -> int:
    """Four for each job, but no more than are checked in a moment (or 40), and than fit in memory (or 4)."""
    return min(4 * jobs, max(40, 40_000 // jobs), max(4, 1_500_000 // jobs))


def lp_intervals(jobs: int) -> int:
    """Of the time-indexed LP: finer ones gain less than they cost."""
    return min(10 + 3 * jobs // 2, 300, 10 + 100_000 // jobs)


def first_ascent(jobs: int) -> tuple[int, StepRule]:
    """The iterations and their rule while any job may follow any other: few, since that bound is weak."""
    return 2 * jobs + 50, _NETWORK_RULE._replace(patience=5)


def paired_ascent(jobs: int, per_job: float, step_size: float) -> tuple[int, StepRule]:
    """The same once neighbours are restricted, where most of the gap closes."""
    return 10 + int(per_job * jobs), _NETWORK_RULE._replace(patience=8 + jobs // 8, step_size=step_size)


def tracked_ascent(jobs: int) -> tuple[int, StepRule]:
    """The same after more jobs have joined the state, when the multipliers are already close."""
    return jobs // 2, _NETWORK_RULE._replace(patience=3, step_size=0.3)
