#include "biabduce/explanation/describe.h"

#include "base/region.h"
#include "base/tuning.h"
#include "biabduce/explanation/spec.h"
#include "c/wording/facts.h"
#include "concrete/in_c.h"
#include "concrete/story.h"
#include "concrete/wording.h"
#include "engine/assertions/produce.h"

#include <inttypes.h>
#include <string.h>

// The inputs of a path, as a report shows them.
typedef struct {
  const Model *model;
  const Pc *pc;
  Names names;
  Map variables;
  const Pc *shown; // what the anti-heap implies
  Atoms atoms;     // of the anti-heap
} Inputs;

static Term shown_term(const void *pc, Term term) { return pc_simplify(pc, term); }

static Term untyped(const void *unused, Term term) {
  (void)unused;
  term = without_twins(term);
  return term->kind == TERM_AS ? term->args[0] : term;
}

// Each atom comes after one that holds its address, where there is one.
static Atoms in_reach_order(const Model *model, Atoms atoms, Map known) {
  Atoms ordered = {0};
  for (bool stuck = atoms.count > TIDIED_ATOMS; atoms.count;) {
    size_t waiting = 0;
    Map before = known;
    EACH (atom, atoms) {
      if (stuck || is_known(atom->args[0], before)) {
        PUSH(&ordered, *atom);
        known = atom_variables(model, *atom, known);
      } else {
        atoms.items[waiting++] = *atom;
      }
    }
    stuck = waiting == atoms.count;
    atoms.count = waiting;
  }
  return ordered;
}

// In a memory of their own the atoms join up, cells into their block say.
static void tidy_anti_heap(Engine *engine, Inputs *inputs, const State *state) {
  Atoms atoms = initial_atoms(state);
  State empty = {.pc = state->pc, .memory = inputs->model->symbolic->empty(inputs->model)};
  if (atoms.count <= TIDIED_ATOMS) {
    States joined = produce_atoms(engine, &empty, atoms, false);
    if (joined.count == 1) atoms = inputs->model->symbolic->inventory(joined.items[0]->memory);
  }
  atoms = in_reach_order(inputs->model, map_atoms(inputs->model, atoms, shown_term, inputs->pc),
                         history_of(state)->parameters);
  empty.pc = pc_true();
  States alone =
      produce_atoms(engine, &empty, map_atoms(inputs->model, atoms, untyped, NULL), false);
  if (alone.count == 1) inputs->shown = alone.items[0]->pc;
  inputs->variables = history_of(state)->parameters;
  EACH (atom, atoms) inputs->variables = atom_variables(inputs->model, *atom, inputs->variables);
  inputs->atoms = atoms;
}

static const char *show_anti_heap(Inputs *inputs, const Decl *function) {
  AtomTexts atoms = {0};
  EACH (atom, inputs->atoms)
    PUSH(&atoms, atom_text(inputs->model, *atom, term_show, &inputs->names));
  ConjunctTexts conjuncts = memory_text(inputs->model, function, atoms);
  Text text = {0};
  EACH (conjunct, conjuncts) add_conjunct(&text, *conjunct);
  return text.length ? text_string(&text) : "emp";
}

// A comparison says that its operands are numbers, and a bare variable that it is a Bool.
static bool is_typed_by(Term test, Terms facts) {
  EACH (fact, facts) {
    Term atom = (*fact)->kind == TERM_NOT ? (*fact)->args[0] : *fact;
    if ((atom->kind == TERM_LE || atom->kind == TERM_AS) && test->args[0]->kind == TERM_VARIABLE &&
        map_get(origin_variables(atom, NULL), test->args[0]->id))
      return true;
  }
  return false;
}

// Whether the function, or one that it calls, has a test for the type.
static bool tests_for(Type type, const Decl *function, Table *seen) {
  if (table_get(seen, function->index)) return false;
  table_put(seen, function->index, function);
  EACH (expr, function->exprs)
    if ((*expr)->kind == EXPR_IS && (*expr)->type == type) return true;
  EACH (callee, function->calls)
    if (tests_for(type, *callee, seen)) return true;
  return false;
}

// That an operand has the type that its operator needs matters only to a fault about types.
static bool is_needless_type(Term fact, Terms facts, const Bug *bug) {
  for (uint32_t i = 0; fact->kind == TERM_OR && i < fact->count; i++)
    if (is_needless_type(fact->args[i], facts, bug)) return true;
  if (fact->kind != TERM_IS || fact->tested == TYPE_NULL) return false;
  return is_typed_by(fact, facts) ||
         (strcmp(bug->kind, "Type") != 0 && strcmp(bug->kind, "ExprEval") != 0 &&
          !tests_for(fact->tested, bug->function, &(Table){0}));
}

// Drops each fact that follows from the anti-heap and from the facts that stay.
static Terms without_implied(const Pc *given, Terms facts) {
  Terms kept = {0};
  EACH (fact, facts) {
    const Pc *others = given;
    for (const Term *later = fact + 1;
         facts.count <= TIDIED_FACTS && later < facts.items + facts.count; later++)
      others = pc_assume(others, *later);
    if (others && pc_entails(others, *fact, EFFORT_QUICK)) continue;
    given = pc_assume(given, *fact);
    PUSH(&kept, *fact);
  }
  return kept;
}

static void add_conjuncts(Terms *facts, Term fact) {
  if (fact->kind != TERM_AND) PUSH(facts, fact);
  for (uint32_t i = 0; fact->kind == TERM_AND && i < fact->count; i++)
    add_conjuncts(facts, fact->args[i]);
}

// Leaves out what is only about allocations.
static Terms needed_facts(const Inputs *inputs, const Bug *bug) {
  Terms all = facts_about(inputs->pc, inputs->variables), facts = {0}, kept = {0};
  EACH (fact, all)
    if (is_known(*fact, inputs->variables)) add_conjuncts(&facts, without_twins(*fact));
  facts = without_implied(inputs->shown, facts);
  EACH (fact, facts)
    if (!is_needless_type(*fact, facts, bug)) PUSH(&kept, *fact);
  return kept;
}

static const char *show_condition(Inputs *inputs, Terms kept) {
  Text text = {0};
  EACH (fact, kept) {
    const char *shown = term_show(&inputs->names, *fact);
    bool loose = kept.count > 1 && (strstr(shown, " || ") || strstr(shown, " ? "));
    text_printf(&text, loose ? "%s(%s)" : "%s%s", text.length ? " && " : "", shown);
  }
  return text.length ? text_string(&text) : "true";
}

// The function, the kind, the command's text, and its rank among equal ones in the function.
static const char *fingerprint(const Decl *function, const Expr *own, const char *kind) {
  own = function->exprs.items[own->id]; // of a call by name, the dispatch
  const char *text = span_text(own->span);
  size_t rank = 0;
  EACH (other, function->exprs)
    rank += (*other)->kind == own->kind && (*other)->name == own->name &&
            (*other)->span.begin < own->span.begin && !strcmp(span_text((*other)->span), text);
  Text key = {0};
  text_printf(&key, "%s\n%s\n%zu\n", function->name, kind, rank);
  for (; *text; text++)
    if (*text != ' ') text_add_bytes(&key, text, 1);
  uint64_t hash = 0xCBF29CE484222325U; // FNV-1a: baselines outlive builds, so this must not change
  for (size_t i = 0; i < key.length; i++)
    hash = (hash ^ (unsigned char)key.bytes[i]) * 0x100000001B3U;
  return format("%016" PRIx64, hash);
}

static const Decl *callee_at(const Decl *function, Span span) {
  EACH (expr, function->exprs)
    if ((*expr)->kind == EXPR_CALL && same_span((*expr)->span, span)) return (*expr)->decl;
  return NULL;
}

// In a lowered program a call may go through a function that the front end added.
static const Decl *function_around(const Program *program, Span span) {
  EACH (decl, program->decls)
    if ((*decl)->span.source == span.source && (*decl)->span.begin <= span.begin &&
        span.begin < (*decl)->span.end)
      return *decl;
  return NULL;
}

// The message and the trace. With no run, the fault may be that of an extern.
static void tell_story(const Candidate *candidate, const Evidence *evidence, Bug *bug) {
  const Run *run = evidence->run;
  Backtrace where = outside_library(evidence->where);
  Span last = where.items[where.count - 1];
  const Decl *inner = bug->function; // NULL if the backtrace leaves calls out
  for (size_t i = 0; inner && i + 1 < where.count; i++) inner = callee_at(inner, where.items[i]);
  if (evidence->program->catalogue) inner = function_around(evidence->program, last);
  const Decl *external = inner && !run && !candidate->leak ? callee_at(inner, last) : NULL;
  const FaultWording *wording = fault_wording(evidence->program->model, bug->kind);
  bug->message = fault_sentence(
      last, where.count > 1 ? inner : NULL,
      external ? format("fails, by the specification of `%s`", external->name) : wording->says,
      run ? run->detail : NULL);
  if (run) tell_past(&bug->trace, evidence->program, evidence->witness, run);
  tell_event(&bug->trace, where, wording->note);
  if (run && candidate->leak)
    tell_loss(&bug->trace, evidence->program, evidence->witness, run, evidence->leaked);
}

static void put_in_c(Bug *bug, const Evidence *evidence, Terms parameters, Inputs *inputs) {
  Phrasing *phrasing = phrasing_of(evidence->program->catalogue, bug->function, parameters,
                                   inputs->pc, inputs->atoms);
  inputs->variables = with_named_variables(phrasing, inputs->variables);
  bug->anti_heap = anti_heap_in_c(phrasing);
  bug->condition = facts_in_c(phrasing, needed_facts(inputs, bug));
  if (evidence->run) bug->witness = witness_in_c(evidence->program, bug->witness, evidence->run);
}

Bug describe_bug(Engine *engine, const Decl *function, const Candidate *candidate,
                 const Evidence *evidence, bool definite) {
  Bug bug = {.kind = candidate->kind,
             .definite = definite,
             .function = function,
             .span = candidate_span(candidate),
             .witness = evidence->witness,
             .replayed = evidence->run != NULL,
             .fingerprint = fingerprint(function, candidate->own, candidate->kind)};
  tell_story(candidate, evidence, &bug);
  Terms parameters = parameters_of(function, candidate->ending->entry);
  Inputs inputs = {engine->model, evidence->state->pc,
                   program_names(function, parameters, evidence->state), .shown = pc_true()};
  tidy_anti_heap(engine, &inputs, evidence->state);
  if (evidence->program->catalogue) {
    put_in_c(&bug, evidence, parameters, &inputs);
  } else {
    bug.anti_heap = show_anti_heap(&inputs, function);
    bug.condition = show_condition(&inputs, needed_facts(&inputs, &bug));
  }
  return bug;
}

InferredSpec spec_in_c(Engine *engine, const Program *program, const Decl *function,
                       const Ending *ending) {
  const Exit *exit = &ending->exit;
  const State *state = exit->state;
  bool ok = exit->outcome == OUTCOME_OK;
  Inputs inputs = {engine->model, state->pc, .shown = pc_true()};
  tidy_anti_heap(engine, &inputs, state);
  Phrasing *phrasing = phrasing_of(program->catalogue, function,
                                   parameters_of(function, ending->entry), state->pc, inputs.atoms);
  inputs.variables = with_named_variables(phrasing, inputs.variables);
  const char *anti_heap = anti_heap_in_c(phrasing);
  Atoms after = map_atoms(engine->model, engine->model->symbolic->inventory(state->memory),
                          shown_term, state->pc);
  const char *outcome = ok ? outcome_in_c(phrasing, after, pc_simplify(state->pc, exit->value))
                           : format("fault == %s", exit->kind);
  const char *facts =
      facts_in_c(phrasing, needed_facts(&inputs, &(Bug){.kind = "", .function = function}));
  if (strcmp(facts, "true") != 0)
    outcome = strcmp(outcome, "true") ? format("%s && %s", facts, outcome) : facts;
  return (InferredSpec){ok, anti_heap, outcome};
}
