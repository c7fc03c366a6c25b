// How a reproducer is compiled and run.
#include "reproduce/writer.h"

#include "base/paths.h"
#include "c/flags.h"
#include "report/escape.h"

#include <string.h>

// What sees a kind of fault. The last is for all others.
static const struct {
  const char *kind, *flags, *runtime, *options;
} sanitizers[] = {
    {"DivisionByZero", "-fsanitize=integer-divide-by-zero -fno-sanitize-recover=all", "ubsan",
     "print_stacktrace=1"},
    {"IntegerOverflow", "-fsanitize=signed-integer-overflow -fno-sanitize-recover=all", "ubsan",
     "print_stacktrace=1"},
    {"InvalidShift", "-fsanitize=shift-exponent -fno-sanitize-recover=all", "ubsan",
     "print_stacktrace=1"},
    {"Uninitialized",
     "-fsanitize=memory -fsanitize-memory-param-retval -fsanitize-memory-track-origins", "msan",
     "check_printf=1"},
    // A stale copy of a pointer in a dead frame would hide the leak. Only the slow unwinder gets
    // out of the C library.
    {"Leak", "-fsanitize=address", "lsan", "use_stacks=0:use_registers=0:fast_unwind_on_malloc=0"},
    {"OutOfBounds", "-fsanitize=address", "asan", "detect_leaks=0:redzone=512"},
    {NULL, "-fsanitize=address", "asan", "detect_leaks=0:detect_stack_use_after_return=1"},
};

static size_t sanitizer_for(const char *kind) {
  size_t i = 0;
  while (sanitizers[i].kind && strcmp(sanitizers[i].kind, kind) != 0) i++;
  return i;
}

// A copy that overruns its target often runs into its source, and AddressSanitizer looks for that
// first. So there it goes on past an overlap, and stops at any other report.
const char *sanitizer_options(const Writer *writer) {
  size_t i = sanitizer_for(writer->kind);
  const Expr *action = writer->script->run.faulty_action;
  bool copies = !strcmp(writer->kind, "OutOfBounds") && action && action->span.source->internal;
  return format("const char *__%s_default_options(void) { return \"%s%s\"; }\n%s",
                sanitizers[i].runtime, sanitizers[i].options, copies ? ":halt_on_error=0" : "",
                copies ? "void __sanitizer_report_error_summary(const char *summary) {\n"
                         "  if (!__builtin_strstr(summary, \"param-overlap\")) csev_exit(1);\n}\n"
                       : "");
}

// AddressSanitizer guards only a few bytes around a local or a global. The check of array bounds
// sees further, but it also stops where a pointer is only formed.
static bool leaps_over_guards(const Run *run) {
  enum { GUARD_BEFORE = 32, GUARD_AFTER = 12 };
  if (!run->kind || strcmp(run->kind, "OutOfBounds") != 0 || list_length(run->value) < 3)
    return false;
  CMemory memory = c_memory(run->heap);
  Value offset = list_items(run->value)[2];
  return offset.big || offset.small < -GUARD_BEFORE ||
         offset.small - GUARD_AFTER >= ensure_block(&memory, run->faulty_args[0])->size;
}

static bool is_needless(const char *flag) {
  return !strcmp(flag, "-xc") || !strcmp(flag, "-w") || !strcmp(flag, "-m64") ||
         !strncmp(flag, "-W", 2) || !strncmp(flag, "--target", strlen("--target"));
}

// Before release 18, clang knows C23 only by its working name.
static const char *for_any_clang(const char *flag) {
  const char *year = strstr(flag, "23");
  return *flag == '-' && strstr(flag, "-std=") && year ? format("%.*s2x", (int)(year - flag), flag)
                                                       : flag;
}

static void add_compilation(Text *text, const Writer *writer, size_t part, const char *clang) {
  const CUnit *unit = writer->units.items[part];
  const char *source = path_absolute(unit->path);
  text_printf(text, "%s -g -fno-builtin -Wno-everything", clang);
  if (!can_include(source)) // the slash keeps a newline that ends the folder's name
    text_printf(text, " -iquote %s 3<%s", shell_word(format("%s/", path_folder(source))),
                shell_word(source));
  Words flags = compiler_flags(meaningful_flags(unit->flags, "."));
  EACH (flag, flags)
    if (!is_needless(*flag)) text_printf(text, " %s", shell_word(for_any_clang(*flag)));
  if (part) text_printf(text, " -DCSEV_PART=%zu", part);
}

// What the path does not use need not be linked. Functions are wrapped before the sanitizer's own
// code comes in, as that needs the real `sysconf`, say.
const char *build_command(const Writer *writer, const char *path) {
  path = path_absolute(path);
  const char *stem = format("%.*s", (int)(strlen(path) - strlen(".c")), path);
  const char *clang = format(
      "clang %s%s", sanitizers[sanitizer_for(writer->kind)].flags,
      leaps_over_guards(&writer->script->run) ? ",array-bounds -fno-sanitize-recover=all" : "");
  Text text = {0}, objects = {0};
  for (size_t part = 0; part < writer->units.count; part++) {
    const char *object = shell_word(format("%s.%zu.o", stem, part));
    add_compilation(&text, writer, part, clang);
    text_printf(&text, " -c %s -o %s && ", shell_word(path), object);
    text_printf(&objects, " %s", object);
  }
  const char *linked = text_string(&objects);
  if (writer->wrapped.count || writer->units.count > 1) {
    linked = format(" %s", shell_word(format("%s.o", stem)));
    text_add(&text, "ld -r -z muldefs");
    EACH (symbol, writer->wrapped) text_printf(&text, " --wrap=%s", shell_word(*symbol));
    text_printf(&text, "%s -o%s && ", text_string(&objects), linked);
  }
  const char *program = shell_word(format("%s.out", stem));
  text_printf(&text, "%s%s -no-pie -Wl,-z,muldefs,--unresolved-symbols=ignore-all -lm -o %s && %s",
              clang, linked, program, program);
  return text_string(&text);
}
