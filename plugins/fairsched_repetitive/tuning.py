"""The constants of the heuristics, fitted to the generators' instances. They affect speed, never correctness."""

import math
from fractions import Fraction

# Lawler's rule
GREEDY_SWEEPS = 4  # over all days, by `repetitive-greedy`
START_SWEEPS = 2  # the same, before any other search
MOST_LAWLER_GROUPS = 40  # with more divisors on a day, repeated sorting is quicker than the rule

# The Lagrangian weights
WEIGHT_ROUNDS = 200  # the most updates
SMOOTH_JOBS, SMOOTH_ROUNDS = 30_000, 70  # past so many jobs the bound is nearly smooth, and so many updates do
WEIGHT_TIME_SHARE = 1 / 3  # of the time left
FIRST_STEP_SIZE = 3  # it falls geometrically, to 1 / rounds
MOST_GRADIENT = 0.5  # as a part of the length of a client's days
LEAST_SPAN = 1e-3  # that length counts as at least this part of the largest
LEAST_LOG_WEIGHT = -40  # relative to the largest weight

# Annealing
PENALTIES = ((4, 0.4, 0.01, 0.2), (4, 0.4, 0.001, 0.35), (6, 0.15, 0.01, 0.4), (2.5, 1, 0.03, 0.2))
"""Values for `annealing.Penalty`, tried in turn: for many clients, for a clinic, and two for few clients."""
SPENT_SLACK = 0.3  # the part of the slack above the Lagrangian bound that the temperature lets the orders use
COOLING = 1.03  # the factor by which the temperature changes in a sweep
LEAST_TEMPERATURE, MOST_TEMPERATURE = 1e-12, 1e3
MOST_GAIN, LEAST_GAIN = Fraction(1, 4), Fraction(1, 512)  # the parts of the gap that one run may try to close
GAIN_ON_SUCCESS, GAIN_ON_FAILURE = Fraction(3, 2), Fraction(1, 3)  # the factors by which that part changes
FIRST_SWEEPS = 1000  # of a run
SWEEP_GROWTH, MOST_GROWTHS = 1.5, 12  # each failure, up to so many, lengthens the runs by this factor
LEAST_RUNS = 4  # into which the patience is divided
PATIENCE_FACTOR, MOST_PATIENCE = 30, 500_000  # the local search ends after this times jobs² sweeps without a gain
MOVES_FOR_THREADS = 200_000  # fewer are made by one thread

# Balancing. Costs are in typical regrets of two neighbours (REGRET) or in mean processing times (TIME).
LEAST_BALANCED_WIDTH, LEAST_BALANCED_VISITS = 30, 10  # with fewer jobs on a day, or of a client, annealing does better
LEAST_BALANCED_TICKS = 20  # of the longest job; with fewer, annealing soon meets the bound, and so goes first
BALANCING_GAIN = Fraction(7, 8)  # the part of the gap that a try is to close; it halves with each failure,
BALANCING_PATIENCE = 25  # and so many in a row end the search
FIRST_REPEATS, MOST_REPEATS = 10, 300  # random endings from each of these ranks; a failure doubles them
REPEATED_RANKS = (130, 90, 65, 48, 36, 27, 20, 15, 11, 8, 5)
MOST_NOISE, NOISY_RANKS = 2, 12  # in regrets; it is twice as much at this rank, and more below
RANKING_STEPS = 60_000_000  # for trying first clients
MOST_PASSED, MOST_DELAY = 5, 5  # places that a job may move; longest jobs that a client's total may
EXCESS_COST = 10  # of a tick over the cap, against one that is left unused
PASSING_TEMPERATURE = 2.5  # in regrets
LEAST_VARIANCE = 0.1  # of a client's total, in squared times
SPREAD_REGRET, SPREAD_TIME = 0.55, 0.14  # the cost of being one standard deviation off: always, and with no choice left
NEIGHBOUR_REGRET, NEIGHBOUR_TIME = 0.08, 0.3  # the value of a neighbour: always, and to a client who has none
CHOICE_DECAY, NEIGHBOUR_DECAY = 0.28, 0.53  # of those second parts' logarithms, with each choice or neighbour
HALF_VALUE_REGRET = 6  # a neighbour who costs so much to pass is worth half

# Case analysis
QUICK_FAILURES, LATER_FAILURES = 30, 4  # targets left undecided without any split, and in each later round
FIRST_SPLITS, SPLIT_GROWTH = 30, 4  # for each target in the first round, and the factor from round to round
MOST_CASE_WORK = 150_000  # splits times jobs; proofs are short or out of reach
SWEEPS_PER_SPLIT = 100  # of the annealing that runs beside it
ACTIVITY_GROWTH = 1.05  # how much more a contradiction counts than the one before

# The dynamic program
UNWEIGHTED_SCHEDULES = 300  # so few are listed sooner than weights are found
TABLE_ROUNDS = 15  # updates of the weights, and one more for each day
TILTS = (-0.15, -0.04, -0.01, 0.01, 0.04, 0.15)  # relative changes of one client's weight, each a further bound
TABLE_GAP_PARTS = 8  # the first target is at most one such part of the gap above the bound,
TABLE_EXTRA_DAYS = 5  # and at most the longest job over the number of days plus this
TABLE_STEP_GROWTH = Fraction(4, 3)  # from target to target

# Branch and bound
TREE_ROUNDS, TREE_ROUND_DIVISOR = 6, 8  # updates of the weights, and clients² / the divisor more
TREE_GAP_PARTS = 8  # the first step is the gap over this plus the number of clients
PASS_GROWTH = 5  # each pass should visit about this many times the nodes of the last
TINY_PASS, MEASURABLE_PASS = 100, 20  # below these nodes the step doubles, and the growth to the next says nothing
LEAST_STEP_FACTOR, MOST_STEP_FACTOR = 0.5, 1.5  # otherwise
FEW_NODES = 500  # a smaller pass is not worth a second thread, nor annealing
SWEEPS_PER_NODE, MOST_PASS_SWEEPS = 3, 100_000  # the patience of the annealing between passes
STEPS_PER_CALL = 10**6  # of the compiled kernel: some milliseconds
REGRET_WEIGHT = 5  # against the LP value, in the choice of the pair to branch on
MOST_LAST_JOBS, MOST_SPLIT_DAYS = 4, 3  # the root splits on a day's last job among so many, on so many days,
LAST_JOB_RARITY = 3  # and only where at most one job in so many can be last

# Branch and bound over diagrams
FEW_JOBS = 12  # so few are searched in plain Python instead
LEAST_VISITS, MOST_MEAN_TICKS = 2.5, 3000  # of a client and of a job; beyond them, the tree over pairs is quicker
ROOT_SWEEPS, NODE_SWEEPS = 60, 20  # the most over the days, at a root and at another node
LEAST_SWEEPS, STALLED_GAP = 2, 0.98  # after so many, they end once one leaves this part of the gap
SMALL_MARGIN = 0.03  # as a part of the gap, in the choice of the job to branch on
FIRST_DISTANCE = 4  # of the target from the Lagrangian bound, in longest jobs over the number of jobs
DISTANCE_GROWTH = ((3, Fraction(3, 2)), (6, Fraction(13, 10)), (60, Fraction(6, 5)), (math.inf, Fraction(11, 10)))
"""The factor by which that distance grows, after a refutation of at most so many sweeps."""
FEW_DIAGRAMS = 8  # a pass of fewer nodes is not worth a second thread
SWEEPS_PER_DIAGRAM = 20  # the patience of the annealing between passes
MANY_ARCS, ARCS_PER_SWEEP = 15_000, 25  # from so many at a root, annealing comes first, with a patience to match
REACHES = ((60, 0.19), (600, 0.28))  # after a pass of so many nodes, the next is first tried with this reach

# Proofs
PROOF_PRECISION = 2**11  # the least mean weight: coarser ones make a shorter text, and a larger tree
PROOF_BASES = 48  # the depth down to which the simplex basis is kept for the way back
PLAIN_NODE_STEPS = 1000  # what a node costs in plain Python, for each pair
MOST_PLAIN_STEPS = 10**8  # past so many, a worker and its compiled search are worth the wait
CHECK_SECONDS, CHECK_SECONDS_PER_JOB = 8e-6, 1e-7  # kept back for packing and checking each step
LIST_SECONDS_PER_ARC = 3e-6  # the same for listing a diagram,
CHECK_SECONDS_PER_CLIENT, CHECK_SECONDS_PER_ARC = 5e-5, 2e-6  # and for a visit to one,
CHECK_SECONDS_PER_CELL = 5e-9  # or for each of its arcs and each total of that client, if that is more
DIAGRAM_PROOF_FACTOR = 5  # its cost over the search's, beside that of a tree over pairs
BYTES_PER_STEP = 6  # about the least that a step takes up in a certificate

# Ties
TIE_SWEEPS = 6  # over all days, in plain Python
MOST_LISTED_FINDS = 200  # past so many, the schedules of one value are not all listed
TIE_PATIENCE = 30  # an exact tie-breaker is tried if its cost is within this many times the time left
REST_TIME_SHARE, REST_VISITS = 1 / 2, 2.5  # for lowering the rest, where clients come so often on average
MOST_FIXED = 20  # clients above the rest
REST_TARGETS, REST_TARGET_PART = 12, Fraction(3, 4)  # for each such group, and where in the gap each lies
REST_ROUNDS, REST_SWEEPS = 60, 2000  # for each target: updates of the weights, and the annealing's patience
KICKS_PER_JOB, KICK_GROWTH = 10, 2  # in the first run, and the factor from run to run
STALLED_KICKS, STALLED_RUNS = 3000, 2  # it ends after jobs² kicks, at most so many a job, and so many runs in vain
KICK_BATCHES = 20  # to a run; after each, the clients are ranked and the temperature falls
KICK_REORDERS = 10  # the most days that one kick has reordered before its own day is, and again after
FIRST_TIE_TEMPERATURE, LAST_TIE_TEMPERATURE = 0.3, 0.01  # for `total`, in mean processing times

# CP-SAT
QUICK_MODEL_JOBS = 60  # a larger model is not built with less time left than it needs:
MODEL_JOBS_PER_SECOND, MOST_MODEL_SECONDS = 500, 3  # one second, and more at this rate, up to this
UNTRUSTED_SECONDS, UNTRUSTED_SHARE = 1, 1 / 3  # the most time, and part of the time left, for a run that proves nothing
MOST_TRIPLES = 100_000  # of jobs that share a day; past it, intervals replace the variables for pairs
DOMINANCE_DAYS = 3  # for a client who comes more often, the dominance rule is hardly ever of use
MOST_RATE = 16  # ticks of a total to one step of the objective, unless there are more days; weights are rounded to it
LONGEST_COUNTED_WAIT = 60  # counting identical clients together takes about so many times the variables of one

# The price of fairness
PRICE_DECAY, MOST_PRICE_MULTIPLE = 0.75, 100  # the multipliers tried grow by 1 / the first, up to the second

# Timed instances: list scheduling
DISPATCH_ROUNDS, DISPATCH_JOBS = 8, 30_000  # the most rounds, and the most jobs that all of them may place
DISPATCH_STEP = 1.0  # by which the logarithm of the worst-off client's weight first rises
RESERVE_PER_JOB = 1e-5  # seconds that a search keeps back, to score and send its last schedule
MOST_GAPS = 30  # that are tried for a job, before it goes last
MOST_OVERLOAD_STARTS = 300  # releases from which an overload is sought, on one day

# Timed instances: machine prices
PRICE_CELLS, LEAST_PERIODS, MOST_PERIODS = 300_000, 96, 400  # periods times jobs, within these limits on periods
PRICE_ROUNDS, LEAST_PRICE_ROUNDS, PRICE_WORK = 1200, 300, 1e8  # rounds times cells, within these limits on rounds
PRICE_MEMORY = 0.8  # the part of the last direction that the next one keeps
WEIGHT_STEP, PRICE_STEP, LAST_PRICE_STEP = 0.05, 0.04, 0.02  # the first steps, and the part of them that the last are
PRICE_RESTART = 10  # a later ascent multiplies the first steps by this times the relative gap,
LEAST_PRICE_RESTART, MOST_PRICE_RESTART = 0.3, 4  # within these limits
USEFUL_PRICE_GAIN = 0.1  # another follows if it closed this part of the gap
MOST_PRICE_CELLS = 2_000_000  # however few periods that leaves
PRICE_TIME_SHARE = 0.4  # of the time left

# Timed instances: annealing. Temperatures and widths are in typical changes of a client's value.
STAGES = 200  # of a run; after each, the multipliers move
TIMED_SCHEDULES = ((0.12, 0.02, 20, 1), (0.15, 0.015, 8, 0.6))
"""The first and last temperature, and the first and last excess that doubles a client's weight. Tried in turn."""
MULTIPLIER_RATE = 0.15  # the part of the way to the present forces that the multipliers go in a stage
FIRST_STEPS_PER_JOB, MOST_FIRST_STEPS = 1000, 3_000_000  # of the first run
MOST_STEPS_A_CALL = 100_000  # of a kernel, between two looks at the clock
RUN_GROWTH = 2  # from run to run
TIMED_PATIENCE = 3000  # the search ends after this times jobs² steps without a gain
OVERRUN_GROWTH, OVERRUN_DECAY = 1.3, 0.95  # of the penalty, after a stage that misses a deadline or meets them all

# Timed instances: the decision diagram
NODE_ROUNDS, ROOT_ROUNDS = 8, 150  # updates of the weights at a node, and at the root of a pass
NODE_STEP, NODE_DEFLECTION = 1.0, 0.6  # the part of Polyak's step, and the weight of the last direction
DIAGRAM_GAP_PARTS = 8  # the first step is the gap over this

# Timed instances: ties
TIE_STEPS_PER_JOB, MOST_FIRST_TIE_STEPS = 300, 1_000_000  # of the first run
TIE_STALLS = 2  # runs in a row without a gain, after which the search ends
TIE_TEMPERATURES = (0.3, 0.005)  # the first and the last
TIE_WIDTHS = (2, 0.2)  # likewise, the excess over a cap that adds 1 to a client's force
