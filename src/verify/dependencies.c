// What a proof reads, and what it rests on.
#include "verify/verify.h"

#include "base/region.h"
#include "base/table.h"
#include "verify/termination.h"

typedef struct {
  bool runs_code;
  ProofInputs inputs;
  Table contracts, wholes; // by declaration
} Closure;

// A proof uses no more than the contract of a lemma, or of a function that has one.
static bool is_read_whole(const Closure *closure, const Decl *decl) {
  if (decl->kind == DECL_FUNCTION) return closure->runs_code || !decl->specs.count;
  return decl->kind != DECL_LEMMA;
}

static void add_input(Closure *closure, const Decl *decl, bool whole) {
  Table *seen = whole ? &closure->wholes : &closure->contracts;
  if (table_get(&closure->wholes, decl->index) || table_get(seen, decl->index)) return;
  table_put(seen, decl->index, decl);
  PUSH(&closure->inputs, (ProofInput){decl, whole});
}

ProofInputs proof_inputs(const Decl *decl, bool failed) {
  Closure closure = {.runs_code = failed};
  add_input(&closure, decl, true);
  if (needs_measure(decl->group))
    EACH (member, decl->group->members) add_input(&closure, *member, true);
  for (size_t i = 0; i < closure.inputs.count; i++) {
    ProofInput input = closure.inputs.items[i];
    EACH (used, input.decl->contract_uses)
      add_input(&closure, *used, is_read_whole(&closure, *used));
    if (!input.whole) continue;
    EACH (used, input.decl->body_uses) add_input(&closure, *used, is_read_whole(&closure, *used));
    // A function is not executed in place if it is recursive, which its whole group decides.
    if (input.decl->kind == DECL_FUNCTION && !input.decl->specs.count)
      EACH (member, input.decl->group->members) add_input(&closure, *member, true);
  }
  return closure.inputs;
}

static bool is_proved(Proof **proofs, const Decl *decl) {
  return proofs[decl->index] && proofs[decl->index]->status == STATUS_VERIFIED;
}

static bool is_unproved(Proof **proofs, const Decl *decl) {
  return decl->kind == DECL_EXTERN || (is_obligation(decl) && !is_proved(proofs, decl));
}

static bool has_assume(const Decl *decl) {
  EACH (stmt, decl->stmts)
    if ((*stmt)->kind == STMT_ASSUME) return true;
  return false;
}

static Map united(Map a, Map b) {
  if (map_count(a) < map_count(b)) return united(b, a);
  if (a == b) return a;
  MapEntries entries = map_entries(b);
  EACH (entry, entries)
    if (!map_get(a, entry->key)) a = map_put(a, entry->key, entry->value);
  return a;
}

static Map inherit(Map trusted, const Map *trusts, Decls uses) {
  EACH (used, uses) trusted = united(trusted, trusts[(*used)->group->index]);
  return trusted;
}

// The declarations that a group, or anything that it uses, takes on trust.
static Map group_trust(const Group *group, const Map *trusts, Proof **proofs) {
  Map trusted = NULL;
  EACH (each, group->members) {
    const Decl *member = *each;
    if (is_unproved(proofs, member) || has_assume(member))
      trusted = map_put(trusted, (uint32_t)member->index, member);
    trusted = inherit(inherit(trusted, trusts, member->contract_uses), trusts, member->body_uses);
  }
  return trusted;
}

static const Decl *unproved_pure_input(const Decl *decl, Proof **proofs) {
  ProofInputs inputs = proof_inputs(decl, false);
  EACH (input, inputs)
    if (input->decl != decl && input->decl->kind == DECL_PURE && !is_proved(proofs, input->decl))
      return input->decl;
  return NULL;
}

static void withdraw(const Program *program, Proof **proofs) {
  bool any = false;
  EACH (decl, program->decls) any |= (*decl)->kind == DECL_PURE && !is_proved(proofs, *decl);
  if (!any) return;
  const Decl **causes = NEW_ARRAY(const Decl *, program->decls.count);
  EACH (decl, program->decls)
    if (proofs[(*decl)->index] && proofs[(*decl)->index]->status != STATUS_FAILED)
      causes[(*decl)->index] = unproved_pure_input(*decl, proofs);
  for (size_t i = 0; i < program->decls.count; i++) {
    if (!causes[i]) continue;
    proofs[i]->status = STATUS_UNKNOWN;
    proofs[i]->warnings.count = 0;
    proofs[i]->reason =
        format("it rests on the pure function `%s`, which is not proved", causes[i]->name);
  }
}

static void list_assumptions(Proof *proof, Map assumptions, Proof **proofs) {
  MapEntries entries = map_entries(assumptions);
  proof->assumes = (Strings){0};
  EACH (entry, entries) {
    const Decl *decl = entry->value;
    if (decl != proof->decl && is_unproved(proofs, decl)) PUSH(&proof->assumes, decl->name);
    EACH (stmt, decl->stmts)
      if ((*stmt)->kind == STMT_ASSUME)
        PUSH(&proof->assumes,
             format("assume %s (in %s)", span_text((*stmt)->expr->span), decl->name));
  }
}

void verify_settle(const Program *program, Proof **proofs) {
  withdraw(program, proofs);
  Map *trusts = NEW_ARRAY(Map, program->groups.count);
  EACH (group, program->groups) trusts[(*group)->index] = group_trust(*group, trusts, proofs);
  EACH (decl, program->decls)
    if (proofs[(*decl)->index])
      list_assumptions(proofs[(*decl)->index], trusts[(*decl)->group->index], proofs);
}
