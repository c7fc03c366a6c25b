// Concrete part: the results of actions, and the atoms of an inventory.
#pragma once

#include "base/region.h"
#include "model/concrete.h"

static inline ConcreteResult result_ok(Value value) { return (ConcreteResult){OUTCOME_OK, value}; }

static inline ConcreteResult result_abort(const char *why) {
  return (ConcreteResult){OUTCOME_ABORT, value_str(why)};
}

static inline ConcreteResult result_type_error(void) {
  return (ConcreteResult){OUTCOME_ERROR, VALUE_LIST(value_str("Type"))};
}

static inline ConcreteResult result_address_in_use(void) {
  return result_abort("the address prescribed for this allocation is in use");
}

#define RESULT_ERROR(name, ...)                                                                    \
  ((ConcreteResult){OUTCOME_ERROR, VALUE_LIST(value_str(name), __VA_ARGS__)})
#define RESULT_MISSING(name, ...)                                                                  \
  ((ConcreteResult){OUTCOME_MISSING, VALUE_LIST(value_str(name), __VA_ARGS__)})

#define CONCRETE_ATOM(resource, ...)                                                               \
  ((ConcreteAtom){resource,                                                                        \
                  duplicate((const Value[]){__VA_ARGS__}, sizeof((const Value[]){__VA_ARGS__}))})
