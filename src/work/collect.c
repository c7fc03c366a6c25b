#include "work/collect.h"

#include "base/region.h"
#include "store/codec.h"
#include "syntax/load.h"
#include "verify/verify.h"

#include <string.h>

static const char DAMAGED[] = "its result was damaged";

static Proof *read_proof(const Unit *unit, const Delivery *delivery) {
  const Decl *decl = unit->members.items[0];
  Codec codec = codec_reader(unit->subject->input->program, delivery->bytes);
  Proof *proof = NEW(Proof);
  code_proof(&codec, proof);
  if (!codec_finished(&codec) || proof->decl != decl)
    *proof = (Proof){.decl = decl,
                     .status = STATUS_UNKNOWN,
                     .reason = delivery->lost ? delivery->lost : DAMAGED,
                     .transient = true};
  proof->statistics.microseconds = delivery->microseconds;
  return proof;
}

// Fills in `findings`, which is indexed like the program's declarations.
static void read_findings(const Unit *unit, const Delivery *delivery, Findings *findings) {
  Codec codec = codec_reader(unit->subject->input->program, delivery->bytes);
  EACH (member, unit->members) {
    Findings *found = &findings[(*member)->index];
    code_findings(&codec, found);
    if (codec.failed || found->decl != *member)
      *found = (Findings){.decl = *member,
                          .undecided = delivery->lost ? delivery->lost : DAMAGED,
                          .transient = true};
    found->statistics.microseconds = delivery->microseconds / unit->members.count;
  }
}

static void add_warnings(Report *report, Diagnostics warnings) {
  EACH (warning, warnings) PUSH(&report->diagnostics, *warning);
}

static bool same_verdict(const Proof *a, const Proof *b) {
  return a->status == b->status &&
         strcmp(strings_join(a->assumes, "\n"), strings_join(b->assumes, "\n")) == 0;
}

static Strings left_out_by_only(const WorkPlan *plan, const Program *program, const Proof *proof) {
  Strings names = {0};
  if (!plan->options->only.count) return names;
  EACH (name, proof->assumes) {
    const Decl *decl = program_find(program, *name);
    if (decl && is_obligation(decl) && !is_selected(plan->options, decl)) PUSH(&names, *name);
  }
  return names;
}

// `settled` has the proofs of earlier programs, by unit. A file that several programs import is
// reported again only where the verdict differs.
static void collect_proofs(const WorkPlan *plan, const Subject *subject, const Delivery *deliveries,
                           const Proof **settled, Report *report) {
  const Program *program = subject->input->program;
  Proof **proofs = NEW_ARRAY(Proof *, program->decls.count + 1);
  for (size_t i = 0; i < program->decls.count; i++) {
    if (subject->unit_of[i] == NO_UNIT) continue;
    const Unit *unit = &plan->units.items[subject->unit_of[i]];
    if (plan->jobs[unit->original].wanted)
      proofs[i] = read_proof(unit, &deliveries[unit->original]);
  }
  verify_settle(program, proofs);
  for (size_t i = 0; i < program->decls.count; i++) {
    const Proof *proof = proofs[i];
    if (!proof) continue;
    size_t index = subject->unit_of[i], original = plan->units.items[index].original;
    settled[index] = proof;
    if (!plan->units.items[original].kept || !is_selected(plan->options, proof->decl)) continue;
    if (original != index && same_verdict(settled[original], proof)) continue;
    PUSH(&report->entries,
         (Entry){subject->input, proof->decl, .proof = proof, .cached = deliveries[original].cached,
                 .left_out = left_out_by_only(plan, program, proof)});
    add_warnings(report, proof->warnings);
  }
}

// A caller is silent about a bug that its callee reports, so it must not look clean when `--only`
// leaves that report out.
static void warn_of_callees(const WorkPlan *plan, const Subject *subject,
                            const Delivery *deliveries, Findings *findings, const Decl *caller,
                            Report *report) {
  bool *seen = NEW_ARRAY(bool, subject->input->program->decls.count);
  Decls reached = {0};
  PUSH(&reached, caller);
  for (size_t i = 0; i < reached.count; i++) {
    const Decl *decl = reached.items[i];
    size_t index = subject->unit_of[decl->index];
    if (seen[decl->index] || index == NO_UNIT) continue;
    seen[decl->index] = true;
    EACH (callee, decl->calls) PUSH(&reached, *callee);
    const Unit *unit = &plan->units.items[index];
    if (is_selected(plan->options, decl) || !plan->jobs[unit->original].wanted) continue;
    if (!findings[decl->index].decl) read_findings(unit, &deliveries[unit->original], findings);
    size_t definite = 0;
    EACH (bug, findings[decl->index].bugs) definite += bug->definite;
    if (definite)
      PUSH(&report->diagnostics,
           (Diagnostic){SEVERITY_WARNING, "BugInCallee", caller->name_span,
                        format("`%s` calls `%s`, whose definite bugs --only leaves out",
                               decl_title(caller), decl_title(decl)),
                        NULL});
  }
}

static void collect_findings(const WorkPlan *plan, const Subject *subject,
                             const Delivery *deliveries, Report *report) {
  const Program *program = subject->input->program;
  Findings *findings = NEW_ARRAY(Findings, program->decls.count + 1);
  EACH (decl, program->decls) {
    size_t index = subject->unit_of[(*decl)->index];
    if (index == NO_UNIT || !plan->units.items[index].kept || !is_selected(plan->options, *decl))
      continue;
    const Findings *found = &findings[(*decl)->index];
    if (!found->decl) read_findings(&plan->units.items[index], &deliveries[index], findings);
    PUSH(&report->entries,
         (Entry){subject->input, *decl, .findings = found, .cached = deliveries[index].cached});
    add_warnings(report, found->warnings);
    if (report->command != COMMAND_BUGS) continue;
    if (plan->options->only.count)
      warn_of_callees(plan, subject, deliveries, findings, *decl, report);
    EACH (bug, found->bugs)
      if (bug->definite || plan->options->analysis.latent)
        PUSH(&report->bugs, (ReportedBug){subject->input, .bug = bug});
  }
}

void collect_results(const WorkPlan *plan, const Delivery *deliveries, Report *report) {
  const Proof **settled = NEW_ARRAY(const Proof *, plan->units.count + 1);
  report->has_stats = plan->options->stats;
  for (size_t i = 0; i < plan->inputs.count; i++) {
    if (report->command == COMMAND_VERIFY)
      collect_proofs(plan, &plan->subjects[i], deliveries, settled, report);
    else
      collect_findings(plan, &plan->subjects[i], deliveries, report);
  }
}
