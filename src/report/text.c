// The report for people.
#include "base/region.h"
#include "base/table.h"
#include "report/escape.h"
#include "report/message.h"
#include "syntax/errors.h"

#include <string.h>

static void print_context(Printer printer, const Decl *decl) {
  print_heading(printer, format("%s: in `%s`:", decl->span.source->path, decl_title(decl)));
}

static void print_failure(Printer printer, const Failure *failure) {
  print_message(printer, LEVEL_ERROR, failure->span, failure->message, failure->kind);
  print_notes(printer, failure->notes);
}

static void print_undecided(Printer printer, const Entry *entry) {
  const Decl *decl = entry->decl;
  const char *reason = entry_undecided(entry);
  if (reason)
    print_message(printer, LEVEL_WARNING, decl->name_span,
                  format("`%s` is undecided: %s", decl_title(decl), reason), "Unknown");
}

static void print_proof(Printer printer, const Entry *entry) {
  const Proof *proof = entry->proof;
  if (proof->trace.count || proof->failures.count) print_context(printer, proof->decl);
  print_notes((Printer){printer.text, {.color = printer.style.color}}, proof->trace);
  EACH (failure, proof->failures) {
    print_failure(printer, failure);
    if (failure->witness)
      print_detail(printer, "reproduce", witness_command(entry->input, failure->witness, true));
  }
  print_undecided(printer, entry);
  const char *assumptions = entry_assumptions(entry);
  if (assumptions && entry->left_out.count)
    print_message(printer, LEVEL_WARNING, proof->decl->name_span, assumptions, "Unproved");
  else if (assumptions)
    print_remark(printer, proof->decl->name_span, assumptions);
}

static void print_unless(Printer printer, const char *label, const char *detail,
                         const char *trivial) {
  if (detail && strcmp(detail, trivial) != 0) print_detail(printer, label, detail);
}

// The bug's own line is shown already, and the trace of a fault ends with the fault itself.
static void print_trace(Printer printer, const Bug *bug) {
  EACH (note, bug->trace) {
    if (note->span.source != bug->span.source || note->span.begin != bug->span.begin)
      print_notes(printer, (Notes){note, 1, 1});
    else if (note != &bug->trace.items[bug->trace.count - 1] || !strcmp(bug->kind, "Leak"))
      print_remark(printer, note->span, note->message);
  }
}

static void print_bug(Printer printer, const ReportedBug *reported) {
  const Bug *bug = reported->bug;
  print_context(printer, bug->function);
  if (bug->definite)
    print_message(printer, LEVEL_ERROR, bug->span, bug->message, bug->kind);
  else
    print_message(printer, LEVEL_WARNING, bug->span, format("latent: %s", bug->message), bug->kind);
  print_trace(printer, bug);
  print_unless(printer, "given", bug->anti_heap, "emp");
  print_unless(printer, "when", bug->condition, "true");
  if (bug->assumes.count) print_detail(printer, "assumes", strings_join(bug->assumes, ", "));
  if (!bug->replayed)
    print_detail(printer, "note", "not replayed, as the path passes through an extern");
  else if (bug->witness)
    print_detail(printer, "reproduce", witness_command(reported->input, bug->witness, false));
  if (reported->reproducer) print_detail(printer, "reproducer", reported->reproducer);
}

// A line for each bound that was reached, with the functions that reached it.
static void print_bounds(Printer printer, const Report *report) {
  Strings reasons = {0};
  Table names_by_reason = {0};
  EACH (entry, report->entries) {
    Strings bounds = entry_bounds(entry);
    EACH (bound, bounds) {
      Symbol reason = intern(*bound);
      Strings *names = (Strings *)table_get(&names_by_reason, (uintptr_t)reason);
      if (!names) {
        table_put(&names_by_reason, (uintptr_t)reason, names = NEW(Strings));
        PUSH(&reasons, reason);
      }
      PUSH(names, decl_title(entry->decl));
    }
  }
  EACH (reason, reasons) {
    const Strings *names = table_get(&names_by_reason, (uintptr_t)*reason);
    print_remark(
        printer, (Span){0},
        format("%s, which cut the search short in: %s", *reason, strings_join(*names, ", ")));
  }
}

static const char *assertion_text(Style style, const char *assertion) {
  return style.terminal ? terminal_safe(assertion) : assertion;
}

static void print_extern(Text *text, const Findings *findings, Style style) {
  const Decl *decl = findings->decl;
  Strings parameters = {decl->slot_names.items, decl->arity, 0};
  text_printf(text, "\nextern fun %s(%s)", decl->name, strings_join(parameters, ", "));
  EACH (spec, findings->specs)
    text_printf(text, "\n  %sunder requires %s\n    %s %s",
                spec == findings->specs.items ? "" : "also ",
                assertion_text(style, spec->anti_heap), spec->ok ? "ensures" : "fails",
                assertion_text(style, spec->post));
  if (!findings->specs.count) text_add(text, "\n  under requires emp\n    ensures false");
  text_add(text, ";\n");
}

// No program can import these.
static void print_specs_in_c(Text *text, const Findings *findings) {
  const Decl *decl = findings->decl;
  text_printf(text, "%s%s: %s\n", text->length ? "\n" : "", terminal_safe(decl->span.source->path),
              terminal_safe(decl->title));
  EACH (spec, findings->specs)
    text_printf(text, "  given %s\n    %s %s\n", terminal_safe(spec->anti_heap),
                spec->ok ? "returns:" : "fails:", terminal_safe(spec->post));
}

static void print_specs(Text *text, const Report *report, Style style) {
  const Model *model = NULL;
  EACH (entry, report->entries) {
    if (entry->decl->title) {
      print_specs_in_c(text, entry->findings);
      continue;
    }
    if (entry->input->program->model != model) {
      text_printf(text, "%smodel %s;\n", model ? "\n" : "", entry->input->program->model->name);
      model = entry->input->program->model;
    }
    print_extern(text, entry->findings, style);
  }
}

// Lines and tabs stay as they are. Any other control character is escaped.
static void print_output(Printer printer, const char *output) {
  while (output && *output) {
    size_t length = strcspn(output, "\n\t");
    text_printf(printer.text, "%s%c", terminal_safe(format("%.*s", (int)length, output)),
                output[length] == '\t' ? '\t' : '\n');
    output += length + (output[length] != '\0');
  }
}

// Each once, however many proofs it serves.
static void print_lemmas(Text *text, const Report *report, Style style) {
  Strings shown = {0};
  EACH (entry, report->entries)
    EACH (lemma, entry->proof->lemmas) {
      if (strings_contain(shown, *lemma)) continue;
      PUSH(&shown, *lemma);
      text_add(text, "\n");
      for (const char *at = *lemma; *at; at += character_at(at).length)
        if (style.terminal && *at != '\n')
          escape_character(text, at);
        else
          text_add_bytes(text, at, character_at(at).length);
    }
}

static void print_run(Printer printer, const RunReport *run) {
  print_output(printer, run->output);
  if (run->ending == ENDING_DROPPED) {
    print_message(printer, LEVEL_WARNING, run->fault.span, run->fault.message, run->fault.kind);
    print_notes(printer, run->fault.notes);
  } else if (run->ending != ENDING_OK) {
    print_failure(printer, &run->fault);
  }
  if (run->check == CHECK_BROKEN) print_failure(printer, &run->breach);
  if (printer.style.quiet) return;
  if (run->heap && strcmp(run->heap, "emp") != 0)
    text_printf(printer.text, "heap: %s\n", terminal_safe(run->heap));
  if (run->check != CHECK_NONE)
    text_printf(printer.text, "specification: %s\n", check_name(run->check));
  const char *ending = ending_name(run->ending);
  print_heading(printer, run->value ? format("%s: %s", ending, run->value) : ending);
}

static const char *soundness(const char *not_because) {
  return not_because ? format("refused, as %s", not_because) : "sound";
}

static void print_model(Printer printer, const Model *model) {
  Strings actions = {0}, resources = {0};
  for (size_t i = 0; i < model->action_count; i++)
    PUSH(&actions, format("%s/%zu", model->actions[i].name, model->actions[i].arity));
  for (size_t i = 0; i < model->resource_count; i++) {
    const Resource *resource = &model->resources[i];
    bool droppable = resource->droppable || model->collects_garbage;
    PUSH(&resources, format("%s/%zu;%zu%s", resource->name, resource->ins, resource->outs,
                            droppable ? " (droppable)" : ""));
  }
  if (printer.style.quiet) text_printf(printer.text, "%s\n", model->name);
  print_heading(printer, format("%s: %s", model->name, model->summary));
  print_detail(printer, "verify (OX)", soundness(model->not_ox_because));
  print_detail(printer, "bugs, biabduce (UX)", soundness(model->not_ux_because));
  print_detail(printer, "actions", strings_join(actions, ", "));
  print_detail(printer, "resources", strings_join(resources, ", "));
}

static void print_stats(Text *text, const Report *report) {
  text_printf(text, "%10s %8s %12s %14s %6s  %s\n", "time (ms)", "paths", "solver calls",
              "failed replays", "cached", "function");
  EACH (entry, report->entries) {
    const Statistics *s = entry_statistics(entry);
    text_printf(text, "%10.2f %8zu %12zu %14zu %6s  %s\n", (double)s->microseconds / 1000, s->paths,
                s->solver_calls, s->failed_replays, entry->cached ? "yes" : "no",
                decl_title(entry->decl));
  }
}

static void add_unless_zero(Strings *parts, size_t count, const char *label) {
  if (count) PUSH(parts, format("%zu %s", count, label));
}

static void print_summary(Printer printer, const Report *report) {
  Summary summary = report_summary(report);
  Strings parts = {0};
  bool analysed = report->entries.count || !summary.errors;
  if (report->command == COMMAND_CHECK)
    PUSH(&parts, format("%s checked", counted(report->files, "file")));
  if (report->command == COMMAND_VERIFY && analysed)
    for (Status status = STATUS_VERIFIED; status <= STATUS_UNKNOWN; status++)
      PUSH(&parts, format("%zu %s", summary.proofs[status], status_name(status)));
  if (report->command == COMMAND_BUGS && analysed)
    PUSH(&parts, format("%s in %s", counted(summary.definite, "definite bug"),
                        counted(report->entries.count, "function")));
  add_unless_zero(&parts, summary.latent, "latent");
  add_unless_zero(&parts, summary.known, "in the baseline");
  add_unless_zero(&parts, report->ignored, "ignored");
  add_unless_zero(&parts, summary.undecided, "undecided");
  size_t input_errors = 0;
  EACH (diagnostic, report->diagnostics)
    input_errors += diagnostic->severity == SEVERITY_ERROR && diagnostic->span.source;
  if (input_errors) PUSH(&parts, format("%s in the input", counted(input_errors, "error")));
  if (report->shard.count)
    PUSH(&parts, format("shard %zu of %zu", report->shard.index, report->shard.count));
  if (parts.count && report->files) print_heading(printer, strings_join(parts, ", "));
}

void report_write_text(Text *text, Text *aside, const Report *report, Style style) {
  Printer side = {aside, style};
  Printer printer = {report->command == COMMAND_BIABDUCE || report->shows_lemmas ? aside : text,
                     style};
  EACH (diagnostic, report->diagnostics)
    print_message(place_of(diagnostic->span).begin.line ? printer : side,
                  diagnostic->severity == SEVERITY_ERROR ? LEVEL_ERROR : LEVEL_WARNING,
                  diagnostic->span, diagnostic->message, diagnostic->kind);
  if (report->command == COMMAND_VERIFY) {
    EACH (entry, report->entries) print_proof(printer, entry);
  } else {
    EACH (reported, report->bugs)
      if (!reported->known) print_bug(printer, reported);
    EACH (entry, report->entries) print_undecided(printer, entry);
    print_bounds(printer, report);
  }
  if (report->shows_lemmas) print_lemmas(text, report, style);
  if (report->command == COMMAND_BIABDUCE) print_specs(text, report, style);
  if (report->command == COMMAND_MODELS && !report->diagnostics.count)
    for (const Model *const *model = compiled_models; *model; model++) print_model(printer, *model);
  if (report->run) print_run(printer, report->run);
  if (report->has_stats) print_stats(printer.text, report);
  print_summary(printer, report);
}
