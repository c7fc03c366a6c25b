#include "model/model.h"

#include <string.h>

const Model *model_named(const char *name) {
  for (const Model *const *model = compiled_models; *model; model++)
    if (!strcmp((*model)->name, name)) return *model;
  return NULL;
}

static void print_joined(Text *text, const char *const *args, size_t count) {
  for (size_t i = 0; i < count; i++) text_printf(text, "%s%s", i ? ", " : "", args[i]);
}

static void print_cell(Text *text, const Resource *cell, const char *const *args) {
  size_t address_parts = cell->ins - cell->fractional;
  if (address_parts > 1) text_add(text, "(");
  print_joined(text, args, address_parts);
  text_add(text, address_parts > 1 ? ") |->" : " |->");
  if (cell->fractional && strcmp(args[address_parts], "1.0") != 0)
    text_printf(text, "{%s}", args[address_parts]);
  text_printf(text, " %s", args[cell->ins]);
}

void resource_print(Text *text, const Model *model, size_t resource, const char *const *args) {
  const Resource *shape = &model->resources[resource];
  if (!strcmp(shape->name, "Cell")) {
    print_cell(text, shape, args);
    return;
  }
  text_printf(text, "%s(", shape->name);
  print_joined(text, args, shape->ins);
  if (shape->outs) text_add(text, "; ");
  print_joined(text, args + shape->ins, shape->outs);
  text_add(text, ")");
}

const char *action_fault_kind(const Model *model, size_t action, bool missing, const char *name,
                              bool null_address) {
  const Action *shape = &model->actions[action];
  if (missing) return "MissingResource";
  if (null_address && !shape->sized && !strcmp(name, "Type")) return "NullDereference";
  if (!strcmp(shape->name, "free") && !strcmp(name, "UseAfterFree")) return "DoubleFree";
  return name;
}
