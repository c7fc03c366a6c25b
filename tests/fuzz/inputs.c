// A libFuzzer target for all that csev reads. A first byte from `1` to `4` selects the reader that
// gets the rest; any other input is a program.
#include "base/region.h"
#include "concrete/run.h"
#include "report/baseline.h"
#include "syntax/load.h"
#include "syntax/parsing/decode.h"
#include "syntax/parsing/parse.h"
#include "tests/unit/syntax/audit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_STEPS = 1000 };

// The options are read against this program, under each model in turn.
static const char subject[] =
    "pred p(x, lo; v) { v == [x, lo] }\n"
    "pure g(x) { x }\n"
    "lemma l(x) ensures emp {}\n"
    "fun f(x) requires p(x, #lo; #v) ensures ret == x ** anyheap { return x; }\n";

static void demand(bool holds, const char *promise) {
  if (holds) return;
  fprintf(stderr, "broken: %s\n", promise);
  abort();
}

static bool is_utf8(const char *text) {
  uint32_t point = 0;
  for (size_t left = strlen(text), length = 0; left; text += length, left -= length)
    if (!(length = utf8_read(text, left, &point))) return false;
  return true;
}

static void check_diagnostics(Diagnostics diagnostics, bool accepted) {
  demand(accepted == !diagnostics.count, "an input is refused exactly when there is an error");
  EACH (error, diagnostics) {
    Span span = error->span;
    demand(span.begin <= span.end && span.end <= span.source->length, "a span is in its source");
    demand(source_position(span.source, span.begin).line <= span.source->line_count,
           "a place is on a line");
    demand(is_utf8(error->message) && is_utf8(span_text(span)) && is_utf8(span.source->text),
           "all that is shown is UTF-8");
  }
}

// An import would make the run depend on the files of the machine, so it is only parsed.
static void read_program(const char *bytes, size_t length) {
  Diagnostics diagnostics = {0};
  Errors errors = {.diagnostics = &diagnostics};
  const Source *source = source_decode("fuzz.cse", bytes, length, &errors);
  if (source && parse(source, GOAL_FILE, 0, &errors).imports.count) return;
  if (source) source_ignores_on(source, source->line_count);
  diagnostics.count = 0;
  const Program *program =
      program_from_bytes("fuzz.cse", bytes, length, &(LoadOptions){0}, &diagnostics);
  check_diagnostics(diagnostics, program != NULL);
  const char *fault = program ? audit_program(program) : NULL;
  demand(!fault, fault);
}

static void read_option(char mode, const char *text, const Model *model) {
  Diagnostics diagnostics = {0};
  const Program *program = program_from_bytes("subject.cse", subject, sizeof subject - 1,
                                              &(LoadOptions){.model = model}, &diagnostics);
  Witness input = {.call = mode == '1' ? text : "f(1)",
                   .heap = mode == '2' ? text : "emp",
                   .bindings = mode == '3' ? text : "#lo=0"};
  bool accepted =
      parse_call(program, input.call, &diagnostics) &&
      parse_heap(program, input.heap, &diagnostics) &&
      parse_bindings(program_find(program, "f"), input.bindings, &(Bindings){0}, &diagnostics);
  check_diagnostics(diagnostics, accepted);
  if (accepted) run_program(program, &input, (RunOptions){.check = true, .max_steps = MAX_STEPS});
}

static void read_baseline(const char *bytes, size_t length) {
  const char *problem = NULL;
  int file = memfd_create("baseline", 0);
  demand(file >= 0 && write(file, bytes, length) == (ssize_t)length, "the input is stored");
  demand(baseline_read(format("/proc/self/fd/%d", file), &(Baseline){0}, &problem) || problem,
         "a refusal has a cause");
  close(file);
}

int LLVMFuzzerTestOneInput(const char *bytes, size_t length) {
  RegionMark mark = region_mark();
  if (!length || *bytes < '1' || *bytes > '4') {
    read_program(bytes, length);
  } else if (*bytes == '4') {
    read_baseline(bytes + 1, length - 1);
  } else {
    const char *text = format("%.*s", (int)length - 1, bytes + 1);
    for (const Model *const *model = compiled_models; *model; model++)
      if (*bytes == '2' || model == compiled_models) read_option(*bytes, text, *model);
  }
  region_release(mark);
  return 0;
}
