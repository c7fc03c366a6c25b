// From the command line to an exit code.
#include "base/files.h"
#include "base/limits.h"
#include "cli/commands.h"
#include "cli/inputs.h"
#include "cli/output.h"
#include "logic/z3_library.h"
#include "report/kinds.h"

#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static ExitCode refuse_usage(const Options *options, Report *report, const char *problem) {
  report_error(report, "Usage", NULL, problem);
  return output_report(options, report, EXIT_USAGE);
}

static ExitCode explain(const Options *options, Report *report) {
  Text text = {0};
  Strings names = kind_names();
  if (!options->operands.count) {
    EACH (name, names) {
      if (options->quiet)
        text_printf(&text, "%s\n", *name);
      else
        text_printf(&text, "%-21s%s\n", *name, kind_named(*name)->summary);
    }
    return output_text(text, EXIT_CLEAN);
  }
  const char *name = options->operands.items[0];
  const Kind *kind = kind_named(name);
  if (!kind) {
    const char *hint = did_you_mean(name, names);
    return refuse_usage(
        options, report,
        format("no kind is called `%s`%s", name, *hint ? hint : "; `csev explain` lists them"));
  }
  text_printf(&text, "%s: %s\n%s", kind->name, kind->summary, kind->details);
  return output_text(text, EXIT_CLEAN);
}

// Warnings are left to `check`, so that the output is a program.
static ExitCode lower(const Options *options, Report *report) {
  InputList inputs = inputs_load(options, report);
  EACH (input, inputs)
    if (!input->lowered) report_error(report, "Usage", input->path, "`lower` takes C files");
  if (report_summary(report).errors) return output_report(options, report, EXIT_USAGE);
  Text text = {0};
  text_add(&text, inputs.items[0].lowered);
  return output_text(text, EXIT_CLEAN);
}

static ExitCode execute(Strings words) {
  Options options;
  const char *problem = options_parse(&options, words);
  Report report = {.command = options.command};
  Text text = {0};
  if (!words.count) {
    options_help(&text);
    fputs(text_string(&text), stderr);
    return EXIT_USAGE;
  }
  if (problem) return refuse_usage(&options, &report, problem);
  if (options.help)
    options_help(&text);
  else if (options.version)
    text_printf(&text, "csev %s\n%s\n", CSEV_VERSION, z3_version() ? z3_version() : z3_load());
  if (text.length) return output_text(text, EXIT_CLEAN);
  switch (options.command) {
  case COMMAND_VERIFY:
  case COMMAND_BUGS:
  case COMMAND_BIABDUCE: command_analyse(&options, &report); break;
  case COMMAND_MERGE: command_merge(&options, &report); break;
  case COMMAND_RUN: command_run(&options, &report); break;
  case COMMAND_CHECK: inputs_check_only(&options, inputs_load(&options, &report), &report); break;
  case COMMAND_EXPLAIN: return explain(&options, &report);
  case COMMAND_LOWER: return lower(&options, &report);
  case COMMAND_LSP: exit(command_lsp(&options));
  case COMMAND_MODELS:
  case COMMAND_NONE: break;
  }
  report_drop_repeats(&report);
  report.denies_warnings = options.deny_warnings;
  return output_report(&options, &report, report_exit_code(&report));
}

static pid_t main_process;

// A worker dies of the signal, and its parent reports that.
static void report_crash(int signal_number) {
  static const char message[] = "csev: internal error: csev itself crashed\n";
  if (getpid() != main_process) {
    raise(signal_number);
    return;
  }
  write_all(STDERR_FILENO, (Text){(char *)message, sizeof message - 1, 0});
  _exit(EXIT_BROKEN);
}

// A sanitizer's handlers say more, so they stay.
static void catch_crashes(void) {
  static const int crashes[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL};
  static char stack[1 << 16];
  struct sigaction action;
  sigaction(SIGSEGV, NULL, &action);
  if (action.sa_handler != SIG_DFL) return;
  main_process = getpid();
  sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
  action =
      (struct sigaction){.sa_handler = report_crash, .sa_flags = (int)(SA_ONSTACK | SA_RESETHAND)};
  for (size_t i = 0; i < COUNT_OF(crashes); i++) sigaction(crashes[i], &action, NULL);
}

typedef struct {
  Strings words;
  sigset_t signal_mask;
} Invocation;

static void *execute_and_exit(void *argument) {
  const Invocation *invocation = argument;
  pthread_sigmask(SIG_SETMASK, &invocation->signal_mask, NULL);
  catch_crashes();
  exit(execute(invocation->words));
}

// A closed standard stream stays one that cannot be used, but no file of ours takes its number.
static void reserve_standard_streams(void) {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

// The command runs on a thread for the sake of its stack alone, and takes every signal.
int main(int argc, const char **argv) {
  reserve_standard_streams();
  signal(SIGPIPE, SIG_IGN); // a failed write is reported where it happens
  signal(SIGXFSZ, SIG_IGN);
  mallopt(M_ARENA_MAX, 1);
  Invocation invocation = {.words = {argv + 1, argc > 1 ? (size_t)argc - 1 : 0, 0}};
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &invocation.signal_mask);
  pthread_attr_t attributes;
  pthread_t thread;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, LIMIT_STACK_BYTES);
  int failure = pthread_create(&thread, &attributes, execute_and_exit, &invocation);
  if (!failure) pthread_join(thread, NULL);
  fprintf(stderr, "csev: error: cannot make a stack: %s\n", strerror(failure));
  return EXIT_BROKEN;
}
