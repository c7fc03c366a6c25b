#include "c/front.h"

#include "base/invariant.h"
#include "base/limits.h"
#include "base/region_floor.h"
#include "c/cataloguing.h"
#include "c/salvage.h"
#include "syntax/load.h"
#include "syntax/parsing/decode.h"

#include <ctype.h>
#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define LOWERED_NAME "<lowered>"

// The files that compile.
typedef struct {
  CUnits given;
  VEC(CXTranslationUnit) parsed;
} Units;

const Model *c_model(void) { return model_named("c"); }

bool is_c_file(const char *path) {
  const char *ending = strrchr(path, '.');
  struct stat status;
  return ending && !strcmp(ending, ".c") && (stat(path, &status) != 0 || !S_ISDIR(status.st_mode));
}

// glibc is to declare its functions, and not to replace them by macros or inline code. What gcc
// only warns of is no error.
Words compiler_flags(Words given) {
  static const char *const first[] = {"-xc", "-std=gnu17", "--target=x86_64-linux-gnu"};
  static const char *const last[] = {"-w",
                                     "-m64",
                                     "-O0",
                                     "-U_FORTIFY_SOURCE",
                                     "-D__NO_CTYPE",
                                     "-Wno-implicit-function-declaration",
                                     "-Wno-implicit-int",
                                     "-Wno-int-conversion",
                                     "-Wno-incompatible-function-pointer-types",
                                     "-Wno-return-mismatch"};
  Words flags = {0};
  for (size_t i = 0; i < COUNT_OF(first); i++) PUSH(&flags, first[i]);
  EACH (flag, given) PUSH(&flags, *flag);
  for (size_t i = 0; i < COUNT_OF(last); i++) PUSH(&flags, last[i]);
  return flags;
}

// A flag that only gcc knows is passed over.
static void add_error(Span span, const char *message, const char *path, Errors *errors) {
  static const char unknown[] = "unknown argument";
  if (!span.source && !strncmp(message, unknown, strlen(unknown)))
    PUSH(errors->diagnostics, (Diagnostic){.severity = SEVERITY_WARNING,
                                           .kind = "Usage",
                                           .message = format("clang passes over an %s", message)});
  else
    refuse(errors, "Syntax", span.source ? span : span_of_file(path), "%s", message);
}

static void add_errors(Places *places, CXTranslationUnit unit, const char *path, Errors *errors) {
  for (unsigned i = 0; i < clang.getNumDiagnostics(unit); i++) {
    CXDiagnostic diagnostic = clang.getDiagnostic(unit, i);
    if (clang.getDiagnosticSeverity(diagnostic) >= CXDiagnostic_Error)
      add_error(span_at(places, unit, clang.getDiagnosticLocation(diagnostic)),
                take_string(clang.getDiagnosticSpelling(diagnostic)), path, errors);
    clang.disposeDiagnostic(diagnostic);
  }
}

// NULL if the file does not compile.
static CXTranslationUnit parse_unit(CXIndex index, CUnit unit, Diagnostics *diagnostics) {
  Errors errors = {.diagnostics = NEW(Diagnostics)};
  Words flags = compiler_flags(unit.flags);
  CXTranslationUnit parsed = NULL;
  if (access(unit.path, R_OK) != 0)
    refuse(&errors, "Unreadable", span_of_file(unit.path), "cannot read `%s`: %s", unit.path,
           strerror(errno));
  else if (clang.parseTranslationUnit2(index, unit.path, flags.items, (int)flags.count, NULL, 0,
                                       CXTranslationUnit_None, &parsed) != CXError_Success)
    refuse(&errors, "Input", span_of_file(unit.path),
           "clang cannot parse the file with these flags");
  else
    add_errors(&(Places){0}, parsed, unit.path, &errors);
  EACH (diagnostic, *errors.diagnostics) PUSH(diagnostics, *diagnostic);
  if (!errors.count) return parsed;
  clang.disposeTranslationUnit(parsed);
  return NULL;
}

// The functions that the lowering added keep their places in its text, and are not reported on.
static void move_to_sources(Program *program, const Listing *listing, const Places *places,
                            size_t own) {
  const Source *lowered = program->sources.items[0];
  for (size_t i = program->decls.count - own; i < program->decls.count; i++)
    relocate_decl(listing, (Decl *)program->decls.items[i]);
  program->sources.count = 0;
  EACH (source, places->sources) PUSH(&program->sources, *source);
  PUSH(&program->sources, lowered);
}

// Copies from malloc, which outlive the linker.
static Entity *entities_in_use(const Linker *linker, size_t *count) {
  Entity *copies = malloc((linker->lasting.count + 1) * sizeof *copies);
  if (!copies) region_exhausted();
  EACH (entity, linker->lasting) {
    bool imported = table_get(&linker->imported, (uintptr_t)(*entity)->spelling) == *entity;
    if ((*entity)->name || (*entity)->block || imported) copies[(*count)++] = **entity;
  }
  return copies;
}

static void adopt_catalogue(Program *program, const Catalogue *catalogue) {
  program->catalogue = catalogue;
  EACH (decl, program->decls) {
    const Named *named = (*decl)->lowered.source ? named_lowered(catalogue, (*decl)->name) : NULL;
    if (named) ((Decl *)*decl)->title = named->spelling;
  }
}

// The last of the two flags decides.
static bool is_set(Words flags, const char *on, const char *off) {
  bool set = false;
  EACH (flag, flags) set = !strcmp(*flag, on) || (set && strcmp(*flag, off) != 0);
  return set;
}

static bool wraps_signed(Words flags) {
  return is_set(flags, "-fwrapv", "-fno-wrapv") ||
         is_set(flags, "-fno-strict-overflow", "-fstrict-overflow");
}

// The program takes their place in memory, and workers are forked from this process.
static void dispose_units(Units units) {
  EACH (unit, units.parsed) clang.disposeTranslationUnit(*unit);
  malloc_trim(0);
}

static const Program *load_text(Text text, Diagnostics *diagnostics) {
  enum { TREE_BYTES_PER_BYTE = 64 }; // about twice what is usual
  Source *source = (Source *)source_new(LOWERED_NAME, text.bytes, text.length);
  source->internal = true;
  region_set_floor();
  region_raise_floor(TREE_BYTES_PER_BYTE * text.length);
  return program_from_source(source, diagnostics);
}

// A function that the loader refuses, as it does past one of its limits, costs only itself.
static Program *load_listing(Listing *listing, Diagnostics *diagnostics) {
  for (;;) {
    RegionMark mark = region_mark();
    Diagnostics found = {0};
    const Program *program = load_text(listing->text, &found);
    Diagnostic refused[LIMIT_ERRORS];
    size_t count = 0;
    EACH (each, found) {
      Span place;
      if (each->severity != SEVERITY_ERROR || count == COUNT_OF(refused) ||
          !give_up_function(listing, each->span.begin, &place))
        continue;
      Symbol message =
          intern(format("csev cannot follow this function, since in its CSE %s", each->message));
      refused[count++] = (Diagnostic){SEVERITY_WARNING, "Unsupported", place, message, NULL};
    }
    if (!count) {
      EACH (each, found) PUSH(diagnostics, *each);
      return (Program *)program;
    }
    region_release(mark);
    for (size_t i = 0; i < count; i++) PUSH(diagnostics, refused[i]);
  }
}

static CProgram lower_units(Units units, CRequest request, Places *places,
                            Diagnostics *diagnostics) {
  RegionMark mark = region_mark();
  Linker linker = {0};
  Diagnostics warnings = {0};
  for (size_t i = 0; i < units.given.count; i++)
    linker_add(&linker, units.parsed.items[i], units.given.items[i].path,
               is_set(units.given.items[i].flags, "-fcommon", "-fno-common"));
  for (size_t i = 0; i < units.given.count; i++)
    if (wraps_signed(units.given.items[i].flags))
      table_put(&linker.wrapping, (uintptr_t)units.parsed.items[i], &linker);
  EACH (unit, units.parsed) linker_survey(&linker, *unit);
  Lowered lowered = lower_program(&linker, places, request.quiet_world, &warnings);
  size_t count = 0;
  Entity *entities = entities_in_use(&linker, &count);
  salvage(mark, &lowered, places, &warnings);
  const Catalogue *catalogue = catalogue_of(units.given, units.parsed.items, entities, count);
  free(entities);
  dispose_units(units);
  EACH (warning, warnings) PUSH(diagnostics, *warning);
  Listing listing = listing_of(places, lowered.text);
  const char *text = text_string(&listing.text);
  if (listing.text.length > LIMIT_LOWERED_BYTES) {
    INVARIANT(units.given.count > 0);
    refuse(&(Errors){.diagnostics = diagnostics}, "Limit", span_of_file(units.given.items[0].path),
           "the program is too large: the limit on its CSE is %u MiB", LIMIT_LOWERED_BYTES >> 20);
    return (CProgram){0};
  }
  Program *program = load_listing(&listing, diagnostics);
  if (program) move_to_sources(program, &listing, places, lowered.own);
  if (program) adopt_catalogue(program, catalogue);
  if (program) program->start_heap = lowered.memory;
  return (CProgram){program, text};
}

CProgram c_load(CRequest request, Diagnostics *diagnostics) {
  Errors errors = {.diagnostics = diagnostics};
  const char *problem = c_model() ? clang_load() : "C needs the model `c`, which this build lacks";
  if (problem) {
    refuse(&errors, "Input", span_of_file(request.units.items[0].path), "%s", problem);
    return (CProgram){0};
  }
  CXIndex index = clang.createIndex(0, 0);
  Places places = {0};
  Units units = {0};
  EACH (unit, request.units) {
    CXTranslationUnit parsed = parse_unit(index, *unit, diagnostics);
    if (!parsed) continue;
    PUSH(&units.given, *unit);
    PUSH(&units.parsed, parsed);
  }
  bool enough =
      request.keeps_going ? units.given.count > 0 : units.given.count == request.units.count;
  CProgram result = enough ? lower_units(units, request, &places, diagnostics) : (CProgram){0};
  if (!enough) dispose_units(units);
  clang.disposeIndex(index);
  clang.toggleCrashRecovery(0); // its signal handlers would outlive it
  return result;
}

// Each line is a list of cells. Within it, `[n, i]` is byte `i` of `n`.
const char *c_output(const char *printed) {
  Text text = {0};
  int depth = 0;
  for (char *at = (char *)printed; *at;) {
    depth += (*at == '[') - (*at == ']');
    if (*at != '-' && !isdigit((unsigned char)*at)) {
      at++;
      continue;
    }
    unsigned long long number = strtoull(at, &at, 10);
    if (depth == 2 && *at == ',') number >>= 8 * (strtoul(at + 1, &at, 10) % sizeof number);
    char byte = (char)number;
    if (byte && depth <= 2) text_add_bytes(&text, &byte, 1);
  }
  return text_string(&text);
}

// Nothing else in a lowered program uses `fail`.
bool c_exited(Value error, Value *status) {
  if (!value_equal(list_items(error)[0], value_str("Fail"))) return false;
  *status = list_items(list_items(error)[1])[1];
  return true;
}
