#include "biabduce/classification/private.h"

bool is_private(const Model *model, const Decl *function) {
  EACH (expr, function->exprs)
    if ((*expr)->kind == EXPR_ACTION && model->actions[(*expr)->index].role == ACTION_ROLE_PRIVATE)
      return true;
  return false;
}

// Tests that come before the environment's last choice only lead to the place of that choice.
bool needs_particular_input(const State *path, Term part, States others) {
  return depends_on_inputs(path, part) ||
         some_input_avoids(&(Asking){.after_choices = true}, path, others);
}
