#include "report/report.h"

#include "base/table.h"
#include "report/escape.h"
#include "syntax/errors.h"
#include "syntax/parsing/decode.h"

#include <string.h>

const char *command_name(Command command) {
  static const char *const names[] = {"verify", "bugs",    "biabduce", "run", "check", "models",
                                      "merge",  "explain", "lower",    "lsp", ""};
  return names[command];
}

const char *severity_name(Severity severity) {
  return severity == SEVERITY_ERROR ? "error" : "warning";
}

const char *status_name(Status status) {
  static const char *const names[] = {"verified", "failed", "unknown"};
  return names[status];
}

const char *ending_name(Ending ending) {
  static const char *const names[] = {"ok", "error", "missing", "dropped"};
  return names[ending];
}

const char *check_name(Check check) {
  static const char *const names[] = {"unchecked", "kept", "broken", "inapplicable", "undecided"};
  return names[check];
}

Summary report_summary(const Report *report) {
  Summary summary = {0};
  EACH (diagnostic, report->diagnostics) {
    summary.errors += diagnostic->severity == SEVERITY_ERROR;
    summary.warnings += diagnostic->severity == SEVERITY_WARNING;
  }
  EACH (entry, report->entries) {
    if (entry->proof) {
      summary.proofs[entry->proof->status]++;
      summary.warnings += entry->left_out.count && entry_assumptions(entry);
      continue;
    }
    summary.bounded += entry->findings->bounded;
    summary.undecided += entry->findings->undecided != NULL;
    summary.specs += entry->findings->specs.count;
  }
  EACH (reported, report->bugs) {
    summary.definite += reported->bug->definite;
    summary.latent += !reported->bug->definite;
    summary.known += reported->known;
    summary.new_definite += reported->bug->definite && !reported->known;
  }
  return summary;
}

static ExitCode run_exit_code(const RunReport *run) {
  if (run->ending == ENDING_ERROR || run->ending == ENDING_MISSING) return EXIT_FOUND;
  if (run->check == CHECK_BROKEN) return EXIT_FOUND;
  if (run->ending == ENDING_DROPPED || run->check == CHECK_UNDECIDED) return EXIT_UNDECIDED;
  return EXIT_CLEAN;
}

ExitCode report_exit_code(const Report *report) {
  Summary summary = report_summary(report);
  if (summary.errors) return EXIT_USAGE;
  if (report->denies_warnings && summary.warnings) return EXIT_FOUND;
  if (report->run) return run_exit_code(report->run);
  if (summary.proofs[STATUS_FAILED] || summary.new_definite) return EXIT_FOUND;
  return summary.proofs[STATUS_UNKNOWN] || summary.undecided ? EXIT_UNDECIDED : EXIT_CLEAN;
}

void report_error(Report *report, const char *kind, const char *path, const char *message) {
  Span span = path ? span_of_file(path) : (Span){0};
  PUSH(&report->diagnostics, (Diagnostic){SEVERITY_ERROR, kind, span, message, NULL});
}

void report_drop_repeats(Report *report) {
  Table seen = {0};
  Diagnostics kept = {0};
  EACH (diagnostic, report->diagnostics) {
    Span span = diagnostic->span;
    Symbol key = intern(
        format("%s:%u:%s", span.source ? span.source->path : "", span.begin, diagnostic->message));
    if (!table_get(&seen, (uintptr_t)key)) PUSH(&kept, *diagnostic);
    table_put(&seen, (uintptr_t)key, key);
  }
  report->diagnostics = kept;
}

Place place_of(Span span) {
  Place place = {.file = span.source ? span.source->path : ""};
  if (span.source && span.source->length > 1) { // not a mere `span_of_file`
    place.begin = source_position(span.source, span.begin);
    place.end = source_position(span.source, span.end < span.begin ? span.begin : span.end);
  }
  return place;
}

const Statistics *entry_statistics(const Entry *entry) {
  return entry->proof ? &entry->proof->statistics : &entry->findings->statistics;
}

const char *entry_undecided(const Entry *entry) {
  if (!entry->proof) return entry->findings->undecided;
  if (entry->proof->status != STATUS_UNKNOWN) return NULL;
  return entry->proof->reason ? entry->proof->reason : "no reason is known";
}

Strings entry_bounds(const Entry *entry) {
  if (!entry->findings || !entry->findings->bounded) return (Strings){0};
  Strings reasons = entry->findings->cut_by;
  if (!reasons.count) PUSH(&reasons, "a bound was reached"); // the shards of release 1 name none
  return reasons;
}

const char *entry_assumptions(const Entry *entry) {
  const Proof *proof = entry->proof;
  if (!proof || proof->status != STATUS_VERIFIED || !proof->assumes.count) return NULL;
  const char *sentence = format("the proof of `%s` assumes: %s", entry->decl->name,
                                strings_join(proof->assumes, ", "));
  if (!entry->left_out.count) return sentence;
  return format("%s; --only left %s unproved", sentence,
                entry->left_out.count == proof->assumes.count
                    ? entry->left_out.count == 1 ? "it" : "them"
                    : strings_join(entry->left_out, ", "));
}

static void add_option(Text *text, const char *name, const char *value) {
  text_printf(text, " %s %s", name, shell_word(value));
}

const char *witness_command(const Input *input, const Witness *witness, bool check) {
  Text text = {0};
  bool like_option = input->path[0] == '-' && input->path[1];
  text_printf(&text, "csev run %s",
              shell_word(format("%s%s", like_option ? "./" : "", input->path)));
  EACH (word, input->load_words) text_printf(&text, " %s", shell_word(*word));
  add_option(&text, "--call", witness->call);
  if (witness->heap && strcmp(witness->heap, "emp") != 0)
    add_option(&text, "--heap", witness->heap);
  if (witness->allocs.count) add_option(&text, "--allocs", strings_join(witness->allocs, ","));
  if (witness->inputs) add_option(&text, "--inputs", witness->inputs);
  if (witness->bindings) add_option(&text, "--bind", witness->bindings);
  if (check) text_add(&text, " --check");
  return text_string(&text);
}

const char *strings_join(Strings strings, const char *separator) {
  Text text = {0};
  EACH (string, strings) {
    if (string != strings.items) text_add(&text, separator);
    text_add(&text, *string);
  }
  return text_string(&text);
}

bool strings_contain(Strings strings, const char *string) {
  EACH (item, strings)
    if (strcmp(*item, string) == 0) return true;
  return false;
}

const char *did_you_mean(const char *word, Strings candidates) {
  return suggestion(word, (Words){candidates.items, candidates.count, 0});
}
