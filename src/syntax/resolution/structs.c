#include "syntax/resolution/structs.h"

#include "base/region.h"

#include <string.h>

typedef VEC(Member) Members;

// All the structs of one name, or all the fields.
typedef struct {
  Members all;
  Table nearest; // by Source: the Members that are not hidden in it
} Namesakes;

struct StructIndex {
  Table structs, fields; // Namesakes, by Symbol
  Words struct_names, field_names;
};

static void add_namesake(Table *table, Words *names, Symbol name, Member member) {
  Namesakes *namesakes = (Namesakes *)table_get(table, (uintptr_t)name);
  if (!namesakes) {
    table_put(table, (uintptr_t)name, namesakes = NEW(Namesakes));
    PUSH(names, name);
  }
  PUSH(&namesakes->all, member);
}

static struct StructIndex *index_of(Resolver *resolver) {
  if (resolver->structs) return resolver->structs;
  struct StructIndex *index = resolver->structs = NEW(struct StructIndex);
  EACH (entry, resolver->program->structs) {
    const Struct *record = *entry;
    add_namesake(&index->structs, &index->struct_names, record->name, (Member){record, 0});
    for (size_t i = 0; i < record->fields.count; i++)
      add_namesake(&index->fields, &index->field_names, record->fields.items[i],
                   (Member){record, i});
  }
  return index;
}

static void add_nearest(const Program *program, Members all, const Source *file, Table *seen,
                        Members *nearest) {
  if (table_get(seen, (uintptr_t)file)) return;
  table_put(seen, (uintptr_t)file, file);
  size_t before = nearest->count;
  EACH (member, all)
    if (member->record->span.source == file) PUSH(nearest, *member);
  if (nearest->count > before) return;
  EACH (import, program->imports)
    if (import->importer == file) add_nearest(program, all, import->imported, seen, nearest);
}

// Those of the file itself, or else the nearest of each of its imports.
static Members in_reach(Resolver *resolver, const Table *table, const Expr *use) {
  Namesakes *namesakes = (Namesakes *)table_get(table, (uintptr_t)use->name);
  if (!namesakes) return (Members){0};
  const Source *file = resolver_file(resolver, use->span);
  Members *nearest = (Members *)table_get(&namesakes->nearest, (uintptr_t)file);
  if (nearest) return *nearest;
  table_put(&namesakes->nearest, (uintptr_t)file, nearest = NEW(Members));
  add_nearest(resolver->program, namesakes->all, file, &(Table){0}, nearest);
  return *nearest;
}

// As with any declaration, one that the file does not import serves if there is no other.
static Members candidates(Resolver *resolver, const Table *table, const Expr *use) {
  Members nearest = in_reach(resolver, table, use);
  const Namesakes *namesakes = table_get(table, (uintptr_t)use->name);
  return nearest.count || !namesakes ? nearest : namesakes->all;
}

static bool has_records(const Model *model, const void *unused) {
  (void)unused;
  return model->records != NULL;
}

bool model_has_records(Resolver *resolver, Span span) {
  const Model *model = resolver->program->model;
  if (!model->records && !errors_full(resolver->errors))
    refuse(resolver->errors, "Model", span,
           "`%s` needs memory with fields, which is not part of the `%s` model%s", excerpt(span),
           model->name, models_hint(has_records, NULL));
  return model->records != NULL;
}

// What else has the struct's name in its own file, or NULL.
static const char *rival_of(Resolver *resolver, const Struct *record) {
  const Source *file = record->span.source;
  const Constant *constant = constant_named(resolver->program, record->name);
  if (constant && constant->span.source == file) return "a constant";
  const Meaning *meaning = meaning_of(resolver->program, record->name);
  if (meaning->decl ? meaning->decl->span.source == file
                    : meaning->kind != MEANS_NOTHING && !built_in_yields(record->name))
    return meaning_noun(meaning);
  const Namesakes *namesakes = table_get(&index_of(resolver)->structs, (uintptr_t)record->name);
  const Member *first = namesakes->all.items;
  while (first->record->span.source != file) first++;
  return first->record != record ? "a struct" : NULL;
}

void check_structs(Resolver *resolver) {
  EACH (entry, resolver->program->structs) {
    const Struct *record = *entry;
    const char *rival =
        model_has_records(resolver, record->span) ? rival_of(resolver, record) : NULL;
    if (rival)
      refuse(resolver->errors, "Duplicate", record->name_span,
             "duplicate declaration: `%s` is already %s", record->name, rival);
  }
}

static bool imports(const Program *program, const Source *file, const Source *other, Table *seen) {
  if (file == other) return true;
  if (table_get(seen, (uintptr_t)file)) return false;
  table_put(seen, (uintptr_t)file, file);
  EACH (import, program->imports)
    if (import->importer == file && imports(program, import->imported, other, seen)) return true;
  return false;
}

// An imported struct gives way to a declaration that the file has or imports, and to one that the
// use fits where the struct does not.
bool names_struct(Resolver *resolver, const Expr *call) {
  const Table *structs = &index_of(resolver)->structs;
  if (!table_get(structs, (uintptr_t)call->name)) return false;
  const Meaning *meaning = meaning_of(resolver->program, call->name);
  if (meaning->kind == MEANS_NOTHING) return true;
  Members nearest = in_reach(resolver, structs, call);
  if (!nearest.count) return false;
  const Struct *record = nearest.items->record;
  const Source *file = resolver_file(resolver, call->span);
  if (!meaning->decl || record->span.source == file) return true;
  return call->index == 1 && call->count == 1 + record->fields.count &&
         !imports(resolver->program, file, meaning->decl->span.source, &(Table){0});
}

static bool same_fields(const Struct *a, const Struct *b) {
  return a->fields.count == b->fields.count &&
         memcmp(a->fields.items, b->fields.items, a->fields.count * sizeof(Symbol)) == 0;
}

static const Struct *note_use(Resolver *resolver, const Struct *record) {
  PUSH(&resolver->decl->structs, record);
  return record;
}

const Struct *find_struct(Resolver *resolver, const Expr *use) {
  const struct StructIndex *index = index_of(resolver);
  Members found = candidates(resolver, &index->structs, use);
  if (errors_full(resolver->errors)) return NULL;
  if (!found.count) {
    refuse(resolver->errors, "UnknownName", use->span, "unknown struct `%s`%s", use->name,
           suggestion(use->name, index->struct_names));
    return NULL;
  }
  EACH (other, found) {
    if (same_fields(found.items->record, other->record)) continue;
    refuse(resolver->errors, "Duplicate", use->span,
           "`%s` is a struct of both `%s` and `%s`; declare the one that is meant in this file",
           use->name, found.items->record->span.source->path, other->record->span.source->path);
    return NULL;
  }
  return note_use(resolver, found.items->record);
}

static bool has_field(const Struct *record, Symbol field, size_t *position) {
  for (*position = 0; *position < record->fields.count; ++*position)
    if (record->fields.items[*position] == field) return true;
  return false;
}

// Whether the operand of `use` ends in the name of a struct, and not in that of a field.
static bool is_qualified(Resolver *resolver, const Expr *use) {
  const Expr *operand = use->args[0];
  if (operand->kind != EXPR_FIELD) return false;
  const struct StructIndex *index = index_of(resolver);
  Members structs = candidates(resolver, &index->structs, operand);
  size_t position = 0;
  EACH (each, structs)
    if (has_field(each->record, use->name, &position)) return true;
  return structs.count && resolver->program->model->records->fields != FIELDS_BY_NAME &&
         !table_get(&index->fields, (uintptr_t)operand->name);
}

static bool find_qualified(Resolver *resolver, Expr *use, Member *member) {
  member->record = find_struct(resolver, use->args[0]);
  use->args[0] = use->args[0]->args[0];
  if (!member->record) return false;
  if (has_field(member->record, use->name, &member->position)) return true;
  Words fields = {member->record->fields.items, member->record->fields.count, 0};
  refuse(resolver->errors, "UnknownName", use->span, "`%s` has no field `%s`%s",
         member->record->name, use->name, suggestion(use->name, fields));
  return false;
}

bool find_member(Resolver *resolver, Expr *use, Member *member) {
  if (errors_full(resolver->errors)) return false;
  if (is_qualified(resolver, use)) return find_qualified(resolver, use, member);
  if (resolver->program->model->records->fields == FIELDS_BY_NAME) return true;
  const struct StructIndex *index = index_of(resolver);
  Members found = candidates(resolver, &index->fields, use);
  if (!found.count) {
    refuse(resolver->errors, "UnknownName", use->span, "no `struct` has a field `%s`%s", use->name,
           suggestion(use->name, index->field_names));
    return false;
  }
  *member = found.items[0];
  EACH (other, found) {
    if (other->position == member->position) continue;
    refuse(resolver->errors, "Duplicate", use->span,
           "the field `%s` has one position in `%s` and another in `%s`: write `%s.%s.%s`",
           use->name, member->record->name, other->record->name, excerpt(use->args[0]->span),
           member->record->name, use->name);
    return false;
  }
  note_use(resolver, member->record);
  return true;
}
