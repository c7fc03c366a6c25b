// The conjectures that take an instance apart.
#include "induction/writer.h"

#include "base/region.h"

// Two stretches that make up the subject, and the equations that say so.
typedef struct {
  Stretch front, back;
  Phrases equations;
} Halves;

// The parameter `except` is left to the caller.
static Halves halves(Writer *writer, size_t except) {
  const Shape *shape = writer->subject;
  size_t arity = shape->predicate->arity;
  Halves parts = {{variable_names(shape->definition), NEW_ARRAY(const char *, arity)},
                  {draft_logicals(&writer->draft, shape), NEW_ARRAY(const char *, arity)},
                  {0}};
  const char **front = parts.front.args, **back = parts.back.args;
  for (size_t i = 0; i < arity; i++) {
    const Parameter *parameter = &shape->parameters[i];
    if (parameter->role == ROLE_CURSOR) {
      parts.front.ends[i] = back[i];
      parts.back.ends[i] = end_of(writer, i);
      if (!next_across_gap(shape, i)) continue;
      parts.front.ends[i] = draft_logical(&writer->draft, writer->names[i]);
      add_gap(shape, i, parts.front.ends[i], back[i], &parts.equations);
    } else if (!accumulates(parameter) && parameter->role != ROLE_OTHER) {
      back[i] = writer->names[i];
    } else if (i != except) {
      front[i] = draft_logical(&writer->draft, writer->names[i]);
      if (accumulates(parameter))
        PUSH(&parts.equations,
             format("%s == %s", writer->names[i], combined(parameter, front[i], back[i])));
    }
  }
  return parts;
}

// The target's variables for a case of it that is to be the stretch.
static const char **case_names(Writer *writer, Stretch stretch) {
  const Shape *target = writer->target;
  const char **names = draft_logicals(&writer->draft, target);
  for (size_t i = 0; i < target->predicate->arity; i++) {
    const char *known = target_argument(writer, stretch, i);
    if (known) names[i] = known;
  }
  return names;
}

// Which cases of the target the node at the far end may be.
typedef enum { PEEL_BASE, PEEL_FIRST_STEP, PEEL_ANY_STEP } Peel;

static void finish_peel(Writer *writer, const Halves *parts, Peel peel) {
  const Shape *subject = writer->subject, *target = writer->target;
  const char **node = case_names(writer, subject->backward ? parts->front : parts->back);
  const char *rest = as_target(writer, subject->backward ? parts->back : parts->front);
  Phrases cases = {0};
  EACH (each, subject->cases)
    if (!each->child) PUSH(&cases, lone_case(subject, each, writer->names));
  size_t bases = cases.count;
  EACH (each, target->cases) {
    if (peel == PEEL_FIRST_STEP ? each != target->step : !each->child != (peel == PEEL_BASE))
      continue;
    Phrases conjuncts = {0};
    PUSH(&conjuncts, lone_case(target, each, node));
    PUSH(&conjuncts, rest);
    EACH (equation, parts->equations) PUSH(&conjuncts, *equation);
    PUSH(&cases, phrases_joined(conjuncts, " ** "));
  }
  if (peel == PEEL_ANY_STEP && cases.count == bases + 1) return;
  Draft draft = writer->draft;
  draft.ensures = (Phrases){0};
  PUSH(&draft.ensures, phrases_joined(cases, " \\/ "));
  finish(writer, draft, subject->backward ? "first" : "last");
}

// An equation about a count that the target lacks could not be learned.
static void drop_lost_equations(const Writer *writer, Halves *parts) {
  if (writer->target != writer->subject && length_parameter(writer->target) == NO_PARAMETER)
    parts->equations.count = 0;
}

void write_peel(Writer *writer) {
  Halves parts = halves(writer, NO_PARAMETER);
  drop_lost_equations(writer, &parts);
  writer->result.first_only = true;
  for (Peel peel = writer->target->may_be_empty ? PEEL_FIRST_STEP : PEEL_BASE;
       peel <= PEEL_ANY_STEP; peel++)
    finish_peel(writer, &parts, peel);
}

void write_cut(Writer *writer) {
  const Shape *shape = writer->subject;
  Draft *draft = &writer->draft;
  size_t index = length_parameter(shape), wanted = length_parameter(writer->target);
  Origin origin = writer->target->parameters[wanted].role == ROLE_COUNT ? FROM_WANTED : FROM_LENGTH;
  bool counts = shape->parameters[index].role == ROLE_COUNT;
  const char *all = writer->names[index], *length = length_text(writer);
  const char *at = supplied(writer, "at", (Supply){origin, wanted, 0});
  Halves parts = halves(writer, index);
  if (shape->stride) parts.front.ends[0] = parts.back.args[0] = address_at(writer, at);
  parts.front.args[index] = counts ? at : format("%s[0..%s]", all, at);
  parts.back.args[index] =
      counts ? format("%s - %s", all, at) : format("%s[%s..%s]", all, at, length);
  int first = !writer->target->may_be_empty, rest = !shape->may_be_empty;
  PUSH(&draft->requires, format("%d <= %s ** %s %s %s", first, at, at, rest ? "<" : "<=", length));
  PUSH(&draft->ensures, as_target(writer, parts.front));
  PUSH(&draft->ensures, instance_text(shape->predicate, parts.back.args));
  EACH (equation, parts.equations) PUSH(&draft->ensures, *equation);
  draft->only_if =
      shape->backward ? format("%s + %d < %s", at, rest, length) : format("%s > %d", at, first);
  if (!shape->backward)
    draft->parameters.items[draft->parameters.count - 1].text = format("%s - 1", at);
  finish(writer, *draft, "cut");
}
