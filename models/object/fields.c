#include "models/object/fields.h"

typedef struct {
  Term name;
  Keyed objects; // never empty
} Column;

static Keyed objects_with(Fields fields, Term name) {
  const Column *column = map_get(fields, name->id);
  return column ? column->objects : NULL;
}

static Fields with_column(Fields fields, Term name, Keyed objects) {
  return objects ? map_put(fields, name->id, BOX(Column, name, objects))
                 : map_remove(fields, name->id);
}

static void list_column(FieldList *list, const Column *column) {
  Entries entries = keyed_entries(column->objects);
  EACH (entry, entries) PUSH(list, (Field){(*entry)->key, column->name, (*entry)->value});
}

FieldList fields_list(Fields fields) {
  FieldList list = {0};
  MapEntries columns = map_entries(fields);
  EACH (column, columns) list_column(&list, column->value);
  return list;
}

// The fields whose name may be `name`.
static FieldList named_like(const Pc *pc, Fields fields, Term name) {
  FieldList list = {0};
  MapEntries columns = map_entries(fields);
  EACH (binding, columns) {
    const Column *column = binding->value;
    if (!term_is_false(pc_simplify(pc, term_eq(column->name, name)))) list_column(&list, column);
  }
  return list;
}

Fields fields_add(Step *step, Fields fields, Term object, Term name, Slot slot) {
  if (!step->pc) return fields;
  name = pc_simplify(step->pc, name);
  FieldList rivals = named_like(step->pc, map_remove(fields, name->id), name);
  EACH (rival, rivals)
    learn(step, term_or(term_ne(rival->object, object), term_ne(rival->name, name)));
  Keyed objects =
      keyed_add(step, objects_with(fields, name), object, duplicate(&slot, sizeof slot));
  return with_column(fields, name, objects);
}

Fields fields_set(Fields fields, const Field *field, const Slot *slot) {
  Keyed objects = keyed_set(objects_with(fields, field->name), &(Entry){.key = field->object},
                            slot ? duplicate(slot, sizeof *slot) : NULL);
  return with_column(fields, field->name, objects);
}

static Keyed with_candidate(Keyed candidates, Field field) {
  return keyed_set(candidates, &(Entry){.key = LIST_OF(field.object, field.name)},
                   duplicate(&field, sizeof field));
}

Keyed fields_like(const Step *step, Fields fields, Term object, Term name) {
  const Entry *hit = map_get(objects_with(fields, name), object->id);
  if (hit) return with_candidate(NULL, (Field){object, name, hit->value});
  Keyed candidates = NULL;
  FieldList alike = named_like(step->pc, fields, name);
  EACH (field, alike) candidates = with_candidate(candidates, *field);
  return candidates;
}

bool fields_merge(Term test, Fields a, Fields b, Fields *merged) {
  *merged = a;
  MapKeys differences = map_differences(a, b);
  EACH (id, differences) {
    const Column *left = map_get(a, *id), *right = map_get(b, *id);
    Keyed objects;
    if (!left || !right || !keyed_merge(test, left->objects, right->objects, slot_merge, &objects))
      return false;
    *merged = with_column(*merged, left->name, objects);
  }
  return true;
}
