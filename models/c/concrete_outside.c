#include "models/c/outside.h"
#include "models/parts/results.h"

static ConcreteResult choice(const Value *args) {
  for (size_t i = 0; i < 3; i++)
    if (args[i].type != TYPE_INT) return result_abort(C_NO_SUCH_CHOICE);
  bool inside = value_compare(args[1], args[0]) <= 0 && value_compare(args[0], args[2]) <= 0;
  return inside ? result_ok(args[0]) : result_abort(C_NO_SUCH_CHOICE);
}

static ConcreteResult given(Value boxed) {
  if (boxed.type != TYPE_LIST || list_length(boxed) != 1) return result_abort(C_NO_SUCH_CHOICE);
  return result_ok(list_items(boxed)[0]);
}

ConcreteResult meet_outside_concretely(size_t action, const Value *args) {
  switch (action) {
  case C_CHOICE: return choice(args);
  case C_GIVEN: return given(args[0]);
  case C_CHANGES: return result_ok(args[0]);
  case C_CALLEE: return args[0].type == TYPE_NULL ? result_type_error() : result_ok(args[0]);
  default: return result_ok(value_null());
  }
}
