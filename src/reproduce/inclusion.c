// How a reproducer takes in the sources, whatever they are called and whatever macros they have.
#include "reproduce/writer.h"

#include "base/paths.h"
#include "c/flags.h"
#include "report/escape.h"

#include <ctype.h>
#include <string.h>

// `#include` has no escapes, so a file with any other name is opened by the shell.
bool can_include(const char *path) {
  return !strpbrk(path, "\"\\?") && !strcmp(path, terminal_safe(path));
}

static bool is_letter(char c) { return isalnum((unsigned char)c) || c == '_'; }

static bool has_word(const char *code, const char *word) {
  for (const char *at = code; *word && (at = strstr(at, word)); at++)
    if ((at == code || !is_letter(at[-1])) && !is_letter(at[strlen(word)])) return true;
  return false;
}

// The words of the code that the unit's flags define, as `-Dstatic=` does.
static Words macros_in(const CUnit *unit, const char *code) {
  Words flags = meaningful_flags(unit->flags, "."), macros = {0};
  for (size_t i = 1; i < flags.count; i++) {
    if (strcmp(flags.items[i - 1], "-D") != 0) continue;
    int length = 0;
    while (is_letter(flags.items[i][length])) length++;
    const char *name = format("%.*s", length, flags.items[i]);
    if (has_word(code, name)) PUSH(&macros, name);
  }
  return macros;
}

const char *shielded(const CUnit *unit, const char *code) {
  Words macros = macros_in(unit, code);
  EACH (name, macros)
    code = format("#pragma push_macro(\"%s\")\n#undef %s\n%s#pragma pop_macro(\"%s\")\n", *name,
                  *name, code, *name);
  return code;
}

// A `static` within a function has a name only to the assembler.
static void write_export(Text *out, const Export *export) {
  const Named *named = export->named;
  text_printf(out, "char *%s(void) { ", export->variable);
  if (!named->is_local) {
    text_printf(out, "return (char *)&%s; }\n", named->spelling);
    return;
  }
  text_printf(out,
              "char *csev_at; __asm__(\"lea (\\\"%s\\\")(%%%%rip), %%0\" : \"=r\"(csev_at)); "
              "return csev_at; }\n",
              named->symbol);
}

void write_part(const Writer *writer, Text *out, size_t part, const char *later) {
  const Script *script = writer->script;
  const CUnit *unit = writer->units.items[part];
  Text code = {0};
  Words names = {0}; // which the source may have gone on to define as macros
  PUSH(&names, "main");
  if (!part && strcmp(script->function->spelling, "main") != 0)
    PUSH(&names, script->function->spelling);
  EACH (decl, script->entered) { // without this, C99 gives an `inline` function no code
    const Named *named = named_lowered(script->catalogue, (*decl)->name);
    if (!named || !named->is_inline || named->unit != unit) continue;
    text_printf(&code, "extern __typeof__(%s) %s;\n", named->spelling, named->spelling);
    PUSH(&names, named->spelling);
  }
  EACH (export, writer->exports) {
    if (export->named->unit != unit) continue;
    write_export(&code, export);
    if (!export->named->is_local) PUSH(&names, export->named->spelling);
  }
  Words macros = macros_in(unit, format("%s%s", text_string(&code), later));
  EACH (name, macros) PUSH(&names, *name);
  const char *path = path_absolute(unit->path);
  if (!macros_in(unit, "main").count) text_printf(out, "#define main csev_main%zu\n", part);
  text_printf(out, "#include \"%s\"\n", can_include(path) ? path : "/dev/fd/3");
  EACH (name, names)
    if (strcmp(*name, "defined") != 0) text_printf(out, "#undef %s\n", *name);
  text_printf(out, "%s%s", text_string(&code), later);
}
