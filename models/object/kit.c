#include "tests/unit/models/kit.h"
#include "models/object/object.h"

enum { OBJECTS = 2 };

static Value any_name(Random *random) {
  static const char *const names[] = {"a", "b", "c"};
  return value_str(names[random_below(random, COUNT_OF(names))]);
}

static Values arguments(Random *random, const Model *model, size_t action, ConcreteAtoms held) {
  (void)held;
  Values args = VALUES(random_nat(random, OBJECTS), any_name(random), random_value(random));
  args.count = model->actions[action].arity;
  return args;
}

static Values resource(Random *random, const Model *model, size_t index) {
  (void)model;
  Value object = random_nat(random, OBJECTS);
  if (index == OBJECT_ABSENT) return VALUES(object, any_name(random));
  if (index == OBJECT_FIELD) return VALUES(object, any_name(random), random_value(random));
  Value names = value_list(NULL, 0);
  for (size_t left = random_below(random, 3); left; left--)
    names = list_cons(any_name(random), names);
  return VALUES(object, names);
}

KIT(model_object, .arguments = arguments, .resource = resource)
