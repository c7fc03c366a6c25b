#include "cli/inputs.h"

#include "base/paths.h"
#include "c/front.h"
#include "cli/c_inputs.h"
#include "syntax/load.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_folder(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static int by_name(const struct dirent **a, const struct dirent **b) {
  return strcmp((*a)->d_name, (*b)->d_name);
}

// Hidden names, which editors use for their own files, and links to folders are passed over.
static void add_folder(Strings *files, const char *folder, Report *report) {
  struct dirent **names;
  int count = scandir(folder, &names, NULL, by_name);
  if (count < 0) {
    report_error(report, "Input", folder, format("cannot read the folder: %s", strerror(errno)));
    return;
  }
  for (int i = 0; i < count; i++) {
    const char *name = names[i]->d_name, *ending = strrchr(name, '.');
    const char *path = path_join(folder, name);
    struct stat status;
    if (*name != '.' && lstat(path, &status) == 0) {
      if (S_ISDIR(status.st_mode))
        add_folder(files, path, report);
      else if (ending && strcasecmp(ending, ".cse") == 0)
        PUSH(files, path);
    }
    free(names[i]);
  }
  free(names);
}

static Strings expand_operands(const Options *options, Report *report) {
  Strings files = {0};
  EACH (operand, options->operands) {
    size_t before = files.count + report->diagnostics.count;
    const char *path = path_tidy(*operand);
    if (strcmp(*operand, "-") == 0)
      PUSH(&files, *operand);
    else if (is_folder(path))
      add_folder(&files, path, report);
    else
      PUSH(&files, strcmp(path, "-") == 0 ? "./-" : path);
    if (files.count + report->diagnostics.count == before)
      report_error(report, "Input", *operand, "the folder holds no .cse file");
  }
  return files;
}

// PREFIX/share/csev/specs for PREFIX/bin/csev; in a checkout, specs/ beside the build folder.
static const char *library_folder(void) {
  static const char *const places[] = {"../share/csev/specs", "../specs", "../../specs"};
  char path[PATH_MAX];
  if (!realpath("/proc/self/exe", path)) return NULL;
  const char *home = format("%.*s", (int)(strrchr(path, '/') - path), path);
  for (size_t i = 0; i < COUNT_OF(places); i++)
    if (realpath(format("%s/%s", home, places[i]), path) && is_folder(path))
      return format("%s", path);
  return NULL;
}

static const char *unsound_because(const Model *model, Command command) {
  if (command == COMMAND_VERIFY) return model->not_ox_because;
  return command == COMMAND_BUGS || command == COMMAND_BIABDUCE ? model->not_ux_because : NULL;
}

static bool model_suits(const Model *chosen, const char *path, Report *report) {
  const char *because = unsound_because(chosen, report->command);
  if (!because) return true;
  Strings sound = {0};
  for (const Model *const *model = compiled_models; *model; model++)
    if (!unsound_because(*model, report->command)) PUSH(&sound, (*model)->name);
  report_error(report, "UnsoundModel", path,
               format("the model `%s` is not sound for `%s` (%s): %s\nmodels that are: %s",
                      chosen->name, command_name(report->command),
                      report->command == COMMAND_VERIFY ? "OX" : "UX", because,
                      sound.count ? strings_join(sound, ", ") : "none in this build"));
  return false;
}

LoadOptions inputs_load_options(const Options *options) {
  LoadOptions load = {.model = options->model};
  EACH (folder, options->import_folders) PUSH(&load.import_folders, *folder);
  const char *library = library_folder();
  if (library) PUSH(&load.import_folders, library);
  return load;
}

Strings inputs_load_words(const Options *options) {
  Strings words = {0};
  if (options->model) {
    PUSH(&words, "--model");
    PUSH(&words, options->model->name);
  }
  EACH (folder, options->import_folders) {
    PUSH(&words, "-I");
    PUSH(&words, *folder);
  }
  return words;
}

// It is no error in itself, but it may be why an import is not found.
static void check_import_folders(const Options *options, Report *report) {
  EACH (folder, options->import_folders)
    if (!is_folder(*folder))
      PUSH(&report->diagnostics, (Diagnostic){SEVERITY_WARNING,
                                              "Usage",
                                              {0},
                                              format("-I: there is no folder `%s`", *folder),
                                              NULL});
}

// Moves the C files out of the list, each once.
static Strings take_c_files(Strings *files) {
  Strings c_files = {0}, others = {0};
  EACH (path, *files)
    if (!is_c_file(*path))
      PUSH(&others, *path);
    else if (!strings_contain(c_files, *path))
      PUSH(&c_files, *path);
  *files = others;
  return c_files;
}

InputList inputs_load(const Options *options, Report *report) {
  if (options->model && !model_suits(options->model, NULL, report)) return (InputList){0};
  LoadOptions load = inputs_load_options(options);
  Strings files = options->database ? (Strings){0} : expand_operands(options, report);
  Strings c_files = options->database ? options->operands : take_c_files(&files);
  Strings words = inputs_load_words(options);
  report->files = files.count;
  InputList inputs = {0};
  EACH (path, files) {
    Diagnostics diagnostics = {0};
    const Program *program = program_load(*path, &load, &diagnostics);
    EACH (diagnostic, diagnostics) PUSH(&report->diagnostics, *diagnostic);
    if (program && model_suits(program->model, program->sources.items[0]->path, report))
      PUSH(&inputs, (Input){program, *path, .load_words = words});
  }
  if (inputs.count < files.count) check_import_folders(options, report);
  if (c_files.count || options->database) add_c_program(options, c_files, &inputs, report);
  return inputs;
}

void inputs_check_only(const Options *options, InputList inputs, Report *report) {
  if (!options->only.count || report_summary(report).errors) return;
  Strings names = {0};
  EACH (input, inputs)
    EACH (decl, input->program->decls) PUSH(&names, (*decl)->name);
  EACH (name, options->only)
    if (!strings_contain(names, *name))
      report_error(report, "Usage", NULL,
                   format("--only: nothing is called `%s`%s", *name, did_you_mean(*name, names)));
}
