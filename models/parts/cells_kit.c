#include "models/parts/cells_kit.h"

enum { ADDRESSES = 4 };

Values cell_arguments(Random *random, const Model *model, size_t action, ConcreteAtoms held) {
  Value address = held.count && random_chance(random, 50)
                      ? held.items[random_below(random, held.count)].args[0]
                      : random_nat(random, ADDRESSES);
  Values args = {0};
  for (size_t i = 0; i < model->actions[action].arity; i++)
    PUSH(&args, i ? random_value(random) : address);
  return args;
}

// Parts of one fractional cell must often agree on the value.
Values cell_resource(Random *random, const Model *model, size_t resource) {
  const Resource *shape = &model->resources[resource];
  Values args = VALUES(random_nat(random, ADDRESSES));
  if (shape->fractional) PUSH(&args, value_rat(1 + (int64_t)random_below(random, 4), 4));
  if (shape->outs) PUSH(&args, random_chance(random, 60) ? args.items[0] : random_value(random));
  return args;
}
