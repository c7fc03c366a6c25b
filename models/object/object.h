// JavaScript-like objects: fields that are present or absent, and the list of all that are either.
#pragma once

#include "model/model.h"

enum { OBJECT_NEW, OBJECT_LOOKUP, OBJECT_HAS, OBJECT_MUTATE, OBJECT_DELETE };
enum { OBJECT_FIELD, OBJECT_ABSENT, OBJECT_DOMAIN };

extern const ConcreteModel object_concrete;
extern const SymbolicModel object_symbolic;
