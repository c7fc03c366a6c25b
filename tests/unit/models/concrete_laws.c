// IProps 1 and 2: heaps form a partial commutative monoid, and actions satisfy the frame
// properties.
#include "tests/unit/models/heaps.h"

// Shares out one drawn heap, so that the parts compose; now and then a part gets more.
static void draw_parts(Trial *trial, ConcreteAtoms whole, Snapshot *parts, size_t count) {
  ConcreteAtoms *shares = NEW_ARRAY(ConcreteAtoms, count);
  EACH (atom, whole) {
    size_t share = random_chance(&trial->random, 50) ? 0 : random_below(&trial->random, count);
    PUSH(&shares[share], *atom);
  }
  for (size_t i = 0; i < count; i++) {
    parts[i] = snapshot_of(trial->model, shares[i]);
    if (!parts[i].defined)
      refute(trial, "a part of %s is undefined", show_heap(trial->model, (Snapshot){true, whole}));
    Snapshot larger = compose_atom(trial->model, parts[i], draw_atom(trial, whole));
    if (larger.defined && random_chance(&trial->random, 30)) parts[i] = larger;
  }
}

// `take` is the inverse of `add`, and neither changes a heap when it fails.
static void check_take(Trial *trial, Snapshot before) {
  const Model *model = trial->model;
  ConcreteAtom atom = draw_atom(trial, before.atoms);
  Heap *heap = heap_of(model, before.atoms);
  Value *args = values_of(atom.args, resource_arity(model, atom.resource)).items;
  bool added = model->concrete->add(heap, atom);
  Snapshot held = snapshot(model, heap);
  bool whole = !added && random_chance(&trial->random, 30);
  bool taken = model->concrete->take(heap, atom.resource, args, whole);
  Snapshot rest = snapshot(model, heap);
  Snapshot restored = taken ? compose_atom(model, rest, (ConcreteAtom){atom.resource, args}) : rest;
  if ((added && !taken) || !same_heap(model, added ? rest : held, before) ||
      !same_heap(model, restored, held))
    refute(trial, "adding %s to %s and taking it leaves %s", show_atom(model, atom),
           show_heap(model, before), show_heap(model, rest));
}

void law_pcm(Trial *trial) {
  const Model *model = trial->model;
  Snapshot parts[3], unit = snapshot(model, model->concrete->empty(model));
  draw_parts(trial, draw_heap(trial), parts, 3);
  if (trial->refuted) return;
  Snapshot a = parts[0], b = parts[1], c = parts[2];
  const char *broken = NULL;
  if (!same_heap(model, compose(model, a, unit), a)) broken = "the unit law";
  if (!same_heap(model, compose(model, a, b), compose(model, b, a))) broken = "commutativity";
  if (!same_heap(model, compose(model, compose(model, a, b), c),
                 compose(model, a, compose(model, b, c))))
    broken = "associativity";
  if (broken)
    refute(trial, "%s fails for (%s), (%s) and (%s)", broken, show_heap(model, a),
           show_heap(model, b), show_heap(model, c));
  check_take(trial, a);
  trial->checks++;
}

static bool goes_ahead(Run run) {
  return run.result.outcome == OUTCOME_OK || run.result.outcome == OUTCOME_ERROR;
}

// OX lets the framed run choose the addresses, and UX the small one.
void law_frame(Trial *trial) {
  const Model *model = trial->model;
  ConcreteAtoms drawn = draw_heap(trial);
  Snapshot parts[2];
  draw_parts(trial, drawn, parts, 2);
  if (trial->refuted) return;
  Snapshot heap = parts[0], frame = parts[1], both = compose(model, heap, frame);
  Call call = draw_call(trial, drawn);
  Run small, framed = {.result = {OUTCOME_ABORT, value_str("the two do not compose")}};
  if (trial->mode == MODE_OX) {
    if (!both.defined) return;
    framed = run_call(trial, both, call, NULL);
    small = run_call(trial, heap, call, &framed.allocated);
    if (small.result.outcome == OUTCOME_MISSING) return;
  } else {
    small = run_call(trial, heap, call, NULL);
    if (!goes_ahead(small) || !compose(model, small.after, frame).defined) return;
    if (both.defined) framed = run_call(trial, both, call, &small.allocated);
  }
  trial->checks++;
  Run expected = {small.result, compose(model, small.after, frame), {0}};
  if (!same_run(model, framed, expected))
    refute(trial, "%s on %s gives %s, but with the frame %s it gives %s", show_call(model, call),
           show_heap(model, heap), show_run(model, small), show_heap(model, frame),
           show_run(model, framed));
}
