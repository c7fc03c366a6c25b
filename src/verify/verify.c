#include "verify/verify.h"

#include "base/invariant.h"
#include "base/region.h"
#include "base/tuning.h"
#include "engine/assertions/traits.h"
#include "logic/budget.h"
#include "logic/smt.h"
#include "verify/counterexample.h"
#include "verify/discovery.h"
#include "verify/failures.h"
#include "verify/mutual.h"

#include <string.h>

struct Verifier {
  const Program *program;
  VerifyOptions options;
  Traits *traits;
  Mutual *mutuals; // by group
  Verdicts *verdicts;
};

Verifier *verifier_new(const Program *program, VerifyOptions options) {
  return BOX(Verifier, program, options, traits_new(program), mutuals_new(program), verdicts_new());
}

bool is_obligation(const Decl *decl) {
  return decl->kind == DECL_PURE || decl->kind == DECL_LEMMA ||
         (decl->kind == DECL_FUNCTION && decl->specs.count);
}

static Engine prover_new(const Verifier *verifier) {
  Engine engine = engine_new(verifier->program->model, MODE_OX, verifier->options.unroll);
  engine.proving = true;
  engine.traits = verifier->traits;
  return engine;
}

// NULL unless the group has several members, and has to terminate.
static const Mutual *mutual_of(Verifier *verifier, const Group *group) {
  Mutual *mutual = &verifier->mutuals[group->index];
  if (!mutual->members) return NULL;
  if (mutual->ranked) return mutual;
  RegionMark mark = region_mark();
  Engine prototype = prover_new(verifier);
  mutual_rank(mutual, &prototype, group);
  region_release(mark);
  logic_reset();
  return mutual;
}

static void check_termination(const Engine *prototype, const Decl *decl, const Ranking *shared,
                              Attempt *attempt) {
  Engine engine = *prototype;
  Ranking ranking = shared ? *shared : find_measures(&engine, decl->group, attempt->descents);
  if (ranking.blamed) PUSH(&attempt->problems, no_measure(&ranking, decl, attempt->descents));
  if (!attempt->cut) attempt->cut = engine.cut;
}

static bool has_witness(const Proof *proof) {
  EACH (failure, proof->failures)
    if (failure->witness) return true;
  return false;
}

static const char *why_no_witness(const Decl *decl) {
  static const char note[] =
      "no input was found that shows this: the proof may only need a stronger invariant or a lemma";
  ProofInputs inputs = proof_inputs(decl, true);
  EACH (input, inputs)
    if (input->decl->kind == DECL_EXTERN)
      return format("%s, or the fault may lie past `%s`, which cannot be run", note,
                    input->decl->name);
  return note;
}

// What the solver hardly tried may well hold, so it is a failure only if an input shows it.
static void drop_untried(Proof *proof) {
  size_t kept = 0;
  EACH (failure, proof->failures) {
    size_t notes = 0;
    EACH (note, failure->notes)
      if (note->message != SMT_NOT_TRIED) failure->notes.items[notes++] = *note;
    bool untried = notes < failure->notes.count;
    failure->notes.count = notes;
    if (failure->witness || !untried) proof->failures.items[kept++] = *failure;
  }
  proof->failures.count = kept;
}

// Gives what the first failure lacks.
static Remedy judge(const Verifier *verifier, const Engine *prototype, const Attempt *attempt,
                    Proof *proof) {
  const char *bounds = budgets_met();
  Failed failed = add_failures(prototype, attempt, proof);
  find_counterexamples(verifier->program, prototype, proof);
  if (!failed.definite && !has_witness(proof)) {
    proof->status = STATUS_UNKNOWN;
    proof->failures.count = 0;
    if (attempt->cut) proof->reason = attempt->cut;
    return (Remedy){0};
  }
  if (has_witness(proof)) drop_untried(proof);
  proof->status = STATUS_FAILED;
  proof->reason = NULL;
  EACH (failure, proof->failures) {
    if (failure->witness) continue;
    if (strcmp(failure->kind, "Termination") != 0)
      PUSH(&failure->notes, (Note){.message = why_no_witness(proof->decl)});
    if (bounds)
      PUSH(&failure->notes, (Note){.message = format("the proof met a bound: %s", bounds)});
  }
  return failed.remedy;
}

// No invariant mends a function that has a counterexample, and no fact mends a missing measure.
static bool is_worth_trying(const Proof *proof, Remedy remedy) {
  EACH (failure, proof->failures)
    if (!strcmp(failure->kind, "Termination") && proof->decl->decreases) return false;
  return proof->decl->kind == DECL_FUNCTION && !(remedy.loop && has_witness(proof));
}

// Whether traits were found for this proof or for an earlier one must leave no mark on it.
static void prepare_logic(Verifier *verifier, const Decl *decl) {
  logic_allow_sets(program_has_sets(verifier->program));
  if (traits_prepare(verifier->traits, decl)) logic_reset();
}

Proof verify_decl(Verifier *verifier, const Decl *decl) {
  return verify_logged(verifier, &(Logbook){.decl = decl});
}

Proof verify_logged(Verifier *verifier, Logbook *logbook) {
  const Decl *decl = logbook->decl;
  INVARIANT(is_obligation(decl));
  prepare_logic(verifier, decl);
  const Mutual *mutual = mutual_of(verifier, decl->group);
  const Ranking *shared = mutual ? &mutual->ranking : NULL;
  Engine prototype = prover_new(verifier);
  prototype.logbook = logbook;

  bool pure = decl->kind == DECL_PURE;
  bool tracing = verifier->options.trace && !strcmp(verifier->options.trace, decl->name);
  Discovery found =
      pure ? (Discovery){.attempt = attempt_pure(&prototype, decl, shared)}
           : attempt_with_lemmas(verifier->program, verifier->verdicts, &prototype, decl, tracing);
  Attempt attempt = found.attempt;
  prototype.logbook = NULL;
  if (attempt.problems.count) logbook_enter(logbook, place_of_problem(attempt.problems.items));
  if (!pure && (mutual || (decl->group->members.count == 1 && needs_measure(decl->group))))
    check_termination(&prototype, decl, shared, &attempt);
  if (mutual && !attempt.cut) attempt.cut = mutual_doubt(mutual, decl, &attempt);

  Proof proof = {
      .decl = decl, .warnings = attempt.warnings, .trace = attempt.trace, .lemmas = found.lemmas};
  Remedy remedy = {0};
  if (attempt.problems.count || attempt.cut) remedy = judge(verifier, &prototype, &attempt, &proof);
  // Nothing is verified past a failed obligation or a path that was not followed.
  INVARIANT((proof.status == STATUS_VERIFIED) == (!attempt.problems.count && !attempt.cut));
  INVARIANT(proof.status != STATUS_FAILED || proof.failures.count);
  INVARIANT(proof.status != STATUS_UNKNOWN || proof.reason);
  proof.transient =
      found.transient || smt_statistics().transient > 0 || (mutual && mutual->transient);
  proof.statistics = (Statistics){.paths = attempt.paths,
                                  .solver_calls = found.solver_calls + smt_statistics().queries};
  if (remedy.fact && is_worth_trying(&proof, remedy))
    add_suggestion(&proof,
                   suggest_facts(verifier->program, verifier->verdicts, &prototype, decl, remedy));
  return proof;
}

const char *verify_watched(Verifier *verifier, const Decl *decl, Watch *watch) {
  prepare_logic(verifier, decl);
  Engine prototype = prover_new(verifier);
  prototype.watch = watch;
  Attempt attempt =
      attempt_with_lemmas(verifier->program, verifier->verdicts, &prototype, decl, false).attempt;
  return attempt.problems.count ? "it fails, and a path ends where it does" : attempt.cut;
}
