// Tarjan's algorithm, with a stack of its own. It follows every use, not only `calls`: no cycle
// crosses sorts, so the components are the same, and their order is finer.
#include "syntax/resolution/groups.h"

#include "base/invariant.h"
#include "base/region.h"

#include <stdlib.h>

typedef struct {
  size_t number, lowest; // from 1; 0 until it is reached
  size_t next_use;
  const Decl *last_caller;
} Node;

typedef struct {
  Program *program;
  Node *nodes; // by the index of the declaration
  size_t reached;
  Decls path, open; // the depth-first stack, and those reached that have no group yet
} Tarjan;

static DeclKind sort_of(const Decl *decl) {
  return decl->kind == DECL_EXTERN ? DECL_FUNCTION : decl->kind;
}

// NULL after the last.
static const Decl *nth_use(const Decl *decl, size_t n) {
  if (n < decl->body_uses.count) return decl->body_uses.items[n];
  n -= decl->body_uses.count;
  return n < decl->contract_uses.count ? decl->contract_uses.items[n] : NULL;
}

static void list_calls(Tarjan *tarjan, Decl *decl) {
  const Decl *used = NULL;
  for (size_t n = 0; (used = nth_use(decl, n)); n++) {
    Node *node = &tarjan->nodes[used->index];
    if (sort_of(used) == sort_of(decl) && node->last_caller != decl) PUSH(&decl->calls, used);
    node->last_caller = decl;
  }
}

static void reach(Tarjan *tarjan, const Decl *decl) {
  Node *node = &tarjan->nodes[decl->index];
  node->number = node->lowest = ++tarjan->reached;
  PUSH(&tarjan->path, decl);
  PUSH(&tarjan->open, decl);
  list_calls(tarjan, (Decl *)decl);
}

static int by_index(const void *a, const void *b) {
  size_t left = (*(const Decl *const *)a)->index, right = (*(const Decl *const *)b)->index;
  return (left > right) - (left < right);
}

static void close_group(Tarjan *tarjan, const Decl *root) {
  Group *group = BOX(Group, .index = tarjan->program->groups.count);
  while (!root->group) {
    Decl *member = (Decl *)tarjan->open.items[--tarjan->open.count];
    INVARIANT(!member->group && sort_of(member) == sort_of(root));
    member->group = group;
    PUSH(&group->members, member);
  }
  if (group->members.count > 1)
    qsort(group->members.items, group->members.count, sizeof root, by_index);
  EACH (callee, root->calls) group->recursive |= (*callee)->group == group;
  INVARIANT(group->members.count == 1 || group->recursive);
  PUSH(&tarjan->program->groups, group);
}

static void lower(Node *node, size_t number) {
  if (number < node->lowest) node->lowest = number;
}

static void visit_from(Tarjan *tarjan, const Decl *start) {
  for (reach(tarjan, start); tarjan->path.count;) {
    const Decl *decl = tarjan->path.items[tarjan->path.count - 1];
    Node *node = &tarjan->nodes[decl->index];
    const Decl *used = nth_use(decl, node->next_use);
    if (!used) {
      tarjan->path.count--;
      if (node->lowest == node->number) close_group(tarjan, decl);
    } else if (!tarjan->nodes[used->index].number) {
      reach(tarjan, used); // and come back to this same use
    } else {
      if (!used->group) lower(node, tarjan->nodes[used->index].lowest);
      node->next_use++;
    }
  }
}

static void refuse_circular_contract(const Decl *decl, Errors *errors) {
  EACH (entry, decl->exprs) {
    const Expr *call = *entry;
    if (call == decl->value) return; // the contract's expressions come first
    if (call->kind != EXPR_PURE_CALL || call->decl->group != decl->group) continue;
    refuse(errors, "Circular", call->span,
           "the specification and the measure of `%s` may not name `%s`, which depends on `%s`%s",
           decl->name, call->name, decl->name, call->decl == decl ? "; its result is `ret`" : "");
  }
}

void find_groups(Program *program, Errors *errors) {
  Tarjan tarjan = {.program = program, .nodes = NEW_ARRAY(Node, program->decls.count)};
  EACH (decl, program->decls)
    if (!(*decl)->group) visit_from(&tarjan, *decl);
  INVARIANT(!tarjan.open.count && !tarjan.path.count);
  EACH (decl, program->decls)
    if ((*decl)->kind == DECL_PURE) refuse_circular_contract(*decl, errors);
}
