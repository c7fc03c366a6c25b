// `csev run`. The run takes place in a worker, so that --timeout holds for it too.
#include "concrete/run.h"
#include "base/region.h"
#include "base/tuning.h"
#include "c/front.h"
#include "cli/commands.h"
#include "cli/dot.h"
#include "cli/inputs.h"
#include "concrete/in_c.h"
#include "concrete/story.h"
#include "concrete/wording.h"
#include "store/codec.h"
#include "syntax/load.h"
#include "work/pool.h"

typedef struct {
  const Program *program;
  Witness input;
  RunOptions options;
} Request;

// The calls that led to the last place of the backtrace, innermost first.
static Notes active_calls(Backtrace where) {
  Notes notes = {0};
  size_t calls = where.count ? where.count - 1 : 0, half = SHOWN_ITEMS / 2;
  for (size_t i = 0; i < calls; i++) {
    if (i == half && calls > SHOWN_ITEMS) {
      PUSH(&notes, (Note){.message = format("and %zu more calls", calls - SHOWN_ITEMS)});
      i = calls - half;
    }
    PUSH(&notes, (Note){where.items[calls - 1 - i], "called from here"});
  }
  return notes;
}

static RunReport describe(const Program *program, const Run *run) {
  static const Check checks[] = {[CONTRACT_UNCHECKED] = CHECK_NONE,
                                 [CONTRACT_KEPT] = CHECK_KEPT,
                                 [CONTRACT_BROKEN] = CHECK_BROKEN,
                                 [CONTRACT_INAPPLICABLE] = CHECK_INAPPLICABLE,
                                 [CONTRACT_UNDECIDED] = CHECK_UNDECIDED};
  Ending ending = run->outcome == RUN_OK        ? ENDING_OK
                  : run->outcome == RUN_ERROR   ? ENDING_ERROR
                  : run->outcome == RUN_MISSING ? ENDING_MISSING
                                                : ENDING_DROPPED;
  Backtrace where = outside_library(run->where);
  Span place = where.count ? where.items[where.count - 1] : (Span){0};
  RunReport described = {
      .ending = ending,
      .value = ending == ENDING_DROPPED ? NULL : value_show(run->value),
      .heap = run->outcome == RUN_LIMIT ? NULL : heap_show(program->model, run->heap),
      .fault = {.kind = run->kind,
                .span = place,
                .message = run->message,
                .notes = active_calls(where)},
      .check = checks[run->contract],
      .breach = {.kind = run->broken_kind,
                 .span = run->broken_span,
                 .message = run->broken_message},
      .output = run->output.length ? text_string(&run->output) : NULL,
  };
  if (ending == ENDING_ERROR && where.count < run->where.count &&
      run->where.items[run->where.count - 1]
          .source->internal) // the library's own code is not shown
    described.fault.message =
        fault_sentence(place, NULL, fault_wording(program->model, run->kind)->says, run->detail);
  if (program->catalogue) run_in_c(program, run, &described.heap, &described.value);
  return described;
}

// A refusal points into the text of the options, which has no encoding; it is delivered as no
// bytes.
static void work_on_run(void *context, Pool *pool, size_t job) {
  const Request *request = context;
  Run run = run_program(request->program, &request->input, request->options);
  if (request->program->catalogue && run.outcome == RUN_ERROR && c_exited(run.value, &run.value)) {
    run.outcome = RUN_OK;
    run.kind = run.message = NULL;
    run.where.count = 0;
  }
  Codec codec = codec_writer(request->program);
  if (run.outcome != RUN_REFUSED) {
    RunReport described = describe(request->program, &run);
    tell_past(&described.fault.notes, request->program, &request->input, &run);
    code_run(&codec, &described);
  }
  pool_deliver(pool, job, (Delivery){.bytes = codec.bytes});
}

static void add_refusal(const Request *request, Report *report) {
  Run run = run_program(request->program, &request->input, request->options);
  EACH (diagnostic, run.diagnostics) PUSH(&report->diagnostics, *diagnostic);
}

static RunReport *read_run(const Program *program, const Delivery *delivery) {
  RunReport *run = NEW(RunReport);
  Codec codec = codec_reader(program, delivery->bytes);
  if (delivery->lost)
    *run = (RunReport){.ending = ENDING_DROPPED,
                       .fault.message = format("the run did not finish: %s", delivery->lost)};
  else
    code_run(&codec, run);
  if (run->ending == ENDING_DROPPED && (!run->fault.kind || !*run->fault.kind))
    run->fault.kind = "Dropped";
  return run;
}

void command_run(const Options *options, Report *report) {
  InputList inputs = inputs_load(options, report);
  if (inputs.count > 1)
    report_error(report, "Usage", inputs.items[0].path,
                 "`run` takes one program, and is given several");
  inputs_check_only(options, inputs, report);
  if (report_summary(report).errors) return;
  Request request = {
      inputs.items[0].program, options->witness, {.check = options->check, .keeps_output = true}};
  if (!request.input.call && !program_find(request.program, "main")) {
    report_error(report, "Usage", inputs.items[0].path,
                 "there is no function `main`; name another with --call 'f(1, [2])'");
    return;
  }
  if (!request.input.call && !request.input.heap) request.input.heap = request.program->start_heap;
  if (!request.input.call) request.input.call = "main()";
  if (!request.input.heap) request.input.heap = "emp";
  Witness given = request.input;
  const char *not_c = NULL;
  request.input = lowered_witness(request.program, given, &not_c);
  Job job = {.wanted = true, .seconds = options->timeout};
  const Delivery *delivery = pool_run(&job, 1, options->jobs, false, work_on_run, &request);
  if (!delivery->lost && !delivery->bytes.length) {
    if (not_c) report_error(report, "Input", NULL, format("the input is not in C: %s", not_c));
    add_refusal(&request, report);
    return;
  }
  RunReport *run = read_run(request.program, delivery);
  if (run->output && inputs.items[0].lowered) run->output = c_output(run->output);
  report->run = run;
  if (run->check == CHECK_INAPPLICABLE || run->check == CHECK_UNDECIDED)
    PUSH(&report->diagnostics,
         (Diagnostic){SEVERITY_WARNING, "Unchecked", run->breach.span,
                      format("the specification was not checked: %s", run->breach.message), NULL});
  if (options->dot && run->ending != ENDING_DROPPED)
    draw_run(options->dot, request.program, &given, report);
}
