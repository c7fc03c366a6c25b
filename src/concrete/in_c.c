#include "concrete/in_c.h"

#include "base/region.h"
#include "base/tuning.h"
#include "c/wording/witness.h"
#include "concrete/story.h"

#include <string.h>

static Words as_words(Strings strings) {
  return (Words){strings.items, strings.count, strings.count};
}

static Witness with_parts(Witness witness, CWitness parts) {
  witness.call = parts.call;
  witness.heap = parts.heap;
  witness.allocs = (Strings){parts.allocs.items, parts.allocs.count, parts.allocs.count};
  return witness;
}

Witness lowered_witness(const Program *program, Witness input, const char **problem) {
  CWitness parts = {input.call, input.heap, as_words(input.allocs)};
  const char *why = program->catalogue ? witness_from_c(program, &parts) : NULL;
  if (problem) *problem = why;
  return why ? input : with_parts(input, parts);
}

static bool same_places(Backtrace a, Backtrace b) {
  a = outside_library(a);
  b = outside_library(b);
  return a.count == b.count && (!a.count || !memcmp(a.items, b.items, a.count * sizeof(Span)));
}

static bool runs_alike(const Program *program, const Witness *input, const Run *run) {
  RegionMark mark = region_mark();
  const char *problem;
  Witness lowered = lowered_witness(program, *input, &problem);
  RunOptions options = {.find_leaks = run->leaks.count > 0, .max_steps = REPLAY_STEPS};
  Run again = run_program(program, &lowered, options);
  bool alike = !problem && again.outcome == run->outcome && again.function == run->function &&
               again.leaks.count == run->leaks.count && same_places(again.where, run->where) &&
               (run->outcome == RUN_OK || !strcmp(again.kind, run->kind));
  region_release(mark);
  return alike;
}

const Witness *witness_in_c(const Program *program, const Witness *witness, const Run *run) {
  static const WitnessStyle styles[] = {{true, false}, {false, false}, {true, true}, {false, true}};
  for (size_t i = 0; i < COUNT_OF(styles); i++) {
    if (styles[i].exact_name && run->function->title == run->function->name) break;
    Witness input =
        with_parts(*witness, witness_to_c(program->catalogue, run->function, styles[i], run->args,
                                          run->initial_heap, as_words(witness->allocs)));
    if (runs_alike(program, &input, run)) return duplicate(&input, sizeof input);
  }
  return witness;
}

// Blocks that have been freed, and that nothing points to, are of no interest.
void run_in_c(const Program *program, const Run *run, const char **heap, const char **value) {
  const Catalogue *catalogue = program->catalogue;
  const Named *function = named_lowered(catalogue, run->function->name);
  if (!function) return;
  CMemory memory = c_memory(run->heap);
  const Shape *result = function->shape->target;
  name_inputs(&memory, catalogue, function,
              c_arguments(function->parameters, run->function, run->args, 0));
  if (run->outcome == RUN_OK) name_from(&memory, run->value, "result", result);
  size_t kept = 0;
  EACH (block, memory.blocks)
    if ((*block)->handle.text || !(*block)->freed) memory.blocks.items[kept++] = *block;
  memory.blocks.count = kept;
  if (*heap) *heap = memory_in_c(catalogue, &memory, true, &(Words){0});
  if (run->outcome == RUN_OK && result->kind != SHAPE_VOID)
    *value = result->kind == SHAPE_RECORD ? "result"
                                          : scalar_in_c(catalogue, &memory, run->value, result);
}
