// Serves the fuzzer: reads a JSON request on each line, and answers on a line. A request has a
// `source`, the `runs` to make, and whether to `verify` it and to look for `bugs`. Every witness
// that an analysis gives is run again here, on its own.
#include "base/limits.h"
#include "base/region.h"
#include "biabduce/biabduce.h"
#include "concrete/run.h"
#include "logic/term.h"
#include "syntax/load.h"
#include "verify/verify.h"

#include <jansson.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/time.h>

#define MAX_STEPS 20000
#define MAX_WITNESS_STEPS 20000000

static json_int_t line_of(Span span) {
  return span.source ? source_position(span.source, span.begin).line : 0;
}

static json_t *atoms_json(const Model *model, ConcreteAtoms atoms) {
  json_t *all = json_array();
  EACH (atom, atoms) {
    const Resource *resource = &model->resources[atom->resource];
    json_t *sides[] = {json_array(), json_array()};
    for (size_t i = 0; i < resource->ins + resource->outs; i++)
      json_array_append_new(sides[i >= resource->ins], json_string(value_show(atom->args[i])));
    json_array_append_new(all, json_pack("[soob]", resource->name, sides[0], sides[1],
                                         resource->droppable || model->collects_garbage));
  }
  return all;
}

static json_t *lines_json(json_t *lines, Backtrace where) {
  EACH (span, where) json_array_append_new(lines, json_integer(line_of(*span)));
  return lines;
}

// The fields of `Run` in judge.py, in order.
static json_t *run_json(const Program *program, const Witness *input, uint64_t max_steps,
                        bool with_state) {
  static const char *const outcomes[] = {"ok",     "error", "missing", "dropped",
                                         "extern", "limit", "refused"};
  static const char *const contracts[] = {"unchecked", "kept", "broken", "inapplicable",
                                          "undecided"};
  RegionMark mark = region_mark();
  Run run = run_program(program, input,
                        (RunOptions){.check = true, .find_leaks = true, .max_steps = max_steps});
  json_t *leaks = json_array();
  EACH (leak, run.leaks) lines_json(leaks, leak->where);
  const char *message = run.broken_message ? run.broken_message : run.message;
  json_t *answer =
      json_pack("[ssssooso]", outcomes[run.outcome], contracts[run.contract],
                run.kind ? run.kind : "", message ? message : "",
                lines_json(json_array(), run.where), leaks, with_state ? value_show(run.value) : "",
                with_state ? atoms_json(program->model, run.heap) : json_array());
  region_release(mark);
  return answer;
}

static json_t *strings_json(Strings strings) {
  json_t *all = json_array();
  EACH (string, strings) json_array_append_new(all, json_string(*string));
  return all;
}

static json_t *witness_json(const Program *program, const Witness *witness) {
  if (!witness) return json_null();
  return json_pack("[[ssos]o]", witness->call, witness->heap, strings_json(witness->allocs),
                   witness->bindings ? witness->bindings : "",
                   run_json(program, witness, MAX_WITNESS_STEPS, false));
}

static json_t *make_runs(const Program *program, const json_t *inputs, bool with_state) {
  json_t *runs = json_array();
  for (size_t i = 0; i < json_array_size(inputs); i++) {
    Witness input = {0};
    json_t *allocs = NULL;
    if (json_unpack(json_array_get(inputs, i), "[ssos]", &input.call, &input.heap, &allocs,
                    &input.bindings))
      abort();
    for (size_t j = 0; j < json_array_size(allocs); j++)
      PUSH(&input.allocs, json_string_value(json_array_get(allocs, j)));
    input.bindings = *input.bindings ? input.bindings : NULL;
    json_array_append_new(runs, run_json(program, &input, MAX_STEPS, with_state));
  }
  return runs;
}

static json_t *proof_json(const Program *program, const Proof *proof) {
  static const char *const statuses[] = {"verified", "failed", "unknown"};
  json_t *witnesses = json_array();
  const char *why = proof->reason ? proof->reason : "";
  EACH (failure, proof->failures) {
    why = format("%s: %s", failure->kind, failure->message);
    if (failure->witness) json_array_append_new(witnesses, witness_json(program, failure->witness));
  }
  return json_pack("[sssoo]", proof->decl->name, statuses[proof->status], why,
                   strings_json(proof->assumes), witnesses);
}

static json_t *verify(const Program *program, size_t unroll) {
  Proof **proofs = NEW_ARRAY(Proof *, program->decls.count);
  Verifier *verifier = verifier_new(program, (VerifyOptions){.unroll = unroll});
  EACH (decl, program->decls) {
    if (!is_obligation(*decl)) continue;
    logic_reset();
    Proof proof = verify_decl(verifier, *decl);
    proofs[(*decl)->index] = duplicate(&proof, sizeof proof);
  }
  verify_settle(program, proofs);
  json_t *all = json_array();
  for (size_t i = 0; i < program->decls.count; i++)
    if (proofs[i]) json_array_append_new(all, proof_json(program, proofs[i]));
  return all;
}

static json_t *findings_json(const Program *program, const Findings *findings) {
  json_t *bugs = json_array();
  EACH (bug, findings->bugs) {
    json_array_append_new(bugs, json_pack("[sbIo]", bug->kind, bug->definite, line_of(bug->span),
                                          witness_json(program, bug->witness)));
  }
  return json_pack("[sobI]", findings->decl->name, bugs, findings->bounded || findings->undecided,
                   (json_int_t)findings->statistics.failed_replays);
}

static json_t *find_bugs(const Program *program, size_t unroll) {
  Text *summaries = NEW_ARRAY(Text, program->decls.count);
  json_t *all = json_array();
  EACH (group, program->groups) {
    if ((*group)->members.items[0]->kind != DECL_FUNCTION) continue;
    logic_reset();
    const Findings *findings = biabduce_group(program, *group, summaries,
                                              (BiabduceOptions){.unroll = unroll, .latent = true});
    for (size_t i = 0; i < (*group)->members.count; i++) {
      summaries[findings[i].decl->index] = findings[i].summary;
      json_array_append_new(all, findings_json(program, &findings[i]));
    }
  }
  return all;
}

static bool asks(const json_t *request, const char *key) {
  return json_is_true(json_object_get(request, key));
}

static json_t *answer(const json_t *request) {
  const json_t *source = json_object_get(request, "source");
  Diagnostics diagnostics = {0};
  const Program *program =
      program_from_bytes("case.cse", json_string_value(source), json_string_length(source),
                         &(LoadOptions){0}, &diagnostics);
  if (!program) return json_pack("[s[][][]]", diagnostics.items[0].message);
  size_t unroll = (size_t)json_integer_value(json_object_get(request, "unroll"));
  json_t *runs = make_runs(program, json_object_get(request, "runs"), asks(request, "states"));
  json_t *proofs = asks(request, "verify") && !program->model->not_ox_because
                       ? verify(program, unroll)
                       : json_array();
  json_t *findings = asks(request, "bugs") && !program->model->not_ux_because
                         ? find_bugs(program, unroll)
                         : json_array();
  return json_pack("[sooo]", "", runs, proofs, findings);
}

// SIGPROF ends the process when a request has used its processor time. Zero stops the timer.
static void set_timer(json_int_t milliseconds) {
  struct itimerval timer = {.it_value = {milliseconds / 1000, milliseconds % 1000 * 1000}};
  setitimer(ITIMER_PROF, &timer, NULL);
}

static void *serve(void *unused) {
  char *line = NULL;
  size_t capacity = 0;
  while (getline(&line, &capacity, stdin) > 0) {
    RegionMark mark = region_mark();
    json_t *request = json_loads(line, 0, NULL);
    set_timer(json_integer_value(json_object_get(request, "milliseconds")));
    json_t *response = request ? answer(request) : NULL;
    set_timer(0);
    char *text = json_dumps(response, JSON_COMPACT);
    if (!text || puts(text) < 0 || fflush(stdout)) abort();
    free(text);
    json_decref(response);
    json_decref(request);
    region_release(mark);
    logic_reset();
  }
  free(line);
  return unused;
}

int main(void) {
  pthread_attr_t attributes;
  pthread_t thread;
  return pthread_attr_init(&attributes) ||
         pthread_attr_setstacksize(&attributes, LIMIT_STACK_BYTES) ||
         pthread_create(&thread, &attributes, serve, NULL) || pthread_join(thread, NULL);
}
