// Blocks, tests, loops and jumps.
#include "c/lower/clauses.h"
#include "c/lower/flow.h"

#include "base/limits.h"
#include "base/region.h"
#include "base/scratch.h"

#include <string.h>

// A block of C may become several of CSE.
enum { DEEPEST_BLOCK = LIMIT_NESTING / 2 };

Flows flows_of(Lowering *l, Cursors statements) {
  Flows flows = {0};
  EACH (statement, statements) PUSH(&flows, flow_of(l, *statement));
  return flows;
}

Cursors statements_of(CXCursor *block) {
  return block->kind == CXCursor_CompoundStmt ? children_of(*block) : (Cursors){block, 1, 1};
}

bool enter_block(Lowering *l, CXCursor cursor) {
  l->body.too_deep |= l->body.depth == DEEPEST_BLOCK;
  if (l->body.too_deep) return false;
  l->body.depth++;
  open_scope(l, cursor);
  return true;
}

Flow leave_block(Lowering *l, Flow flow) {
  flow.code = close_scope(l, flow.code);
  l->body.depth--;
  return flow;
}

static Flow block_of(Lowering *l, CXCursor cursor) {
  if (!enter_block(l, cursor)) return (Flow){.code = ""};
  return leave_block(l, sequence(flows_of(l, statements_of(&cursor)), false));
}

// A test, and the statements that come before it.
typedef struct {
  const char *code, *test;
} Condition;

static Condition condition_of(Lowering *l, const CXCursor *cursor) {
  Text saved = divert(l);
  const char *test = cursor ? test_of(l, *cursor) : "true";
  return (Condition){undivert(l, saved), test};
}

// A jump out of a statement expression leaves the rest of this code by a `break`.
static const char *escapable(const char *code) {
  return format("while (true) {\n%sbreak;\n}\n", code);
}

static Flow branch(Lowering *l, CXCursor cursor, Cursors parts, Condition condition) {
  // glibc's `assert` is `if (test) ; else __assert_fail(…);`.
  if (parts.count == 3 && parts.items[1].kind == CXCursor_NullStmt &&
      fails_assertion(parts.items[2]))
    return (Flow){
        .code = format("%s%s\n", condition.code, placed(l, cursor, "assert %s;", condition.test))};
  if (is_settled(condition.test) && !holds_label(cursor, true)) {
    size_t taken = *condition.test == 't' ? 1 : 2;
    Flow flow = taken < parts.count ? block_of(l, parts.items[taken]) : (Flow){.code = ""};
    flow.code = format("%s%s", condition.code, flow.code);
    return flow;
  }
  Flow then = block_of(l, parts.items[1]), all = {0};
  Flow otherwise = parts.count > 2 ? block_of(l, parts.items[2]) : (Flow){.code = ""};
  for (size_t i = 0; i < 2; i++) {
    add_labels(&all.labels, (i ? otherwise : then).labels, (Labels){0});
    add_labels(&all.jumps, (i ? otherwise : then).jumps, (Labels){0});
  }
  if (all.labels.count)
    condition.test = format("jump == 0 ? %s : %s", condition.test, jumps_to(then.labels, false));
  all.code = format("%s%s {\n%s}%s\n", unless_jumping(condition.code, all.labels),
                    placed(l, parts.items[0], "if (%s)", condition.test), then.code,
                    *otherwise.code ? format(" else {\n%s}", otherwise.code) : "");
  return all;
}

static Flow choice(Lowering *l, CXCursor cursor) {
  Cursors parts = children_of(cursor);
  Flow test = {0};
  l->body.escapes = &test.jumps;
  Condition condition = condition_of(l, parts.items);
  l->body.escapes = NULL;
  if (!test.jumps.count) return branch(l, cursor, parts, condition);
  test.code = escapable(condition.code);
  Flow rest = branch(l, cursor, parts, (Condition){"", condition.test});
  return sequence((Flows){(Flow[]){test, rest}, 2, 2}, false);
}

// `clauses` are those of a `for`. With `tests_last` it is a `do`.
static Flow repetition(Lowering *l, CXCursor cursor, const CXCursor **clauses, CXCursor body,
                       bool tests_last) {
  Targets outer = l->body.targets;
  open_scope(l, cursor);
  Flow start = clauses[CLAUSE_START] ? flow_of(l, *clauses[CLAUSE_START]) : (Flow){.code = ""};
  Condition condition = condition_of(l, clauses[CLAUSE_TEST]);
  Flow step = clauses[CLAUSE_STEP] ? flow_of(l, *clauses[CLAUSE_STEP]) : (Flow){.code = ""};
  if (start.jumps.count || step.jumps.count) unsupported(l, cursor, "a jump out of a loop's head");
  bool once = tests_last && !*condition.code && !strcmp(condition.test, "false");
  // A `goto` may put a loop of its own between a `break` and this one.
  const Scope *scope = once || holds_label(body, false) ? NULL : l->body.scope;
  int done = ++l->body.labels, again = ++l->body.labels;
  l->body.targets = (Targets){done, again, scope, *step.code || *condition.code ? NULL : scope};
  Flow flow = block_of(l, body);
  l->body.targets = outer;
  const char *round = format("%s%s", flow.code, land(&flow, again));
  const char *rest = format("%s%s%s", flow.jumps.count ? "if (jump != 0) { break; }\n" : "",
                            step.code, condition.code);
  CXCursor head = clauses[CLAUSE_TEST] ? *clauses[CLAUSE_TEST] : cursor;
  const char *code = round;
  if (!tests_last) {
    code = format(
        "%s%s {\n%s%s}\n", unless_jumping(format("%s%s", start.code, condition.code), flow.labels),
        placed(l, head, "while (%s%s)", flow.labels.count ? "jump != 0 || " : "", condition.test),
        round, rest);
  } else if (!once) {
    const char *first = temporary(l);
    code = format("%s := true;\n%s {\n%s := false;\n%s%s}\n", first,
                  placed(l, head, "while (%s || %s)", first, condition.test), first, round, rest);
  }
  flow.code = close_scope(l, format("%s%s", code, land(&flow, done)));
  return flow;
}

static Flow loop(Lowering *l, CXCursor cursor) {
  Cursors parts = children_of(cursor);
  const CXCursor *clauses[CLAUSE_COUNT] = {0};
  bool tests_last = cursor.kind == CXCursor_DoStmt;
  if (cursor.kind != CXCursor_ForStmt) {
    clauses[CLAUSE_TEST] = &parts.items[tests_last];
  } else if (!find_clauses(cursor, parts, clauses)) {
    unsupported(l, cursor, "a `for` whose clauses come from macros");
    memset(clauses, 0, sizeof clauses);
  }
  return repetition(l, cursor, clauses, parts.items[tests_last ? 0 : parts.count - 1], tests_last);
}

// The numbers of named labels are negative, and the program's, since an initialiser may hold one.
// A name does not tell them apart where `__label__` declares it.
int label_number(Lowering *l, CXCursor label) {
  if (label.kind != CXCursor_LabelStmt) label = clang.getCursorReferenced(label);
  uint64_t key = clang.getCursorLocation(label).int_data;
  if (!table_get(&l->label_numbers, key))
    LASTING(table_put(&l->label_numbers, key, BOX(int, --l->labels)));
  return *(const int *)table_get(&l->label_numbers, key);
}

static Flow labelled(Lowering *l, CXCursor cursor) {
  Labels labels = {0};
  while (cursor.kind == CXCursor_LabelStmt || cursor.kind == CXCursor_CaseStmt ||
         cursor.kind == CXCursor_DefaultStmt) {
    Cursors parts = children_of(cursor);
    PUSH(&labels,
         cursor.kind == CXCursor_LabelStmt ? label_number(l, cursor) : case_number(l, parts));
    cursor = parts.items[parts.count - 1];
  }
  Flow flow = flow_of(l, cursor);
  flow.code = format("if (%s) { jump := 0; }\n%s", jumps_to(labels, false), flow.code);
  add_labels(&flow.labels, labels, (Labels){0});
  return flow;
}

static Flow jump_to(Lowering *l, CXCursor cursor, int label) {
  Flow flow = {.code = format("%s\n", placed(l, cursor, "jump := %d;", label))};
  PUSH(&flow.jumps, label);
  return flow;
}

// With the scope of a loop, CSE's own statement will do.
static Flow leave_round(Lowering *l, CXCursor cursor, const char *word, int label,
                        const Scope *loop_scope) {
  if (!loop_scope) return jump_to(l, cursor, label);
  leave_scopes(l, loop_scope);
  emit_line(l, cursor, "%s;", word);
  return (Flow){.code = ""};
}

static void add_taken_labels(Lowering *l, CXCursor cursor, Labels *labels) {
  Cursors parts = children_of(cursor);
  if (cursor.kind == CXCursor_AddrLabelExpr)
    add_labels(labels, (Labels){&(int){label_number(l, parts.items[0])}, 1, 1}, (Labels){0});
  EACH (part, parts) add_taken_labels(l, *part, labels);
}

// The address of a label is its number, negated.
static Flow computed_jump(Lowering *l, CXCursor cursor) {
  if (!l->body.taken_labels.count) add_taken_labels(l, l->body.function, &l->body.taken_labels);
  Operand address = use_value(l, cursor, value_of(l, operands_of(cursor).items[0]));
  emit_line(l, cursor, "jump := -known(%s);", address.text);
  emit_line(l, cursor, "if (!(%s)) { stop(\"a `goto` leads to no label\"); }",
            jumps_to(l->body.taken_labels, false));
  Flow flow = {.code = ""};
  add_labels(&flow.jumps, l->body.taken_labels, (Labels){0});
  return flow;
}

// An empty one, as in a compiler barrier, changes nothing.
static void lower_assembly(Lowering *l, CXCursor cursor) {
  const char *at = spelt_at(cursor);
  at += strcspn(at, "(\n");
  bool empty = *at == '(';
  for (const char *expected = "\"\""; empty && *expected; expected++) {
    at += 1 + (*at == '(' ? strspn(at + 1, " \t") : 0);
    empty = *at == *expected;
  }
  if (empty) at += 1 + strspn(at + 1, " \t");
  empty &= *at == ':' || *at == ')';
  if (!empty || children_of(cursor).count) unsupported(l, cursor, "inline assembly");
}

static void lower_simple(Lowering *l, CXCursor cursor) {
  if (clang.isExpression(cursor.kind))
    discard_value(l, cursor);
  else if (cursor.kind == CXCursor_ReturnStmt)
    lower_return(l, cursor);
  else if (cursor.kind == CXCursor_DeclStmt)
    lower_declarations(l, cursor);
  else if (cursor.kind == CXCursor_GCCAsmStmt)
    lower_assembly(l, cursor);
  else if (cursor.kind != CXCursor_NullStmt)
    unsupported(l, cursor, "this statement");
}

// With `value`, the statement is an expression that gives it.
static Flow simple_flow(Lowering *l, CXCursor cursor, Operand *value) {
  Flow flow = {0};
  Labels *outer = l->body.escapes;
  l->body.escapes = &flow.jumps;
  Text saved = divert(l);
  if (value)
    *value = pin_value(l, cursor, value_of(l, cursor));
  else
    lower_simple(l, cursor);
  flow.code = undivert(l, saved);
  l->body.escapes = outer;
  if (flow.jumps.count) flow.code = escapable(flow.code);
  return flow;
}

static Flow dispatch_statement(Lowering *l, CXCursor cursor) {
  Targets targets = l->body.targets;
  switch (cursor.kind) {
  case CXCursor_CompoundStmt: return block_of(l, cursor);
  case CXCursor_IfStmt: return choice(l, cursor);
  case CXCursor_WhileStmt:
  case CXCursor_DoStmt:
  case CXCursor_ForStmt: return loop(l, cursor);
  case CXCursor_SwitchStmt: return switch_flow(l, cursor);
  case CXCursor_LabelStmt:
  case CXCursor_CaseStmt:
  case CXCursor_DefaultStmt: return labelled(l, cursor);
  case CXCursor_GotoStmt: return jump_to(l, cursor, label_number(l, children_of(cursor).items[0]));
  case CXCursor_IndirectGotoStmt: return computed_jump(l, cursor);
  case CXCursor_BreakStmt:
    if (is_same_node(cursor, l->body.idle_break)) return (Flow){.code = ""};
    return leave_round(l, cursor, "break", targets.done, targets.breaks);
  case CXCursor_ContinueStmt:
    return leave_round(l, cursor, "continue", targets.again, targets.continues);
  case CXCursor_UnexposedStmt: { // one with an attribute, such as `fallthrough`
    Cursors parts = children_of(cursor);
    if (parts.count == 1) return flow_of(l, parts.items[0]);
    break;
  }
  default: break;
  }
  return simple_flow(l, cursor, NULL);
}

Flow flow_of(Lowering *l, CXCursor cursor) {
  Labels *escapes = l->body.escapes;
  l->body.escapes = NULL;
  Text saved = divert(l);
  Flow flow = dispatch_statement(l, cursor);
  const char *before = undivert(l, saved);
  if (*before) flow.code = format("%s%s", before, flow.code);
  l->body.escapes = escapes;
  flow.code = set_aside(l, flow.code);
  return flow;
}

void lower_statement(Lowering *l, CXCursor cursor) { emit_code(l, flow_of(l, cursor).code); }

static void add_last(Lowering *l, Flows *flows, CXCursor cursor, Operand *value) {
  for (; cursor.kind == CXCursor_LabelStmt; cursor = children_of(cursor).items[0]) {
    int label = label_number(l, cursor);
    PUSH(flows, (Flow){arrival(label), .labels = {BOX(int, label), 1, 1}});
  }
  PUSH(flows, simple_flow(l, cursor, value));
}

Operand statement_value(Lowering *l, CXCursor cursor) {
  CXCursor block = children_of(cursor).items[0];
  Cursors statements = children_of(block);
  Operand value = fixed_value(value_type(clang.getCursorType(cursor)), 0);
  bool valued = value.type.sort != SORT_VOID;
  while (valued && statements.items[statements.count - 1].kind == CXCursor_NullStmt)
    statements.count--;
  statements.count -= valued;
  if (!enter_block(l, block)) return value;
  Targets outer = l->body.targets;
  l->body.targets.breaks = l->body.targets.continues = NULL;
  Flows flows = flows_of(l, statements);
  if (valued) add_last(l, &flows, statements.items[statements.count], &value);
  l->body.targets = outer;
  Flow flow = leave_block(l, sequence(flows, false));
  emit_code(l, flow.code);
  if (!flow.jumps.count) return value;
  emit_code(l, "if (jump != 0) {\n");
  if (l->body.escapes) {
    add_labels(l->body.escapes, flow.jumps, (Labels){0});
    emit_code(l, "break;\n");
  } else {
    unsupported(l, cursor, "a jump out of the test of a loop or a `switch`");
  }
  emit_code(l, "}\n");
  return value;
}
