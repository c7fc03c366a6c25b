// `switch`. Its body is cut where control cannot fall through, and each run is a branch of an `if`.
#include "c/lower/flow.h"

static CXCursor last_child(CXCursor cursor) {
  Cursors parts = children_of(cursor);
  return parts.count ? parts.items[parts.count - 1] : cursor;
}

static bool is_case(CXCursor cursor) {
  return cursor.kind == CXCursor_CaseStmt || cursor.kind == CXCursor_DefaultStmt;
}

static Case case_of(Cursors parts) {
  Case entry = {.is_default = parts.count == 1};
  if (!entry.is_default) {
    evaluate_constant(parts.items[0], integer_type(8, true), &entry.least);
    evaluate_constant(parts.items[parts.count - 2], integer_type(8, true), &entry.most);
  }
  return entry;
}

int case_number(Lowering *l, Cursors parts) {
  Case entry = case_of(parts);
  entry.label = ++l->body.labels;
  PUSH(l->body.cases, entry);
  return entry.label;
}

static const char *case_test(Case entry, const char *value) {
  const char *least = wide_text(entry.least), *most = wide_text(entry.most);
  return entry.least == entry.most ? format("%s == %s", value, least)
                                   : format("%s <= %s && %s <= %s", least, value, value, most);
}

// NULL if one of them is the default.
static const char *any_case_test(Cases cases, const char *value) {
  Text text = {0};
  EACH (each, cases) {
    if (each->is_default) return NULL;
    text_printf(&text, "%s%s", text.length ? " || " : "", case_test(*each, value));
  }
  return text_string(&text);
}

// Sets `jump`. With no `otherwise`, the value is known to meet one of the cases.
static const char *selection(Lowering *l, CXCursor head, Cases cases, const char *value,
                             int otherwise) {
  EACH (each, cases)
    if (each->is_default) otherwise = each->label;
  if (!otherwise) otherwise = cases.items[--cases.count].label;
  Text text = {0};
  EACH (each, cases)
    if (!each->is_default)
      text_printf(&text, "if (%s) { jump := %d; } else ", case_test(*each, value), each->label);
  return placed(l, head, text.length ? "%s{ jump := %d; }\n" : "%sjump := %d;\n",
                text_string(&text), otherwise);
}

static Labels labels_of(Cases cases) {
  Labels labels = {0};
  EACH (each, cases) PUSH(&labels, each->label);
  return labels;
}

// The statement with which this one ends.
static CXCursor ending(CXCursor statement) {
  while (is_case(statement) || statement.kind == CXCursor_CompoundStmt) {
    CXCursor inner = last_child(statement);
    if (clang.equalCursors(inner, statement)) break;
    statement = inner;
  }
  return statement;
}

static bool falls_through(CXCursor statement) {
  enum CXCursorKind kind = ending(statement).kind;
  return kind != CXCursor_BreakStmt && kind != CXCursor_ContinueStmt &&
         kind != CXCursor_ReturnStmt && kind != CXCursor_GotoStmt;
}

typedef struct {
  CXCursor head;
  const char *value;
  Text branches;
  const char *otherwise;
  Labels jumps;
} Switch;

// A run that is entered only at its start needs no `jump`, and nor does the `break` at its end.
static void add_run(Lowering *l, Switch *s, Cursors run) {
  Cases cases = {0};
  l->body.cases = &cases;
  CXCursor last = ending(run.items[run.count - 1]), outer = l->body.idle_break;
  bool one_entry = true;
  CXCursor first = run.items[0];
  while (is_case(first)) first = last_child(first);
  for (size_t i = 0; i < run.count; i++) one_entry &= !holds_label(i ? run.items[i] : first, true);
  for (; one_entry && is_case(run.items[0]); run.items[0] = last_child(run.items[0]))
    case_number(l, children_of(run.items[0]));
  l->body.idle_break = last;
  Flow flow = sequence(flows_of(l, run), false);
  l->body.idle_break = outer;
  if (!cases.count) return;
  add_labels(&s->jumps, flow.jumps, (Labels){0});
  const char *test = any_case_test(cases, s->value);
  const char *code =
      format("%s%s", one_entry ? "" : selection(l, s->head, cases, s->value, 0), flow.code);
  if (test)
    text_printf(&s->branches, "%s%s {\n%s}", s->branches.length ? " else " : "",
                placed(l, s->head, "if (%s)", test), code);
  else
    s->otherwise = code;
}

static Flow branches(Lowering *l, CXCursor head, const char *value, Cursors statements) {
  Switch s = {head, value, .otherwise = ""};
  for (size_t from = 0, to = 1; to <= statements.count; to++) {
    bool starts = to < statements.count && is_case(statements.items[to]);
    if (to < statements.count && (!starts || falls_through(statements.items[to - 1]))) continue;
    add_run(l, &s, (Cursors){statements.items + from, to - from, 0});
    from = to;
  }
  if (!s.branches.length) return (Flow){s.otherwise, .jumps = s.jumps};
  const char *rest = *s.otherwise ? format(" else {\n%s}", s.otherwise) : "";
  return (Flow){format("%s%s\n", text_string(&s.branches), rest), .jumps = s.jumps};
}

// A `goto` may enter the body anywhere, so it stays in one piece.
static Flow one_piece(Lowering *l, CXCursor head, const char *value, Cursors statements) {
  Cases cases = {0};
  l->body.cases = &cases;
  Flow flow = sequence(flows_of(l, statements), true), whole = {.jumps = flow.jumps};
  add_labels(&whole.labels, flow.labels, labels_of(cases));
  int done = l->body.targets.done;
  add_labels(&whole.jumps, (Labels){&done, 1, 1}, (Labels){0});
  whole.code = format("%s%s", unless_jumping(selection(l, head, cases, value, done), whole.labels),
                      flow.code);
  return whole;
}

// Those at the top of the body.
static Cases cases_among(Cursors statements) {
  Cases cases = {0};
  EACH (statement, statements)
    for (CXCursor at = *statement; is_case(at); at = last_child(at))
      PUSH(&cases, case_of(children_of(at)));
  return cases;
}

static bool has_case(Cases cases, Wide value) {
  EACH (each, cases)
    if (!each->is_default && each->least <= value && value <= each->most) return true;
  return false;
}

// A `switch` with a case for each constant of an enumeration counts on getting one of them.
static void expect_constant(Lowering *l, CXCursor head, const char *value, Cursors statements) {
  CXType type = clang.getCanonicalType(clang.getCursorType(bare_cursor(head)));
  if (type.kind != CXType_Enum || l->quiet_world) return;
  Cursors constants = children_of(clang.getTypeDeclaration(type));
  Cases cases = cases_among(statements);
  Wide least = UNBOUNDED, most = -UNBOUNDED;
  Text list = {0};
  EACH (constant, constants) {
    if (constant->kind != CXCursor_EnumConstantDecl) continue;
    Wide number = clang.getEnumConstantDeclValue(*constant);
    if (!has_case(cases, number)) return;
    if (number < least) least = number;
    if (number > most) most = number;
    text_printf(&list, "%s%s", list.length ? ", " : "", wide_text(number));
  }
  if (most - least < (Wide)constants.count) // a range is easier on the solver
    emit_line(l, head, "prefer(%s, %s, %s);", value, wide_text(least), wide_text(most));
  else
    emit_line(l, head, "prefer(%s in [%s], 1, 1);", value, text_string(&list));
}

Flow switch_flow(Lowering *l, CXCursor cursor) {
  Cursors parts = children_of(cursor);
  CXCursor head = parts.items[0];
  Text saved = divert(l);
  Operand value = use_value(l, head, value_of(l, head));
  if (value.type.size > 8) value = unsupported(l, head, "a `switch` on so wide a type");
  value = pin_value(l, head, value);
  expect_constant(l, head, value.text, statements_of(&parts.items[1]));
  const char *start = undivert(l, saved);
  if (!enter_block(l, parts.items[1])) return (Flow){.code = ""};
  Targets outer = l->body.targets;
  Cases *outer_cases = l->body.cases;
  int done = l->body.targets.done = ++l->body.labels;
  l->body.targets.breaks = NULL;
  Flow flow = (holds_label(parts.items[1], false) ? one_piece : branches)(
      l, head, value.text, statements_of(&parts.items[1]));
  l->body.targets = outer;
  l->body.cases = outer_cases;
  flow = leave_block(l, flow);
  const char *end = land(&flow, done);
  flow.code = format("%s%s%s", unless_jumping(start, flow.labels), flow.code, end);
  return flow;
}
