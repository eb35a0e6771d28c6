"""The constants of the heuristics and searches. They decide how soon an answer comes, never whether it is right."""

TINY = 12  # jobs up to which plain Python searches everything before numba has loaded
HUGE = 50_000  # jobs above which bin completion gets no turn of its own: its steps would not reach most of them
MAX_STEPS = 2**56  # a step limit stops growing here, so that its multiples fit 64 bits
MAX_UNDECIDED = 3  # targets that one round may leave open
ANSWER_SECONDS = 0.01  # to build and send an answer
ANSWER_SECONDS_PER_JOB = 5e-6  # on top of that
SEARCH_SECONDS_PER_JOB = 1e-5  # with less time, a search does not try to improve on a known solution
REPORT_SPACING = 10  # between two reports, in multiples of that time
COUNTING_JOBS = 50_000  # the counting bound reads every job at each deadline, from the last, until it has read so many

# Routing
FEW_TIMES = 10  # distinct processing times up to which counting jobs is quicker than moving them
MANY_JOBS = 200  # and the jobs above which it is
EXACT_LP_CELLS = 10**7  # horizon times kinds of job, past which the configuration LP has to round
INLINE_COST = 1e7  # the most that list scheduling declares: it is done sooner than a worker is sent the instance
MAX_ARCS = 150_000  # of the arc-flow graph
MIN_FLOW_SECONDS = 0.05  # with less time left, no flow model is built

# Repair, whose step is the handling of one job
REPAIR_STEPS = 6_000  # its limit, beside two for each job of the instance
REPAIR_BITS_PER_STEP = 1_500  # of a subset-sum table, shifted in one step
REPAIR_MACHINES_PER_STEP = 8  # sorted in one step
REPAIR_PARTNERS = 6  # the least loaded machines that a late one is paired with
FIRST_FIT_MACHINES = 500  # from which first fit is tried before it

# Local search. Its step limit doubles with each round.
LOCAL_STEPS = 100_000  # in the first round
LOCAL_STEPS_PER_JOB = 1_500  # on top of that
IDLE_ROUNDS = 7  # without an improvement, after which it stops when it runs alone
GAP_REDUCTION = 4  # in a route, it goes on while each round divides the gap by more than this
MIN_FREE_JOBS = 10  # that one move may reassign
MAX_FREE_JOBS = 20  # the same, after widening
WIDENING_ODDS = 3  # one move in so many on a late machine frees two more jobs, and so on
FIRST_TEMPERATURE = 0.3  # in ticks of tardiness
COOLING = 0.01  # the part by which a worsening move lowers the temperature
WORSENING_RATE = 0.02  # the temperature settles where this part of the moves on late machines worsen

# Bin completion
COMPLETION_STEPS = 20_000  # in the first round
COMPLETION_GROWTH = 8  # from round to round
MAX_DEADLINES = 32  # at which it checks the load, or tries the urgent jobs alone
MAX_JOBS_FOR_PAIRS = 8  # on a machine; past that, looking for two that one job could replace costs more than it saves

# The configuration LP
LP_STEPS = 50_000_000  # in the first round: the limit of a dive, and twice that of the bin completion after it
LP_GROWTH = 4  # from round to round
ROOT_FACTOR = 10  # the LP's first solve may take so many times the round's limit
PROBE_DIVISOR = 20  # where the LP has to round, bin completion first gets the limit divided by this
STEPS_PER_RESOLUTION = 5_000  # and the horizon is cut into one interval for so many steps of the limit
PRICING_STEPS = 5_000  # charged for Python's part in one round of pricing
MAX_KINDS = 500  # rows
MAX_CELLS = 8_000_000  # of the knapsack table
MAX_COLUMNS = 50_000  # that are kept
MAX_ENTRIES = 1_000_000  # in all columns
COLUMN_RESET = 0.8  # the part of either past which a new solve discards the generated columns
SCANNED_COLUMNS = 150  # before the simplex takes the best so far
PIVOTS_PER_ROW = 50  # in one call of the simplex
SMOOTHING = 0.7  # the weight of the best duals so far in pricing; half of it goes whenever pricing finds nothing
DIVE_BRANCHES = 3  # at each node of a dive
NODE_STEPS = 200_000  # of bin completion at each node of a dive
NODE_STEPS_PER_JOB = 100  # charged for setting that up

# Branching on pairs
PAIRED_JOBS_PER_MACHINE = 5  # on average, up to which it is tried even where its table has to round
PAIR_FACTOR = 6  # it may take so many times the limit of the LP's round
PAIRED_DIVE_DIVISOR = 10  # and the dive then gets that limit divided by this, unless the LP has to round
CHECK_STEPS = 25_000_000  # of the verifier, up to which a search hands in its certificate unasked
INTERPRETED_STEP = 5  # what one step of the search for a column counts for there
CASE_STEPS = 30_000  # charged for setting up the LP of one case
MAX_PAIRED_JOBS = 600  # the open cases then take up to 200 MB
ROUNDED_TABLE_BITS = 12  # of a time that the knapsack table keeps, if it cannot keep all
KNAPSACK_STEPS = 200_000  # of the search for the heaviest machine that ends with one lot
KEPT_ENTRIES_PER_ROW = 16  # in the columns that a case hands on, beside its basis
LEAST_RESTART_PIVOT = 0.01  # with which a column of the last basis enters the next
COST_NOISE = 10  # in the dual simplex, in multiples of its tolerance

# The price of fairness. Each of its solves gets a part of the time that is left.
EFFICIENT_TIME = 0.3  # the best makespan with no limits
GAIN_TIME = 0.45  # the best least gain
FAIR_TIME = 0.7  # the best fair makespan
WORST_TIME = 0.9  # the worst fair makespan
WORST_TABLE_BITS = 2 * 10**9  # of its subset-sum table, of which one row may hold a twentieth
WORST_SEARCH_JOBS = 60  # up to which it is searched for exhaustively

# Proofs
TREE_JOBS = 30  # up to which the tree is written in the caller's process
PROOF_SEARCH_PART = 0.5  # of a prover's time; the rest is for the check
PROOF_PROBE_STEPS = 3_000  # for the tree of the most urgent jobs alone
PROOF_LP_STEPS = 10**9

# Ties
TIE_JOBS = 14  # up to which the exact program runs
TIE_SEARCH_JOBS_PER_MACHINE = 6  # with more, list scheduling and its repair meet nearly every deadline that can be met
TIE_STEPS = 200_000  # of each compiled search, for one set of deadlines
TIE_SLACK_BITS = 8  # the first slack is the longest job, shifted by so many bits
TIE_SECONDS_PER_JOB = 5e-6  # kept back for one more set of deadlines, the answer and its check

MOST_HALVED_JOBS = 44  # the subsets of both halves then take 130 MB
MOST_SUBSETS = 1 << 19  # that may fill a machine
FEW_SUBSETS = 100  # below which iterative weakening raises the capacity boldly
