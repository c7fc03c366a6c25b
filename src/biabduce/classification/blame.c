#include "biabduce/classification/blame.h"

#include "base/region.h"
#include "base/tuning.h"
#include "biabduce/abduction/summary.h"
#include "biabduce/classification/definite.h"
#include "biabduce/classification/excuse.h"
#include "biabduce/classification/invariants.h"
#include "biabduce/classification/leak.h"
#include "biabduce/classification/private.h"
#include "biabduce/explanation/describe.h"
#include "explore/explorer.h"

#include <stdlib.h>
#include <string.h>

// One kind of bug on one line of a function, which has at most one report.
typedef struct {
  const Expr *reported;  // the function's own expression of that report, or NULL
  bool undecided;        // a path seemed to have a definite bug, and no input was found for it
  bool has_sole_refusal; // on one of its paths
  size_t replays;
  uint64_t fuel; // spent on judging its paths
  States bound;  // in a compiled program: the paths on which no input makes the check pass
} Line;

typedef struct {
  Analysis *analysis;
  Engine *engine;
  Exploration *found;
  Findings *findings;
  bool private;
  uint64_t fuel; // spent on judging its paths
  Table by_key;
  VEC(Line *) lines;
  Table refusals; // those whose use has been reported, by `refusal_key` and `use_key`
  Endings parts;  // the reported parts of endings that have others too
} Member;

// A fault, or else a leak, waiting to be blamed.
typedef struct {
  Member *member;
  Ending *ending;
  Candidate candidate;
  Term lost; // of a leak: the part of the path on which it happens
  Line *line;
  size_t depth;  // the recursive calls between the function's own expression and the event
  bool plain;    // it is a leak, or its check plainly fails
  bool favoured; // it is tried first, and at no cost to its line
  size_t rank;   // lower for a path that makes a better witness
} Suspect;
typedef VEC(Suspect) Suspects;

static Line *line_of(Member *member, const Candidate *candidate) {
  Span span = candidate_span(candidate);
  uint64_t key = hash_combine(hash_bytes(candidate->kind, strlen(candidate->kind)),
                              source_position(span.source, span.begin).line);
  Line *line = (Line *)table_get(&member->by_key, key);
  if (line) return line;
  table_put(&member->by_key, key, line = NEW(Line));
  PUSH(&member->lines, line);
  return line;
}

// Each name once, in the order of the path.
static void add_assumed(Strings *names, const Assumption *latest) {
  Strings all = {0};
  for (; latest; latest = latest->earlier) PUSH(&all, intern(latest->name));
  Table seen = {0};
  while (all.count) {
    Symbol name = all.items[--all.count];
    if (!table_get(&seen, (uintptr_t)name)) PUSH(names, name);
    table_put(&seen, (uintptr_t)name, name);
  }
}

// Replays a part of the suspect's path, and reports the bug if the run shows it.
static bool confirm(const Suspect *suspect, const State *part, bool definite) {
  Member *member = suspect->member;
  Engine engine = analysis_engine(member->analysis);
  engine.max_fuel = fuel_used(&engine) + REPLAY_FUEL;
  Candidate candidate = suspect->candidate;
  candidate.state = part;
  Evidence evidence;
  Replay result = replay(member->analysis, &engine, &candidate, &evidence);
  suspect->line->replays += result != REPLAY_INFEASIBLE && !suspect->favoured;
  suspect->line->undecided |= definite && result == REPLAY_UNDECIDED;
  member->findings->statistics.failed_replays += result == REPLAY_FAILED;
  if (result != REPLAY_CONFIRMED) {
    if (engine.stopped && definite)
      add_cut(member->findings, "the fuel ran out before a path that seemed to fail had an input");
    else if (engine.cut && definite)
      add_cut(member->findings, engine.cut);
    return false;
  }
  engine = analysis_engine(member->analysis);
  Bug bug = describe_bug(&engine, member->found->function, &candidate, &evidence, definite);
  add_assumed(&bug.assumes, history_of(part)->assumptions);
  PUSH(&member->findings->bugs, bug);
  return true;
}

// Whether the line has a report at the suspect's own expression, once this path has been tried.
static bool report(const Suspect *suspect, const State *part, bool definite) {
  Member *member = suspect->member;
  Line *line = suspect->line;
  const Expr *own = suspect->candidate.own;
  if (line->reported || !part) return line->reported == own;
  if (line->replays == REPLAYS_OF_A_PLACE) {
    if (definite) add_cut(member->findings, "several paths that seemed to fail had no input");
    return false;
  }
  if (!confirm(suspect, part, definite)) return false;
  if (definite)
    PUSH(&summary_of(member->analysis, member->found->function)->sites,
         (Site){own->id, intern(suspect->candidate.kind)});
  line->reported = own;
  line->undecided = false;
  return true;
}

static bool narrow_exit(Exit *exit, Term fact) {
  if (pc_admits(exit->state->pc, fact, EFFORT_BRANCH) == IMPOSSIBLE) return false;
  exit->state = state_assume(exit->state, fact);
  exit->before = pc_assume(exit->before, fact);
  return exit->state && (exit->before || exit->outcome == OUTCOME_OK);
}

// Marks the suspect as reported on a part of its path. False if that is all of the path; otherwise
// its ending keeps the rest.
static bool mark_part(const Suspect *suspect, Term part) {
  Ending marked = *suspect->ending, rest = marked;
  if (suspect->candidate.leak)
    marked.exit.state = mark_reported(marked.exit.state, suspect->candidate.leak);
  else
    history_edit(&marked.exit.state)->reported = true;
  bool splits = narrow_exit(&rest.exit, term_not(part));
  if (splits && narrow_exit(&marked.exit, part)) PUSH(&suspect->member->parts, marked);
  *suspect->ending = splits ? rest : marked;
  return splits;
}

static bool is_latent_here(const Suspect *suspect, Term part) {
  const State *state = suspect->candidate.state;
  if (!suspect->member->engine->model->compiled) return false;
  const Exit *fault = suspect->candidate.leak ? NULL : &suspect->ending->exit;
  if (needs_two_answers(state) ||
      (fault && (outruns_by_memory(fault) ||
                 is_ruled_out(suspect->member->engine->model, fault, part, suspect->line->bound))))
    return true;
  // A private function's callers are all known, and judge a bug that needs a particular input.
  return suspect->member->private && needs_particular_input(state, part, suspect->line->bound);
}

static uint64_t refusal_key(const Refusal *refusal) {
  return hash_combine(hash_combine(1, (uintptr_t)refusal->frame->call),
                      (uintptr_t)refusal->frame->outermost);
}

// One allocator's null that one check of a callee meets is one report, through whichever calls.
static uint64_t use_key(const Member *member, const Refusal *refusal, const Exit *fault) {
  const Frame *frame = fault->state->frame;
  if (!frame->call || is_library(member->engine->model, frame->function))
    return refusal_key(refusal);
  return hash_combine(hash_combine(2, (uintptr_t)refusal->frame->call), (uintptr_t)fault->expr);
}

// The refusal whose use the fault is, if the path has no other.
static const Refusal *sole_refusal(const Exit *fault) {
  const Refusal *latest = history_of(fault->state)->refusals;
  bool sole = latest && !latest->earlier && fault->outcome != OUTCOME_OK;
  return sole && !strcmp(latest->kind, fault->kind) ? latest : NULL;
}

// A path with several refusals leaves its line to those with one, if there are any.
static bool repeats_refusal(const Suspect *suspect) {
  const Member *member = suspect->member;
  const Exit *fault = &suspect->ending->exit;
  const Refusal *sole = sole_refusal(fault);
  if (!sole) return suspect->line->has_sole_refusal;
  return table_get(&member->refusals, refusal_key(sole)) ||
         table_get(&member->refusals, use_key(member, sole, fault));
}

static void blame_fault(const Suspect *suspect) {
  Member *member = suspect->member;
  Ending *ending = suspect->ending;
  if (history_of(ending->exit.state)->reported || repeats_refusal(suspect)) return;
  Term excused = excused_fault(member->analysis, member->engine, &ending->exit);
  if (excused && !mark_part(suspect, excused)) return;
  Verdict verdict = classify(member->analysis, member->engine, member->found, ending);
  if (!verdict.condition || is_latent_here(suspect, verdict.condition) ||
      !report(suspect, state_assume(ending->exit.state, verdict.condition), true))
    return;
  const Refusal *refusal = sole_refusal(&ending->exit);
  if (refusal) {
    table_put(&member->refusals, refusal_key(refusal), refusal);
    table_put(&member->refusals, use_key(member, refusal, &ending->exit), refusal);
  }
  mark_part(suspect, verdict.condition);
}

static void blame_leak(const Suspect *suspect) {
  const Candidate *candidate = &suspect->candidate;
  if (is_excused_leak(suspect->member->analysis, candidate->state, candidate->leak) ||
      (!is_latent_here(suspect, suspect->lost) && report(suspect, candidate->state, true)))
    mark_part(suspect, suspect->lost);
}

// The lines of a function share its fuel, and each has its first path judged, in a compiled program
// only if that plainly fails. Once a line has its report, the other paths matter only to the
// triples that are made of them.
static void blame_suspect(const Suspect *suspect) {
  Member *member = suspect->member;
  Line *line = suspect->line;
  if (line->reported && !member->analysis->options.specs &&
      !is_worth_summarising(member->analysis, member->found))
    return;
  uint64_t fuel = member->analysis->fuel;
  uint64_t share = member->found->fuel + (fuel < PATIENCE ? fuel : PATIENCE);
  bool spent = member->engine->model->compiled && !suspect->plain && member->fuel > share;
  if (spent || line->fuel > share / member->lines.count) {
    if (!line->reported) add_cut(member->findings, "there were too many faults to judge them all");
    return;
  }
  uint64_t start = fuel_used(member->engine);
  const Expr *reported = line->reported;
  (suspect->candidate.leak ? blame_leak : blame_fault)(suspect);
  if (suspect->favoured) return;
  member->fuel += line->reported == reported ? fuel_used(member->engine) - start : 0;
  line->fuel = line->reported == reported ? line->fuel + fuel_used(member->engine) - start : 0;
}

// A path that needs no more memory than it was promised comes first, then one that is plainly bound
// to fail, then the shortest.
static void add_suspect(Member *member, Ending *ending, Candidate candidate, const Frame *frame,
                        Suspects *suspects) {
  const Exit *exit = &ending->exit;
  const Group *group = member->analysis->group;
  Suspect suspect = {member, ending, candidate, .line = line_of(member, &candidate)};
  for (; group->recursive && frame->call; frame = frame->caller)
    suspect.depth += frame->function->group == group;
  bool plain = candidate.leak || term_is_true(pc_simplify(exit->before, exit->guard));
  suspect.plain = plain;
  if (member->engine->model->compiled && (plain || !depends_on_inputs(exit->state, exit->guard)))
    PUSH(&suspect.line->bound, exit->state);
  suspect.line->has_sole_refusal |= sole_refusal(exit) != NULL;
  size_t class = (is_promised(history_of(exit->state)) ? 0U : 2U) + (plain ? 0U : 1U);
  suspect.rank = class << 60 | (size_t)exit->state->choices << 32 | suspects->count;
  PUSH(suspects, suspect);
}

static void add_suspects(Member *member, Ending *ending, Suspects *suspects) {
  const Exit *exit = &ending->exit;
  const History *history = history_of(exit->state);
  const Frame *frame = exit->state->frame;
  if (exit->outcome != OUTCOME_OK) {
    Candidate fault = {ending, exit->state, exit->kind, own_expr(frame, exit->expr), NULL};
    add_suspect(member, ending, fault, frame, suspects);
    return;
  }
  if (!history->origins || (history->adverse && !is_promised(history))) return;
  Terms args = parameters_of(member->found->function, ending->entry);
  Losses losses = find_losses(member->engine->model, exit->state, args, exit->value);
  EACH (loss, losses) {
    const Origin *origin = loss->origin;
    Candidate leak = {ending, state_assume(exit->state, loss->part), "Leak",
                      own_expr(origin->frame, origin->expr), origin};
    add_suspect(member, ending, leak, origin->frame, suspects);
    suspects->items[suspects->count - 1].lost = loss->part;
  }
}

static int compare_sizes(size_t a, size_t b) { return (a > b) - (a < b); }

static int source_order(Span a, Span b) {
  return a.begin != b.begin ? compare_sizes(a.begin, b.begin) : compare_sizes(a.end, b.end);
}

// Innermost first, so that an outer call can be excused; then the favoured; then by place, so that
// a line's report is its leftmost.
static int blame_order(const void *a, const void *b) {
  const Suspect *x = a, *y = b;
  if (x->depth != y->depth) return compare_sizes(x->depth, y->depth);
  if (x->favoured != y->favoured) return x->favoured ? -1 : 1;
  int order = source_order(candidate_span(&x->candidate), candidate_span(&y->candidate));
  return order ? order : compare_sizes(x->rank, y->rank);
}

// Of the leaks on each line, favours the one that asks least of the input's memory. The suspects
// are in order, so that a tie goes to the one that would be tried first anyway.
static void favour_leaks(Suspects suspects) {
  Table fewest = {0}; // by line
  size_t *tests = NEW_ARRAY(size_t, suspects.count);
  for (size_t i = 0; i < suspects.count; i++) {
    Suspect *suspect = &suspects.items[i];
    if (!suspect->candidate.leak) continue;
    tests[i] = memory_tests(suspect->ending->exit.state);
    const size_t *best = table_get(&fewest, (uintptr_t)suspect->line);
    if (best && *best <= tests[i]) continue;
    if (best) suspects.items[best - tests].favoured = false;
    suspect->favoured = best != NULL;
    table_put(&fewest, (uintptr_t)suspect->line, &tests[i]);
  }
}

static void sort_suspects(const Model *model, Suspects suspects) {
  if (suspects.count < 2) return;
  qsort(suspects.items, suspects.count, sizeof(Suspect), blame_order);
  if (!model->compiled) return;
  favour_leaks(suspects);
  qsort(suspects.items, suspects.count, sizeof(Suspect), blame_order);
}

static int report_order(const void *a, const void *b) {
  const Bug *x = a, *y = b;
  int order = source_order(x->span, y->span);
  return order ? order : strcmp(x->kind, y->kind);
}

static void report_latent(const Suspect *suspect) {
  const State *state = suspect->ending->exit.state;
  if (!suspect->candidate.leak && !history_of(state)->reported) report(suspect, state, false);
}

static void conclude(Member *member) {
  Findings *findings = member->findings;
  EACH (part, member->parts) PUSH(&member->found->endings, *part);
  if (findings->bugs.count > 1)
    qsort(findings->bugs.items, findings->bugs.count, sizeof(Bug), report_order);
}

void add_cut(Findings *findings, const char *why) {
  findings->bounded = true;
  EACH (known, findings->cut_by)
    if (!strcmp(*known, why)) return;
  PUSH(&findings->cut_by, why);
}

// A compiled program keeps paths that the solver was never asked about.
static void note_no_input(const Model *model, Findings *findings) {
  static const char why[] = "no input was found for a path that seems to fail";
  if (model->compiled)
    add_cut(findings, why);
  else
    findings->undecided = why;
}

void blame(Analysis *analysis, Exploration *explorations, Findings *findings) {
  size_t count = analysed_members(analysis).count;
  Engine engine = analysis_engine(analysis);
  Member *members = NEW_ARRAY(Member, count);
  Suspects suspects = {0};
  for (size_t i = 0; i < count; i++) {
    members[i] = (Member){analysis, &engine, &explorations[i], .findings = &findings[i]};
    members[i].private = is_private(engine.model, explorations[i].function);
    EACH (ending, explorations[i].endings) add_suspects(&members[i], ending, &suspects);
  }
  sort_suspects(engine.model, suspects);
  EACH (suspect, suspects) blame_suspect(suspect);
  for (size_t i = 0; i < count; i++)
    EACH (line, members[i].lines)
      if ((*line)->undecided) note_no_input(engine.model, &findings[i]);
  EACH (suspect, suspects)
    if (analysis->options.latent) report_latent(suspect);
  for (size_t i = 0; i < count; i++) conclude(&members[i]);
}
