// The conjectures that put an instance together from parts.
#include "induction/writer.h"

#include "base/region.h"

// An argument of the target in a join: in the part that follows the subject, and in the whole.
typedef struct {
  const char *back, *whole;
} Joined;

// The subject's list for what lies on the other side of its end, as of a tree's hole, if the target
// has one list for all; or NO_PARAMETER.
static size_t other_side(const Writer *writer, size_t own) {
  const Parameter *parameters = writer->subject->parameters;
  size_t other = parameter_with(writer->subject, ROLE_CONTENTS, 1);
  bool opposite = other != NO_PARAMETER && parameters[other].reversed != parameters[own].reversed;
  return opposite && parameter_with(writer->target, ROLE_CONTENTS, 1) == NO_PARAMETER
             ? other
             : NO_PARAMETER;
}

static Joined join_accumulator(Writer *writer, size_t index, size_t own) {
  const Parameter *parameter = &writer->target->parameters[index];
  const char *hint = writer->target->predicate->slot_names.items[index];
  const char *front = own == NO_PARAMETER ? NULL : writer->names[own];
  if (front) parameter = &writer->subject->parameters[own];
  if (!front && parameter->role == ROLE_COUNT) {
    own = parameter_with(writer->subject, ROLE_CONTENTS, 0);
    if (own != NO_PARAMETER) front = format("len(%s)", writer->names[own]);
  }
  bool in = index < writer->target->predicate->ins;
  if (in && !front) return (Joined){0};
  // The induction hands the nodes of such a subject to the back, so only the whole stays the same.
  if (in && parameter->role == ROLE_COUNT && writer->subject->backward) {
    const char *all = supplied(writer, hint, (Supply){FROM_WANTED, index, 0});
    return (Joined){format("%s - %s", all, front), all};
  }
  const char *back = in ? supplied(writer, hint, (Supply){FROM_EXCESS, index, own})
                        : draft_logical(&writer->draft, hint);
  size_t other = front && parameter->role == ROLE_CONTENTS ? other_side(writer, own) : NO_PARAMETER;
  const char *inner = other == NO_PARAMETER ? back
                                            : combined(&writer->subject->parameters[other],
                                                       writer->names[other], back);
  if (front) return (Joined){back, combined(parameter, front, inner)};
  const char *whole = draft_logical(&writer->draft, hint);
  size_t count = parameter_with(writer->subject, ROLE_COUNT, 0);
  if (parameter->role == ROLE_CONTENTS && count != NO_PARAMETER &&
      writer->subject->parameters[count].counts_nodes)
    PUSH(&writer->draft.ensures,
         format("len(%s) == %s + len(%s)", whole, writer->names[count], back));
  return (Joined){back, whole};
}

static Joined join_cursor(Writer *writer, size_t index, size_t own) {
  const char *end = end_of(writer, own);
  const Expr *next = next_across_gap(writer->target, index);
  if (!end) return (Joined){0};
  if (!next) return (Joined){end, writer->names[own]};
  const char *start = draft_logical(&writer->draft, next->name);
  add_gap(writer->target, index, end, start, &writer->draft.requires);
  return (Joined){start, writer->names[own]};
}

static Joined join_argument(Writer *writer, size_t index) {
  const Shape *target = writer->target;
  const char *hint = target->predicate->slot_names.items[index];
  size_t own = counterpart(target, index, writer->subject);
  Role role = target->parameters[index].role;
  if (accumulates(&target->parameters[index])) return join_accumulator(writer, index, own);
  if (role == ROLE_CURSOR) return join_cursor(writer, index, own);
  if (role == ROLE_OTHER) {
    const char *back = draft_logical(&writer->draft, hint);
    return (Joined){back, draft_logical(&writer->draft, hint)};
  }
  if (role != ROLE_END && own != NO_PARAMETER)
    return (Joined){writer->names[own], writer->names[own]};
  const char *name = index < target->predicate->ins
                         ? supplied(writer, hint, (Supply){FROM_WANTED, index, 0})
                         : draft_logical(&writer->draft, hint);
  return (Joined){name, name};
}

static Draft guarded(Draft draft, const char *guard) {
  draft.guards = (Phrases){0};
  PUSH(&draft.guards, guard);
  return draft;
}

// The target's node at the address `names[0]`, with any values if it is one plain resource.
static const char *any_node(Writer *writer, const char *const *names) {
  const Expr *node = writer->target->node;
  const Resource *resource =
      node->kind == EXPR_RESOURCE ? &writer->program->model->resources[node->index] : NULL;
  if (!resource || resource->ins != 1 || node->count != 2 || node->args[1]->kind != EXPR_LIST)
    return renamed_text(node, names);
  Phrases fields = {0};
  while (fields.count < node->args[1]->count) PUSH(&fields, draft_logical(&writer->draft, "field"));
  return format("%s(%s; [%s])", resource->name, names[0], phrases_joined(fields, ", "));
}

// Where no node may lie at the end, that has to be null, or a node that is owned besides. The node
// is taken last, since a join within the back may need it too.
static void finish_guarded(Writer *writer, const char *verb, const char *end) {
  finish(writer, guarded(writer->draft, format("%s == null", end)), format("%s_at_null", verb));
  if (!writer->target->node) return;
  const char **names = draft_logicals(&writer->draft, writer->target);
  names[0] = end;
  const char *node = any_node(writer, names);
  PUSH(&writer->draft.ensures, node);
  PUSH(&writer->draft.requires, node);
  finish(writer, writer->draft, format("%s_at_node", verb));
}

static bool branches(const Shape *shape) {
  EACH (conjunct, shape->step->conjuncts)
    if (is_child(shape, conjunct->expr) && conjunct->expr != shape->step->child) return true;
  return false;
}

// A back that the induction has to put together could stop short. So each recursive call names the
// outs that it wants, where any other passes null.
static void pin_outs(Writer *writer, const Decl *back, const char *const *rest) {
  Phrases outs = {0};
  for (size_t i = back->ins; i < back->arity; i++)
    if (writer->target->parameters[i].role == ROLE_END) PUSH(&outs, rest[i]);
  if (!outs.count || !grows_at_far_end(writer->subject)) return;
  const char *ends = format("[%s]", phrases_joined(outs, ", "));
  const char *name = supplied(writer, "ends", (Supply){FROM_NOTHING, 0, 0});
  writer->draft.parameters.items[writer->draft.parameters.count - 1].text = ends;
  PUSH(&writer->draft.requires, format("(%s == null || %s == %s)", name, name, ends));
}

void write_join(Writer *writer, const Decl *back) {
  const Decl *target = writer->target->predicate;
  if (back->arity != target->arity || back->ins != target->ins) return;
  const char **rest = variable_names(target), **whole = variable_names(target);
  for (size_t i = 0; i < target->arity; i++) {
    Joined joined = join_argument(writer, i);
    if (!joined.back) return;
    rest[i] = joined.back;
    whole[i] = joined.whole;
  }
  PUSH(&writer->draft.requires, instance_text(back, rest));
  PUSH(&writer->draft.ensures, instance_text(target, whole));
  pin_outs(writer, back, rest);
  const char *verb = format("then_%s", back->name);
  if (writer->target->avoids_end) {
    finish_guarded(writer, verb, whole[writer->target->parameters[0].end]);
    return;
  }
  writer->result.first_only = true;
  finish(writer, writer->draft, verb);
  // A tree becomes a path with subtrees by following one child.
  writer->draft.first_child = true;
  if (branches(writer->subject)) finish(writer, writer->draft, verb);
}

void write_convert(Writer *writer) {
  const Shape *subject = writer->subject;
  Stretch all = {writer->names, NEW_ARRAY(const char *, subject->predicate->arity)};
  for (size_t i = 0; i < subject->predicate->arity; i++) all.ends[i] = end_of(writer, i);
  PUSH(&writer->draft.ensures, as_target(writer, all));
  size_t end = subject->parameters[subject->root].end;
  if (end != NO_PARAMETER && writer->target->parameters[0].end == NO_PARAMETER)
    writer->draft = guarded(writer->draft, format("%s == null", writer->names[end]));
  finish(writer, writer->draft, "read");
}

// Names one parameter in the node, in the subject that follows it, and in the whole.
static void prepend_argument(Writer *writer, size_t index, const char **node, const char **whole) {
  Draft *draft = &writer->draft;
  const Parameter *parameter = &writer->subject->parameters[index];
  bool in = index < writer->subject->predicate->ins;
  if (!in) whole[index] = draft_logical(draft, whole[index]);
  Passed passed = {whole[index], index, NULL};
  if (parameter->role == ROLE_CURSOR) {
    node[index] = whole[index];
    draft->names[index] = node[parameter->end];
    passed = (Passed){whole[index], NO_PARAMETER, whole[index]};
  } else if (accumulates(parameter)) {
    draft->names[index] = draft_logical(draft, whole[index]);
    const char *sum = combined(parameter, node[index], draft->names[index]);
    if (in) PUSH(&draft->requires, format("%s == %s", whole[index], sum));
    if (!in) whole[index] = sum;
    passed.text = node[index];
  } else {
    draft->names[index] =
        parameter->role == ROLE_OTHER ? draft_logical(draft, "any") : whole[index];
    if (parameter->role != ROLE_END && parameter->role != ROLE_OTHER) node[index] = whole[index];
  }
  if (!in) return;
  PUSH(&draft->parameters, passed);
  PUSH(&writer->result.supplies, (Supply){FROM_WANTED, index, 0});
}

// Its parameters are the ins of the whole, since the subject may itself have to be put together.
void write_prepend(Writer *writer) {
  const Shape *shape = writer->subject;
  Draft *draft = &writer->draft;
  const char **node = draft_logicals(draft, shape), **whole = variable_names(shape->definition);
  draft->parameters.count = writer->result.supplies.count = 0;
  for (size_t i = 0; i < shape->predicate->arity; i++) prepend_argument(writer, i, node, whole);
  const Case *least = shape->may_be_empty ? shape->step : shape->cases.items;
  while (least->child && !shape->may_be_empty) least++;
  PUSH(&draft->guards, lone_case(shape, least, node));
  PUSH(&draft->ensures, instance_text(shape->predicate, whole));
  finish(writer, *draft, "prepend");
}
