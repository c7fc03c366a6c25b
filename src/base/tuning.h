// Every tuning constant, with its reason. None of them can make a verdict wrong. One that can lose
// a proof or a bug should say so in the report, through `budget_met` or `engine_cut`. The stated
// limits on input and runs are in limits.h.
//
// These names may change, and may clash with a model's own, so no header includes this one. That
// keeps one constant out: SUM_WIDTH of logic/linear.h, the 48 monomials of a sum that is spliced
// into another, so that adding to a long sum stays cheap.
#pragma once

// Fuel. A unit is a term that is built or normalised, and takes about 0.2 microseconds.
enum {
  FUEL_PER_STEP = 8,           // a step copies a state and its history
  FUEL_PER_QUERY = 1500,       // a query is translated before Z3 counts any work
  FUEL_PER_SOLVER_UNIT = 8,    // one of Z3's units takes between 0.3 and 6 microseconds
  FUEL_PER_UNDECIDED = 100000, // the solver is replaced after it gives up
};

// The explorer.
enum {
  CHEAP_HORIZON = 12, // for a search that has cost little; a bound may be computed, as `3 * 3` is
  LONGEST_HORIZON = 4096,  // a larger constant is taken for a code or a mask, and not for a size
  UNMERGED_CHOICES = 6,    // simple choices on one path before merging starts: 64 paths stay apart
  MERGING_WIDTH = 16,      // paths that wait for a merge within one statement
  CONSTANT_STEP_FUEL = 30, // twice what a step on constants takes
  SLICES = 8,              // of the steps; a path that takes one lets uncovered paths go first
};

// Bi-abduction.
enum {
  SEARCH_FUEL = 6000000,     // for one group of functions: about a second
  PATIENCE = 100000,         // fuel with nothing new; a library has dozens of unbounded functions
  DRIVER_PATIENCE = 3000000, // the same where the user asked for depth: a driver, `main`, --unroll
  ADVERSE_FUEL = 300000,     // for adverse inputs, beyond what the others took; they may be cyclic
  REPLAY_FUEL = 1500000,     // to find one path's input, which may unfold predicates under Z3
  REPLAYS_OF_A_PLACE = 8,    // inputs that are tried for one line and kind
  FIXES_IN_A_ROW = 6,        // for one action or resource; a capability's cell needs four
  SUMMARY_WORTH = 120,       // steps of a path up to which executing it is cheaper than a triple
  SUMMARY_TRIPLES = 64,      // of one summary, which a call tries one by one
  TRIPLE_NODES = 3000,       // of the terms of one triple of a summary
  EXPORTED_NODES = 20000,    // of the terms of one printed specification, which shares nothing
  EXACT_DEPTH = 8,           // calls in place, past which a partial summary will do
  COMPILED_FUEL = 1000000,   // SEARCH_FUEL for a compiled program, which has thousands of functions
  LIGHT_STATEMENTS = 600,    // that a function there may reach for all of it; more get less
  LEAST_FUEL = 45000,        // for one that reaches any amount of code,
  FUEL_PER_STATEMENT = 1800, // and for each statement of its own: a few paths through it
  HASTY_WORK = 25000,        // of Z3 for a branch there; one that takes more seldom ends
  CURIOUS_DEPTH = 3,         // of calls there; what lies so deep has had a search of its own
  NESTED_DIVISIONS = 3,      // in a guard there that the solver sees: a field of a wrapped number
};

// Counterexamples.
enum {
  COUNTEREXAMPLE_FUEL = 12000000, // for one proof; nearly all of it goes to the solver
  COUNTEREXAMPLE_STEPS = 40000,   // so that an endless loop does not use that up
  REFUTING_FUEL = 800000,         // for one that may spare a long search for unfoldings
  REFUTING_SHARE = 4, // the solver's work on a proof, to that of a search which interrupts it
};

// The search for a proof.
enum {
  QUICK_DEPTH = 4,          // splits on one line that are made freely: 16 cases
  FULL_DEPTH = 6,           // the same with the solver's help, as a last resort
  ATTEMPT_BUDGET = 160,     // of the goal in one search: a full tree of that depth
  UNDECIDED_ATTEMPTS = 3,   // in one search; each costs the solver all it may spend
  SEARCH_STEPS = 20000,     // of a search, inference or conjecture: part of a proof's
  LONG_SEARCH_STEPS = 6000, // past which a search asks for a counterexample
  GENERATIONS = 3,          // unfoldings below an instance for a fact; each may split
  FORCED_GENERATIONS = 24,  // the same for absent memory or one case, which seldom split
  LEFTOVER_DEPTH = 4,       // unfoldings that show a leftover empty; each may split
  FOLD_BUDGET = 5000,       // folds for one demand, whose backtracking is exponential
  FOLD_SPLITS = 32,         // cases told apart for one demand; each consumes the rest
  REPEATED_FOLDS = 8,       // nested folds with the same ins; more suggest a cycle
  IDLE_FOLDS = 32,          // nested folds that take no memory, and so may never end
  SMALL_GROUP = 3,          // pure functions whose types are guessed apart: 125 guesses
  FEW_PATHS = 24,           // stay apart, since they are easier to prove and explain
  MANY_PATHS = 1024,        // apart once more if that fails: merging can hide a match
  TOO_MANY_PATHS = 16384,   // even when merged: 14 independent choices
  MEASURE_CHOICES = 100000, // tried for one group; they are exponential in its size
};

// Matching `each`.
enum {
  FEW_MEMBERS = 64,     // of a domain of known size, which may then be taken one by one
  ABDUCED_MEMBERS = 3,  // of a domain of unknown size in UX, where each size is a path
  NAMED_MEMBERS = 6,    // taken out of one family for the sake of facts; each may split
  SUPPLIED_PARTS = 16,  // of one `each` that families supply; each doubles its condition
  EACH_DEPTH = 6,       // arbitrary members within each other; a recursion may never end
  PLACE_DEPTH = 2,      // predicates looked into for the addresses of a member
  GUESSED_INDICES = 8,  // for one address; each is a question to the solver
  APART_UNFOLDINGS = 3, // at an address, to see that two members cannot share it
};

// The search for lemmas and invariants.
enum {
  PLAIN_ATTEMPTS = 3,      // of a full search; past them a lemma is likely the quicker way
  LEMMA_BUDGET = 64,       // tried in one search, with those for their preconditions
  INDUCTION_BUDGET = 600,  // attempts past which none is tried, as searches nest
  PREMISE_BUDGET = 24,     // attempts of a lemma's precondition, so others get a turn
  RECALLED_INSTANCES = 16, // newest spent ones searched for a fact; each is a move
  SHAPE_CASES = 16,        // of a definition; each is a branch of every lemma about it
  DISCOVERY_ROUNDS = 12,   // further attempts of a proof; each may pass one failure
  KEPT_VERDICTS = 256,     // of conjectures; the region cannot grow under a proof
};

// Witnesses of bugs and of failed proofs.
enum {
  STEERED_NODES = 10000,        // of a size that is given a preference
  WAYS_TO_A_LEAK = 12,          // that are ruled out in the search for an input that loses it
  SHAPES = 6,                   // groundings of one path, smallest first; each is solved
  GROUNDING_BUDGET = 400,       // choices of a case to find them; a predicate may have no end
  GROUNDED_NODES = 2048,        // unfoldings with one case, as of a list of a given length
  GROWTH_COST = 16,             // of an unfolding that grows the shape, so others go first
  REPLAY_STEPS = 20000000,      // of a run that confirms or explains a fault: about a second
  CHECKED_INPUTS = 48,          // tried for one proof, which may have no counterexample
  CHECKED_STEPS = 2000000,      // of the run of each; fewer, as all of them may loop
  FEWEST_CHECKED_STEPS = 40000, // to which that falls while they do
  ADVICE_STEPS = 2000,          // for a warning or a better witness; no verdict needs them
  ADVICE_FUEL = 300000,         // for that witness, whose steps grow dearer as its facts add up
  REHEARSED_ROUNDS = 4,         // of a loop or of fixes for that: a first, a middle, a last
};

// Memory models.
enum {
  ACTION_CASES = 64,          // splits to find a key or cover a range; each is a path
  ELEMENT_TESTS = 32,         // in a value that is read; more slow every later rewrite
  NAMED_ITEMS = 16,           // of an unknown list that get a variable each: a record
  GAP_LAYOUTS = 6,            // fixes for a gap among ranges: the orders of three
  GAP_STEPS = 1000,           // to find them, since the orders are factorial
  SOLVER_RANGES = 6,          // past these, a query for each pair costs more than a branch
  COMPARED_BLOCKS = 32,       // that a block is compared with eagerly, which is quadratic
  SINGLE_CELLS = 64,          // accessed one by one, which keeps them plain at any offset
  DECODINGS = 256,            // of the choices among a value's cells, which multiply
  STRING_OPEN_CELLS = 8,      // that may or may not end a string; each is a path
  STRING_SHORT_ENDS = 2,      // of those that UX follows among bytes that may be anything
  STRING_RUNS = 128,          // at symbolic distances, on all paths; they may never end
  STRING_PLACE_NODES = 30000, // of such a distance, which each run may multiply
  STRING_RUN_DEPTH = 16,      // list operations looked through; each enlarges the term
};

// The front end for C.
enum {
  MAIN_ARGUMENTS = 3,         // with the program's name; each count is a path through `main`
  LARGEST_CONSTANT = 1 << 16, // bytes of a global that the lowered program spells out
};

// Terms.
enum {
  SHORT_LIST = 8,       // elements or indices that are written out case by case
  LITERAL_WIDTH = 128,  // of a literal list that is built; each update copies it
  SPLICED_WIDTH = 32,   // operands of `&&`, `||` or `++`, so adding one stays cheap
  MEMO_NODES = 8,       // a term up to this size is cheaper to redo than to remember
  SMALL_TERM = 64,      // nodes that are cheap enough to walk at every visit
  COPIED_NODES = 512,   // of a term that is copied for each case, index or monomial
  PRODUCT_NODES = 2000, // of a product as a tree, which squaring makes exponential
  PRODUCT_DEGREE = 8,   // factors of a monomial, which each squaring doubles
  MASK_RUNS = 8,        // of ones in a mask; each costs a quotient and a remainder
  NESTED_MASK_RUNS = 2, // the same, where the operand has a quotient or a remainder already
  MASKED_NODES = 32,    // of an operand that is copied for more than one run
  RESIDUES = 256,       // tried one by one as a divisor or a residue: a byte's worth
  NESTED_BINDERS = 3,   // quantifiers handled together; each multiplies the work
};

// Path conditions. What these leave undecided goes to the solver.
enum {
  USES_SCANNED = 24,          // newest facts about a term; all would be quadratic
  VERSIONS_SCANNED = 32,      // between two path conditions, to reuse a normal form
  WAKINGS = 256,              // facts that one assumption revisits; bounds may creep on
  DISPLACING_REWRITES = 1000, // then only variables are solved for, as rewrites may cycle
  BOUNDS_DEPTH = 128,         // of recursion for an interval; deeper parts go first
  NORMAL_UNFOLDINGS = 20000,  // of pure calls in one term; recursion may branch
  UNFOLDING_DEPTH = 4000,     // of those on literals, each of which takes C stack
  SPARE_DEPTH = 4,            // beyond what literals account for, to reach a base case
  ELIMINATED_ATOMS = 11,      // columns of Fourier-Motzkin; each can square the rows
  ELIMINATED_SUMS = 16,       // that it starts from, with up to two rows each
  ELIMINATED_ROWS = 56,       // room for those, and for two bounds of each atom
  PLAIN_SUMS = 8,             // so few that elimination is trusted to have seen them all
  PLAIN_ENTRIES = 64,         // looked at before the rest is taken to be like them
  QUICK_SPLITS = 6,           // cases for a quick question, which every rule asks
  BRANCH_SPLITS = 24,         // cases for one that would otherwise cost a query
  BRANCH_NODES = 10000,       // of a guard; a larger one is not worth translating
  FIXED_VALUES = 4,           // that `pc_fixes` tries, at a query each
  MERGED_DISEQUALITIES = 256, // written out for a branch's keys, which are quadratic
  GOAL_PARTS = 48,            // conjuncts that a goal is split into; each is a query
  GOAL_DEPTH = 8,             // connectives looked through to find them
};

// The solver.
enum {
  SOLVER_SECONDS = 4,        // for one job, since Z3 does not count all its work
  SOLVER_PATIENCE = 4,       // dear attempts that run out in a row: the proof is hopeless
  SOLVER_FREE_WORK = 60000,  // of a proof, past which it asks for a counterexample
  SOLVER_WATCH_GROWTH = 3,   // of that work before it asks again, so all asking is a share of it
  SOLVER_KEYS = 64,          // addresses said to be distinct, which is quadratic
  SOLVER_MULTIPLES = 32,     // products that get axioms in pairs, which is quadratic
  SOLVER_PAIRED_CALLS = 128, // whose lists are compared in pairs, which is quadratic
  SOLVER_UNFOLDINGS = 8192,  // of pure calls in one query; recursion may branch
  SOLVER_DIGITS = 10000,     // of a numeral, which Z3 reads in quadratic time
  COMPARED_SIZES = 6,        // sets whose sizes are compared in pairs, which is quadratic
  COUNTED_MEMBERS = 4,       // of a set, told apart for its size, which is quadratic
  VENN_SETS = 4,             // whose regions are all described, which is exponential
  TRIGGER_VARIANTS = 6,      // ways to index under a quantifier; each copies the axiom
  TRIGGER_INDICES = 48,      // newest indices offered; each instantiates every axiom
  TRIGGER_ELEMENTS = 12,     // the same for elements, which are offered for each list
  GRID_INSTANCES = 96,       // of a quantifier at rows and columns, which multiply
  LOOPING_WEIGHT = 3,        // of an axiom that may trigger itself, so that it ends soon
};

// The search for values that satisfy a path condition. Steps are those of evaluation.
enum {
  EVALUATION_STEPS = 1 << 20,  // for one term, since a pure function may not end
  EVALUATION_DEPTH = 2000,     // of its calls, each of which takes C stack
  STEPS_BEFORE_MEMO = 64,      // a shorter call is cheaper to redo than to remember
  QUICK_REPAIR_STEPS = 4000,   // ahead of a query: about a fifth of an easy one's time
  QUICK_REPAIR_PER_FACT = 200, // more, since a query grows with its facts too
  SCAN_STEPS = 40000,          // a whole query's time, on facts that Z3 finds hard
  REPAIR_STEPS = 1 << 19,      // for a witness, which is sought far less often
  REPAIR_PER_FACT = 1024,      // more, so that a long path can be read many times
  REPAIR_RESTARTS = 48,        // from random values, to leave a local optimum
  REPAIR_ROUNDS = 12,          // over all facts, as one repair may undo another
  REPAIR_MOVES = 24,           // proposed for one fact; each is evaluated
  PROPOSAL_STEPS = 256,        // nodes and indices visited to propose them
  REPAIRED_LENGTH = 4096,      // of a list that a move builds; each move copies it
  LEAST_SCANNED = -1,          // the first small Int that is tried: just below the Nats
  MOST_SCANNED = 9,            // and the last; the range is tried for every unknown
  SCANNED_STRIDES = 8,         // other unknowns tried as a step, which is quadratic
  GUESSES = 32,                // models asked of Z3 for a witness; some are not real
  GUESSES_FOR_A_SHAPE = 2,     // of those with fixed lengths, so other shapes get a turn
  GUESSED_LENGTH = 1024,       // of a list or range that is written out for Z3 to fill
  GUESSED_NESTING = 4,         // of lists in a model, where a list may hold itself
  GUESSED_ELEMENTS = 16384,    // read from a model, which may give any length
  SMALL_NUMBER = 16,           // the magnitude asked for first, for a readable witness
  SIMPLIFIED_ITEMS = 64,       // of a list made plain; each evaluates the facts again
};

// Addresses. Those of a witness are short to read. Those of a run keep clear of them.
enum {
  WITNESS_ADDRESS = 100,     // the first, above the counters of a typical run
  WITNESS_STRIDE = 10,       // between two, with room for offsets
  WITNESS_ADDRESS_TRIES = 4, // round ones; if they fail, bounds likely forbid them
  RUN_ADDRESS = 700100,      // the first, far from the numbers that programs use
  RUN_STRIDE = 100,          // between two, so that a small overrun is seen
};

// Concrete runs, and their check against a specification.
enum {
  WORDS_PER_STEP = 4,     // elements or words read in a step, so steps bound time
  FEW_OPERANDS = 4,       // on the C stack, so an operator leaves no garbage
  FEW_SLOTS = 8,          // the same for the variables of a pure call
  CHECKED_PROMISES = 256, // ways a precondition holds; each has a postcondition
  CHECKED_REPEATS = 64,   // of a predicate on the same ins and heap; it may not end
  CHECKED_CYCLE = 256,    // callers searched for a repeat; all would be quadratic
  CALLERS_PER_STEP = 8,   // of that search, which take as long as a step
};

// Planning an assertion, which may be exponential. A unit of effort is a visit to a node.
enum {
  PLAN_EFFORT = 1 << 27,  // for any assertion, before it is refused as too hard
  EFFORT_PER_BYTE = 512,  // more, so that length alone is never refused
  QUEUE_EFFORT = 32,      // to queue a conjunct; allocations count, to bound memory
  OCCURRENCE_EFFORT = 64, // to allocate an occurrence of a variable
  CONJUNCT_EFFORT = 256,  // to allocate a conjunct, which is larger
};

// How much is shown.
enum {
  SUGGESTED_FACTS = 3,       // that are added one after another; each takes a proof
  SUGGESTION_FUEL = 1000000, // for each of those proofs, on which no verdict depends
  SHOWN_ITEMS = 12,          // of a list in a message, to be read at a glance
  SHOWN_CALLS = 6,           // that lead to one event; a report has several events
  LISTED_ITEMS = 64,         // of a list kept for each result; all would be quadratic
  LISTED_ALLOCATIONS = 32,   // more clutter a witness, and go if its run needs none
  SHOWN_FAILURES = 50,       // of one proof; the rest are counted
  EXPLAINED_FAILURES = 2000, // looked at to find those, since paths repeat a failure
  FURTHER_FAILURES = 4,      // of one demand; each takes another search
  TRACE_NOTES = 10000,       // states in a trace; each is printed whole
  QUOTED_BYTES = 60,         // of source in a message or before a caret: most of a line
  SHOWN_LINE_BYTES = 160,    // of a source line: two lines of a terminal
  SHOWN_TERM_BYTES = 300,    // of a term, whose text may be exponential
  MESSAGE_BYTES = 1000,      // of an error in the input, where names have any length
  SUGGESTED_BYTES = 64,      // of a name whose spelling is compared, in quadratic time
  TIDIED_ATOMS = 200,        // of an anti-heap that is tidied, in quadratic time
  TIDIED_FACTS = 40,         // of a condition that is; each pair costs an assumption
  DRAWN_OWNERS = 60,         // addresses in a drawing, which must stay legible
  DRAWN_ROWS = 24,           // resources of each, for the same reason
  DRAWN_CHARACTERS = 90,     // of a row, which sets the width of its box
  DRAWN_POINTERS = 32,       // items of a list that may get an arrow each
};

// Time, in microseconds, and memory. No result depends on these.
enum {
  WATCHDOG_TICK = 20000, // between a watchdog's looks; small beside any time limit
  LONG_WAIT = 500000,    // a user notices it; a longer tick means a suspended run
  LONGEST_NAP = 2000,    // of a worker that waits for a job, so it starts promptly
  LOCK_NAP = 50,         // between tries of the cache's lock, held for three writes
  LOCK_TRIES = 200,      // 10 ms in all; then the result is not stored
  SPARE_CHUNKS = 32,     // of 2 MiB kept for reuse, which saves their page faults
  SHARED_PAIRS = 4096,   // recent pointers that a run of C shares: those of its busy loops
  PAGE_SLOTS = 256,      // cells made at once, so an untouched block costs little
  SMALL_INT = 32,        // an Int nearer to zero is common, and is not hashed
  INSERTION_SORTED = 64, // terms; up to here `qsort` costs more in calls than it saves
};

// The language server. No diagnostic depends on these.
enum {
  HOVER_SECONDS = 5,       // for the analysis of a function; by then the user has moved on
  HOVER_STATES = 6,        // of one specification, and
  HOVER_LINES = 40,        // of one part, so that a hover fits on a screen
  QUERY_SECONDS = 60,      // for a whole request, such as a search of a large workspace
  REPORT_PAUSE = 8,        // from one interim report to the next, in the time that one takes
  BACKGROUND_NICENESS = 5, // of a check of any document but the one last touched
  REAP_MILLISECONDS = 250, // that a child which has ended may wait to be collected
};

// Audits, which only a checking build makes.
enum {
  AUDITED_SIZE = 48,         // facts or items reread at each change, which is quadratic
  AUDITED_REFUTATIONS = 300, // of one analysis that are put to Z3, at a query each
  AUDITED_FACTS = 200,       // of such a refutation, so that the query stays quick
};

// Z3's `rlimit` and its longest chain of instances, for each attempt; the cheapest goes first.
#define SOLVER_LEVELS                                                                              \
  {                                                                                                \
    {100000, 6}, {300000, 10}, { 1000000, 10 }                                                     \
  }
// The length of lists and the magnitude of numbers in a witness, smallest first; -1 is any.
#define GUESSED_SIZES                                                                              \
  {                                                                                                \
    {1, SMALL_NUMBER}, {3, SMALL_NUMBER}, {3, -1}, {8, -1}, {64, -1}, { -1, -1 }                   \
  }
// Encodings of a query (logic/smt_query.h). Each of the first three says more, and is tried only
// if the one before it proved nothing.
#define STRATEGY_LEAN                                                                              \
  { .fuel = 1, .free_unfoldings = 256, .expanded_range = SHORT_LIST, .lean = true }
#define STRATEGY_PLAIN                                                                             \
  { .fuel = 2, .free_unfoldings = 256, .expanded_range = SHORT_LIST }
#define STRATEGY_EAGER                                                                             \
  { .fuel = 3, .free_unfoldings = 2048, .expanded_range = 32, .argument_pairs = 16, .eager = true }
// For a law of a pure function, whose step needs one unfolding, and those of its precondition.
#define STRATEGY_INDUCTIVE                                                                         \
  { .fuel = 1, .free_unfoldings = 256 }
// For a witness, where what is written out cannot be guessed wrongly.
#define STRATEGY_GUESSING                                                                          \
  { .fuel = 2, .free_unfoldings = 2048, .expanded_range = GUESSED_LENGTH }
