#include "cli/output.h"

#include "base/files.h"
#include "base/region.h"
#include "report/write.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool wants_color(ColorMode mode) {
  if (mode != COLOR_AUTO) return mode == COLOR_ALWAYS;
  const char *refused = getenv("NO_COLOR"), *terminal = getenv("TERM");
  if ((refused && *refused) || (terminal && strcmp(terminal, "dumb") == 0)) return false;
  return isatty(STDOUT_FILENO) && isatty(STDERR_FILENO);
}

static Text render(const Report *report, Format format, Style style, Text *aside) {
  Text text = {0};
  switch (format) {
  case FORMAT_TEXT: report_write_text(&text, aside ? aside : &text, report, style); break;
  case FORMAT_YAML: tree_write_yaml(&text, report_tree(report)); break;
  case FORMAT_JSON: tree_write_json(&text, report_tree(report)); break;
  case FORMAT_SARIF: tree_write_json(&text, report_sarif(report)); break;
  }
  return text;
}

// An interrupt waits until a file is whole. A pipe may block, so there it does not.
ExitCode output_text(Text text, ExitCode code) {
  struct stat status;
  sigset_t held, before;
  sigemptyset(&held);
  if (fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode)) sigfillset(&held);
  pthread_sigmask(SIG_BLOCK, &held, &before);
  if (!write_all(STDOUT_FILENO, text)) {
    fprintf(stderr, "csev: error: cannot write to standard output: %s [Output]\n", strerror(errno));
    code = EXIT_USAGE;
  }
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return code;
}

// Gives 0, or the number of the error.
static int write_copy(const Report *report, const ReportFile *file) {
  RegionMark mark = region_mark();
  Text left_out = {0};
  Text text = render(report, file->format, (Style){0},
                     report->command == COMMAND_BIABDUCE ? &left_out : NULL);
  int cause = write_file(file->path, text) ? 0 : errno;
  region_release(mark);
  return cause;
}

// Whether the run failed on a word of its command line, and not on the text of a program.
static bool is_mistyped(const Report *report) {
  const char *kinds[] = {"Usage", "Unreadable", "Input", "Merge", "UnsoundModel"};
  if (!report_summary(report).errors) return false;
  EACH (diagnostic, report->diagnostics)
    if (!place_of(diagnostic->span).begin.line &&
        strings_contain((Strings){kinds, COUNT_OF(kinds), 0}, diagnostic->kind))
      return true;
  return false;
}

// A mistyped command line replaces no file, which may be a baseline, and makes no file of text,
// which a later run might import.
static ReportFiles files_to_write(const Options *options, Report *report) {
  if (!is_mistyped(report)) return options->reports;
  ReportFiles files = {0};
  EACH (file, options->reports) {
    struct stat status;
    if (stat(file->path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size)
      PUSH(&report->diagnostics,
           (Diagnostic){SEVERITY_WARNING,
                        "Output",
                        {0},
                        format("`%s` is left as it was, since the command failed", file->path),
                        NULL});
    else if (file->format != FORMAT_TEXT)
      PUSH(&files, *file);
  }
  return files;
}

ExitCode output_report(const Options *options, Report *report, ExitCode code) {
  ReportFiles files = files_to_write(options, report);
  EACH (file, files) {
    int cause = write_copy(report, file);
    if (!cause) continue;
    report_error(report, "Output", NULL,
                 format("cannot write the report `%s`: %s", file->path, strerror(cause)));
    code = EXIT_USAGE;
  }
  Text aside = {0};
  Text text =
      render(report, options->format,
             (Style){wants_color(options->color), options->quiet, isatty(STDOUT_FILENO)}, &aside);
  write_all(STDERR_FILENO, aside);
  return output_text(text, code);
}
