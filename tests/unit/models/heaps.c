#include "tests/unit/models/heaps.h"

Heap *heap_of(const Model *model, ConcreteAtoms atoms) {
  Heap *heap = model->concrete->empty(model);
  EACH (atom, atoms)
    if (!model->concrete->add(heap, *atom)) return NULL;
  return heap;
}

Snapshot snapshot(const Model *model, const Heap *heap) {
  return heap ? (Snapshot){true, model->concrete->inventory(heap)} : (Snapshot){0};
}

Snapshot snapshot_of(const Model *model, ConcreteAtoms atoms) {
  return snapshot(model, heap_of(model, atoms));
}

Snapshot compose(const Model *model, Snapshot a, Snapshot b) {
  if (!a.defined || !b.defined) return (Snapshot){0};
  ConcreteAtoms both = {0};
  EACH (atom, a.atoms) PUSH(&both, *atom);
  EACH (atom, b.atoms) PUSH(&both, *atom);
  return snapshot_of(model, both);
}

Snapshot compose_atom(const Model *model, Snapshot a, ConcreteAtom atom) {
  return compose(model, a, (Snapshot){true, {&atom, 1, 1}});
}

bool same_heap(const Model *model, Snapshot a, Snapshot b) {
  if (a.defined != b.defined || a.atoms.count != b.atoms.count) return false;
  for (size_t i = 0; i < a.atoms.count; i++) {
    ConcreteAtom left = a.atoms.items[i], right = b.atoms.items[i];
    if (left.resource != right.resource) return false;
    for (size_t j = 0; j < resource_arity(model, left.resource); j++)
      if (!value_equal(left.args[j], right.args[j])) return false;
  }
  return true;
}

typedef struct {
  Allocator allocator;
  Random *random;
  const Values *prescribed;
  Values given;
} Chooser;

static bool choose(Allocator *self, bool (*unused)(const void *context, Value address),
                   const void *context, Value *address) {
  Chooser *chooser = (Chooser *)self;
  if (chooser->prescribed) {
    if (chooser->given.count == chooser->prescribed->count) return false;
    *address = chooser->prescribed->items[chooser->given.count];
    if (!unused(context, *address)) return false;
  } else {
    size_t range = ADDRESS_RANGE;
    do *address = random_nat(chooser->random, range++);
    while (!unused(context, *address));
  }
  PUSH(&chooser->given, *address);
  return true;
}

Run run_call(Trial *trial, Snapshot before, Call call, const Values *prescribed) {
  const Model *model = trial->model;
  Heap *heap = heap_of(model, before.atoms);
  Chooser chooser = {{choose}, &trial->random, prescribed, {0}};
  ConcreteResult result =
      model->concrete->act(heap, call.action, call.args.items, &chooser.allocator);
  return (Run){result, snapshot(model, heap), chooser.given};
}

bool same_run(const Model *model, Run a, Run b) {
  return a.result.outcome == b.result.outcome && value_equal(a.result.value, b.result.value) &&
         same_heap(model, a.after, b.after);
}

// Now and then replaces one value by an arbitrary one.
static Values spoil(Random *random, Values values) {
  values = values.count ? values_of(values.items, values.count) : values;
  if (values.count && random_chance(random, 12))
    values.items[random_below(random, values.count)] = random_value(random);
  return values;
}

static ConcreteAtom any_atom(Trial *trial) {
  size_t resource = random_below(&trial->random, trial->model->resource_count);
  Values args = trial->generators->resource(&trial->random, trial->model, resource);
  return (ConcreteAtom){resource, args.items};
}

ConcreteAtoms draw_heap(Trial *trial) {
  const Model *model = trial->model;
  ConcreteAtoms drawn = {0}, kept = {0};
  if (trial->generators->heap)
    drawn = trial->generators->heap(&trial->random, model);
  else
    for (size_t left = random_below(&trial->random, 6); left; left--) PUSH(&drawn, any_atom(trial));
  Heap *heap = model->concrete->empty(model);
  EACH (atom, drawn)
    if (model->concrete->add(heap, *atom)) PUSH(&kept, *atom);
  return random_chance(&trial->random, 25) ? model->concrete->inventory(heap) : kept;
}

ConcreteAtom draw_atom(Trial *trial, ConcreteAtoms held) {
  ConcreteAtom atom = held.count && random_chance(&trial->random, 40)
                          ? held.items[random_below(&trial->random, held.count)]
                          : any_atom(trial);
  atom.args =
      spoil(&trial->random, values_of(atom.args, resource_arity(trial->model, atom.resource)))
          .items;
  return atom;
}

Call draw_call(Trial *trial, ConcreteAtoms held) {
  size_t action = random_below(&trial->random, trial->model->action_count);
  Values args = trial->generators->arguments(&trial->random, trial->model, action, held);
  return (Call){action, spoil(&trial->random, args)};
}

const char *show_atom(const Model *model, ConcreteAtom atom) {
  size_t count = resource_arity(model, atom.resource);
  const char **args = NEW_ARRAY(const char *, count);
  for (size_t i = 0; i < count; i++) args[i] = value_show(atom.args[i]);
  Text text = {0};
  resource_print(&text, model, atom.resource, args);
  return text_string(&text);
}

const char *show_heap(const Model *model, Snapshot heap) {
  if (!heap.atoms.count) return heap.defined ? "emp" : "undefined";
  Text text = {0};
  EACH (atom, heap.atoms)
    text_printf(&text, "%s%s", text.length ? " ** " : "", show_atom(model, *atom));
  return text_string(&text);
}

const char *show_call(const Model *model, Call call) {
  return format("%s%s", model->actions[call.action].name,
                value_show(value_list(call.args.items, call.args.count)));
}

const char *show_run(const Model *model, Run run) {
  static const char *const outcomes[] = {"ok", "error", "missing", "abort"};
  return format("%s %s with %s", outcomes[run.result.outcome], value_show(run.result.value),
                show_heap(model, run.after));
}
