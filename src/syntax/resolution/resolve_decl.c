// Declarations, their specifications and their statements.
#include "base/region.h"
#include "syntax/resolution/resolve.h"

// The walk through one body.
typedef struct {
  Resolver *resolver;
  Slot *assigned;         // the slot of each of the parser's `assigned`
  size_t reached;         // how many of those the walk has passed
  const Stmt **last_loop; // by slot: the loop whose targets it was last added to
  bool *counting;         // by slot: it is the counter of a `for` around the walk
  const Stmt *loop;       // the innermost around the walk, or NULL
  size_t contracts;       // how many loops around the walk have one
} Body;

static void resolve_block(Body *body, Block block, bool ghost);

static const char *code_statement(const Stmt *stmt) {
  switch (stmt->kind) {
  case STMT_ASSIGN: return stmt->targets.count ? "an assignment" : "a call";
  case STMT_WHILE: return "a loop";
  case STMT_RANGE: return "a range";
  case STMT_BREAK: return "`break`";
  case STMT_CONTINUE: return "`continue`";
  case STMT_RETURN: return "`return`";
  case STMT_ASSERT: return "`assert`";
  case STMT_ASSUME: return "`assume`";
  case STMT_FAIL: return "`fail`";
  default: return NULL;
  }
}

static void refuse_code(Resolver *resolver, const Stmt *stmt) {
  if (stmt->kind == STMT_RANGE) return; // its loop follows
  refuse(resolver->errors, "Misplaced", stmt->span,
         "%s is code, but %s holds only ghost statements: `fold`, `unfold`, `apply`, `check`, `if` "
         "and `skip`",
         code_statement(stmt), resolver->decl->kind == DECL_LEMMA ? "a lemma" : "a `ghost` block");
}

static void resolve_loop(Body *body, Stmt *loop) {
  resolve_expr(body->resolver, loop->expr, PLACE_CODE);
  if (loop->assertions) resolve_assertion(body->resolver, loop->assertions->expr, PLACE_GHOST);
  if (loop->ensures) resolve_assertion(body->resolver, loop->ensures->expr, PLACE_GHOST);
  resolve_expr(body->resolver, loop->decreases, PLACE_GHOST);
  size_t first = body->reached;
  const Stmt *outer = body->loop;
  bool counts = loop->range && !body->counting[loop_counter(loop)];
  body->loop = loop;
  if (counts) body->counting[loop_counter(loop)] = true;
  body->contracts += loop->ensures != NULL;
  resolve_block(body, loop->body, false);
  body->contracts -= loop->ensures != NULL;
  if (counts) body->counting[loop_counter(loop)] = false;
  body->loop = outer;
  if (counts) PUSH(&loop->targets, loop_counter(loop));
  for (size_t i = first; i < body->reached; i++) {
    Slot slot = body->assigned[i];
    if (body->last_loop[slot] != loop) PUSH(&loop->targets, slot);
    body->last_loop[slot] = loop;
  }
}

// The variables of the `forall`s that `claim` starts with are in scope in the block.
static void resolve_proof(Body *body, const Expr *claim, Block block) {
  if (claim->kind != EXPR_FORALL || body->resolver->too_tall) {
    resolve_block(body, block, true);
    return;
  }
  Variable *other = NULL;
  swap_binder(body->resolver, claim, &other);
  resolve_proof(body, binder_body(claim), block);
  swap_binder(body->resolver, claim, &other);
}

static void resolve_jump(const Body *body, Stmt *jump) {
  jump->loop = body->loop;
  if (!jump->loop)
    refuse(body->resolver->errors, "Misplaced", jump->span, "%s may stand only in a loop",
           code_statement(jump));
}

static void resolve_targets(Body *body, Stmt *stmt) {
  EACH (target, stmt->targets) {
    body->reached = *target + 1;
    *target = body->assigned[*target];
    if (body->counting[*target])
      refuse(body->resolver->errors, "Misplaced", stmt->span,
             "`%s` is the counter of a `for`, whose body may not assign it",
             body->resolver->decl->slot_names.items[*target]);
  }
}

static void resolve_stmt(Body *body, Stmt *stmt, bool ghost) {
  Resolver *resolver = body->resolver;
  stmt->id = (uint32_t)resolver->decl->stmts.count;
  PUSH(&resolver->decl->stmts, stmt);
  if (stmt->kind == STMT_RETURN && body->contracts)
    refuse(resolver->errors, "Misplaced", stmt->span,
           "`return` may not stand in a loop that has a contract; leave it by `break`");
  switch (stmt->kind) {
  case STMT_WHILE: resolve_loop(body, stmt); break;
  case STMT_BREAK:
  case STMT_CONTINUE: resolve_jump(body, stmt); break;
  case STMT_FOLD:
  case STMT_UNFOLD: resolve_reference(resolver, stmt->expr, DECL_PREDICATE, PLACE_GHOST); break;
  case STMT_APPLY: resolve_reference(resolver, stmt->expr, DECL_LEMMA, PLACE_GHOST); break;
  case STMT_CHECK: resolve_assertion(resolver, stmt->assertions->expr, PLACE_GHOST); break;
  case STMT_CHECK_BY:
    resolve_expr(resolver, stmt->expr, PLACE_GHOST);
    resolve_proof(body, stmt->expr, stmt->body);
    break;
  default:
    resolve_targets(body, stmt);
    resolve_expr(resolver, stmt->expr, ghost ? PLACE_GHOST : PLACE_CODE);
    resolve_block(body, stmt->body, ghost || stmt->kind == STMT_GHOST);
    resolve_block(body, stmt->otherwise, ghost);
  }
}

static void resolve_block(Body *body, Block block, bool ghost) {
  if (!block.count || !resolver_descend(body->resolver, block.items[0]->span)) return;
  EACH (stmt, block) {
    if (ghost && code_statement(*stmt))
      refuse_code(body->resolver, *stmt);
    else
      resolve_stmt(body, *stmt, ghost);
  }
  body->resolver->height--;
}

static void check_spec_form(Resolver *resolver, const Spec *spec) {
  const Decl *decl = resolver->decl;
  bool logical = decl->kind == DECL_LEMMA || decl->kind == DECL_PURE;
  const char *noun = decl->kind == DECL_LEMMA ? "a lemma" : "a pure function";
  if (spec->kind != SPEC_PLAIN && decl->kind != DECL_EXTERN)
    refuse(resolver->errors, "Misplaced", spec->span, "`%s` is allowed on `extern` functions only",
           spec->kind == SPEC_UNDER ? "under" : "exact");
  if (logical && spec != decl->specs.items)
    refuse(resolver->errors, "Misplaced", spec->span, "%s has one specification, so no `also`",
           noun);
  if (logical && spec->fails.expr)
    refuse(resolver->errors, "Misplaced", spec->fails.expr->span,
           "%s raises no error, so it has no `fails`", noun);
}

static void resolve_spec(Resolver *resolver, Spec *spec) {
  check_spec_form(resolver, spec);
  resolver->first_blank = NULL;
  Span nowhere = {spec->span.source, spec->span.begin, spec->span.begin};
  spec->has_requires = spec->requires.expr != NULL;
  spec->has_fails = spec->fails.expr != NULL;
  if (!spec->has_requires) spec->requires.expr = expr_new(EXPR_EMP, nowhere, 0, NULL);
  if (!spec->has_fails) spec->fails.expr = expr_literal(nowhere, value_bool(false));
  if (!spec->ensures.expr)
    spec->ensures.expr = spec->has_fails ? expr_literal(nowhere, value_bool(false))
                                         : expr_new(EXPR_EMP, nowhere, 0, NULL);
  resolve_assertion(resolver, spec->requires.expr, PLACE_REQUIRES);
  resolve_assertion(resolver, spec->ensures.expr, PLACE_ENSURES);
  resolve_assertion(resolver, spec->fails.expr, PLACE_FAILS);
}

// Called when the specification is all that has been resolved.
static void refuse_memory(Resolver *resolver) {
  EACH (entry, resolver->decl->exprs) {
    const Expr *expr = *entry;
    if (expr->kind == EXPR_RESOURCE || expr->kind == EXPR_PREDICATE || expr->kind == EXPR_ANYHEAP ||
        expr->kind == EXPR_EACH)
      refuse(resolver->errors, "Misplaced", expr->span,
             "the specification of a pure function owns no memory, so it cannot hold `%s`",
             errors_full(resolver->errors) ? "" : excerpt(expr->span));
  }
}

// Whether two checked expressions are written alike, as far as the operands of `a` go.
static bool written_alike(const Expr *a, const Expr *b) {
  if (a->kind != b->kind || a->name != b->name || a->type != b->type || a->natural != b->natural ||
      !same_elements(a, b) || !value_equal(a->value, b->value) ||
      (a->count != b->count && a->kind != EXPR_PREDICATE))
    return false;
  for (size_t i = 0; i < a->count; i++)
    if (!written_alike(a->args[i], b->args[i])) return false;
  return true;
}

static const Expr *find_conjunct(const Expr *assertion, const Expr *measure) {
  if (assertion->kind != EXPR_STAR && assertion->kind != EXPR_EXISTS)
    return written_alike(measure, assertion) ? assertion : NULL;
  const Expr *found = NULL;
  for (size_t i = 0; i < assertion->count && !found; i++)
    found = find_conjunct(assertion->args[i], measure);
  return found;
}

// Gives the part, or the conjunct of the `requires` that it names.
static const Expr *resolve_measure_part(Resolver *resolver, const Expr *measure) {
  Decl *decl = resolver->decl;
  const Decl *named =
      measure->kind == EXPR_NAMED ? meaning_of(resolver->program, measure->name)->decl : NULL;
  if (!named || named->kind != DECL_PREDICATE) {
    resolve_expr(resolver, measure, PLACE_REQUIRES);
    return measure;
  }
  if (decl->kind != DECL_LEMMA) {
    refuse(resolver->errors, "Misplaced", measure->span,
           "only a lemma may have a predicate as its measure; give a Nat or a list");
    return measure;
  }
  resolve_reference(resolver, measure, DECL_PREDICATE, PLACE_REQUIRES);
  if (!decl->specs.count || measure->kind != EXPR_PREDICATE || resolver->too_tall) return measure;
  const Expr *conjunct = find_conjunct(decl->specs.items[0].requires.expr, measure);
  if (!conjunct)
    refuse(resolver->errors, "Misplaced", measure->span,
           "the measure `%s` must be a conjunct of the lemma's `requires`", excerpt(measure->span));
  return conjunct ? conjunct : measure;
}

static void resolve_measure(Resolver *resolver) {
  Decl *decl = resolver->decl;
  Expr *measure = (Expr *)decl->decreases;
  if (measure->kind != EXPR_MEASURES) {
    decl->decreases = resolve_measure_part(resolver, measure);
    return;
  }
  decl_add_expr(decl, measure);
  for (size_t i = 0; i < measure->count; i++)
    measure->args[i] = (Expr *)resolve_measure_part(resolver, measure->args[i]);
}

static void resolve_contract(Resolver *resolver) {
  Decl *decl = resolver->decl;
  resolver->uses = &decl->contract_uses;
  if (decl->kind == DECL_LEMMA && !decl->specs.count)
    refuse(resolver->errors, "Syntax", decl->name_span,
           "the lemma `%s` needs a `requires` or an `ensures`", decl->name);
  EACH (spec, decl->specs) resolve_spec(resolver, spec);
  if (decl->kind == DECL_PURE) refuse_memory(resolver);
  if (decl->decreases) resolve_measure(resolver);
}

static void declare_parameters(Resolver *resolver, Names parameters) {
  Decl *decl = resolver->decl;
  for (size_t i = 0; i < parameters.count; i++) {
    Name name = parameters.items[i];
    if (declare_variable(resolver, name.text) == i) continue;
    refuse(resolver->errors, "Duplicate", name.span, "duplicate parameter `%s`", name.text);
    decl_add_slot(decl, name.text);
  }
  decl->result_slot = decl_add_slot(decl, intern("ret"));
}

void resolve_decl(Resolver *resolver, ParsedDecl *parsed) {
  Decl *decl = resolver->decl = &parsed->decl;
  resolver->too_tall = false;
  resolver->first_blank = NULL;
  declare_parameters(resolver, parsed->parameters);
  Body body = {.resolver = resolver, .assigned = NEW_ARRAY(Slot, parsed->assigned.count)};
  for (size_t i = 0; i < parsed->assigned.count; i++)
    body.assigned[i] = declare_variable(resolver, parsed->assigned.items[i]);
  body.last_loop = NEW_ARRAY(const Stmt *, decl->slot_names.count);
  body.counting = NEW_ARRAY(bool, decl->slot_names.count);
  resolve_contract(resolver);
  resolver->uses = &decl->body_uses;
  if (decl->kind == DECL_PREDICATE)
    resolve_assertion(resolver, decl->definition.expr, PLACE_DEFINITION);
  resolve_expr(resolver, decl->value, PLACE_DEFINITION);
  resolve_block(&body, decl->body, decl->kind == DECL_LEMMA);
}
