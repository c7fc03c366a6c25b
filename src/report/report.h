// All that a command has to say. Every format is written from this one structure.
#pragma once

#include "report/result.h"

#define CSEV_VERSION "0.1.0"
#define REPORT_FORMAT 1

typedef enum {
  COMMAND_VERIFY,
  COMMAND_BUGS,
  COMMAND_BIABDUCE,
  COMMAND_RUN,
  COMMAND_CHECK,
  COMMAND_MODELS,
  COMMAND_MERGE,
  COMMAND_EXPLAIN,
  COMMAND_LOWER,
  COMMAND_LSP,
  COMMAND_NONE,
} Command;

const char *command_name(Command command);
const char *severity_name(Severity severity);
const char *status_name(Status status);

typedef enum { EXIT_CLEAN, EXIT_FOUND, EXIT_USAGE, EXIT_UNDECIDED, EXIT_BROKEN } ExitCode;

// A program named on the command line.
typedef struct {
  const Program *program;
  const char *path;
  Strings load_words;  // the options with which `csev run` loads the same program
  const char *lowered; // of C, the program in CSE
} Input;
typedef VEC(Input) InputList;

// An obligation of `verify`, or a function of `bugs` and `biabduce`.
typedef struct {
  const Input *input;
  const Decl *decl;
  const Proof *proof;       // for `verify`
  const Findings *findings; // for the other two
  bool cached;
  Strings left_out; // what the proof assumes only because --only did not select it
} Entry;

typedef struct {
  const Input *input;
  const Bug *bug;
  bool known;             // the baseline has it
  const char *reproducer; // the path of a C file that shows it, or NULL
} ReportedBug;
typedef VEC(ReportedBug) ReportedBugs;

typedef enum { ENDING_OK, ENDING_ERROR, ENDING_MISSING, ENDING_DROPPED } Ending;
typedef enum { CHECK_NONE, CHECK_KEPT, CHECK_BROKEN, CHECK_INAPPLICABLE, CHECK_UNDECIDED } Check;

const char *ending_name(Ending ending);
const char *check_name(Check check);

// A concrete run.
typedef struct {
  Ending ending;
  const char *value, *heap; // NULL where a dropped run has none
  Failure fault;            // unless it returned; the notes are the calls that were active
  Check check;
  Failure breach;     // of CHECK_BROKEN
  const char *output; // what it printed, or NULL
} RunReport;

// What `merge` needs of one part of a run.
typedef struct {
  size_t index, count; // the index is from 1; a count of 0 means that the run is whole
  Strings arguments;   // the files, and the options that shape the report
  const char *version; // of the csev that wrote it
  const char *digest;  // of the version, the arguments and the sources
  size_t encoding;     // of the data: a CODEC_VERSION
  const char *data;    // the results before they are settled
} Shard;
typedef VEC(Shard) Shards;

typedef struct {
  Command command;
  size_t files;
  Diagnostics diagnostics;
  VEC(Entry) entries;
  ReportedBugs bugs;
  size_t ignored;
  const RunReport *run; // or NULL
  bool has_baseline, has_stats, shows_lemmas, denies_warnings;
  Shard shard;
} Report;

typedef struct {
  size_t errors, warnings;
  size_t proofs[STATUS_UNKNOWN + 1];
  size_t definite, latent, known, new_definite;
  size_t bounded, undecided, specs;
} Summary;

Summary report_summary(const Report *report);
ExitCode report_exit_code(const Report *report);

// Adds an error that is about a whole file, or with no `path` about the command.
void report_error(Report *report, const char *kind, const char *path, const char *message);

// Keeps the first of equal diagnostics, such as those of a file that several programs import.
void report_drop_repeats(Report *report);

// A span as reports give it. What it lacks is "" or 0.
typedef struct {
  const char *file;
  Position begin, end;
} Place;
Place place_of(Span span);

const Statistics *entry_statistics(const Entry *entry);
const char *entry_undecided(const Entry *entry); // why it is, or NULL
Strings entry_bounds(const Entry *entry);        // what cut its search short, if anything
const char *
entry_assumptions(const Entry *entry); // a sentence, if it is verified and has any; or NULL

// The shell command that runs a witness; with `check`, against the specification.
const char *witness_command(const Input *input, const Witness *witness, bool check);

const char *strings_join(Strings strings, const char *separator);
bool strings_contain(Strings strings, const char *string);
// "; did you mean `x`?", or "" if no candidate is close.
const char *did_you_mean(const char *word, Strings candidates);
