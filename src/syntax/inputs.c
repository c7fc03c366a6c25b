// The inputs of a run: the texts of `--call`, `--inputs`, `--heap` and `--bind`.
#include "base/region.h"
#include "syntax/load.h"
#include "syntax/parsing/decode.h"
#include "syntax/resolution/resolve.h"

#include <string.h>

// Nothing, after an error.
static Exprs parse_option(const char *option, const char *text, Goal goal, Errors *errors) {
  const Source *source = source_decode(option, text, strlen(text), errors);
  Exprs exprs = source ? parse(source, goal, 0, errors).exprs : (Exprs){0};
  return errors->count ? (Exprs){0} : exprs;
}

// An input's expressions belong to a function of their own, with no variables.
static Resolver input_resolver(const Program *program, const char *option, Errors *errors) {
  Decl *owner = BOX(Decl, .kind = DECL_FUNCTION, .name = intern(option));
  return (Resolver){.program = program, .errors = errors, .decl = owner};
}

const Expr *parse_call(const Program *program, const char *text, Diagnostics *diagnostics) {
  Errors errors = {.diagnostics = diagnostics};
  Exprs exprs = parse_option("--call", text, GOAL_EXPRESSION, &errors);
  if (!exprs.count) return NULL;
  Expr *call = exprs.items[0];
  if (call->kind != EXPR_NAMED || !call->name) {
    refuse(&errors, "Syntax", call->span, "expected a call, such as `%s`",
           call->kind == EXPR_VARIABLE ? format("%s()", call->name) : "f(1, [2])");
    return NULL;
  }
  const Decl *callee = meaning_of(program, call->name)->decl;
  bool logical = callee && (callee->kind == DECL_LEMMA || callee->kind == DECL_PURE);
  Resolver resolver = input_resolver(program, "--call", &errors);
  resolve_reference(&resolver, call, logical ? callee->kind : DECL_FUNCTION, PLACE_INPUT);
  call->kind = EXPR_CALL;
  call->has_call = true;
  return errors.count ? NULL : call;
}

const Expr *parse_inputs(const Program *program, const char *text, Diagnostics *diagnostics) {
  Errors errors = {.diagnostics = diagnostics};
  Exprs exprs = parse_option("--inputs", text, GOAL_EXPRESSION, &errors);
  if (!exprs.count) return NULL;
  Resolver resolver = input_resolver(program, "--inputs", &errors);
  resolve_expr(&resolver, exprs.items[0], PLACE_INPUT);
  return errors.count ? NULL : exprs.items[0];
}

const Expr *parse_heap(const Program *program, const char *text, Diagnostics *diagnostics) {
  Errors errors = {.diagnostics = diagnostics};
  Exprs exprs = parse_option("--heap", text, GOAL_EXPRESSION, &errors);
  if (!exprs.count) return NULL;
  const Expr *heap = exprs.items[0];
  Resolver resolver = input_resolver(program, "--heap", &errors);
  resolve_assertion(&resolver, heap, PLACE_INPUT);
  if (heap->kind == EXPR_STAR) exprs = (Exprs){.items = heap->args, .count = heap->count};
  if (errors.count) return NULL;
  EACH (part, exprs)
    if ((*part)->kind != EXPR_RESOURCE && (*part)->kind != EXPR_EMP && !errors_full(&errors))
      refuse(&errors, "Misplaced", (*part)->span,
             "a heap is made of the model's resources, `emp` and `**`, and `%s` is none of them",
             excerpt((*part)->span));
  return errors.count ? NULL : heap;
}

// The logical variables of the function's specifications, those of the preconditions first.
static Slots bindable_slots(const Decl *function) {
  Slots slots = {0};
  EACH (spec, function->specs)
    EACH (slot, spec->requires.binds) PUSH(&slots, *slot);
  EACH (spec, function->specs) {
    EACH (slot, spec->ensures.binds) PUSH(&slots, *slot);
    EACH (slot, spec->fails.binds) PUSH(&slots, *slot);
  }
  return slots;
}

// Several `exists` may use one name: each binding of it takes the next.
static bool claim_slot(const Decl *function, Slots slots, bool *claimed, Expr *variable,
                       Errors *errors) {
  bool exists = false;
  EACH (slot, slots) {
    if (function->slot_names.items[*slot] != variable->name) continue;
    exists = true;
    if (claimed[*slot]) continue;
    variable->slot = *slot;
    return claimed[*slot] = true;
  }
  Words names = {0};
  EACH (slot, slots) PUSH(&names, function->slot_names.items[*slot]);
  if (exists)
    refuse(errors, "Duplicate", variable->span, "`%s` is bound twice", variable->name);
  else
    refuse(errors, "UnknownName", variable->span, "no specification of `%s` has a variable `%s`%s",
           function->name, variable->name, suggestion(variable->name, names));
  return false;
}

bool parse_bindings(const Decl *function, const char *text, Bindings *bindings,
                    Diagnostics *diagnostics) {
  Errors errors = {.diagnostics = diagnostics};
  Exprs exprs = parse_option("--bind", text, GOAL_BINDINGS, &errors);
  // A value may name the built-in functions and nothing else.
  Program *built_ins = BOX(Program, .model = BOX(Model, .name = "chosen"));
  index_program(built_ins, &errors);
  Resolver resolver = input_resolver(built_ins, "--bind", &errors);
  Slots slots = bindable_slots(function);
  bool *claimed = NEW_ARRAY(bool, function->slot_names.count);
  for (size_t i = 0; i < exprs.count && !errors_full(&errors); i += 2) {
    resolve_expr(&resolver, exprs.items[i + 1], PLACE_INPUT);
    if (claim_slot(function, slots, claimed, exprs.items[i], &errors))
      PUSH(bindings, (Binding){exprs.items[i]->slot, exprs.items[i + 1]});
  }
  return !errors.count;
}
