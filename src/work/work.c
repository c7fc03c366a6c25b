#include "work/work.h"

#include "base/region.h"
#include "base/tuning.h"
#include "logic/term.h"
#include "logic/z3_library.h"
#include "store/cache.h"
#include "store/codec.h"
#include "syntax/load.h"
#include "verify/verify.h"
#include "work/members.h"

#include <string.h>

// What a worker keeps of a program from one unit to the next.
typedef struct {
  Verifier *verifier;
  Text *summaries;
} Retained;

// What a result inherits from the summaries that it was made from.
typedef struct {
  bool transient, used_solver;
} Provenance;

typedef struct {
  const WorkPlan *plan;
  Cache *cache;       // or NULL
  Retained *retained; // by subject
  Logbook *logbooks;  // by unit, for `verify`
  struct {
    bool loaded; // its summaries, and those of all that it reaches, are retained
    Provenance provenance;
  } * units;
} Bench;

// Z3 is slow to load, so its version is only in the key of a result that used it. An empty entry
// under the plain key says to look there.
static bool recall(const Bench *bench, const Key *key, Delivery *delivery) {
  *delivery = (Delivery){.cached = true};
  if (!bench->cache || !cache_get(bench->cache, key, &delivery->bytes)) return false;
  if (delivery->bytes.length) return true;
  delivery->used_solver = true;
  const char *version = z3_version();
  if (!version) return false;
  Key full = key_with_solver(key, version);
  return cache_get(bench->cache, &full, &delivery->bytes);
}

static void remember(const Bench *bench, const Key *key, Delivery delivery) {
  if (!bench->cache || delivery.transient) return;
  if (delivery.used_solver) {
    const char *version = z3_version();
    if (!version) return;
    Key full = key_with_solver(key, version);
    cache_put(bench->cache, &full, delivery.bytes);
    delivery.bytes = (Text){"", 0, 0};
  }
  cache_put(bench->cache, key, delivery.bytes);
}

// A lemma that was found has a name that was unused then, and the key does not cover all names.
static bool is_current(const Program *program, Text bytes, bool only_verified) {
  Codec codec = codec_reader(program, bytes);
  Proof proof = {0};
  code_proof(&codec, &proof);
  if (!codec_finished(&codec)) return false;
  EACH (text, proof.lemmas) {
    const char *name = *text + strcspn(*text, " ");
    name += *name != '\0';
    if (program_find(program, format("%.*s", (int)strcspn(name, "("), name))) return false;
  }
  return !only_verified || proof.status == STATUS_VERIFIED;
}

// Whether a proof reads code beyond its inputs is known only afterwards. So one that is not
// verified is stored under the wider key, and a lookup tries both.
static bool recall_proof(const Bench *bench, const Unit *unit, const Key *narrow,
                         Delivery *delivery) {
  const Program *program = unit->subject->input->program;
  if (recall(bench, narrow, delivery) && is_current(program, delivery->bytes, true)) return true;
  Key wide = proof_key(unit->subject->keys, unit->members.items[0], true);
  return recall(bench, &wide, delivery) && is_current(program, delivery->bytes, false);
}

static Delivery prove(const Bench *bench, const Unit *unit) {
  const Subject *subject = unit->subject;
  const Decl *decl = unit->members.items[0];
  Key key = bench->cache ? proof_key(subject->keys, decl, false) : (Key){0};
  Delivery delivery;
  if (bench->cache && recall_proof(bench, unit, &key, &delivery)) return delivery;
  size_t uses = z3_uses();
  logic_reset();
  Proof proof = verify_logged(bench->retained[subject->index].verifier,
                              &bench->logbooks[unit - bench->plan->units.items]);
  Codec codec = codec_writer(subject->input->program);
  code_proof(&codec, &proof);
  delivery = (Delivery){
      .bytes = codec.bytes, .transient = proof.transient, .used_solver = z3_uses() != uses};
  if (bench->cache && proof.status != STATUS_VERIFIED) key = proof_key(subject->keys, decl, true);
  remember(bench, &key, delivery);
  return delivery;
}

static Delivery biabduce(const Bench *bench, const Unit *unit, Provenance callees) {
  const Subject *subject = unit->subject;
  const WorkOptions *options = bench->plan->options;
  const Group *group = unit->members.items[0]->group;
  Key key = bench->cache ? group_key(subject->keys, group) : (Key){0};
  Delivery delivery;
  if (recall(bench, &key, &delivery)) return delivery;
  size_t uses = z3_uses();
  BiabduceOptions chosen = {.unroll = options->analysis.unroll,
                            .deepen = !options->analysis.unroll_given,
                            .fuel_percent = options->analysis.fuel_percent,
                            .latent = options->analysis.latent,
                            .specs = options->analysis.command == COMMAND_BIABDUCE};
  Found found = findings_of_group(subject->input->program, group,
                                  bench->retained[subject->index].summaries, chosen);
  delivery = (Delivery){.bytes = found.bytes,
                        .transient = callees.transient || found.transient,
                        .used_solver = callees.used_solver || z3_uses() != uses};
  remember(bench, &key, delivery);
  return delivery;
}

static Provenance load_callees(Bench *bench, const Pool *pool, size_t index);

static void load_summaries(Bench *bench, const Pool *pool, size_t index) {
  const Unit *unit = &bench->plan->units.items[index];
  Delivery delivery = pool_fetch(pool, unit->original);
  bench->units[index].loaded = true;
  Provenance callees = load_callees(bench, pool, index);
  bench->units[index].provenance = (Provenance){callees.transient || delivery.transient,
                                                callees.used_solver || delivery.used_solver};
  if (delivery.lost) return;
  Codec codec = codec_reader(unit->subject->input->program, delivery.bytes);
  EACH (member, unit->members) {
    Findings findings = {0};
    code_findings(&codec, &findings);
    bench->retained[unit->subject->index].summaries[(*member)->index] = findings.summary;
  }
}

// Gives the provenance of all the summaries that the unit reaches.
static Provenance load_callees(Bench *bench, const Pool *pool, size_t index) {
  const Unit *unit = &bench->plan->units.items[index];
  Provenance all = {0};
  EACH (member, unit->members)
    EACH (callee, (*member)->calls) {
      size_t need = unit->subject->unit_of[(*callee)->index];
      if (need == NO_UNIT || need == index) continue;
      if (!bench->units[need].loaded) load_summaries(bench, pool, need);
      all.transient |= bench->units[need].provenance.transient;
      all.used_solver |= bench->units[need].provenance.used_solver;
    }
  return all;
}

static void work_on_unit(void *context, Pool *pool, size_t index) {
  Bench *bench = context;
  const WorkOptions *options = bench->plan->options;
  const Unit *unit = &bench->plan->units.items[index];
  const Program *program = unit->subject->input->program;
  Retained *retained = &bench->retained[unit->subject->index];
  bool proving = options->analysis.command == COMMAND_VERIFY;
  if (proving && !retained->verifier)
    retained->verifier = verifier_new(program, (VerifyOptions){.unroll = options->analysis.unroll,
                                                               .trace = options->analysis.trace});
  if (!proving && !retained->summaries) retained->summaries = NEW_ARRAY(Text, program->decls.count);
  Provenance callees = proving ? (Provenance){0} : load_callees(bench, pool, index);

  RegionMark mark = region_mark();
  uint64_t start = clock_microseconds();
  Delivery delivery = proving ? prove(bench, unit) : biabduce(bench, unit, callees);
  delivery.microseconds = clock_microseconds() - start;
  pool_deliver(pool, index, delivery);
  region_release(mark);
}

static Logbook *new_logbooks(const WorkPlan *plan) {
  Logbook *logbooks = shared_memory(plan->units.count * sizeof(Logbook));
  const char *traced = plan->options->analysis.trace;
  for (size_t i = 0; i < plan->units.count; i++) {
    Logbook *logbook = &logbooks[i];
    logbook->decl = plan->units.items[i].members.items[0];
    if (!traced || strcmp(traced, logbook->decl->name) != 0) continue;
    logbook->room = (size_t)TRACE_NOTES * MESSAGE_BYTES;
    logbook->trace = shared_memory(logbook->room);
  }
  return logbooks;
}

// A proof that was lost still says how far it had come.
static void salvage(const Bench *bench, size_t index, Delivery *delivery) {
  Proof proof = logbook_verdict(&bench->logbooks[index], delivery->lost);
  Codec codec = codec_writer(bench->plan->units.items[index].subject->input->program);
  code_proof(&codec, &proof);
  delivery->bytes = codec.bytes;
  delivery->lost = NULL;
}

Delivery *work_on_plan(const WorkPlan *plan) {
  const WorkOptions *options = plan->options;
  Bench bench = {.plan = plan,
                 .cache = options->no_cache ? NULL : cache_new(options->cache_dir),
                 .retained = NEW_ARRAY(Retained, plan->inputs.count + 1),
                 .units = allocate((plan->units.count + 1) * sizeof *bench.units)};
  if (options->analysis.command == COMMAND_VERIFY) bench.logbooks = new_logbooks(plan);
  Delivery *deliveries = pool_run_observed(plan->jobs, plan->units.count, options->jobs,
                                           options->progress, work_on_unit, &bench, plan->observer);
  for (size_t i = 0; bench.logbooks && i < plan->units.count; i++)
    if (deliveries[i].lost) salvage(&bench, i, &deliveries[i]);
  return deliveries;
}
