// The command line. Each option is declared once, in the table of options.c.
#pragma once

#include "report/report.h"

typedef enum { FORMAT_TEXT, FORMAT_YAML, FORMAT_JSON, FORMAT_SARIF } Format;
typedef enum { COLOR_AUTO, COLOR_ALWAYS, COLOR_NEVER } ColorMode;

typedef struct {
  const char *path;
  Format format;
} ReportFile;
typedef VEC(ReportFile) ReportFiles;

typedef struct {
  Command command;
  Strings operands;
  Strings shaping; // the words of the options that decide what a report says
  const Model *model;
  Format format;
  ReportFiles reports;
  Strings only, import_folders, ignore;
  Strings compiler_flags;
  size_t unroll, jobs;
  bool unroll_given;
  size_t fuel_percent; // 0 if it is not given
  double timeout;      // in seconds
  bool no_cache, stats, show_lemmas, latent, quiet, check, stdio, help, version, deny_warnings;
  ColorMode color;
  Shard shard;
  const char *cache_dir, *trace, *baseline, *dot, *database, *reproducers;
  Witness witness;
} Options;

// Gives NULL, or the first thing that is wrong; the rest is read all the same.
const char *options_parse(Options *options, Strings words);

// That of --unroll, or else the default of the analysis.
size_t options_unroll(const Options *options, Command analysis);

void options_help(Text *text);
