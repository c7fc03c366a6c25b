#include "cli/options.h"

#include "c/front.h"
#include "work/cores.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
  UNROLL_VERIFY = 10,
  UNROLL_BUGS = 3,
  TIMEOUT_SECONDS = 60,
  MOST_JOBS = 1024,
  MOST_PERCENT = 100000,
  MOST = 1000000000
};
#define UNSET SIZE_MAX

// A reader stores an option's value in its field. It gives NULL, or what the value should be.
typedef const char *Reader(void *field, const char *value);

static const char *read_flag(void *field, const char *value) {
  (void)value;
  *(bool *)field = true;
  return NULL;
}

static const char *read_string(void *field, const char *value) {
  *(const char **)field = value;
  return *value ? NULL : "a value that is not empty";
}

static const char *read_item(void *field, const char *value) {
  PUSH((Strings *)field, value);
  return *value ? NULL : "a value that is not empty";
}

// Items with commas between them; the option may also be repeated.
static const char *read_list(void *field, const char *value) {
  for (const char *at = value;; at++) {
    at += strspn(at, " ");
    size_t length = strcspn(at, ", ");
    PUSH((Strings *)field, format("%.*s", (int)length, at));
    at += length + strspn(at + length, " ");
    if (!length || (*at && *at != ',')) return "a list with commas between its items";
    if (!*at) return NULL;
  }
}

static bool is_digits(const char *text) { return *text && !text[strspn(text, "0123456789")]; }

static const char *read_addresses(void *field, const char *value) {
  bool fit = !*value || !read_list(field, value);
  EACH (item, *(Strings *)field) fit = fit && is_digits(*item);
  return fit ? NULL : "natural numbers with commas between them, such as 7,9";
}

static const char *read_at_most(size_t *field, const char *value, size_t most) {
  errno = 0;
  size_t number = strtoul(value, NULL, 10);
  if (!is_digits(value) || errno || number > most)
    return format("a whole number from 0 to %zu", most);
  *field = number;
  return NULL;
}

static const char *read_count(void *field, const char *value) {
  return read_at_most(field, value, MOST);
}

static const char *read_jobs(void *field, const char *value) {
  return read_at_most(field, value, MOST_JOBS);
}

static const char *read_percent(void *field, const char *value) {
  bool fits = !read_at_most(field, value, MOST_PERCENT) && *(size_t *)field > 0;
  return fits ? NULL : format("a whole number from 1 to %d", MOST_PERCENT);
}

static const char *read_seconds(void *field, const char *value) {
  char *end;
  double seconds = strtod(value, &end);
  if (*end || !(seconds > 0 && seconds <= MOST)) return "a number of seconds above 0";
  *(double *)field = seconds;
  return NULL;
}

static const char *read_shard(void *field, const char *value) {
  const char *slash = strchr(value, '/');
  size_t index = 0, count = 0;
  if (!slash || read_count(&index, format("%.*s", (int)(slash - value), value)) ||
      read_count(&count, slash + 1) || index < 1 || index > count)
    return "I/N, with I from 1 to N";
  *(Shard *)field = (Shard){.index = index, .count = count};
  return NULL;
}

static const char *read_choice(unsigned *field, const char *value, Strings choices) {
  for (unsigned i = 0; i < choices.count; i++)
    if (strcmp(value, choices.items[i]) == 0) {
      *field = i;
      return NULL;
    }
  return format("one of %s%s", strings_join(choices, ", "), did_you_mean(value, choices));
}

static const char *read_format(void *field, const char *value) {
  const char *names[] = {"text", "yaml", "json", "sarif"};
  return read_choice(field, value, (Strings){names, COUNT_OF(names), 0});
}

static const char *read_color(void *field, const char *value) {
  const char *names[] = {"auto", "always", "never"};
  return read_choice(field, value, (Strings){names, COUNT_OF(names), 0});
}

static const char *read_model(void *field, const char *value) {
  Strings names = {0};
  for (const Model *const *model = compiled_models; *model; model++) PUSH(&names, (*model)->name);
  *(const Model **)field = model_named(value);
  if (*(const Model **)field) return NULL;
  return format("a model that is compiled in: %s%s", strings_join(names, ", "),
                did_you_mean(value, names));
}

static const char *read_report(void *field, const char *value) {
  static const ReportFile endings[] = {{".sarif", FORMAT_SARIF}, {".sarif.json", FORMAT_SARIF},
                                       {".json", FORMAT_JSON},   {".yaml", FORMAT_YAML},
                                       {".yml", FORMAT_YAML},    {".txt", FORMAT_TEXT},
                                       {".cse", FORMAT_TEXT}};
  size_t length = strlen(value);
  for (size_t i = 0; i < COUNT_OF(endings); i++) {
    size_t ending = strlen(endings[i].path);
    if (length < ending || strcasecmp(value + length - ending, endings[i].path) != 0) continue;
    PUSH((ReportFiles *)field, (ReportFile){value, endings[i].format});
    return NULL;
  }
  return "a name that ends in .yaml, .yml, .json, .sarif, .txt or, for biabduce, .cse";
}

enum {
  VERIFY = 1 << COMMAND_VERIFY,
  BUGS = 1 << COMMAND_BUGS,
  RUN = 1 << COMMAND_RUN,
  MERGE = 1 << COMMAND_MERGE,
  LSP = 1 << COMMAND_LSP,
  ANALYSES = VERIFY | BUGS | 1 << COMMAND_BIABDUCE,
  ALL = (1 << COMMAND_NONE) - 1,
};

typedef struct {
  const char *name, *short_name;
  const char *argument; // NULL for a flag
  Reader *read;
  size_t field;
  unsigned commands;
  bool shaping;
  const char *help;
} Option;

#define AT(field) offsetof(Options, field)
// clang-format off
static const Option table[] = {
  {"--model", NULL, "NAME", read_model, AT(model), ALL, true,
   "use this memory model, whatever the file says"},
  {"--format", NULL, "FORMAT", read_format, AT(format), ALL, false,
   "write text (the default), yaml, json or sarif"},
  {"--report", NULL, "FILE", read_report, AT(reports), ALL, false,
   "write a copy to FILE, in the format of its extension"},
  {"--only", NULL, "NAME", read_list, AT(only), ALL, true,
   "report on this function alone; may be repeated"},
  {"--unroll", NULL, "N", read_count, AT(unroll), ALL, true,
   "bound loops and recursion (verify: 10, biabduce: 3)"},
  {"--timeout", NULL, "SECONDS", read_seconds, AT(timeout), ALL, false,
   "give up on a function after this long (60)"},
  {"--jobs", "-j", "N", read_jobs, AT(jobs), ALL, false,
   "use N workers (one a core); 0 works in this process"},
  {"--import-dir", "-I", "DIR", read_item, AT(import_folders), ALL, true,
   "look for imports in DIR; may be repeated"},
  {"--cflag", NULL, "FLAG", read_item, AT(compiler_flags), ALL, true,
   "compile C with FLAG, as with those that follow `--`"},
  {"--database", "-p", "DIR", read_string, AT(database), ALL, true,
   "take C from DIR/compile_commands.json; FILEs narrow it"},
  {"--no-cache", NULL, NULL, read_flag, AT(no_cache), ALL, false,
   "neither read nor write the cache"},
  {"--cache-dir", NULL, "DIR", read_string, AT(cache_dir), ALL, false,
   "keep the cache in DIR ($XDG_CACHE_HOME/csev)"},
  {"--color", NULL, "WHEN", read_color, AT(color), ALL, false,
   "colour the text: auto (the default), always or never"},
  {"--deny-warnings", NULL, NULL, read_flag, AT(deny_warnings), ALL, false,
   "exit with 1 if there is a warning"},
  {"--quiet", "-q", NULL, read_flag, AT(quiet), ALL, false,
   "print one line for each error or warning, and no more"},
  {"--help", "-h", NULL, read_flag, AT(help), ALL, false, "print this help"},
  {"--version", NULL, NULL, read_flag, AT(version), ALL, false, "print the versions of csev and Z3"},
  {"--stats", NULL, NULL, read_flag, AT(stats), ANALYSES, true,
   "show each function's time, paths and solver calls"},
  {"--shard", NULL, "I/N", read_shard, AT(shard), ANALYSES, false,
   "do part I of N, for `csev merge` to join"},
  {"--dot", NULL, "DIR", read_string, AT(dot), VERIFY | BUGS | RUN | MERGE, false,
   "draw the memory of each witness in DIR, for Graphviz"},
  {"--reproducers", NULL, "DIR", read_string, AT(reproducers), BUGS | MERGE, false,
   "write a C file in DIR that shows each bug of C code"},
  {"--trace", NULL, "NAME", read_string, AT(trace), VERIFY, true,
   "print the symbolic state after each command of NAME"},
  {"--show-lemmas", NULL, NULL, read_flag, AT(show_lemmas), VERIFY, true,
   "print the lemmas that were found by induction"},
  {"--latent", NULL, NULL, read_flag, AT(latent), BUGS | LSP, true,
   "also report bugs that only some inputs cause"},
  {"--ignore", NULL, "KIND", read_list, AT(ignore), BUGS | LSP, true,
   "leave out bugs of this kind; may be repeated"},
  {"--fuel", NULL, "PERCENT", read_percent, AT(fuel_percent), BUGS, true,
   "search each function with this share of the fuel (100)"},
  {"--baseline", NULL, "FILE", read_string, AT(baseline), BUGS, true,
   "fail only on bugs that this earlier report lacks"},
  {"--call", NULL, "CALL", read_string, AT(witness.call), RUN, false,
   "run this call, such as 'f(1, [2])', and not main()"},
  {"--heap", NULL, "ASSERTION", read_string, AT(witness.heap), RUN, false,
   "start from this memory, such as '1 |-> 0'"},
  {"--allocs", NULL, "N,N", read_addresses, AT(witness.allocs), RUN, false,
   "the addresses that allocations return in turn"},
  {"--inputs", NULL, "LIST", read_string, AT(witness.inputs), RUN, false,
   "the values that any() gives in turn, such as '[1, 2]'"},
  {"--check", NULL, NULL, read_flag, AT(check), RUN, false,
   "check the function's specification against the run"},
  {"--bind", NULL, "BINDINGS", read_string, AT(witness.bindings), RUN, false,
   "values of logical variables, such as '#lo=0, #hi=9'"},
  {"--stdio", NULL, NULL, read_flag, AT(stdio), LSP, false,
   "change nothing; some editors pass it to every server"},
};

static const struct {
  const char *operands, *help;
} commands[COMMAND_NONE] = {
  [COMMAND_VERIFY] = {"FILE...", "prove every specification and lemma"},
  [COMMAND_BUGS] = {"FILE...", "find bugs, each with an input that was replayed"},
  [COMMAND_BIABDUCE] = {"FILE...", "infer under-approximate specifications"},
  [COMMAND_RUN] = {"FILE", "run main(), or another call, concretely"},
  [COMMAND_CHECK] = {"FILE...", "check syntax and names, and no more"},
  [COMMAND_MODELS] = {"", "list the memory models that are compiled in"},
  [COMMAND_MERGE] = {"REPORT...", "join the reports of the shards of a run"},
  [COMMAND_EXPLAIN] = {"[KIND]", "explain a kind of error, or list the kinds"},
  [COMMAND_LOWER] = {"FILE...", "print the CSE program that C files stand for"},
  [COMMAND_LSP] = {"", "serve an editor over standard input and output"},
};
// clang-format on

static Strings command_names(unsigned set) {
  Strings names = {0};
  for (Command command = 0; command < COMMAND_NONE; command++)
    if (set & 1U << command) PUSH(&names, command_name(command));
  return names;
}

void options_help(Text *text) {
  text_add(text, "usage: csev COMMAND [OPTION...] [FILE...]\n\nCommands:\n");
  for (Command command = 0; command < COMMAND_NONE; command++)
    text_printf(text, "  %-22s%s\n",
                format("%s %s", command_name(command), commands[command].operands),
                commands[command].help);
  text_add(text, "\nEach FILE is a program of its own. `-` is standard input, and a folder stands\n"
                 "for the .cse files below it.\n");
  for (const Option *option = table; option < table + COUNT_OF(table); option++) {
    if (option == table)
      text_add(text, "\nOptions:\n");
    else if (option->commands != option[-1].commands)
      text_printf(text, "\nOptions of %s:\n", strings_join(command_names(option->commands), ", "));
    const char *usage = format("%s%s%s %s", option->short_name ? option->short_name : "",
                               option->short_name ? ", " : "", option->name,
                               option->argument ? option->argument : "");
    text_printf(text, "  %-22s%s\n", usage, option->help);
  }
  text_add(text, "\nExit codes: 0 all is well; 1 a failed proof, a definite bug or a failed run;\n"
                 "2 bad usage or input; 3 something is undecided; 4 csev itself failed.\n");
}

// The option that a word names, with the value that is joined to it, if any: `--a=b` or `-j2`.
static const Option *find_option(const char *word, const char **value) {
  size_t length = strcspn(word, "=");
  for (const Option *option = table; option < table + COUNT_OF(table); option++) {
    if (strlen(option->name) == length && strncmp(word, option->name, length) == 0) {
      *value = word[length] ? word + length + 1 : NULL;
      return option;
    }
    if (option->short_name && strncmp(word, option->short_name, 2) == 0 &&
        (option->argument || !word[2])) {
      *value = word[2] ? word + 2 : NULL;
      return option;
    }
  }
  return NULL;
}

static const char *unknown_option(const char *word) {
  Strings names = {0};
  for (size_t i = 0; i < COUNT_OF(table); i++) PUSH(&names, table[i].name);
  const char *name = format("%.*s", (int)strcspn(word, "="), word);
  const char *hint = did_you_mean(name, names);
  return format("unknown option `%s`%s", name, *hint ? hint : "; see `csev --help`");
}

// Reads the option at `*at`, and leaves `*at` on its last word.
static const char *read_option(Options *options, Strings words, size_t *at, bool *given) {
  const char *value = NULL;
  const Option *option = find_option(words.items[*at], &value);
  if (!option) return unknown_option(words.items[*at]);
  given[option - table] = true;
  if (value && !option->argument) return format("%s takes no value", option->name);
  if (!value && option->read == read_color) { // a bare --color means always
    ColorMode mode;
    if (*at + 1 == words.count || read_color(&mode, words.items[*at + 1])) value = "always";
  }
  if (!value && option->argument) {
    if (*at + 1 == words.count)
      return format("%s needs a value: %s %s", option->name, option->name, option->argument);
    value = words.items[++*at];
  }
  if (option->shaping)
    PUSH(&options->shaping, value ? format("%s=%s", option->name, value) : option->name);
  const char *wanted = option->read((char *)options + option->field, value);
  return wanted ? format("`%s` does not suit %s, which takes %s", value, option->name, wanted)
                : NULL;
}

static const char *read_command(Options *options, const char *word) {
  Strings names = command_names(ALL);
  if (strcmp(word, "help") == 0) return read_flag(&options->help, NULL);
  if (!read_choice(&options->command, word, names)) return NULL;
  const char *hint = did_you_mean(word, names);
  return format("unknown command `%s`%s", word,
                *hint ? hint : format("; the commands are %s", strings_join(names, ", ")));
}

static bool is_operand(const Options *options, const char *path) {
  struct stat file, other;
  if (stat(path, &file) != 0) return false;
  EACH (operand, options->operands)
    if (stat(*operand, &other) == 0 && other.st_dev == file.st_dev && other.st_ino == file.st_ino)
      return true;
  return false;
}

static bool is_given_c(const Options *options) {
  if (options->database) return true;
  EACH (operand, options->operands)
    if (is_c_file(*operand)) return true;
  return false;
}

static const char *check_usage(const Options *options, const bool *given) {
  Command command = options->command;
  if (command == COMMAND_NONE) return "no command is given; see `csev --help`";
  for (size_t i = 0; i < COUNT_OF(table); i++)
    if (given[i] && !(table[i].commands & 1U << command))
      return format("%s is an option of %s, not of %s", table[i].name,
                    strings_join(command_names(table[i].commands), ", "), command_name(command));
  const char *operands = commands[command].operands;
  size_t least = *operands && *operands != '[' && !(options->database && command != COMMAND_MERGE),
         most = strstr(operands, "...") || (command == COMMAND_RUN && is_given_c(options))
                    ? SIZE_MAX
                    : *operands != 0;
  if (options->operands.count < least || options->operands.count > most)
    return format("%s; usage: csev %s [OPTION...]%s%s",
                  options->operands.count ? "too many arguments" : "no file is given",
                  command_name(command), *operands ? " " : "", operands);
  if (options->witness.bindings && !options->check) return "--bind needs --check";
  EACH (file, options->reports) { // a slip of the hand must not overwrite a program
    bool is_program = strcasecmp(strrchr(file->path, '.'), ".cse") == 0;
    if ((is_program && command != COMMAND_BIABDUCE) ||
        (command != COMMAND_MERGE && is_operand(options, file->path)))
      return format("--report would overwrite the program `%s`", file->path);
  }
  return NULL;
}

size_t options_unroll(const Options *options, Command analysis) {
  if (options->unroll_given) return options->unroll;
  return analysis == COMMAND_VERIFY ? UNROLL_VERIFY : UNROLL_BUGS;
}

const char *options_parse(Options *options, Strings words) {
  *options = (Options){
      .command = COMMAND_NONE, .unroll = UNSET, .jobs = UNSET, .timeout = TIMEOUT_SECONDS};
  bool given[COUNT_OF(table)] = {0}, only_operands = false, only_flags = false;
  const char *first_problem = NULL;
  for (size_t at = 0; at < words.count; at++) {
    const char *word = words.items[at], *problem = NULL;
    if (only_flags)
      problem = read_option(options, (Strings){(const char *[]){"--cflag", word}, 2, 0},
                            &(size_t){0}, given);
    else if (!only_operands && strcmp(word, "--") == 0)
      *(is_given_c(options) ? &only_flags : &only_operands) = true;
    else if (!only_operands && word[0] == '-' && word[1])
      problem = read_option(options, words, &at, given);
    else if (options->command == COMMAND_NONE)
      problem = read_command(options, word);
    else
      PUSH(&options->operands, word);
    if (!first_problem) first_problem = problem;
  }
  if (options->jobs == UNSET) options->jobs = usable_cores();
  options->unroll_given = options->unroll != UNSET;
  options->unroll = options_unroll(options, options->command);
  if (first_problem || options->help || options->version) return first_problem;
  return check_usage(options, given);
}
