// Reads a program's files, and runs the checks over them in turn.
#include "syntax/load.h"

#include "base/limits.h"
#include "base/paths.h"
#include "base/region.h"
#include "syntax/draft.h"
#include "syntax/parsing/decode.h"
#include "syntax/planning/planner.h"
#include "syntax/resolution/doubts.h"
#include "syntax/resolution/groups.h"
#include "syntax/resolution/structs.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char default_model[] = "linear";

typedef struct {
  dev_t device;
  ino_t inode;
  const Source *source; // NULL if it could not be read
} FileIdentity;

typedef struct {
  const LoadOptions *options;
  Errors errors;
  Program *program;
  ParsedDecls decls;
  VEC(FileIdentity) files; // that have been read
  size_t node_count;
  size_t harmless_errors; // those that hid nothing from the checks of other declarations
  UnsavedFiles unsaved;
  Draft draft;
} Loader;

static void load_source(Loader *loader, const Source *source, size_t depth);

// NULL if the file has not been met yet.
static const FileIdentity *known_file(const Loader *loader, const struct stat *status) {
  EACH (file, loader->files)
    if (file->device == status->st_dev && file->inode == status->st_ino) return file;
  return NULL;
}

static const UnsavedFile *unsaved_file(const Loader *loader, const char *path) {
  Symbol file = path && loader->unsaved.count ? path_identity(path) : NULL;
  EACH (unsaved, loader->unsaved)
    if (unsaved->file == file) return unsaved;
  return NULL;
}

// As `stat`, but an unsaved file is a regular one, on a device that no other file has.
static bool find_file(const Loader *loader, const char *path, struct stat *status) {
  const UnsavedFile *unsaved = unsaved_file(loader, path);
  if (!unsaved) return stat(path, status) == 0;
  *status = (struct stat){.st_mode = S_IFREG, .st_ino = (ino_t)(unsaved - loader->unsaved.items)};
  return true;
}

// Stops soon after LIMIT_FILE_BYTES. Gives 0, or the number of the error.
static int read_all(int descriptor, Text *bytes) {
  struct stat status;
  if (fstat(descriptor, &status) == 0 && status.st_size > 0 && status.st_size <= LIMIT_FILE_BYTES) {
    bytes->capacity = (size_t)status.st_size + 2;
    bytes->bytes = allocate(bytes->capacity);
  }
  char buffer[1 << 14];
  while (bytes->length <= LIMIT_FILE_BYTES) {
    ssize_t count = read(descriptor, buffer, sizeof buffer);
    if (count == 0) break;
    if (count > 0)
      text_add_bytes(bytes, buffer, (size_t)count);
    else if (errno != EINTR)
      return errno;
  }
  return 0;
}

// `path` is NULL for standard input. If it cannot be read, the error is at `blame`.
static const Source *read_source(Loader *loader, const char *path, const char *shown, Span blame) {
  const UnsavedFile *unsaved = unsaved_file(loader, path);
  if (unsaved)
    return source_decode(shown, unsaved->bytes.bytes, unsaved->bytes.length, &loader->errors);
  Text bytes = {0};
  int descriptor = path ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
  int error = descriptor < 0 ? errno : read_all(descriptor, &bytes);
  if (path && descriptor >= 0) close(descriptor);
  if (!error) return source_decode(shown, bytes.bytes, bytes.length, &loader->errors);
  refuse(&loader->errors, "Unreadable", blame, "cannot read `%s`: %s", shown, strerror(error));
  return NULL;
}

// Where an import may be, in the order to try.
static Words import_candidates(const Loader *loader, Name import) {
  Words paths = {0};
  PUSH(&paths, path_tidy(path_join(path_folder(import.span.source->path), import.text)));
  if (*import.text == '/') return paths;
  EACH (folder, loader->options->import_folders)
    PUSH(&paths, path_tidy(path_join(*folder, import.text)));
  return paths;
}

static void refuse_missing_import(Loader *loader, Name import, Words tried) {
  const char *hint = "";
  EACH (path, tried) {
    if (access(format("%s.cse", *path), F_OK) == 0)
      hint = format("; did you mean `%s.cse`?", import.text);
    *path = format("`%s`", *path);
  }
  refuse(&loader->errors, "Import", import.span,
         "cannot find the import `%s`: there is no file %s%s", import.text,
         words_joined(tried, "or"), hint);
}

static void load_import(Loader *loader, Name import, size_t depth) {
  Words candidates = import_candidates(loader, import);
  EACH (path, candidates) {
    struct stat status;
    bool found = find_file(loader, *path, &status);
    if (found ? S_ISDIR(status.st_mode) : errno == ENOENT || errno == ENOTDIR) continue;
    const FileIdentity *known = found ? known_file(loader, &status) : NULL;
    const Source *source = NULL;
    if (known)
      source = known->source;
    else if (found && !S_ISREG(status.st_mode))
      refuse(&loader->errors, "Import", import.span, "cannot import `%s`: it is not a regular file",
             *path);
    else if (depth > LIMIT_NESTING)
      refuse(&loader->errors, "Limit", import.span, "imports nest too deeply: the limit is %u",
             LIMIT_NESTING);
    else
      source = read_source(loader, *path, *path, import.span);
    PUSH(&loader->program->imports, (Import){import.span.source, source});
    PUSH(&loader->draft.import_spans, import.span);
    if (known) return;
    if (found) PUSH(&loader->files, (FileIdentity){status.st_dev, status.st_ino, source});
    load_source(loader, source, depth);
    return;
  }
  refuse_missing_import(loader, import, candidates);
}

static void choose_model(Loader *loader, const Source *source, Name name) {
  loader->program->default_model = !name.text;
  if (!name.text) name = (Name){default_model, {source, 0, 0}};
  loader->program->model = model_named(name.text);
  if (!loader->program->model) refuse_model(name, &loader->errors);
}

static void check_imported_model(Loader *loader, Name name) {
  const Model *model = loader->program->model;
  if (!model || !name.text || strcmp(model->name, name.text) == 0) return;
  refuse(&loader->errors, "Model", name.span,
         "this file is for the `%s` model, but it is imported into `%s`, which uses `%s`; "
         "start that file with `model %s;`, or choose one model for both with `--model`",
         name.text, loader->program->sources.items[0]->path, model->name, name.text);
}

static void load_source(Loader *loader, const Source *source, size_t depth) {
  if (!source) return;
  PUSH(&loader->program->sources, source);
  size_t errors_before = loader->errors.count;
  Parsed parsed = parse(source, GOAL_FILE, loader->node_count, &loader->errors);
  loader->node_count += parsed.node_count;
  if (parsed.complete) loader->harmless_errors += loader->errors.count - errors_before;
  if (!loader->options->model && (parsed.model.text || parsed.complete)) {
    if (depth)
      check_imported_model(loader, parsed.model);
    else
      choose_model(loader, source, parsed.model);
  }
  EACH (import, parsed.imports)
    if (!errors_full(&loader->errors) && loader->node_count <= LIMIT_TREE_NODES)
      load_import(loader, *import, depth + 1);
  EACH (constant, parsed.constants) PUSH(&loader->program->constants, *constant);
  EACH (record, parsed.structs) PUSH(&loader->program->structs, *record);
  EACH (decl, parsed.decls) {
    (*decl)->decl.index = loader->decls.count;
    PUSH(&loader->decls, *decl);
    PUSH(&loader->program->decls, &(*decl)->decl);
  }
}

static void check_program(Program *program, ParsedDecls decls, Errors *errors) {
  index_program(program, errors);
  Resolver resolver = {
      .program = program, .errors = errors, .last_listed = NEW_ARRAY(const Decls *, decls.count)};
  Planner planner = {.model = program->model, .errors = errors};
  check_constants(&resolver);
  check_structs(&resolver);
  EACH (parsed, decls) {
    if (errors_full(errors)) return;
    if ((*parsed)->damaged) continue;
    size_t before = errors->count;
    resolve_decl(&resolver, *parsed);
    if (errors->count == before) plan_decl(&planner, &(*parsed)->decl);
  }
  find_groups(program, errors);
  EACH (warning, resolver.warnings)
    if (!errors->count) PUSH(errors->diagnostics, *warning);
  if (!errors->count) warn_of_doubts(program, errors->diagnostics);
}

// Names are checked only if no declaration is missing, which would cause false errors.
static const Program *load_root(Loader *loader, const char *path, const Source *source) {
  struct stat status;
  if (path && find_file(loader, path, &status))
    PUSH(&loader->files, (FileIdentity){status.st_dev, status.st_ino, source});
  loader->program = BOX(Program, .model = loader->options->model);
  load_source(loader, source, 0);
  if (loader->errors.count == loader->harmless_errors)
    check_program(loader->program, loader->decls, &loader->errors);
  return loader->errors.count ? NULL : loader->program;
}

const Program *program_load(const char *path, const LoadOptions *options,
                            Diagnostics *diagnostics) {
  Loader loader = {.options = options, .errors.diagnostics = diagnostics};
  const char *file = strcmp(path, "-") == 0 ? NULL : path, *shown = file ? file : STDIN_NAME;
  return load_root(&loader, file, read_source(&loader, file, shown, span_of_file(shown)));
}

const Program *program_from_bytes(const char *path, const char *bytes, size_t length,
                                  const LoadOptions *options, Diagnostics *diagnostics) {
  Loader loader = {.options = options, .errors.diagnostics = diagnostics};
  return load_root(&loader, path, source_decode(path, bytes, length, &loader.errors));
}

const Program *program_from_source(const Source *source, Diagnostics *diagnostics) {
  Loader loader = {.options = &(LoadOptions){0}, .errors.diagnostics = diagnostics};
  return load_root(&loader, NULL, source);
}

Draft program_draft(const char *path, const LoadOptions *options, UnsavedFiles unsaved,
                    Diagnostics *diagnostics) {
  Loader loader = {.options = options, .errors.diagnostics = diagnostics, .unsaved = unsaved};
  const Source *source = read_source(&loader, path, path, span_of_file(path));
  load_root(&loader, path, source);
  loader.draft.sound = !loader.errors.count;
  Program *program = loader.program;
  if (!program->model) program->model = model_named(default_model);
  if (program->model && !program->index)
    index_program(program, &(Errors){.diagnostics = NEW(Diagnostics)});
  loader.draft.program = program;
  return loader.draft;
}
