#include "report/ignore.h"

#include "report/kinds.h"

#include <ctype.h>
#include <string.h>

static void add_kind(Strings *kinds, const char *kind) {
  if (!strings_contain(*kinds, kind)) PUSH(kinds, kind);
}

// A model or an extern may raise a kind of its own, so a name that is not here is no error.
static Strings known_kinds(InputList inputs, const Report *report) {
  Strings kinds = bug_kind_names();
  EACH (input, inputs) {
    const Model *model = input->program->model;
    for (size_t i = 0; i < model->wording_count; i++) add_kind(&kinds, model->wordings[i].kind);
  }
  EACH (entry, report->entries)
    EACH (bug, entry->findings->bugs) add_kind(&kinds, bug->kind);
  return kinds;
}

static void warn(Report *report, const char *kind, Span span, const char *message) {
  PUSH(&report->diagnostics, (Diagnostic){SEVERITY_WARNING, kind, span, message, NULL});
}

static const char *no_such_kind(const char *name, Strings known) {
  const Kind *kind = kind_named(name);
  const char *hint = did_you_mean(kind ? kind->name : name, known);
  return format("no kind of bug is called `%s`%s", name,
                *hint ? hint : "; `csev explain` lists them");
}

static bool looks_like_kind(const char *word, Strings known) {
  return isupper((unsigned char)*word) || kind_named(word) || *did_you_mean(word, known);
}

static bool comma_follows(Span word) {
  const char *after = word.source->text + word.end;
  return after[strspn(after, " \t")] == ',';
}

// How many of the words are meant as kinds; the others are a remark. The list ends before a word
// that looks like no kind, and after a mistyped one unless a comma follows that.
static size_t count_listed(IgnoreComment comment, Strings known) {
  if (comment.in_prose) return 0;
  for (size_t i = 0; i < comment.words.count; i++) {
    const char *word = span_text(comment.words.items[i]);
    if (strings_contain(known, word)) continue;
    if (!looks_like_kind(word, known)) return i ? i : 1;
    if (!comma_follows(comment.words.items[i])) return i + 1;
  }
  return comment.words.count;
}

static void check_comment(IgnoreComment comment, Strings known, Report *report) {
  if (comment.in_prose)
    warn(report, "UnknownKind", comment.place,
         "`csev: ignore` is in the middle of a comment, so it silences nothing; if it should, "
         "put `//` before it");
  else if (!comment.words.count)
    warn(report, "UnknownKind", comment.place,
         "`csev: ignore` names no kind, so it silences nothing; write `csev: ignore Leak`");
  comment.words.count = count_listed(comment, known);
  EACH (word, comment.words)
    if (!strings_contain(known, span_text(*word)))
      warn(report, "UnknownKind", *word, no_such_kind(span_text(*word), known));
}

// It warns where only a remark names the bug's kind, since the writer may have meant to list it.
static bool silenced_by_comment(const Bug *bug, Strings known, Report *report) {
  uint32_t line = place_of(bug->span).begin.line;
  if (!line) return false;
  const Span *remark = NULL;
  IgnoreComments comments = source_ignores_on(bug->span.source, line);
  EACH (comment, comments) {
    size_t listed = count_listed(*comment, known);
    for (size_t i = 0; i < comment->words.count && !comment->in_prose; i++) {
      if (strcmp(span_text(comment->words.items[i]), bug->kind) != 0) continue;
      if (i < listed) return true;
      remark = &comment->words.items[i];
    }
  }
  if (remark)
    warn(report, "UnknownKind", *remark,
         format("`%s` is in the remark after the kinds, so it is not silenced", bug->kind));
  return false;
}

static void check_names(Strings kinds, Strings known, InputList inputs, Report *report) {
  EACH (kind, kinds)
    if (!strings_contain(known, *kind))
      warn(report, "Usage", (Span){0}, format("--ignore: %s", no_such_kind(*kind, known)));
  EACH (input, inputs)
    EACH (source, input->program->sources)
      for (size_t i = 0; i < (*source)->ignores.count; i++)
        check_comment(source_ignore_comment(*source, i), known, report);
}

void ignore_bugs(Strings kinds, InputList inputs, Report *report) {
  Strings known = known_kinds(inputs, report);
  check_names(kinds, known, inputs, report);
  ReportedBugs kept = {0};
  EACH (reported, report->bugs) {
    const Bug *bug = reported->bug;
    if (strings_contain(kinds, bug->kind) || silenced_by_comment(bug, known, report))
      report->ignored++;
    else
      PUSH(&kept, *reported);
  }
  report->bugs = kept;
}
