#include "cli/database.h"

#include "base/paths.h"
#include "base/table.h"
#include "c/flags.h"
#include "report/tree.h"

#include <sys/stat.h>

static const char *read_command(const json_t *entry, Words *words) {
  const json_t *arguments = json_object_get(entry, "arguments");
  const char *command = tree_get_string(entry, "command");
  if (!json_is_array(arguments) && !command)
    return "it has neither a list `arguments` nor a string `command`";
  if (!json_is_array(arguments))
    return split_command(command, words) ? NULL : "a quote is left open in its `command`";
  for (size_t i = 0; i < json_array_size(arguments); i++) {
    const char *word = json_string_value(json_array_get(arguments, i));
    if (!word) return "one of its `arguments` is no string";
    PUSH(words, word);
  }
  return NULL;
}

// NULL, or what is wrong. An entry for another language leaves the unit without a path.
static const char *read_entry(const json_t *entry, const char *home, CUnit *unit) {
  const char *file = tree_get_string(entry, "file"), *folder = tree_get_string(entry, "directory");
  if (!file || !*file) return "it names no `file`";
  folder = path_absolute(path_join(home, folder ? folder : "."));
  Words words = {0};
  const char *problem = read_command(entry, &words);
  if (!problem && !compiles_as_c(words, file)) return NULL;
  if (!problem) problem = expand_responses(&words, folder);
  if (problem) return format("for `%s`, %s", file, problem);
  const char *path = path_from_here(path_absolute(path_join(folder, file)));
  if (*path == '-') path = format("./%s", path); // or it would be taken for a flag
  *unit = (CUnit){path, meaningful_flags(words, folder)};
  return NULL;
}

CUnits database_read(const char *path, Report *report) {
  struct stat status;
  if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
    path = path_join(path, "compile_commands.json");
  CUnits units = {0};
  const char *problem = NULL;
  const json_t *entries = tree_load(path, &problem);
  if (!json_is_array(entries)) {
    report_error(report, "Input", path,
                 format("cannot read the compilation database: %s\nCMake writes one with "
                        "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON, and `bear -- make` for a Makefile",
                        entries ? "it is no list of entries" : problem));
    return units;
  }
  Table seen = {0};
  size_t errors = report->diagnostics.count;
  for (size_t i = 0; i < json_array_size(entries); i++) {
    CUnit unit = {0};
    problem = read_entry(json_array_get(entries, i), path_folder(path), &unit);
    if (problem) report_error(report, "Input", path, format("entry %zu: %s", i + 1, problem));
    Symbol identity = unit.path ? path_identity(unit.path) : NULL;
    if (!identity || table_get(&seen, (uintptr_t)identity)) continue;
    table_put(&seen, (uintptr_t)identity, identity);
    PUSH(&units, unit);
  }
  if (!units.count && errors == report->diagnostics.count)
    report_error(report, "Input", path, "the compilation database lists no C file");
  return units;
}
