#include "induction/writer.h"

#include "base/region.h"

static const char *shape_name(const Shape *shape) {
  return format(shape->root ? "%s_backwards" : "%s", shape->predicate->name);
}

void finish(Writer *writer, Draft draft, const char *verb) {
  const char *name = format("%s_%s", shape_name(writer->subject), verb);
  if (writer->target != writer->subject)
    name = format("%s_as_%s", name, shape_name(writer->target));
  draft.name = unused_decl_name(writer->program, name);
  PUSH(&writer->result.lemmas, draft_text(&draft));
}

const char *supplied(Writer *writer, const char *hint, Supply supply) {
  PUSH(&writer->result.supplies, supply);
  return draft_parameter(&writer->draft, hint);
}

const char *length_text(const Writer *writer) {
  size_t index = length_parameter(writer->subject);
  const char *name = writer->names[index];
  return writer->subject->parameters[index].role == ROLE_COUNT ? name : format("len(%s)", name);
}

const char *address_at(const Writer *writer, const char *index) {
  return format("%s + %s * %s", writer->names[0], span_text(writer->subject->stride->span), index);
}

// A root with no end, whose base case is a last node, most likely stops at null.
const char *end_of(const Writer *writer, size_t cursor) {
  const Shape *shape = writer->subject;
  if (cursor == NO_PARAMETER) return NULL;
  if (!cursor && shape->stride) return address_at(writer, length_text(writer));
  const Parameter *parameter = &shape->parameters[cursor];
  if (parameter->end != NO_PARAMETER) return writer->names[parameter->end];
  if (parameter->last) return span_text(parameter->last->span);
  return cursor == shape->root && !shape->may_be_empty ? "null" : NULL;
}

const char *target_argument(const Writer *writer, Stretch stretch, size_t index) {
  const Shape *subject = writer->subject, *target = writer->target;
  Role role = target->parameters[index].role;
  size_t own = counterpart(target, role == ROLE_END ? cursor_of(target, index) : index, subject);
  if (own != NO_PARAMETER && role != ROLE_OTHER)
    return role == ROLE_END ? stretch.ends[own] : stretch.args[own];
  own = parameter_with(subject, ROLE_CONTENTS, 0);
  return role == ROLE_COUNT && own != NO_PARAMETER ? format("len(%s)", stretch.args[own]) : NULL;
}

const char *as_target(Writer *writer, Stretch stretch) {
  const Decl *target = writer->target->predicate;
  const char **args = variable_names(target);
  for (size_t i = 0; i < target->arity; i++) {
    const char *known = target_argument(writer, stretch, i);
    args[i] = known ? known : draft_logical(&writer->draft, args[i]);
  }
  return instance_text(target, args);
}

// What the child's argument is if the child has no node; or NULL.
static const char *when_empty(const Shape *shape, const Expr *child, size_t slot,
                              const char *const *names) {
  const Parameter *parameter = &shape->parameters[slot];
  if (parameter->end != NO_PARAMETER) return renamed_text(child->args[parameter->end], names);
  if (parameter->role == ROLE_MEMBERS) return "set([])";
  if (accumulates(parameter)) return parameter->role == ROLE_COUNT ? "0" : "[]";
  return parameter->last ? renamed_text(parameter->last, names) : NULL;
}

const char *lone_case(const Shape *shape, const Case *one, const char *const *names) {
  Phrases parts = {0};
  EACH (conjunct, one->conjuncts)
    if (conjunct->expr != one->child) PUSH(&parts, conjunct_text(*conjunct, names));
  for (size_t i = 0; one->child && i < shape->predicate->arity; i++) {
    const char *value = when_empty(shape, one->child, i, names);
    if (value) PUSH(&parts, format("%s == %s", renamed_text(one->child->args[i], names), value));
  }
  return parts.count ? phrases_joined(parts, " ** ") : "emp";
}

static bool is_only_over(const Expr *expr, const char *const *names) {
  if (expr->kind == EXPR_VARIABLE || expr->kind == EXPR_LOGICAL) return names[expr->slot];
  for (size_t i = 0; i < expr->count; i++)
    if (!is_only_over(expr->args[i], names)) return false;
  return true;
}

void add_gap(const Shape *shape, size_t cursor, const char *end, const char *start,
             Phrases *facts) {
  Slot next = next_across_gap(shape, cursor)->slot;
  const char **names = NEW_ARRAY(const char *, shape->definition->slot_names.count);
  names[cursor] = end;
  names[next] = start;
  EACH (conjunct, shape->step->conjuncts)
    if (!conjunct->expr->spatial && occurrences(conjunct->expr, next) &&
        is_only_over(conjunct->expr, names))
      PUSH(facts, conjunct_text(*conjunct, names));
}

static const char *with_permission(const Writer *writer, const char **args, const char *amount) {
  args[parameter_with(writer->subject, ROLE_PERMISSION, 0)] = amount;
  return instance_text(writer->subject->predicate, args);
}

static void write_share(Writer *writer) {
  const Decl *predicate = writer->subject->predicate;
  size_t index = parameter_with(writer->subject, ROLE_PERMISSION, 0);
  const char *all = writer->names[index], **args = variable_names(predicate);
  const char *part = supplied(writer, all, (Supply){FROM_WANTED, index, 0});
  PUSH(&writer->draft.requires, format("0.0 < %s ** %s < %s", part, part, all));
  PUSH(&writer->draft.ensures, with_permission(writer, args, part));
  PUSH(&writer->draft.ensures, with_permission(writer, args, format("%s - %s", all, part)));
  finish(writer, writer->draft, "share");
}

// Two segments between the same ends may differ in how often they go round a cycle, so those have
// to agree on their outs beforehand. Any other two are shown to agree.
static void write_gather(Writer *writer) {
  const Shape *shape = writer->subject;
  const Decl *predicate = shape->predicate;
  Draft *draft = &writer->draft;
  size_t index = parameter_with(shape, ROLE_PERMISSION, 0);
  const char *own = writer->names[index], **args = variable_names(predicate);
  const char *more = supplied(writer, own, (Supply){FROM_EXCESS, index, index});
  PUSH(&draft->ensures, with_permission(writer, args, format("%s + %s", own, more)));
  bool may_cycle = shape->parameters[0].end != NO_PARAMETER && !shape->avoids_end;
  for (size_t i = predicate->ins; i < predicate->arity && !may_cycle; i++) {
    args[i] = draft_logical(draft, args[i]);
    PUSH(&draft->ensures, format("%s == %s", args[i], writer->names[i]));
  }
  PUSH(&draft->guards, format("%s is Rat ** %s is Rat", own, more));
  PUSH(&draft->requires, with_permission(writer, args, more));
  draft->twin = instance_ins_text(predicate, args);
  finish(writer, *draft, "gather");
}

unsigned topic_level(Topic topic) {
  if (topic.scheme == SCHEME_PREPEND) return 0;
  if (topic.scheme == SCHEME_JOIN && topic.subject == topic.target) return 1;
  return topic.scheme == SCHEME_JOIN || topic.scheme == SCHEME_CONVERT ? 2 : TOP_LEVEL - 1;
}

Conjecture conjecture(const Program *program, Topic topic) {
  Writer writer = {program, topic.subject, topic.target,
                   .draft = draft_new(program, topic.subject)};
  writer.names = writer.draft.names;
  for (size_t i = 0; i < topic.subject->predicate->arity; i++)
    PUSH(&writer.result.supplies, (Supply){FROM_HELD, 0, i});
  if (topic.subject->stride) PUSH(&writer.draft.requires, format("%s is Int", writer.names[0]));
  switch (topic.scheme) {
  case SCHEME_PREPEND: write_prepend(&writer); break;
  case SCHEME_JOIN: write_join(&writer, topic.back); break;
  case SCHEME_CONVERT: write_convert(&writer); break;
  case SCHEME_PEEL: write_peel(&writer); break;
  case SCHEME_CUT: write_cut(&writer); break;
  case SCHEME_SHARE: write_share(&writer); break;
  case SCHEME_GATHER: write_gather(&writer); break;
  }
  return writer.result;
}
