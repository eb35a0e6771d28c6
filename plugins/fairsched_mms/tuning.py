"""The constants that steer the searches. They decide how quickly an answer comes, never whether it is right."""

from fractions import Fraction

from fairsched_engines.subgradient import StepRule

# The two stages
SHARES_TIME = 0.5  # the part of the time left that the shares get
URGENT_SHARES_TIME = 0.9  # the same, where nothing else can be gained without them
OBJECTIVE_TIME = 0.8  # the part that the objective gets while some share needs more
TIMEOUT_TOLERANCE = 0.05  # a search that ends within so many seconds of its deadline has run out of time
RESERVE = (0.01, 4e-6, 4e-7)  # seconds to write an answer: at all, for each job, and for each job and agent
REPORT_INTERVAL = 0.5  # the least seconds between two reports
REPORT_RESERVES = 10  # the same, in reserves, for large answers

# The search on a target, in parts of the gap from the bound to the incumbent
FIRST_STEP = (32, 10)  # (a, b): the descent begins with 1 / max(a, n² / b), as more jobs bring a tighter bound
STEP_GROWTH = Fraction(5, 2)  # of each step of the descent over the one before
ASCENT = (Fraction(1), Fraction(1), Fraction(1, 2))  # in turn, once the descent has reached a target

# Construction
VALUE_OVER_NEED = 8  # how much more a job's value counts than the agent's distance from its entitlement
BACKTRACKS = 10  # for each job, when placing by value
FEASIBILITY_BACKTRACKS = 5  # for each job, when placing by load
LAST_BACKTRACKS = (500, 100_000)  # for each job and in all, before annealing starts with no feasible allocation
DENSE_ROWS = (8, 0.1)  # placing by value backtracks only with more rows than this, in all and for each job
UNLOADING_BATCHES = 8  # an agent over its capacity passes on at most one such part of its excess at a time
COUNTED_JOBS = 1000  # efforts that are given for each job stop growing here
CONSTRUCTION_SECONDS = (1e-4, 1e-5)  # with less time, for each job and each job and agent, dealing must do
DEALT_JOBS = 5000  # from here, dealing comes first in any case
DEALING_ATTEMPTS = 300  # the most orders that a late group tries
DEALING_PASSES = 2  # the most that they come to, in passes over all jobs
CONSTRUCTED_SHARES = 100_000  # past this n·m², `mms-greedy` uses the first share's allocation for all

# Multipliers
BALANCING_STEPS = 20  # of the descent on the agents' weights
GROUP_BALANCING_STEPS = 30  # the same over whole groups
FIRST_STEP_SIZE = 0.04  # in the logarithm of a weight
STEP_SIZE_FACTORS = (0.5, 1.25)  # after a change of direction, and otherwise
LEAST_SLOPE = 1e-3  # as a part of the largest, so that an agent that is owed nothing still counts
SLOPE_GRID = 2**20  # the steps to which large weights are rounded, where they only steer a share's search
LEAST_WEIGHT = 1e-9  # as a part of the largest
FULL_LP_OPTIONS = 3000  # up to this n·m, the relaxation starts with every agent for every job
MAX_LP_OPTIONS = 60_000  # no larger relaxation is solved
FIRST_CANDIDATES = 4  # otherwise it starts with so many agents for each job
LP_ROUNDS = 6  # of column generation
LP_ROWS_PER_GROUP = 12  # the most deadlines of one group that it keeps

# Exact searches
MIN_ANNEALED_JOBS = 20  # with fewer, an exact search is done before annealing is
EASY_NODES = 10_000_000  # the node limit of `mms-bundles` before it pays for a relaxation and a better incumbent
HARD_NODES = 100_000  # the same with rejection, or with more than
EASY_JOBS = 30  # so many jobs
SHORT_NODES = 300_000  # of a first try, with a small memory of failed sets
MEMO_ENTRIES = 2**21  # the most failed sets that it remembers
NODES_PER_MEMO_ENTRY = 300  # so that a short search clears a small table
FIRST_WIDTH = 2**10  # states in a layer of `mms-group-vectors`, at first
WIDTH_GROWTH = 8  # whenever a layer is full
JOBS_PER_OPTION = 20  # from here, `mms-groups` needs no heuristic start
RATIO_GRID = 256  # the steps in which CP-SAT's margin follows unequal shares
LONGEST_SUM = 8  # deadlines after which CP-SAT gets a variable for the load, or the model grows with their square

# Proofs
PROVING_TIME = 0.55  # the part of the time left that one search gets, as its check takes almost as long again
PROOF_WEIGHT = 2**15  # about the most that the agents' weights sum to
PROOF_CELLS = 10**7  # the most in the table of bundles, and in the successors of one layer of states
BATCH = 2**13  # partial bundles that are extended at once
FEW_COLUMNS = 600  # up to here, branching is first tried without the LP
PLAIN_STEPS = 100  # for so many steps
PRICE_MARGIN = 1.5  # the LP stops once its prices close the case by this factor
PRICE_PRECISIONS = (2**5, 2**10, 2**15, 2**22)  # the largest price, as tried in turn
LEAST_RESIDUAL = 1e-9  # anything less may be an error of rounding
LISTED_ASSIGNMENTS = 20_000  # a group with no more is bounded by the best of them
LAYER_SECONDS = 5e-5  # the least that one job takes in the table of loads
STORED_STATES = 5 * 10**7  # in all layers together

# The configuration LP
SMOOTHING = (0.7, 0.3, 0)  # the part of the best prices so far in those that are tried, until a bundle is new
DISJOINT_BUNDLES = 12  # the most that one round adds for agents that are alike
KEPT_COLUMNS = 1000  # from one target to the next
FIRST_LP_STEP = Fraction(1, 32)  # of the gap, when descending from the bound
DIVE_PARTS = tuple(Fraction(part, 128) for part in (0, 1, 2, 4, 8, 16, 32, 64))  # of the gap below the bound, in turn
DISCREPANCIES = (0, 1)  # how often one dive may pass over the LP's favourite: at first, and once there is an incumbent
DIVING_TIME = 0.5  # the part of the time left that dives get
LISTING_GAP = 1.05  # how much more slack than the best prices those may leave by which bundles are listed
JOB_PRICE = 2**30  # the highest, once rounded

# The configuration LP with deadlines
PRICED_JOBS = 250  # with more, it gains too little on the relaxation over jobs
PRICING_CELLS = 2 * 10**7  # the most in one agent's table
BUNDLES_PER_ROUND = 10  # for each agent
FIRST_BOX = 0.01  # how far a price may stray, as a part of the mean price
BOX_GROWTH = 4  # whenever the box holds no refutation
LAST_BOX = 0.2
PRICING_TIME = 0.4  # its part of the time left
LOAD_PRICING_CELLS = 5 * 10**6  # the most for all agents, where weights stand in for the thresholds
LOAD_PRICING_RULE = StepRule(step_size=0.5, patience=40, least_step_size=0.003, deflection=0.85)
LOAD_PRICING_TIME = 0.7  # its part of the time that the splits leave

# Local search
FIRST_RUNS = (5, 10, 20, 40)  # chains for each job, in the runs that go straight for the bound
FIRST_CHAINS = 10  # for each job, in the run that follows them
CHAINS_GROWTH = Fraction(5, 4)  # after a run that brought nothing
MAX_CHAINS = (600, 2000)  # in one run: for each job, and the most jobs that count
SHORT_PATIENCE = 200  # fruitless chains for each job, before an exact search
SHORT_JOBS = 100  # in `mms-local-search`, that patience and its node limit stop growing here
PATIENCE = 0.5  # fruitless chains for each n³ before it gives up
PATIENCE_JOBS = 20  # past this n, its patience with the objective grows by another factor of n²
TARGET_PARTS = (Fraction(1, 3), Fraction(1, 2), Fraction(3, 4), Fraction(9, 10))  # of the gap, drawn for each run
BOUND_TARGETS = 0.5  # how often a share's run goes for the bound instead, which is usually reached
PROBED_JOBS = (12, 300)  # the sizes at which targets near the bound get a short exact search
PROBE_NODES = 50  # its node limit, for each n³
PROBE_TIME = 0.25  # its part of the time left

# Annealing
MAX_DEPTH = 8  # ejections in a chain
CANDIDATES = 5  # owners that one step looks at
WINDOW = 64  # jobs of each
FOCUS = 0.375  # the part of the chains that start at an owner that violates a constraint
PENALTY_WEIGHTS = (0.025, 0.65)  # for a unit of value: low at a run's start, to explore, and high at its end, to repair
WEIGHT_RISE = 1.09  # in each period in which the constraint is violated
WEIGHT_FALL = 0.987  # in each other one
WEIGHT_RANGE = 5  # how many times its least value a weight may reach
PERIOD = (Fraction(2, 3), 50)  # chains for each job, and the most jobs that count for each agent
TEMPERATURE = (0.25, 1.6)  # (a, b): min(a, b·m / n) of the profit that each agent can afford to lose
LEAST_LOSS = 0.5  # that profit is taken to be at least this
CANDIDATE_COST = 40  # in temperatures, the largest reduced cost of an owner that is looked at
CANDIDATE_SPREAD = 4  # each run multiplies that by 1 + s·uˢ, for a uniform u
TIME_FACTORS = (4, 0.5)  # on the penalty for lateness, after a run that ends late and after one that does not
MAX_TIME_FACTOR = 1e6  # the most that they may come to
RESTART_TIME_FACTOR = 50  # from here, a late allocation is given up for the incumbent

# Splits of two bundles
FEWEST_SPLIT_JOBS = 40  # with fewer, chains do as well
LONGEST_SPLIT = 200  # the longest processing time, in ticks, for which the table is worth its width
SPLIT_BAND = 1  # how far a load may stray, in longest processing times
SPLITS_PER_AGENT = 20  # in a round
SPLIT_PATIENCE = 3  # fruitless runs before it gives up
SPLIT_ROUNDS = (32, 4)  # in the first run with noise, and how many times more in each that follows
VALUE_NOISE = 0.7  # at a run's start, in standard deviations of the agents' disagreement
QUIET_PART = 0.1  # of a run, at its end
SPLIT_REPAIRS = 20  # the most rounds for each job that an agent has, while some job is late
SHORTEST_WINDOW = 0.05  # as a part of all jobs
SPLIT_SMOOTHNESS = 4  # the difference in surplus, in typical jobs, at which one agent counts e times another
SHARE_SPLIT_SMOOTHNESS = 2  # the same for a share, which gains only from evenness
SPLIT_NOISE = 0.03  # the most in the logarithm of the weights
SPLIT_TEMPERATURE = 0.01  # as a part of that difference
SPLIT_TIME = 0.7  # the part of a goal's time left that splits get

# Repartitions
CHAINS_PER_REPARTITION = 1500  # a run earns one failed repartition for so many chains
REPARTITIONS_PER_FAILURE = 5  # the most in all, as large values could rise by one tick for ever
BALANCED_JOBS = (12, 24)  # the range from which the size of a repartition of two bundles is drawn
BALANCING_TARGETS = 10  # the most that it tests
RAISED_JOBS = 60  # the size of a repartition of three bundles
REPARTITION_NODES = 100_000  # the node limit of each test

# Ties
TIE_TRANSFERS = 4  # the most jobs that one step of the hill climb moves
TIE_CLOSING = 0.75  # how often one of its last two transfers goes back to the first giver
TIE_FAVOURITES = 4  # the owners to whom a job means most
TIE_FAVOURED = 0.75  # how often the taker is one of them
TIE_PATIENCE = (50, 1_000_000)  # fruitless steps: for each n·(n + m), and the most
TIE_POLISH = 200  # the same for each job, after an exact search has found an improvement
TIE_STEP_COST = 100  # of one step, which settles whether compiling pays
TIE_DIVISOR_BITS = 400  # longer divisors of the scores are cut to this
TIE_STALL = (0.25, 1.0)  # (a, b): with no progress, the exact search ends after a of its time, or all but b seconds
MATCHING_BITS = 2e8  # the most that all costs of a leximin matching may hold
