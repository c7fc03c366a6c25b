#include "reproduce/reproduce.h"

#include "report/escape.h"
#include "report/report.h"
#include "reproduce/writer.h"

#include <string.h>

// Each is written only if it is used, and uses only those above it. In a definition, `@f` is the
// symbol of the C library's own `f`.
static const struct {
  const char *name, *definition;
} helpers[] = {
    {"csev_malloc", "char *csev_malloc(unsigned long) __asm__(\"@malloc\");\n"},
    {"csev_free", "void csev_free(char *) __asm__(\"@free\");\n"},
    {"csev_errno", "int *csev_errno(void) __asm__(\"" ERRNO_LOCATION "\");\n"},
    {"csev_exit", "__attribute__((noreturn)) void csev_exit(int) __asm__(\"@_exit\");\n"},
    {"csev_tmpfile", "char *csev_tmpfile(void) __asm__(\"@tmpfile\");\n"},
    {"csev_poison", "__attribute__((weak)) void csev_poison(char *, unsigned long) "
                    "__asm__(\"__asan_poison_memory_region\");\n"},
    {"csev_exact", "// AddressSanitizer gives an empty block one byte.\n"
                   "static char *csev_exact(char *block, long size) {\n"
                   "  if (block && !size && csev_poison) csev_poison(block, 1);\n"
                   "  return block;\n}\n"},
    {"csev_new",
     "static char *csev_new(long size) { return csev_exact(csev_malloc(size), size); }\n"},
    {"csev_keep", "static char *csev_keep(char *block) {\n  static char **kept;\n"
                  "  char **link = (char **)csev_malloc(2 * sizeof *link);\n"
                  "  link[0] = (char *)kept;\n  kept = link;\n  return link[1] = block;\n}\n"},
    {"csev_strayed",
     "long csev_write(int, const char *, unsigned long) __asm__(\"@write\");\n"
     "__attribute__((noreturn)) void csev_strayed(void) {\n"
     "  static const char text[] = \"The run has left the path of the bug, with no fault.\\n\";\n"
     "  csev_write(2, text, sizeof text - 1);\n  csev_exit(0);\n}\n"},
};

static const char *with_symbols(const Writer *writer, const char *definition) {
  const char *at = strchr(definition, '@');
  if (!at) return definition;
  const char *symbol = format("%.*s", (int)strcspn(at + 1, "\""), at + 1);
  return format("%.*s%s%s", (int)(at - definition), definition,
                is_wrapped(writer, symbol) ? "__real_" : "", with_symbols(writer, at + 1));
}

static const char *helpers_for(const Writer *writer, const char *code) {
  const char *text = "";
  for (size_t i = COUNT_OF(helpers); i--;)
    if (strstr(code, helpers[i].name) || strstr(text, helpers[i].name))
      text = format("%s%s", with_symbols(writer, helpers[i].definition), text);
  return text;
}

// The files that define what the run enters, the globals that it has, and the functions whose
// addresses it may take.
static void link_used_units(Writer *writer) {
  const Script *script = writer->script;
  EACH (decl, script->entered) {
    const Named *named = named_lowered(script->catalogue, (*decl)->name);
    if (named) link_unit(writer, named->unit);
    EACH (expr, (*decl)->exprs) {
      if (!named || (*expr)->kind != EXPR_LITERAL || (*expr)->value.type != TYPE_STR) continue;
      const Named *mentioned = named_lowered(script->catalogue, (*expr)->value.string);
      if (mentioned) link_unit(writer, mentioned->unit);
    }
  }
  EACH (block, script->inputs.blocks) {
    const Named *global = global_of(script->catalogue, *block);
    if (global) link_unit(writer, global->unit);
  }
}

static void write_heading(Text *out, const Writer *writer, const Bug *bug, const char *path) {
  Place place = place_of(bug->span);
  const char *title = format("%s:%u: in `%s`: %s [%s]", place.file, place.begin.line,
                             decl_title(bug->function), bug->message, bug->kind);
  text_printf(out,
              "// %s\n//\n// %s\n// The command above compiles and runs this file, and fails "
              "with that fault.\n\n",
              build_command(writer, path), terminal_safe(title));
}

Text reproducer_text(const Program *program, const Bug *bug, const char *path) {
  Script script = script_of(program, bug->witness);
  Writer writer = {&script, .kind = bug->kind};
  Text stand_ins = {0}, body = {0}, out = {0};
  link_used_units(&writer);
  EACH (stand_in, script.stand_ins) write_stand_in(&writer, &stand_ins, *stand_in);
  write_barriers(&writer, &stand_ins);
  write_main(&writer, &body);
  const char *before = format("%s%s\n%s", sanitizer_options(&writer),
                              text_string(&writer.declarations), text_string(&stand_ins));
  const char *after = format("\nint main(void) {\n%s}\n", text_string(&body));
  before = format("%s%s", helpers_for(&writer, format("%s%s", before, after)), before);
  write_heading(&out, &writer, bug, path);
  if (writer.units.count > 1) text_add(&out, "#ifndef CSEV_PART\n");
  text_add(&out, shielded(writer.units.items[0], before));
  write_part(&writer, &out, 0, after);
  for (size_t part = 1; part < writer.units.count; part++) {
    text_printf(&out, "\n#elif CSEV_PART == %zu\n", part);
    write_part(&writer, &out, part, "");
  }
  if (writer.units.count > 1) text_add(&out, "#endif\n");
  return out;
}
