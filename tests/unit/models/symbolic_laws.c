// IProps 3 and 4: symbolic actions, consume and produce are sound for the concrete side. Also what
// the engine needs of `merge` and `fix`.
#include "tests/unit/models/scene.h"

#include <string.h>

enum { VARIATIONS = 4, LONGEST_FIX_CHAIN = 64 };

// One symbolic operation, judged under one interpretation at a time.
typedef struct Check {
  Scene scene;
  size_t index; // of the action or the resource
  const Term *args;
  Branches branches;
  Assignment assignment;
  Snapshot before;
  const char *what; // the operation under that interpretation
  // Finds what the concrete side does, for OX: false if nothing, else the addresses it allocates.
  bool (*happens)(struct Check *check, Values *allocated);
  // NULL if the branch agrees with the concrete side; otherwise what that does.
  const char *(*disagrees)(const struct Check *check, Run symbolic);
} Check;

static Run conclusion_under(const Model *model, const Branch *branch, Assignment assignment,
                            Values allocated) {
  Conclusion conclusion = branch->conclusion;
  return (Run){{conclusion.outcome, evaluate(conclusion.value, assignment)},
               interpret(model, conclusion.memory, assignment),
               allocated};
}

// An abort claims nothing, and neither does a miss in OX, where it only fails the proof.
static bool gives_up(const Trial *trial, const Branch *branch) {
  Outcome outcome = branch->conclusion.outcome;
  return outcome == OUTCOME_ABORT || (outcome == OUTCOME_MISSING && trial->mode == MODE_OX);
}

// OX: what happens concretely is covered by some branch. UX: every branch happens concretely.
static void judge(Check *check) {
  Trial *trial = check->scene.trial;
  const Model *model = trial->model;
  Values allocated = {0};
  bool happens = check->happens(check, &allocated), covered = false;
  if (trial->mode == MODE_OX && !happens) return;
  const char *complaint = "no branch covers it";
  EACH (branch, check->branches) {
    Assignment assignment = check->assignment;
    Values addresses = trial->mode == MODE_OX ? allocated : (Values){0};
    if (!takes_branch(trial, branch, &assignment, &addresses)) continue;
    if (trial->coverage) tally_of(trial->coverage, branch->rule)->fired++;
    trial->checks++;
    Run symbolic = conclusion_under(model, branch, assignment, addresses);
    const char *concrete = gives_up(trial, branch) ? NULL : check->disagrees(check, symbolic);
    if (!strcmp(branch->rule, "Uncovered")) concrete = "a case that some rule must cover";
    covered |= !concrete;
    if (!concrete) continue;
    complaint = format("the rule %s gives %s, against %s", branch->rule, show_run(model, symbolic),
                       concrete);
    if (trial->mode == MODE_UX)
      refute(trial, "%s on %s: %s", check->what, show_heap(model, check->before), complaint);
  }
  if (trial->mode == MODE_OX && !covered)
    refute(trial, "%s on %s: %s", check->what, show_heap(model, check->before), complaint);
}

static void judge_variations(Check *check) {
  Scene *scene = &check->scene;
  const Model *model = scene->trial->model;
  for (size_t i = 0; i < VARIATIONS; i++) {
    check->assignment = i ? scene_variation(scene) : scene->assignment;
    if (!satisfies(scene->pc, &check->assignment)) continue;
    check->before = interpret(model, scene->memory, check->assignment);
    if (!i && !same_heap(model, check->before, snapshot_of(model, scene->held)))
      refute(scene->trial, "producing %s gives %s", show_heap(model, (Snapshot){true, scene->held}),
             show_heap(model, check->before));
    if (check->before.defined)
      judge(check);
    else if (scene->trial->mode == MODE_UX)
      refute(scene->trial, "after producing %s, the path condition allows a memory that is no heap",
             show_heap(model, (Snapshot){true, scene->held}));
  }
}

static Call call_of(const Check *check) {
  size_t arity = check->scene.trial->model->actions[check->index].arity;
  return (Call){check->index, evaluate_all(check->args, arity, check->assignment)};
}

static bool action_happens(Check *check, Values *allocated) {
  Trial *trial = check->scene.trial;
  check->what = show_call(trial->model, call_of(check));
  Run run = run_call(trial, check->before, call_of(check), NULL);
  *allocated = run.allocated;
  return run.result.outcome != OUTCOME_ABORT;
}

static const char *action_disagrees(const Check *check, Run symbolic) {
  Trial *trial = check->scene.trial;
  Run run = run_call(trial, check->before, call_of(check), &symbolic.allocated);
  if (trial->generators->misses_by_address && run.result.outcome == OUTCOME_MISSING &&
      symbolic.result.outcome == OUTCOME_MISSING &&
      value_equal(list_items(run.result.value)[1], list_items(symbolic.result.value)[1]))
    symbolic.result = run.result;
  return same_run(trial->model, run, symbolic) ? NULL : show_run(trial->model, run);
}

static const Term *draw_action(Scene *scene, size_t *action) {
  Call call = draw_call(scene->trial, scene->held);
  *action = call.action;
  return scene_terms(scene, call.args.items, call.args.count);
}

void law_actions(Trial *trial) {
  Check check = {.happens = action_happens, .disagrees = action_disagrees};
  if (!scene_begin(&check.scene, trial)) return;
  check.args = draw_action(&check.scene, &check.index);
  check.branches = scene_act(&check.scene, check.index, check.args);
  judge_variations(&check);
}

// The ins that were asked for, less a permission that was left open.
static Values ins_of(const Check *check) {
  size_t count = check->scene.trial->model->resources[check->index].ins;
  return evaluate_all(check->args, count - !check->args[count - 1], check->assignment);
}

static bool consume_happens(Check *check, Values *allocated) {
  (void)allocated;
  Values ins = ins_of(check);
  check->what = format("consuming %s%s", check->scene.trial->model->resources[check->index].name,
                       value_show(value_list(ins.items, ins.count)));
  return true;
}

static const char *consume_disagrees(const Check *check, Run symbolic) {
  const Model *model = check->scene.trial->model;
  if (symbolic.result.outcome == OUTCOME_MISSING)
    return same_heap(model, symbolic.after, check->before) ? NULL : "the heap as it was";
  Value args = symbolic.result.value;
  Values ins = ins_of(check);
  if (symbolic.result.outcome != OUTCOME_OK || args.type != TYPE_LIST ||
      list_length(args) != resource_arity(model, check->index) ||
      !value_equal(list_slice(args, 0, ins.count), value_list(ins.items, ins.count)))
    return "a list of the ins that were asked for, and the outs";
  Snapshot both =
      compose_atom(model, symbolic.after, (ConcreteAtom){check->index, list_items(args)});
  return same_heap(model, both, check->before) ? NULL
                                               : "a resource and a rest that make up the heap";
}

void law_consume(Trial *trial) {
  Check check = {.happens = consume_happens, .disagrees = consume_disagrees};
  if (!scene_begin(&check.scene, trial)) return;
  ConcreteAtom atom = draw_atom(trial, check.scene.held);
  const Resource *shape = &trial->model->resources[atom.resource];
  Term *ins = scene_terms(&check.scene, atom.args, shape->ins);
  if (shape->fractional && random_chance(&trial->random, 20)) ins[shape->ins - 1] = NULL;
  check.index = atom.resource;
  check.args = ins;
  check.branches = scene_consume(&check.scene, atom.resource, ins);
  judge_variations(&check);
}

static ConcreteAtom atom_of(const Check *check) {
  size_t count = resource_arity(check->scene.trial->model, check->index);
  return (ConcreteAtom){check->index, evaluate_all(check->args, count, check->assignment).items};
}

static bool produce_happens(Check *check, Values *allocated) {
  (void)allocated;
  const Model *model = check->scene.trial->model;
  check->what = format("producing %s", show_atom(model, atom_of(check)));
  return compose_atom(model, check->before, atom_of(check)).defined;
}

static const char *produce_disagrees(const Check *check, Run symbolic) {
  const Model *model = check->scene.trial->model;
  Snapshot both = compose_atom(model, check->before, atom_of(check));
  bool agrees = symbolic.result.outcome == OUTCOME_OK && both.defined &&
                same_heap(model, both, symbolic.after);
  return agrees ? NULL : show_heap(model, both);
}

void law_produce(Trial *trial) {
  Check check = {.happens = produce_happens, .disagrees = produce_disagrees};
  if (!scene_begin(&check.scene, trial)) return;
  ConcreteAtom atom = draw_atom(trial, check.scene.held);
  check.index = atom.resource;
  check.args = scene_terms(&check.scene, atom.args, resource_arity(trial->model, atom.resource));
  check.branches = scene_produce(&check.scene, (Atom){atom.resource, check.args, NULL});
  judge_variations(&check);
}

static const Branch *follow_an_action(Scene *scene) {
  size_t action;
  const Term *args = draw_action(scene, &action);
  return scene_follow(scene, scene_act(scene, action, args));
}

// A merged memory is the one or the other, as the test says.
void law_merge(Trial *trial) {
  const Model *model = trial->model;
  Scene scene;
  if (!scene_begin(&scene, trial)) return;
  const Memory *start = scene.memory, *sides[2];
  for (size_t i = 0; i < COUNT_OF(sides); i++) {
    scene.memory = start;
    follow_an_action(&scene);
    sides[i] = scene.memory;
  }
  Term test = term_fresh(TYPE_BOOL, "test");
  const Memory *merged = model->symbolic->merge(test, sides[1], sides[0]);
  for (size_t i = 0; merged && i < COUNT_OF(sides); i++) {
    Assignment assignment = assign(scene.assignment, test, value_bool(i));
    Snapshot expected = interpret(model, sides[i], assignment);
    Snapshot found = interpret(model, merged, assignment);
    trial->checks++;
    if (!same_heap(model, found, expected))
      refute(trial, "merging turns %s into %s", show_heap(model, expected),
             show_heap(model, found));
  }
}

static bool apply_fix(Scene *scene, Fix fix) {
  if (fix.condition) scene->pc = pc_assume(scene->pc, fix.condition);
  if (!scene->pc) return false;
  EACH (atom, fix.atoms)
    if (!scene_follow(scene, scene_produce(scene, *atom))) return false;
  return true;
}

// Benign fixes come first, and no chain of fixes goes on for ever.
void law_fix(Trial *trial) {
  const Model *model = trial->model;
  Scene scene;
  if (!scene_begin(&scene, trial)) return;
  Call call = draw_call(trial, scene.held);
  Term *args = scene_terms(&scene, call.args.items, call.args.count);
  for (size_t round = 0; round < LONGEST_FIX_CHAIN; round++) {
    for (size_t i = 0; i < call.args.count; i++) args[i] = pc_simplify(scene.pc, args[i]);
    const Branch *branch = scene_follow(&scene, scene_act(&scene, call.action, args));
    if (!branch) return;
    if (branch->conclusion.outcome != OUTCOME_MISSING) {
      trial->checks += round > 0;
      return;
    }
    Fixes fixes = model->symbolic->fix(model, branch, call.action, args);
    for (size_t i = 1; i < fixes.count; i++)
      if (fixes.items[i - 1].adverse && !fixes.items[i].adverse)
        refute(trial, "%s has an adverse fix before a benign one", show_call(model, call));
    if (!fixes.count || !apply_fix(&scene, fixes.items[random_below(&trial->random, fixes.count)]))
      return;
  }
  refute(trial, "%s on %s still misses after %d fixes", show_call(model, call),
         show_heap(model, snapshot_of(model, scene.held)), LONGEST_FIX_CHAIN);
}
