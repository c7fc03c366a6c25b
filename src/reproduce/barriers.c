// A run that goes on past its fault must not call the real `unlink` or `popen`, say.
#include "reproduce/writer.h"

#include <string.h>

bool is_wrapped(const Writer *writer, const char *symbol) {
  EACH (known, writer->wrapped)
    if (!strcmp(*known, symbol)) return true;
  return false;
}

static void write_barrier(Writer *writer, Text *out, const Named *named) {
  if (is_wrapped(writer, named->symbol)) return;
  write_wrapper_head(writer, out, named, "void ", "void");
  text_add(out, " { csev_strayed(); }\n");
}

// Those with no body whose addresses it takes, other than the `harmless` ones.
static void bar_addressed(Writer *writer, Text *out, const Decl *decl, const Table *harmless) {
  EACH (expr, decl->exprs) {
    if ((*expr)->kind != EXPR_LITERAL || (*expr)->value.type != TYPE_STR) continue;
    const Named *named = named_lowered(writer->script->catalogue, (*expr)->value.string);
    if (named && !named->unit && named->shape->kind == SHAPE_FUNCTION &&
        !table_get(harmless, (uintptr_t)named->symbol))
      write_barrier(writer, out, named);
  }
}

void write_barriers(Writer *writer, Text *out) {
  const Script *script = writer->script;
  Decls reached = reached_from(script->entered.items[0]);
  Table harmless = {0};
  EACH (decl, reached) {
    bool is_unknown = false;
    const Named *named = outside_function(script->catalogue, *decl, &is_unknown);
    if (named && !is_unknown && !consults_world(named, *decl))
      table_put(&harmless, (uintptr_t)named->symbol, named);
  }
  EACH (decl, reached) {
    const Named *named = outside_function(script->catalogue, *decl, &(bool){false});
    if (named && !table_get(&harmless, (uintptr_t)named->symbol)) write_barrier(writer, out, named);
    bar_addressed(writer, out, *decl, &harmless);
  }
}
