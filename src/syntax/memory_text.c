#include "syntax/memory_text.h"

#include "base/region.h"
#include "base/table.h"

#include <stdlib.h>
#include <string.h>

static const char WORD_BYTES[] = "#_0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

typedef struct {
  const Model *model;
  const Decl *function;
  Structs structs; // that it, or what it names, uses
  bool mixed;      // they also address memory by hand
  AtomTexts atoms;
  const char **texts; // by atom, once it is decided; "" for one that is part of another
} Namer;

static bool is_by_hand(const Records *records, const Expr *expr) {
  if (expr->record) return false;
  if (expr->kind == EXPR_ACTION)
    return expr->index == records->read || expr->index == records->write;
  return expr->kind == EXPR_RESOURCE && expr->index == records->cell;
}

// Of a callee with a specification it reads only what that names, as the key of a proof does.
static void survey(Namer *namer, const Decl *decl, Table *seen) {
  if (table_get(seen, (uintptr_t)decl)) return;
  table_put(seen, (uintptr_t)decl, decl);
  EACH (used, decl->contract_uses) survey(namer, *used, seen);
  if (decl != namer->function && decl->specs.count) return;
  EACH (expr, decl->exprs) namer->mixed |= is_by_hand(namer->model->records, *expr);
  EACH (record, decl->structs) {
    if (!table_get(seen, (uintptr_t)*record)) PUSH(&namer->structs, *record);
    table_put(seen, (uintptr_t)*record, *record);
  }
  EACH (used, decl->body_uses) survey(namer, *used, seen);
}

static bool is_variable_called(const Expr *expr, const char *name) {
  if (expr->kind == EXPR_OFFSET || expr->kind == EXPR_ADD) expr = expr->args[0];
  return !expr->count && expr->name && strcmp(expr->name, name) == 0;
}

// The struct as which `decl` uses the variable, itself or through a predicate of it; or NULL.
static const Struct *struct_of_variable(const Decl *decl, const char *name, bool through) {
  EACH (stmt, decl->stmts)
    if ((*stmt)->kind == STMT_ASSIGN && (*stmt)->targets.count == 1 &&
        (*stmt)->expr->kind == EXPR_SEQUENCE &&
        strcmp(decl->slot_names.items[(*stmt)->targets.items[0]], name) == 0)
      return (*stmt)->expr->record;
  EACH (entry, decl->exprs) {
    const Expr *expr = *entry;
    if (!expr->count || !is_variable_called(expr->args[0], name)) continue;
    const Struct *record =
        through && expr->kind == EXPR_PREDICATE
            ? struct_of_variable(expr->decl, expr->decl->slot_names.items[0], false)
            : expr->record;
    if (record) return record;
  }
  return NULL;
}

static const Struct *struct_of_size(const Namer *namer, const char *address, size_t size) {
  const Struct *found = struct_of_variable(namer->function, address, true);
  if (found) return found->fields.count == size ? found : NULL;
  EACH (record, namer->structs) {
    if ((*record)->fields.count != size) continue;
    if (found || namer->mixed) return NULL;
    found = *record;
  }
  return found;
}

static const char *field_at(const Namer *namer, const char *address, size_t position) {
  const Struct *own = struct_of_variable(namer->function, address, true);
  if (own) return position < own->fields.count ? own->fields.items[position] : NULL;
  Symbol found = NULL;
  EACH (record, namer->structs) {
    if (position >= (*record)->fields.count) continue;
    if (namer->mixed || (found && found != (*record)->fields.items[position])) return NULL;
    found = (*record)->fields.items[position];
  }
  return found;
}

static bool read_count(const char *text, size_t *count) {
  size_t digits = strspn(text, "0123456789");
  *count = strtoull(text, NULL, 10);
  return digits && digits < 19 && !text[digits];
}

static bool is_word(const char *text) { return *text && !text[strspn(text, WORD_BYTES)]; }

// How many elements the text of a list literal has; 0 for any other text.
static size_t count_elements(const char *text) {
  size_t depth = 0, commas = 0;
  for (const char *at = text; *text == '[' && *at; at++) {
    if (*at == '"')
      for (at++; *at && *at != '"'; at++) at += at[0] == '\\' && at[1];
    if (!*at) break;
    depth += *at == '[' || *at == '(';
    commas += depth == 1 && *at == ',';
    if ((*at == ']' || *at == ')') && !--depth) return at[1] || at == text + 1 ? 0 : commas + 1;
  }
  return 0;
}

static void name_whole(Namer *namer, size_t index) {
  const char *const *args = namer->atoms.items[index].args;
  const Struct *record = struct_of_size(namer, args[0], count_elements(args[1]));
  if (record)
    namer->texts[index] =
        format("%s(%s; %.*s)", record->name, args[0], (int)strlen(args[1]) - 2, args[1] + 1);
}

// The index of the flat cell at that distance from `address`, or the number of atoms.
static size_t find_cell(const Namer *namer, const char *address, size_t distance) {
  size_t number = 0, i = 0;
  if (distance)
    address = read_count(address, &number) ? format("%zu", number + distance)
                                           : format("%s + %zu", address, distance);
  while (i < namer->atoms.count &&
         (namer->texts[i] || namer->atoms.items[i].resource != namer->model->records->cell ||
          strcmp(namer->atoms.items[i].args[0], address) != 0))
    i++;
  return i;
}

static void name_header_and_cells(Namer *namer, size_t index) {
  const char *address = namer->atoms.items[index].args[0];
  size_t size = 0;
  if (!read_count(namer->atoms.items[index].args[1], &size)) return;
  const Struct *record = struct_of_size(namer, address, size);
  for (size_t i = 0; record && i < size; i++)
    if (find_cell(namer, address, i) == namer->atoms.count) return;
  if (!record) return;
  Text text = {0};
  text_printf(&text, "%s(%s", record->name, address);
  for (size_t i = 0; i < size; i++) {
    size_t cell = find_cell(namer, address, i);
    text_printf(&text, "%s %s", i ? "," : ";", namer->atoms.items[cell].args[1]);
    namer->texts[cell] = "";
  }
  namer->texts[index] = format("%s)", text_string(&text));
}

// The field of a cell, or NULL. `*address` becomes that of its record.
static const char *field_of_cell(const Namer *namer, const char *const *args,
                                 const char **address) {
  size_t position = 0;
  switch (namer->model->records->fields) {
  case FIELDS_BY_POSITION:
    return read_count(args[1], &position) ? field_at(namer, *address, position) : NULL;
  case FIELDS_BY_NAME: {
    const char *name = *args[1] == '"' ? format("%.*s", (int)strlen(args[1]) - 2, args[1] + 1) : "";
    return !namer->mixed && is_word(name) && !strchr("#0123456789", *name) ? name : NULL;
  }
  default: {
    const char *plus = strstr(*address, " + ");
    if (plus && read_count(plus + 3, &position))
      *address = format("%.*s", (int)(plus - *address), *address);
    return is_word(*address) && !read_count(*address, &(size_t){0})
               ? field_at(namer, *address, position)
               : NULL;
  }
  }
}

static void name_cell(Namer *namer, size_t index) {
  AtomText cell = namer->atoms.items[index];
  const char *address = cell.args[0], *field = field_of_cell(namer, cell.args, &address);
  if (field)
    namer->texts[index] = format(is_word(address) ? "%s.%s |-> %s" : "(%s).%s |-> %s", address,
                                 field, cell.args[namer->model->resources[cell.resource].ins]);
}

static void name_records(Namer *namer) {
  const Records *records = namer->model->records;
  survey(namer, namer->function, &(Table){0});
  if (!namer->structs.count && records->fields != FIELDS_BY_NAME) return;
  for (size_t i = 0; records->header_holds != HEADER_NONE && i < namer->atoms.count; i++)
    if (namer->atoms.items[i].resource == records->header)
      (records->header_holds == HEADER_HOLDS_FIELDS ? name_whole : name_header_and_cells)(namer, i);
  for (size_t i = 0; i < namer->atoms.count; i++)
    if (!namer->texts[i] && namer->atoms.items[i].resource == records->cell) name_cell(namer, i);
}

ConjunctTexts memory_text(const Model *model, const Decl *function, AtomTexts atoms) {
  Namer namer = {model, function, .atoms = atoms, .texts = NEW_ARRAY(const char *, atoms.count)};
  if (model->records && atoms.count && atoms.count <= NAMED_ATOMS) name_records(&namer);
  ConjunctTexts texts = {0};
  for (size_t i = 0; i < atoms.count; i++) {
    Text text = {0};
    if (namer.texts[i])
      text_add(&text, namer.texts[i]);
    else
      resource_print(&text, model, atoms.items[i].resource, atoms.items[i].args);
    if (text.length) PUSH(&texts, text_string(&text));
  }
  return texts;
}
