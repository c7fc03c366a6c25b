#include "report/baseline.h"

#include "base/paths.h"
#include "base/region.h"
#include "base/table.h"
#include "report/escape.h"
#include "report/origin.h"
#include "report/tree.h"

#include <string.h>

static const char *read_bugs(const json_t *root, Baseline *baseline) {
  const char *command = tree_get_string(root, "command");
  const json_t *bugs = json_object_get(root, "bugs");
  if (command && strcmp(command, "bugs") != 0)
    return format("it is a report of `%s`, not of `bugs`", command);
  if (!json_is_array(bugs))
    return "it has no list `bugs`; make one with `csev bugs --report FILE.yaml`";
  if (json_object_get(root, "format") && tree_get_count(root, "format") != REPORT_FORMAT)
    return format("its `format` is not %d", REPORT_FORMAT);
  const char *folder = tree_get_string(root, "folder");
  if (folder) baseline->folder = intern(folder);
  for (size_t i = 0; i < json_array_size(bugs); i++) {
    const json_t *bug = json_array_get(bugs, i);
    const char *fingerprint = tree_get_string(bug, "fingerprint"),
               *file = tree_get_string(bug, "file");
    const char *class = tree_get_string(bug, "class");
    if (!fingerprint) return format("bug %zu has no `fingerprint` that is a string", i + 1);
    PUSH(baseline, (KnownBug){.fingerprint = intern(fingerprint),
                              .file = intern(file ? file : ""),
                              .definite = !class || strcmp(class, "latent") != 0});
  }
  return NULL;
}

bool baseline_read(const char *path, Baseline *baseline, const char **problem) {
  const json_t *root = tree_load(path, problem);
  *baseline = (Baseline){.path = intern(path)};
  if (root) *problem = read_bugs(root, baseline);
  return !*problem;
}

static Origin locate_files(Baseline *baseline, const Report *report) {
  Strings files = {0};
  Table identities = {0};
  EACH (known, *baseline) {
    if (!table_get(&identities, (uintptr_t)known->file)) PUSH(&files, known->file);
    table_put(&identities, (uintptr_t)known->file, known->file);
  }
  Origin origin = origin_find(files, baseline->path, baseline->folder, report->bugs);
  identities = (Table){0};
  EACH (file, files) {
    Symbol identity = origin_locate(origin, *file);
    if (identity) table_put(&identities, (uintptr_t)*file, identity);
  }
  EACH (known, *baseline) known->identity = table_get(&identities, (uintptr_t)known->file);
  return origin;
}

typedef VEC(const KnownBug *) Unused;

// How a known bug's file stands to that of a bug, from the best claim to none.
typedef enum { MATCH_SAME_FILE, MATCH_SAME_NAME, MATCH_GONE, MATCH_NONE } FileMatch;

static FileMatch file_match(const KnownBug *known, Origin origin, Symbol file, Symbol identity) {
  bool same_name = known->file == file;
  if (known->identity == identity || (same_name && !origin_can_locate(file)))
    return MATCH_SAME_FILE;
  if (same_name && (origin.source != ORIGIN_RECORDED || !known->identity)) return MATCH_SAME_NAME;
  return known->identity ? MATCH_NONE : MATCH_GONE;
}

static void warn_of_move(const KnownBug *known, const Bug *bug, Report *report) {
  const char *message = format(
      "this %s is excused by the baseline's entry for `%s`, which is taken to have moved here; if "
      "it has, make the baseline again",
      bug->kind,
      known->identity && known->identity != path_identity(place_of(bug->span).file)
          ? path_from_here(known->identity)
          : known->file);
  PUSH(&report->diagnostics, (Diagnostic){SEVERITY_WARNING, "Input", bug->span, message, NULL});
}

static bool use_one(Unused *unused, const Bug *bug, Origin origin, FileMatch wanted,
                    Report *report) {
  const char *path = place_of(bug->span).file;
  Symbol file = intern(valid_utf8(path)), identity = path_identity(path);
  EACH (known, *unused) {
    if (file_match(*known, origin, file, identity) != wanted) continue;
    if (bug->definite && !(*known)->definite) continue;
    // A file that moved into a folder looks like one whose baseline was made in that folder.
    bool may_have_moved = origin.source == ORIGIN_GUESSED && (*known)->file != file;
    if (wanted != MATCH_SAME_FILE || may_have_moved) warn_of_move(*known, bug, report);
    *known = unused->items[--unused->count];
    return true;
  }
  return false;
}

// Definite bugs choose first, since they are the ones that fail the gate.
static void excuse(const Table *by_fingerprint, Origin origin, FileMatch wanted, Report *report) {
  for (int definite = 1; definite >= 0; definite--)
    EACH (reported, report->bugs) {
      const Bug *bug = reported->bug;
      if (reported->known || bug->definite != definite) continue;
      Unused *unused = (Unused *)table_get(by_fingerprint, (uintptr_t)intern(bug->fingerprint));
      reported->known = unused && use_one(unused, bug, origin, wanted, report);
    }
}

void baseline_apply(Baseline *baseline, Report *report) {
  Origin origin = locate_files(baseline, report);
  Table by_fingerprint = {0};
  size_t nameless = 0;
  EACH (known, *baseline) {
    Unused *unused = (Unused *)table_get(&by_fingerprint, (uintptr_t)known->fingerprint);
    if (!unused) table_put(&by_fingerprint, (uintptr_t)known->fingerprint, unused = NEW(Unused));
    PUSH(unused, known);
    nameless += !*known->file;
  }
  if (nameless)
    PUSH(&report->diagnostics,
         (Diagnostic){
             SEVERITY_WARNING,
             "Input",
             {0},
             format("a bug of the baseline that has no `file` excuses nothing, and `%s` has %zu",
                    baseline->path, nameless),
             NULL});
  for (FileMatch wanted = MATCH_SAME_FILE; wanted < MATCH_NONE; wanted++)
    excuse(&by_fingerprint, origin, wanted, report);
  report->has_baseline = true;
}
