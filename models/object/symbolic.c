// Invariant: the path condition implies that each domain lists every field held of its object.
#include "models/object/fields.h"
#include "models/object/object.h"

struct Memory {
  Fields fields;
  Keyed domains; // by object, of Slots that hold the list of names
  bool loose;    // some field's object may be no key of `domains`
};

static const Slot absent = {.resource = OBJECT_ABSENT};

static const Memory *empty(const Model *model) {
  (void)model;
  return NEW(Memory);
}

static Term names_of(const Entry *domain) { return ((const Slot *)domain->value)->value; }

static const Slot *domain_slot(Term names) { return BOX(Slot, OBJECT_DOMAIN, names, NULL); }

static const Memory *with_field(const Memory *memory, const Field *field, const Slot *slot) {
  return BOX(Memory, fields_set(memory->fields, field, slot), memory->domains, memory->loose);
}

static Term is_place(const Term *args) {
  return term_and(term_is_nat(args[0]), term_is(TYPE_STR, args[1]));
}

// An object and a field's name, in normal form once `is_place` is known.
static Field place_of(const Step *step, const Term *args) {
  return (Field){pc_simplify(step->pc, args[0]), pc_simplify(step->pc, args[1]), NULL};
}

static Term lists(Term owner, Term names, Field field) {
  Term listed = term_member(field.name, names);
  return term_is_true(listed) ? listed : term_implies(term_eq(owner, field.object), listed);
}

// Whether a list holds distinct strings.
static Term are_names(Term names) {
  if (names->kind != TERM_LIST) {
    Term i = term_fresh(TYPE_INT, "i"), j = term_fresh(TYPE_INT, "j"), name = term_nth(names, i);
    Term is_new = term_forall(j, term_int(0), i, term_ne(term_nth(names, j), name));
    return term_forall(i, term_int(0), term_len(names), term_and(term_is(TYPE_STR, name), is_new));
  }
  Terms facts = {0};
  for (size_t i = 0; i < names->count; i++) {
    PUSH(&facts, term_is(TYPE_STR, names->args[i]));
    for (size_t j = 0; j < i; j++) {
      Term differ = term_ne(names->args[j], names->args[i]);
      if (!term_is_true(differ)) PUSH(&facts, differ);
    }
  }
  return term_all(facts.items, facts.count);
}

static const Memory *add_domain(Step *step, const Memory *memory, Term object, Term names) {
  Keyed domains = keyed_add(step, memory->domains, object, domain_slot(names));
  FieldList fields = fields_list(memory->loose ? memory->fields : NULL);
  EACH (field, fields)
    if (!map_get(memory->domains, field->object->id)) learn(step, lists(object, names, *field));
  return BOX(Memory, memory->fields, domains, memory->loose);
}

static const Memory *add_field(Step *step, const Memory *memory, Field place, Slot slot) {
  const Entry *own = map_get(memory->domains, place.object->id);
  Entries domains = own ? (Entries){&own, 1, 1} : keyed_entries(memory->domains);
  EACH (domain, domains) learn(step, lists((*domain)->key, names_of(*domain), place));
  return BOX(Memory, fields_add(step, memory->fields, place.object, place.name, slot),
             memory->domains, memory->loose || !own);
}

static Keyed candidates(const Step *step, const Memory *memory, Field place) {
  const Entry *domain = map_get(memory->domains, place.object->id);
  if (domain && term_is_false(pc_simplify(step->pc, term_member(place.name, names_of(domain)))))
    return NULL;
  return fields_like(step, memory->fields, place.object, place.name);
}

#define EACH_FIELD(match, step, memory, place)                                                     \
  EACH_MATCH(match, step, memory, candidates(step, memory, place),                                 \
             LIST_OF((place).object, (place).name), MATCH_ALL)

static Conclusion missing_field(const Memory *memory, const Term *args) {
  return MISSING(memory, "MissingField", args[0], args[1]);
}

// What an action other than `mutate` gives for a field that the object does not have.
static Conclusion no_such_field(const Memory *memory, size_t action) {
  return ok(memory, action == OBJECT_HAS ? term_bool(false) : term_null());
}

static void act_on_field(Step *step, const Memory *memory, const Field *field, size_t action,
                         const Term *args) {
  if (action == OBJECT_MUTATE) {
    Slot written = {OBJECT_FIELD, args[2], NULL};
    otherwise(step, "Field-Mutate", ok(with_field(memory, field, &written), term_null()));
  } else if (field->slot->resource == OBJECT_ABSENT) {
    otherwise(step, "Field-Absent", no_such_field(memory, action));
  } else if (action == OBJECT_LOOKUP) {
    otherwise(step, "Field-Lookup", ok(memory, field->slot->value));
  } else if (action == OBJECT_HAS) {
    otherwise(step, "Field-Has", ok(memory, term_bool(true)));
  } else {
    otherwise(step, "Field-Delete", ok(with_field(memory, field, &absent), term_null()));
  }
}

static void act_on_domain(Step *step, const Memory *memory, const Entry *domain, size_t action,
                          const Term *args) {
  Field place = place_of(step, args);
  if (rule(step, "Domain-Miss-Listed", term_member(place.name, names_of(domain)),
           missing_field(memory, args)))
    return;
  if (action != OBJECT_MUTATE) {
    otherwise(step, "Domain-Outside", no_such_field(memory, action));
    return;
  }
  const Slot *longer = domain_slot(term_concat(names_of(domain), LIST_OF(place.name)));
  Slot written = {OBJECT_FIELD, args[2], NULL};
  memory = BOX(Memory, fields_add(step, memory->fields, domain->key, place.name, written),
               keyed_set(memory->domains, domain, longer), memory->loose);
  otherwise(step, "Domain-Append", ok(memory, term_null()));
}

// `start` holds the cases before any field was matched.
static void act_without_field(const Step *start, Step *step, const Memory *memory, size_t action,
                              const Term *args) {
  EACH_MATCH(match, step, memory, memory->domains, args[0], MATCH_ALL) {
    if (!match.entry) {
      otherwise(&match.step, "Field-Miss", missing_field(memory, args));
      continue;
    }
    match.step.adverse = action == OBJECT_LOOKUP && step->mode == MODE_UX &&
                         !implied(start, term_not(term_member(args[1], names_of(match.entry))));
    act_on_domain(&match.step, memory, match.entry, action, args);
  }
}

static void act(Step *step, const Memory *memory, size_t action, const Term *args) {
  if (action == OBJECT_NEW) {
    Term object = allocate_address(step, "o");
    memory = add_domain(step, memory, object, term_list(NULL, 0));
    otherwise(step, "Object-New", ok(memory, object));
    return;
  }
  if (rule(step, "Field-Err-Type", term_not(is_place(args)), type_error(memory))) return;
  Field place = place_of(step, args);
  const Step start = *step;
  EACH_FIELD(match, step, memory, place) {
    if (!match.entry) {
      act_without_field(&start, &match.step, memory, action, args);
      continue;
    }
    const Field *field = match.entry->value;
    // `hasField` is the program's own test of a name.
    if (action == OBJECT_HAS && match.step.aliased)
      match.step.aliased = !implied(&start, term_eq(field->object, place.object));
    act_on_field(&match.step, memory, field, action, args);
  }
}

static void consume_domain(Step *step, const Memory *memory, Term object) {
  if (slots_miss_address(step, memory, object)) return;
  EACH_MATCH(match, step, memory, memory->domains, object, MATCH_ALL) {
    if (slots_miss_resource(&match, memory, OBJECT_DOMAIN, object)) continue;
    const Memory *rest =
        BOX(Memory, memory->fields, keyed_set(memory->domains, match.entry, NULL), true);
    otherwise(&match.step, "Domain-Consume", ok(rest, LIST_OF(object, names_of(match.entry))));
  }
}

static void consume(Step *step, const Memory *memory, size_t resource, const Term *ins) {
  if (resource == OBJECT_DOMAIN) {
    consume_domain(step, memory, ins[0]);
    return;
  }
  if (rule(step, "Field-Consume-Miss-Type", term_not(is_place(ins)), missing_field(memory, ins)))
    return;
  Field place = place_of(step, ins);
  EACH_FIELD(match, step, memory, place) {
    const Field *field = match.entry ? match.entry->value : NULL;
    if (field && field->slot->resource == resource) {
      Term args = term_list((const Term[]){ins[0], ins[1], field->slot->value},
                            resource == OBJECT_FIELD ? 3 : 2);
      otherwise(&match.step, "Field-Consume", ok(with_field(memory, field, NULL), args));
    }
    otherwise(&match.step, "Field-Consume-Miss", missing_field(memory, ins));
  }
}

static void produce(Step *step, const Memory *memory, Atom atom) {
  if (atom.resource == OBJECT_DOMAIN) {
    if (!learn(step, term_and(term_is_nat(atom.args[0]), term_is(TYPE_LIST, atom.args[1])))) return;
    Term names = pc_simplify(step->pc, term_as(TYPE_LIST, atom.args[1]));
    learn(step, are_names(names));
    memory = add_domain(step, memory, atom.args[0], names);
    otherwise(step, "Domain-Produce", ok(memory, term_null()));
  } else if (learn(step, is_place(atom.args))) {
    Slot slot = atom.resource == OBJECT_FIELD ? (Slot){OBJECT_FIELD, atom.args[2], NULL} : absent;
    memory = add_field(step, memory, place_of(step, atom.args), slot);
    otherwise(step, "Field-Produce", ok(memory, term_null()));
  }
}

static Atoms inventory(const Memory *memory) {
  Atoms atoms = slots_inventory(slots_memory(memory->domains));
  FieldList fields = fields_list(memory->fields);
  EACH (field, fields)
    PUSH(&atoms, ATOM(field->slot->resource, field->object, field->name, field->slot->value));
  return atoms;
}

static const Memory *merge(Term test, const Memory *a, const Memory *b) {
  Memory *merged = BOX(Memory, .loose = a->loose || b->loose);
  bool alike = fields_merge(test, a->fields, b->fields, &merged->fields) &&
               keyed_merge(test, a->domains, b->domains, slot_merge, &merged->domains);
  return alike ? merged : NULL;
}

// A write leaves the same state whether or not the field was there, so `Absent` adds nothing to
// it. The domain is there so that a specification covers a caller's fresh object.
static Fixes fix(const Model *model, const Branch *missed, size_t action, const Term *args) {
  (void)model;
  Fixes fixes = {0};
  PUSH(&fixes, fix_of(ATOM(OBJECT_FIELD, args[0], args[1], term_fresh(TYPE_ANY, "v")), false));
  if (action == OBJECT_LOOKUP || action == OBJECT_HAS)
    PUSH(&fixes, fix_of(ATOM(OBJECT_ABSENT, args[0], args[1]), action == OBJECT_LOOKUP));
  if (map_get(missed->conclusion.memory->domains, pc_simplify(missed->pc, args[0])->id))
    return fixes;
  Term names = term_fresh(TYPE_LIST, "fields");
  Fix outside = fix_of(ATOM(OBJECT_DOMAIN, args[0], names), true);
  outside.condition = term_not(term_member(args[1], names));
  PUSH(&fixes, outside);
  return fixes;
}

const SymbolicModel object_symbolic = {
    .empty = empty,
    .act = act,
    .consume = consume,
    .produce = produce,
    .inventory = inventory,
    .merge = merge,
    .fix = fix,
};
