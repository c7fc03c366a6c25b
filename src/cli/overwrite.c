#include "cli/overwrite.h"

#include "base/files.h"
#include "base/limits.h"
#include "base/region.h"
#include "syntax/parsing/decode.h"
#include "syntax/parsing/parse.h"

#include <string.h>
#include <sys/stat.h>

static bool is_model_and_externs(const char *path, const char *text, size_t length) {
  Errors errors = {.diagnostics = &(Diagnostics){0}};
  const Source *source = source_new(path, format("%.*s", (int)length, text), length);
  Parsed parsed = parse(source, GOAL_FILE, 0, &errors);
  EACH (decl, parsed.decls)
    if ((*decl)->decl.kind != DECL_EXTERN) return false;
  return !errors.count && !parsed.imports.count && (parsed.model.text || !parsed.decls.count);
}

// An export of programs for several models has a part for each, which starts at its `model` line.
static bool is_export(const char *path) {
  Text bytes = {0};
  if (!read_file(path, LIMIT_FILE_BYTES, &bytes)) return false;
  Errors errors = {.diagnostics = &(Diagnostics){0}};
  const Source *source = source_decode(path, text_string(&bytes), bytes.length, &errors);
  if (!source) return false;
  for (const char *part = source->text, *end; *part; part = end) {
    end = strstr(part, "\nmodel ");
    end = end ? end + 1 : source->text + source->length;
    if (!is_model_and_externs(path, part, (size_t)(end - part))) return false;
  }
  return true;
}

static bool holds_program(const char *path, const struct stat *file) {
  if (strcasecmp(strrchr(path, '.'), ".cse") != 0 || !file->st_size) return false;
  RegionMark mark = region_mark();
  bool exported = is_export(path);
  region_release(mark);
  return !exported;
}

static bool is_baseline(const char *baseline, const struct stat *file) {
  struct stat other;
  return baseline && stat(strcmp(baseline, "-") == 0 ? "/dev/stdin" : baseline, &other) == 0 &&
         other.st_dev == file->st_dev && other.st_ino == file->st_ino;
}

static const char *objection(const Options *options, const char *path) {
  struct stat file;
  if (stat(path, &file) != 0 || !S_ISREG(file.st_mode)) return NULL;
  if (is_baseline(options->baseline, &file))
    return format("--report would overwrite the baseline `%s`, and new bugs would pass the next "
                  "run; to refresh it, leave out --baseline",
                  path);
  if (holds_program(path, &file))
    return format("--report would overwrite the program `%s`, which is no earlier export", path);
  return NULL;
}

bool refuse_overwrite(const Options *options, Report *report) {
  EACH (file, options->reports) {
    const char *problem = objection(options, file->path);
    if (!problem) continue;
    report_error(report, "Usage", NULL, problem);
    return true;
  }
  return false;
}
