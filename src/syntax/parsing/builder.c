#include "syntax/parsing/builder.h"

#include "base/region.h"
#include "base/table.h"
#include "syntax/load.h"

#include <string.h>

Expr *expr_new(ExprKind kind, Span span, size_t count, Expr *const *args) {
  Expr *expr = NEW(Expr);
  expr->kind = kind;
  expr->span = span;
  expr->count = count;
  if (count) expr->args = duplicate(args, count * sizeof *args);
  return expr;
}

Expr *expr_literal(Span span, Value value) {
  Expr *expr = expr_new(EXPR_LITERAL, span, 0, NULL);
  expr->value = value;
  return expr;
}

static void count_node(Parser *parser) {
  if (parser->parsed.node_count++ != parser->node_allowance) return;
  parser_stop(parser, "Limit",
              format("the program is too large: the limit is %u expressions and statements",
                     LIMIT_TREE_NODES));
}

Expr *build_node(Parser *parser, ExprKind kind, Span span, size_t count, Expr *const *args) {
  count_node(parser);
  return expr_new(kind, span, count, args);
}

Expr *build_literal(Parser *parser, Span span, Value value) {
  count_node(parser);
  return expr_literal(span, value);
}

Expr *build_leaf(Parser *parser, ExprKind kind, Name name) {
  Expr *expr = build_node(parser, kind, name.span, 0, NULL);
  expr->name = name.text;
  return expr;
}

// The room for a chain's operands is their count, rounded up to a power of two.
static void add_link(Expr *chain, Expr *link) {
  if ((chain->count & (chain->count - 1)) == 0) {
    Expr **args = NEW_ARRAY(Expr *, chain->count * 2);
    chain->args = memcpy(args, chain->args, chain->count * sizeof *args);
  }
  chain->args[chain->count++] = link;
}

Expr *build_chain(Parser *parser, ExprKind kind, Span span, Expr *left, Expr *right) {
  Expr *chain = left->kind == kind ? left : build_node(parser, kind, span, 1, &left);
  chain->span = span;
  if (right->kind != kind) {
    add_link(chain, right);
    return chain;
  }
  for (size_t i = 0; i < right->count; i++) {
    count_node(parser); // each level of brackets copies them again
    add_link(chain, right->args[i]);
  }
  return chain;
}

Expr *build_clauses(Parser *parser, const Expr *earlier, Expr *clause) {
  if (!earlier) return clause;
  Span span = {parser->source, earlier->span.begin, clause->span.end};
  return build_chain(parser, EXPR_STAR, span, (Expr *)earlier, clause);
}

Expr *build_named(Parser *parser, Span span, Name name, Exprs ins, Exprs outs) {
  Expr *expr = build_node(parser, EXPR_NAMED, span, 0, NULL);
  expr->name = name.text;
  expr->index = ins.count;
  EACH (out, outs) PUSH(&ins, *out);
  expr->args = ins.items;
  expr->count = ins.count;
  return expr;
}

Expr *build_cell(Parser *parser, Span span, Exprs address, Expr *permission, Expr *value) {
  Expr *rest[] = {permission, value};
  Exprs outs = {.items = rest + !permission, .count = permission ? 2 : 1};
  Expr *cell = build_named(parser, span, (Name){0}, address, outs);
  cell->natural = permission != NULL;
  return cell;
}

Expr *build_type(Parser *parser, Name type, const Expr *element) {
  Expr *test = build_node(parser, EXPR_IS, type.span, 0, NULL);
  test->element = element;
  if (!strcmp(type.text, "Set") || !strcmp(type.text, "Map")) source_note_sets(type.span.source);
  if (element && strcmp(type.text, "List") != 0)
    syntax_refuse(parser, type.span, "only `List` takes the type of its elements");
  test->natural = strcmp(type.text, "Nat") == 0;
  for (test->type = TYPE_NULL; test->type <= TYPE_ANY; test->type++)
    if (strcmp(test->natural ? "Int" : type.text, type_name(test->type)) == 0) return test;
  parser->damaged = true;
  Words types = {0};
  for (Type known = TYPE_NULL; known <= TYPE_ANY; known++) {
    PUSH(&types, type_name(known));
    if (known == TYPE_INT) PUSH(&types, "Nat");
  }
  refuse(parser->errors, "UnknownName", type.span, "unknown type `%s`: the types are %s%s",
         type.text, words_joined(types, "and"), suggestion(type.text, types));
  return test;
}

Expr *build_is(Span span, Expr *operand, Expr *type) {
  type->span = span;
  type->args = duplicate(&operand, sizeof operand);
  type->count = 1;
  return type;
}

// 1 for `<` and `<=`, -1 for `>` and `>=`, else 0.
static int direction(const Expr *expr) {
  ExprKind kind = expr->kind;
  return (kind == EXPR_LT || kind == EXPR_LE) - (kind == EXPR_GT || kind == EXPR_GE);
}

Expr *build_comparison(Parser *parser, Expr *comparison, Span left, Span sign, Span right) {
  Expr *earlier = comparison->args[0];
  const Expr *first = earlier->kind == EXPR_CHAIN ? earlier->args[1] : earlier;
  comparison->index = right.begin;
  bool compares = direction(first) || first->kind == EXPR_EQ || first->kind == EXPR_NE ||
                  first->kind == EXPR_IN;
  if (!compares || earlier->span.begin != left.begin) return comparison;
  if (!direction(first) || direction(first) != direction(comparison)) {
    syntax_refuse(parser, sign,
                  format("these comparisons do not chain, as only `<` and `<=`, or `>` and `>=`, "
                         "do: write `&&` or brackets before this `%s`",
                         span_text(sign)));
    return comparison;
  }
  Expr *chain =
      build_node(parser, EXPR_CHAIN, comparison->span, 2, (Expr *[]){earlier, comparison});
  comparison->args[0] = first->args[1];
  comparison->span.begin = (uint32_t)first->index;
  return chain;
}

Expr *build_binding(ExprKind kind, Span span, Exprs binders, Expr *body) {
  for (size_t i = binders.count; i-- > 0; body = binders.items[i]) {
    Expr *binder = binders.items[i];
    binder->kind = kind;
    binder->span = span;
    binder->args[binder->count - 1] = body;
  }
  return body;
}

Expr *build_field(Parser *parser, Span span, Expr *record, Name field) {
  Expr *expr = build_node(parser, EXPR_FIELD, span, 1, &record);
  expr->name = field.text;
  return expr;
}

Expr *build_measure(Parser *parser, Span span, Exprs parts) {
  if (parts.count == 1) return parts.items[0];
  return build_node(parser, EXPR_MEASURES, span, parts.count, parts.items);
}

Stmt *build_stmt(Parser *parser, StmtKind kind, Span span, const Expr *expr) {
  count_node(parser);
  return BOX(Stmt, .kind = kind, .span = span, .expr = expr);
}

Stmt *build_assignment(Parser *parser, Span span, Names targets, const Expr *value) {
  Stmt *stmt = build_stmt(parser, STMT_ASSIGN, span, value);
  stmt->targets = (Slots){NEW_ARRAY(Slot, targets.count), targets.count, targets.count};
  for (size_t i = 0; i < targets.count; i++) {
    stmt->targets.items[i] = (Slot)parser->decl->assigned.count;
    PUSH(&parser->decl->assigned, targets.items[i].text);
  }
  return stmt;
}

Stmt *build_parallel(Parser *parser, Span span, Names targets, Expr *first, Exprs others) {
  Exprs values = {0};
  PUSH(&values, first);
  EACH (other, others) PUSH(&values, *other);
  Span all = {span.source, first->span.begin, values.items[others.count]->span.end};
  if (values.count != targets.count)
    syntax_refuse(parser, all,
                  format("this assigns %s to %s", counted(values.count, "value"),
                         counted(targets.count, "variable")));
  return build_assignment(parser, span, targets,
                          build_node(parser, EXPR_LIST, all, values.count, values.items));
}

// The end of the range is kept in a variable that no program can name.
Stmt *build_range(Parser *parser, Span span, Name counter, const Expr *bounds) {
  Name targets[] = {counter, {intern(format("%s.end", counter.text)), counter.span}};
  Stmt *range = build_assignment(parser, span, (Names){targets, 2, 2}, bounds);
  range->kind = STMT_RANGE;
  return range;
}

Stmt *build_for(Parser *parser, const Stmt *range) {
  Expr *sides[2];
  for (size_t i = 0; i < 2; i++)
    sides[i] = build_leaf(
        parser, EXPR_VARIABLE,
        (Name){parser->decl->assigned.items[range->targets.items[i]], range->expr->span});
  Stmt *loop = build_stmt(parser, STMT_WHILE, range->span,
                          build_node(parser, EXPR_LT, range->span, 2, sides));
  loop->range = range;
  return loop;
}

// A clause of a loop's contract that is left out is `emp`.
static const Expr *or_emp(Parser *parser, const Expr *clause, const Stmt *loop) {
  Span nowhere = {loop->span.source, loop->span.begin, loop->span.begin};
  return clause ? clause : build_node(parser, EXPR_EMP, nowhere, 0, NULL);
}

Stmt *build_loop(Parser *parser, Stmt *loop, LoopClauses clauses, const Expr *measure, Block body) {
  loop->decreases = measure;
  loop->body = body;
  if (!clauses.requires && !clauses.ensures) return build_asserting(loop, clauses.invariant);
  if (clauses.invariant)
    syntax_refuse(parser, clauses.invariant->span,
                  "a loop has an `invariant`, or `requires` and `ensures`, but not both");
  loop->ensures = BOX(Assertion, .expr = or_emp(parser, clauses.ensures, loop));
  return build_asserting(loop, or_emp(parser, clauses.requires, loop));
}

Stmt *build_asserting(Stmt *stmt, const Expr *assertion) {
  if (assertion) stmt->assertions = BOX(Assertion, .expr = assertion);
  return stmt;
}

void begin_decl(Parser *parser, DeclKind kind, Name name, Names ins, Names outs) {
  parser->decl = NEW(ParsedDecl);
  parser->decl->decl = (Decl){.kind = kind,
                              .name = name.text,
                              .name_span = name.span,
                              .arity = ins.count + outs.count,
                              .ins = ins.count};
  EACH (out, outs) PUSH(&ins, *out);
  parser->decl->parameters = ins;
}

void begin_spec(Parser *parser, SpecKind kind, Span span) {
  Decl *decl = &parser->decl->decl;
  count_node(parser);
  if (!decl->specs.count) { // nearly always the only one
    decl->specs.items = NEW(Spec);
    decl->specs.capacity = 1;
  }
  PUSH(&decl->specs, (Spec){.kind = kind, .span = span});
}

Spec *current_spec(Parser *parser, Span clause) {
  Spec *spec = &parser->decl->decl.specs.items[parser->decl->decl.specs.count - 1];
  if (spec->span.begin == spec->span.end) spec->span.begin = clause.begin;
  spec->span.end = clause.end;
  return spec;
}

void end_decl(Parser *parser, Span span) {
  parser->decl->decl.span = span;
  parser->decl->damaged = parser->damaged;
  parser->damaged = false;
  PUSH(&parser->parsed.decls, parser->decl);
}

static bool has_declarations(const Parsed *parsed) {
  return parsed->decls.count || parsed->constants.count || parsed->structs.count;
}

void set_model(Parser *parser, Span line, Span name) {
  Parsed *parsed = &parser->parsed;
  if (parsed->model.text || parsed->imports.count || has_declarations(parsed)) {
    syntax_refuse(parser, line, "`model` comes once, before every import and declaration");
    parser->lost_item = true;
    return;
  }
  parsed->model = (Name){intern(span_text(name)), name};
}

void add_constant(Parser *parser, Span span, Name name, const Expr *value) {
  PUSH(&parser->parsed.constants, BOX(Constant, name.text, span, name.span, .value = value));
}

void add_struct(Parser *parser, Span span, Name name, Names fields) {
  Struct *record = BOX(Struct, name.text, span, .name_span = name.span);
  Table seen = {0};
  EACH (field, fields) {
    if (table_get(&seen, (uintptr_t)field->text))
      refuse(parser->errors, "Duplicate", field->span, "duplicate field `%s`", field->text);
    table_put(&seen, (uintptr_t)field->text, field);
    PUSH(&record->fields, field->text);
  }
  PUSH(&parser->parsed.structs, record);
}

void add_import(Parser *parser, Name path) {
  if (has_declarations(&parser->parsed))
    syntax_refuse(parser, path.span, "an `import` comes before every declaration");
  PUSH(&parser->parsed.imports, path);
}
