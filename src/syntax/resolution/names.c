#include "syntax/resolution/names.h"

#include "base/region.h"
#include "base/table.h"
#include "syntax/load.h"
#include "syntax/parsing/habits.h"

#include <string.h>

struct ProgramIndex {
  Table meanings; // by Symbol
  Words names;
  Table constants; // by Symbol
  Table hidden;    // by Symbol
  Meaning added;   // by `index_with`
};

// A built-in function whose name a declaration has taken.
typedef struct {
  Meaning meaning;
  Table files; // by Source: the declaration's own, and those that import it
} Hidden;

static const struct {
  const char *name;
  ExprKind kind;
  size_t arity;
} built_ins[] = {{"len", EXPR_LEN, 1},       {"head", EXPR_HEAD, 1},     {"tail", EXPR_TAIL, 1},
                 {"update", EXPR_UPDATE, 3}, {"repeat", EXPR_REPEAT, 2}, {"old", EXPR_OLD, 1}};

// A declaration or a model may take these names.
static const struct {
  const char *name;
  Meaning meaning;
} yielding[] = {{"min", {MEANS_BUILT_IN, EXPR_MIN, .ins = 2}},
                {"max", {MEANS_BUILT_IN, EXPR_MAX, .ins = 2}},
                {"count", {MEANS_BUILT_IN, EXPR_COUNT, .ins = 2}},
                {"perm", {MEANS_BUILT_IN, EXPR_PERM, .ins = 2}},
                {"set", {MEANS_BUILT_IN, EXPR_SET, .ins = 1}},
                {"union", {MEANS_BUILT_IN, EXPR_UNION, .ins = 2}},
                {"inter", {MEANS_BUILT_IN, EXPR_INTER, .ins = 2}},
                {"minus", {MEANS_BUILT_IN, EXPR_MINUS, .ins = 2}},
                {"subset", {MEANS_BUILT_IN, EXPR_SUBSET, .ins = 2}},
                {"map", {MEANS_BUILT_IN, EXPR_MAP, .ins = 1}},
                {"remove", {MEANS_BUILT_IN, EXPR_REMOVE, .ins = 2}},
                {"keys", {MEANS_BUILT_IN, EXPR_KEYS, .ins = 1}},
                {"any", {MEANS_BUILT_IN, EXPR_ANY, .ins = 0}},
                {"print", {MEANS_BUILT_IN, EXPR_PRINT, .variadic = true}},
                {"call", {MEANS_BUILT_IN, EXPR_DISPATCH, .ins = 1, .variadic = true}}};

static void define(Program *program, Symbol name, Meaning meaning) {
  table_put(&program->index->meanings, (uintptr_t)name, duplicate(&meaning, sizeof meaning));
  PUSH(&program->index->names, name);
}

const Meaning *meaning_of(const Program *program, Symbol name) {
  static const Meaning nothing = {.kind = MEANS_NOTHING};
  const Meaning *added = &program->index->added;
  if (added->decl && added->decl->name == name) return added;
  const Meaning *meaning = table_get(&program->index->meanings, (uintptr_t)name);
  return meaning ? meaning : &nothing;
}

Words meaningful_names(const Program *program) { return program->index->names; }

// A use that the built-in function cannot take means the declaration, wherever it stands.
const Meaning *meaning_at(const Program *program, const Expr *call, const Source *file) {
  const Hidden *hidden = table_get(&program->index->hidden, (uintptr_t)call->name);
  if (hidden && !table_get(&hidden->files, (uintptr_t)file) && call->index == call->count &&
      (hidden->meaning.variadic ? call->count >= hidden->meaning.ins
                                : call->count == hidden->meaning.ins))
    return &hidden->meaning;
  return meaning_of(program, call->name);
}

bool built_in_yields(Symbol name) {
  for (size_t i = 0; i < COUNT_OF(yielding); i++)
    if (strcmp(yielding[i].name, name) == 0) return true;
  return false;
}

Constant *constant_named(const Program *program, Symbol name) {
  return (Constant *)table_get(&program->index->constants, (uintptr_t)name);
}

struct ProgramIndex *index_with(const Program *program, const Decl *lemma) {
  struct ProgramIndex *index = duplicate(program->index, sizeof *index);
  index->added = (Meaning){.kind = MEANS_DECL, .decl = lemma, .ins = lemma->arity};
  return index;
}

const Decl *program_find(const Program *program, const char *name) {
  return meaning_of(program, intern(name))->decl;
}

const char *meaning_noun(const Meaning *meaning) {
  static const char *const decls[] = {[DECL_FUNCTION] = "a function",
                                      [DECL_EXTERN] = "an extern function",
                                      [DECL_PREDICATE] = "a predicate",
                                      [DECL_PURE] = "a pure function",
                                      [DECL_LEMMA] = "a lemma"};
  static const char *const others[] = {[MEANS_NOTHING] = "unknown",
                                       [MEANS_BUILT_IN] = "a built-in function",
                                       [MEANS_ACTION] = "a memory action",
                                       [MEANS_RESOURCE] = "a resource",
                                       [MEANS_DECL] = "a declaration"};
  return meaning->decl ? decls[meaning->decl->kind] : others[meaning->kind];
}

static void refuse_duplicate(const Program *program, const Decl *decl, Errors *errors) {
  const Meaning *first = meaning_of(program, decl->name);
  const char *where = "";
  if (first->decl) {
    Span span = first->decl->name_span;
    where = format(", at %s:%u", span.source->path, source_position(span.source, span.begin).line);
  } else if (first->kind != MEANS_BUILT_IN) {
    where = format(" of the `%s` model", program->model->name);
  }
  refuse(errors, "Duplicate", decl->name_span, "duplicate declaration: `%s` is already %s%s",
         decl->name, meaning_noun(first), where);
}

static void add_importers(const Program *program, const Source *source, Table *files) {
  if (table_get(files, (uintptr_t)source)) return;
  table_put(files, (uintptr_t)source, source);
  EACH (import, program->imports)
    if (import->imported == source) add_importers(program, import->importer, files);
}

static void define_yielding(Program *program, Symbol name, Meaning meaning) {
  const Meaning *taken = meaning_of(program, name);
  if (taken->kind == MEANS_NOTHING) define(program, name, meaning);
  if (!taken->decl) return;
  Hidden *hidden = BOX(Hidden, .meaning = meaning);
  add_importers(program, taken->decl->span.source, &hidden->files);
  table_put(&program->index->hidden, (uintptr_t)name, hidden);
}

static void index_constants(Program *program, Errors *errors) {
  EACH (entry, program->constants) {
    const Constant *constant = *entry;
    const Meaning *meaning = meaning_of(program, constant->name);
    if (meaning->kind == MEANS_NOTHING && !constant_named(program, constant->name))
      table_put(&program->index->constants, (uintptr_t)constant->name, constant);
    else
      refuse(errors, "Duplicate", constant->name_span, "duplicate declaration: `%s` is already %s",
             constant->name, meaning->kind == MEANS_NOTHING ? "a constant" : meaning_noun(meaning));
  }
}

void index_program(Program *program, Errors *errors) {
  const Model *model = program->model;
  program->index = NEW(struct ProgramIndex);
  for (size_t i = 0; i < COUNT_OF(built_ins); i++)
    define(program, intern(built_ins[i].name),
           (Meaning){MEANS_BUILT_IN, built_ins[i].kind, NULL, built_ins[i].arity, 0, false});
  for (size_t i = 0; i < model->action_count; i++)
    define(program, intern(model->actions[i].name),
           (Meaning){MEANS_ACTION, i, NULL, model->actions[i].arity, 0, false});
  for (size_t i = 0; i < model->resource_count; i++)
    define(program, intern(model->resources[i].name),
           (Meaning){MEANS_RESOURCE, i, NULL, model->resources[i].ins, model->resources[i].outs,
                     false});
  EACH (entry, program->decls) {
    const Decl *decl = *entry;
    if (meaning_of(program, decl->name)->kind == MEANS_NOTHING)
      define(program, decl->name,
             (Meaning){MEANS_DECL, 0, decl, decl->ins, decl->arity - decl->ins, false});
    else if (!errors_full(errors))
      refuse_duplicate(program, decl, errors);
  }
  index_constants(program, errors);
  for (size_t i = 0; i < COUNT_OF(yielding); i++)
    define_yielding(program, intern(yielding[i].name), yielding[i].meaning);
}

const char *models_hint(bool (*has)(const Model *, const void *), const void *what) {
  Words names = {0};
  for (const Model *const *model = compiled_models; *model; model++)
    if (has(*model, what)) PUSH(&names, format("`%s`", (*model)->name));
  if (!names.count) return "";
  return format("; the %s %s it", words_joined(names, "and"),
                names.count == 1 ? "model has" : "models have");
}

static bool defines(const Model *model, const void *name) {
  for (size_t i = 0; i < model->action_count; i++)
    if (strcmp(model->actions[i].name, name) == 0) return true;
  for (size_t i = 0; i < model->resource_count; i++)
    if (strcmp(model->resources[i].name, name) == 0) return true;
  return false;
}

// Whether the model has an action or a resource that fits a use, which is an Expr.
static bool takes(const Model *model, const void *use) {
  const Expr *call = use;
  for (size_t i = 0; i < model->action_count; i++)
    if (!strcmp(model->actions[i].name, call->name)) return model->actions[i].arity == call->count;
  for (size_t i = 0; i < model->resource_count; i++)
    if (!strcmp(model->resources[i].name, call->name))
      return resource_arity(model, i) == call->count;
  return false;
}

void suggest_model(const Program *program, const Expr *call, Span error, Errors *errors) {
  const Model *const *model = compiled_models;
  while (*model && !takes(*model, call)) model++;
  if (!*model || !program->default_model) return;
  const char *line = format("model %s;", (*model)->name);
  add_to_error(errors, error,
               format("; the file names no model, and would need a first line such as `%s`", line));
  offer_fix(errors, error,
            quick_fix((Span){program->sources.items[0], 0, 0}, format("%s\n\n", line),
                      format("add `%s`", line)));
}

// The names that C and others have for the actions of most models.
static const char *name_meant(const Program *program, Symbol name) {
  static const char *const foreign[][2] = {
      {" malloc calloc alloc ", "new"}, {" delete dispose dealloc ", "free"},
      {" load read deref ", "lookup"},  {" store write ", "mutate"},
      {" length size ", "len"},         {" printf puts ", "print"}};
  for (size_t i = 0; i < COUNT_OF(foreign); i++)
    if (among(name, foreign[i][0]) &&
        meaning_of(program, intern(foreign[i][1]))->kind != MEANS_NOTHING)
      return foreign[i][1];
  return nearest_word(name, program->index->names.items, program->index->names.count);
}

void refuse_unknown(const Program *program, const Expr *call, Errors *errors) {
  if (errors_full(errors)) return;
  Span span = call->span;
  span.end = span.begin + (uint32_t)strlen(call->name);
  const char *elsewhere = models_hint(defines, call->name);
  if (*elsewhere) {
    refuse(errors, "UnknownName", span, "`%s` is not part of the `%s` model%s", call->name,
           program->model->name, elsewhere);
    suggest_model(program, call, span, errors);
    return;
  }
  const char *meant = name_meant(program, call->name);
  refuse(errors, "UnknownName", span, "unknown name `%s`%s", call->name,
         meant ? format("; did you mean `%s`?", meant) : "");
  if (meant) offer_fix(errors, span, replacement(span, meant));
}

void refuse_model(Name name, Errors *errors) {
  Words names = {0};
  for (const Model *const *model = compiled_models; *model; model++) PUSH(&names, (*model)->name);
  bool written = name.span.end > name.span.begin;
  refuse(errors, "Model", name.span, "%s `%s` is not compiled in: this build has %s%s",
         written ? "unknown model:" : "the file names no model, and the default", name.text,
         names.count ? words_joined(names, "and") : "none",
         written ? suggestion(name.text, names) : "");
}
