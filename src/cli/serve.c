// The language server, with the options of the command line.
#include "base/paths.h"
#include "cli/commands.h"
#include "cli/database.h"
#include "cli/inputs.h"
#include "lsp/lsp.h"

#include <string.h>
#include <unistd.h>

static bool lists_file(const char *database, const char *path) {
  CUnits units = database_read(database, &(Report){0});
  EACH (unit, units)
    if (path_identity(unit->path) == path_identity(path)) return true;
  return false;
}

// That of -p, or else the nearest above the file, also in a folder `build`. NULL if none lists it.
static const char *database_for(const Options *options, const char *path) {
  static const char *const names[] = {"compile_commands.json", "build/compile_commands.json"};
  if (options->database) return lists_file(options->database, path) ? options->database : NULL;
  for (const char *folder = path; *folder && strcmp(folder, "/") != 0;) {
    folder = path_folder(folder);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
      const char *database = path_join(folder, names[i]);
      if (access(database, R_OK) == 0 && lists_file(database, path)) return database;
    }
  }
  return NULL;
}

// --model is for the files in CSE.
static InputList load_c(const void *context, const char *path, Report *report) {
  Options options = *(const Options *)context;
  options.operands = (Strings){&path, 1, 0};
  options.database = database_for(&options, path);
  options.model = NULL;
  return inputs_load(&options, report);
}

int command_lsp(const Options *options) {
  ServerOptions server = {inputs_load_options(options), inputs_load_words(options),
                          .ignore = options->ignore, .load_c = load_c, .context = options};
  for (Command command = COMMAND_VERIFY; command <= COMMAND_BIABDUCE; command++) {
    WorkOptions *work = &server.work[command];
    *work = work_options(options, command);
    work->only = (Strings){0};
    work->progress = false;
    if (!work->jobs) work->jobs = 1; // only a worker has a time limit
  }
  return lsp_serve(&server);
}
