#include "biabduce/biabduce.h"

#include "base/region.h"
#include "base/tuning.h"
#include "biabduce/abduction/extern.h"
#include "biabduce/abduction/summary.h"
#include "biabduce/classification/blame.h"
#include "biabduce/explanation/replay.h"
#include "biabduce/explanation/spec.h"
#include "logic/smt.h"
#include "logic/solve.h"

static bool tells_rats(const Expr *expr) {
  const Block *body = &expr->owner->body;
  bool in_body = body->count && expr->span.begin >= body->items[0]->span.begin;
  while (expr->element) expr = expr->element;
  if (expr->kind == EXPR_IS) return expr->type == TYPE_RAT || (expr->type == TYPE_INT && in_body);
  return expr->kind == EXPR_LITERAL && expr->value.type == TYPE_RAT;
}

// Past the largest constant, no test of a counter turns out differently, and no block or list of a
// constant size is overrun.
static size_t constant_of(const Expr *expr) {
  Value value = expr->kind == EXPR_LIST ? value_int((int64_t)expr->count) : expr->value;
  bool constant = (expr->kind == EXPR_LIST || expr->kind == EXPR_LITERAL) && value.type == TYPE_INT;
  return constant && !value.big && value.small <= LONGEST_HORIZON ? (size_t)value.small : 0;
}

static bool is_counting(const Expr *expr) {
  return (expr->kind >= EXPR_ADD && expr->kind <= EXPR_MOD) || is_bit_operation(expr->kind) ||
         expr->kind == EXPR_CONS || expr->kind == EXPR_CONCAT || expr->kind == EXPR_TAIL ||
         expr->kind == EXPR_SLICE;
}

static void add_reach(Reach *reach, Reach more) {
  reach->integral &= more.integral;
  reach->memoryless &= more.memoryless;
  reach->counts |= more.counts;
  if (more.constant > reach->constant) reach->constant = more.constant;
  reach->weight += more.weight;
  if (reach->weight > UINT32_MAX) reach->weight = UINT32_MAX;
}

static Reach reach_of_group(Analysis *analysis) {
  const Model *model = analysis->program->model;
  Reach reach = {.integral = true, .memoryless = true};
  Decls members = analysed_members(analysis);
  if (members.count < analysis->group->members.count) // the others may do anything
    reach = (Reach){.integral = true,
                    .counts = true,
                    .weight = LIGHT_STATEMENTS * analysis->group->members.count};
  EACH (member, members) {
    EACH (expr, (*member)->exprs)
      add_reach(&reach, (Reach){!tells_rats(*expr), (*expr)->kind != EXPR_ACTION,
                                is_counting(*expr), constant_of(*expr), 0});
    if (!is_library(model, *member)) reach.weight += (*member)->stmts.count;
    EACH (stmt, (*member)->stmts) reach.counts |= (*stmt)->kind == STMT_RANGE;
    EACH (callee, (*member)->calls) {
      if ((*callee)->group == analysis->group) continue;
      Reach more = summary_of(analysis, *callee)->reach;
      if (model->compiled) more.constant = 0;
      add_reach(&reach, more);
    }
  }
  return reach;
}

// A function of a compiled program that can reach much code would spend its fuel in callees that
// have had searches of their own. It gets less, down to what its own statements need.
static uint64_t fuel_for(Analysis *analysis) {
  Decls members = analysed_members(analysis);
  if (!analysis->program->model->compiled || !analysis->options.deepen || is_main(members.items[0]))
    return SEARCH_FUEL / analysis->group->members.count + PATIENCE;
  uint64_t most = COMPILED_FUEL + PATIENCE;
  uint64_t fuel = LEAST_FUEL + FUEL_PER_STATEMENT * members.items[0]->stmts.count;
  uint64_t weight =
      analysis->reach.weight > LIGHT_STATEMENTS ? analysis->reach.weight : LIGHT_STATEMENTS;
  fuel += most * LIGHT_STATEMENTS / weight;
  return fuel < most ? fuel : most;
}

// Whether the path rests on nothing but the code and its own anti-heap, and is one route.
static bool is_portable(const History *history) {
  for (const Turn *turn = history->turns; turn; turn = turn->earlier)
    if (turn->kind == TURN_CASE) return false;
  return !history->spec && !history->external && !history->merges && !history->assumptions;
}

// A caller finds out for itself what the triples leave uncovered, adverse inputs among it.
static void add_triples(const Model *model, const Exploration *found, Summary *summary) {
  summary->partial = !found->exhaustive;
  EACH (ending, found->endings) {
    const History *history = history_of(ending->exit.state);
    Triple triple;
    if (history->adverse || history->was_adverse) continue;
    if (summary->triples.count < SUMMARY_TRIPLES && is_portable(history) &&
        triple_of_path(model, &ending->exit, parameters_of(found->function, ending->entry),
                       &triple))
      PUSH(&summary->triples, triple);
    else
      summary->partial = true;
  }
}

static Findings begin_findings(const Program *program, const Exploration *found) {
  Findings findings = {.decl = found->function, .statistics = {.paths = found->endings.count}};
  EACH (why, found->cuts) add_cut(&findings, *why);
  if (found->undecided)
    findings.undecided = format("a path was dropped, as %s", smt_statistics().reason);
  warn_of_externs(found->function, &findings.warnings);
  warn_of_missing(program, found, &findings.warnings);
  return findings;
}

static void end_findings(Analysis *analysis, const Exploration *found, Findings *findings) {
  Summary *summary = summary_of(analysis, found->function);
  if (is_worth_summarising(analysis, found)) add_triples(analysis->program->model, found, summary);
  findings->summary = summary_encode(summary);
  if (analysis->options.specs) export_specs(analysis, found, findings);
}

Findings *biabduce_group(const Program *program, const Group *group, const Text *summaries,
                         BiabduceOptions options) {
  logic_allow_sets(program_has_sets(program));
  if (options.specs) options.deepen = false;
  Analysis analysis = {program, group, summaries, .options = options};
  Decls members = analysed_members(&analysis);
  size_t count = members.count;
  analysis.reach = reach_of_group(&analysis);
  analysis.fuel = fuel_for(&analysis);
  if (options.fuel_percent) analysis.fuel = analysis.fuel * options.fuel_percent / 100;
  decide_hastily(program->model->compiled);
  Exploration *found = NEW_ARRAY(Exploration, count);
  Findings *findings = NEW_ARRAY(Findings, count);
  for (size_t i = 0; i < count; i++) {
    found[i] = explore(&analysis, members.items[i], NULL);
    findings[i] = begin_findings(program, &found[i]);
    Summary *summary = summary_of(&analysis, found[i].function);
    summary->reach = analysis.reach;
    summary->role = found[i].role;
    summary->inquires = found[i].inquires;
    summary->steps = found[i].steps;
  }
  blame(&analysis, found, findings);
  for (size_t i = 0; i < count; i++) end_findings(&analysis, &found[i], &findings[i]);
  decide_hastily(false);
  SmtStatistics solver = smt_statistics();
  for (size_t i = 0; i < count; i++) {
    findings[i].statistics.solver_calls = (solver.queries + count - 1 - i) / count;
    findings[i].transient = solver.transient > 0;
  }
  return findings;
}
