// Sequences of statements that jump.
#include "c/lower/flow.h"

static bool has_label(Labels labels, int label) {
  EACH (each, labels)
    if (*each == label) return true;
  return false;
}

void add_labels(Labels *to, Labels labels, Labels except) {
  EACH (label, labels)
    if (!has_label(except, *label) && !has_label(*to, *label)) PUSH(to, *label);
}

const char *jumps_to(Labels labels, bool or_none) {
  if (labels.count == 1 && !or_none) return format("jump == %d", labels.items[0]);
  Text text = {0};
  if (or_none) text_add(&text, "0");
  EACH (label, labels) text_printf(&text, "%s%d", text.length ? ", " : "", *label);
  return format("jump in [%s]", text_string(&text));
}

const char *arrival(int label) { return format("if (jump == %d) { jump := 0; }\n", label); }

const char *land(Flow *flow, int label) {
  if (!has_label(flow->jumps, label)) return "";
  Labels left = {0};
  add_labels(&left, flow->jumps, (Labels){&label, 1, 1});
  flow->jumps = left;
  return arrival(label);
}

const char *unless_jumping(const char *code, Labels labels) {
  return labels.count && *code ? format("if (jump == 0) {\n%s}\n", code) : code;
}

Flow sequence(Flows flows, bool jumping) {
  Flow all = {0};
  bool backwards = false, guarded = false;
  EACH (flow, flows) {
    add_labels(&all.labels, flow->labels, (Labels){0});
    EACH (jump, flow->jumps) backwards |= has_label(all.labels, *jump);
  }
  jumping |= all.labels.count > 0;
  Text text = {0};
  EACH (flow, flows) {
    if (!*flow->code) continue;
    if (guarded && flow->labels.count) text_add(&text, "}\n");
    if (flow->labels.count)
      text_printf(&text, "if (%s) {\n", jumps_to(flow->labels, true));
    else if (jumping && !guarded)
      text_add(&text, "if (jump == 0) {\n");
    text_add(&text, flow->code);
    guarded = jumping && !flow->jumps.count && !flow->labels.count;
    if (jumping && !guarded) text_add(&text, "}\n");
    jumping |= flow->jumps.count > 0;
    add_labels(&all.jumps, flow->jumps, all.labels);
  }
  if (guarded) text_add(&text, "}\n");
  all.code = text_string(&text);
  if (backwards)
    all.code = format("while (true) {\n%sif (!(%s)) { break; }\n}\n", all.code,
                      jumps_to(all.labels, false));
  return all;
}

// No jump enters an expression.
bool holds_label(CXCursor statement, bool or_case) {
  if (statement.kind == CXCursor_LabelStmt) return true;
  if (or_case && (statement.kind == CXCursor_CaseStmt || statement.kind == CXCursor_DefaultStmt))
    return true;
  if (clang.isExpression(statement.kind) || statement.kind == CXCursor_DeclStmt) return false;
  Cursors parts = children_of(statement);
  EACH (part, parts)
    if (holds_label(*part, or_case && statement.kind != CXCursor_SwitchStmt)) return true;
  return false;
}
