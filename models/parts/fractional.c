#include "models/parts/fractional.h"

Term full_permission(void) { return term_constant(value_rat(1, 1)); }

static Term is_permission(Term term) {
  Term share = term_as(TYPE_RAT, term);
  return ALL_OF(term_is(TYPE_RAT, term), term_lt(term_constant(value_rat(0, 1)), share),
                term_le(share, full_permission()));
}

static void consume_part(Step *step, const Memory *memory, const Entry *entry, const Term *ins) {
  const Slot *held = entry->value;
  Term wanted = ins[1] ? term_as(TYPE_RAT, ins[1]) : held->permission;
  Term args = LIST_OF(ins[0], wanted, held->value);
  if (rule(step, "Consume-Whole", term_eq(wanted, held->permission),
           ok(slots_set(memory, entry, NULL), args)))
    return;
  Slot rest = {held->resource, held->value, term_sub(held->permission, wanted)};
  rule(step, "Consume-Part", term_le(wanted, held->permission),
       ok(slots_set(memory, entry, &rest), args));
  otherwise(step, "Consume-Miss-Permission", MISSING(memory, "MissingPermission", ins[0]));
}

void fractional_consume(Step *step, const Memory *memory, size_t resource, const Term *ins) {
  if (!step->model->resources[resource].fractional) {
    exclusive_consume(step, memory, resource, ins);
    return;
  }
  if (slots_miss_address(step, memory, ins[0])) return;
  if (ins[1] && rule(step, "Consume-Miss-Range", term_not(is_permission(ins[1])),
                     MISSING(memory, "MissingPermission", ins[0])))
    return;
  EACH_SLOT(match, step, memory, ins[0]) {
    if (!slots_miss_resource(&match, memory, resource, ins[0]))
      consume_part(&match.step, memory, match.entry, ins);
  }
}

static Term fits(const Slot *held, Slot part) {
  return term_le(term_add(held->permission, part.permission), full_permission());
}

// The slots that may have room for `part`. Only these are worth a branch.
static Keyed slots_with_room(const Step *step, const Memory *memory, Slot part) {
  if (part.permission == full_permission()) return NULL;
  Keyed roomy = NULL;
  Entries entries = keyed_entries(slots_map(memory));
  EACH (entry, entries) {
    const Slot *held = (*entry)->value;
    if (held->resource == part.resource && !term_is_false(pc_simplify(step->pc, fits(held, part))))
      roomy = keyed_set(roomy, *entry, held);
  }
  return roomy;
}

void fractional_produce(Step *step, const Memory *memory, Atom atom) {
  if (!step->model->resources[atom.resource].fractional) {
    exclusive_produce(step, memory, atom);
    return;
  }
  Term address = atom.args[0];
  if (!learn(step, term_and(term_is_nat(address), is_permission(atom.args[1])))) return;
  Slot part = {atom.resource, atom.args[2], term_as(TYPE_RAT, atom.args[1])};
  EACH_MATCH(match, step, memory, slots_with_room(step, memory, part), address, MATCH_ALL) {
    if (!match.entry) {
      const Memory *larger = slots_add(&match.step, memory, address, part);
      otherwise(&match.step, "Produce-Apart", ok(larger, term_null()));
      continue;
    }
    const Slot *held = match.entry->value;
    Slot sum = {part.resource, held->value, term_add(held->permission, part.permission)};
    learn(&match.step, term_and(fits(held, part), term_eq(held->value, part.value)));
    otherwise(&match.step, "Produce-Join", ok(slots_set(memory, match.entry, &sum), term_null()));
  }
}

Fixes fractional_fix_resource(const Model *model, const Branch *missed, size_t resource,
                              const Term *ins) {
  const Resource *shape = &model->resources[resource];
  Term value = shape->outs ? term_fresh(TYPE_ANY, "v") : NULL;
  Atom lacking = ATOM(resource, ins[0], value);
  if (shape->fractional) {
    Step step = step_begin(model, MODE_UX, EFFORT_BRANCH, missed->pc, NULL);
    const Entry *entry = keyed_find(&step, slots_map(missed->conclusion.memory), ins[0]);
    const Slot *held = entry ? entry->value : NULL;
    Term wanted = ins[1] ? ins[1] : full_permission();
    if (implied(&step, term_not(is_permission(wanted))) || (held && held->resource != resource))
      return (Fixes){0};
    lacking = held ? ATOM(resource, ins[0], term_sub(wanted, held->permission), held->value)
                   : ATOM(resource, ins[0], wanted, value);
  }
  Fixes fixes = {0};
  PUSH(&fixes, fix_of(lacking, false));
  return fixes;
}
