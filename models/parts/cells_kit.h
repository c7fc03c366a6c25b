// Generators for the models whose memory is slots, and whose actions take an address, then a value.
#pragma once

#include "tests/unit/models/kit.h"

Values cell_arguments(Random *random, const Model *model, size_t action, ConcreteAtoms held);
Values cell_resource(Random *random, const Model *model, size_t resource);

#define CELL_KIT(subject) KIT(subject, .arguments = cell_arguments, .resource = cell_resource)
