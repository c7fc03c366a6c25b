// The type of a pure function's result wherever it is defined: a least fixed point over the syntax
// of its group.
#include "engine/pure.h"

#include "base/region.h"

typedef unsigned TypeSet; // a bit for each Type
enum { EVERY_TYPE = (1 << TYPE_ANY) - 1, NUMBERS = 1 << TYPE_INT | 1 << TYPE_RAT };

// `results` maps a declaration's index to its TypeSet so far.
static TypeSet types_of(const Expr *expr, const Table *results) {
  switch (expr->kind) {
  case EXPR_LITERAL: return 1U << expr->value.type;
  case EXPR_CONDITIONAL: return types_of(expr->args[1], results) | types_of(expr->args[2], results);
  case EXPR_NEG: return NUMBERS & types_of(expr->args[0], results);
  case EXPR_ADD:
  case EXPR_SUB:
  case EXPR_MUL:
  case EXPR_DIV:
    return NUMBERS & types_of(expr->args[0], results) & types_of(expr->args[1], results);
  case EXPR_MOD:
  case EXPR_LEN: return 1U << TYPE_INT;
  case EXPR_LIST:
  case EXPR_CONS:
  case EXPR_CONCAT:
  case EXPR_SLICE:
  case EXPR_TAIL:
  case EXPR_UPDATE:
  case EXPR_REPEAT: return 1U << TYPE_LIST;
  case EXPR_NOT:
  case EXPR_EQ:
  case EXPR_NE:
  case EXPR_LT:
  case EXPR_LE:
  case EXPR_GT:
  case EXPR_GE:
  case EXPR_AND:
  case EXPR_OR:
  case EXPR_IMPLIES:
  case EXPR_IS:
  case EXPR_IN:
  case EXPR_FORALL:
  case EXPR_EXISTS_IN: return 1U << TYPE_BOOL;
  case EXPR_PURE_CALL: {
    const TypeSet *known = table_get(results, expr->decl->index);
    return known ? *known : EVERY_TYPE;
  }
  default: return EVERY_TYPE;
  }
}

Type pure_result_type(const Decl *function) {
  Decls members = function->group->members;
  TypeSet *sets = NEW_ARRAY(TypeSet, members.count);
  Table results = {0};
  for (size_t i = 0; i < members.count; i++) table_put(&results, members.items[i]->index, &sets[i]);
  for (bool grew = true; grew;) {
    grew = false;
    for (size_t i = 0; i < members.count; i++) {
      TypeSet types = sets[i] | types_of(members.items[i]->value, &results);
      grew |= types != sets[i];
      sets[i] = types;
    }
  }
  const TypeSet *own = table_get(&results, function->index);
  for (Type type = TYPE_NULL; type < TYPE_ANY; type++)
    if (*own == 1U << type) return type;
  return TYPE_ANY;
}
