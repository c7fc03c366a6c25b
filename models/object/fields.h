// The fields of all objects, as Slots. They are grouped by name, not by object: two objects may
// then be one without a case split, and n objects that share a name are kept apart in linear time.
#pragma once

#include "models/parts/slots.h"

typedef Map Fields; // from the id of a name to a Keyed by object; NULL is empty

typedef struct {
  Term object, name;
  const Slot *slot;
} Field;
typedef VEC(Field) FieldList;

// Learns that it differs from every other field, in its object or in its name.
Fields fields_add(Step *step, Fields fields, Term object, Term name, Slot slot);
Fields fields_set(Fields fields, const Field *field, const Slot *slot); // NULL removes the field
FieldList fields_list(Fields fields);

// The fields that may be the one sought, as a map from `[object, name]` to Field for EACH_MATCH.
Keyed fields_like(const Step *step, Fields fields, Term object, Term name);

bool fields_merge(Term test, Fields a, Fields b, Fields *merged); // false if their shapes differ
