#include "concrete/temporaries.h"

#include "base/region.h"

#include <ctype.h>
#include <string.h>

static bool is_name_byte(char byte) { return isalnum((unsigned char)byte) || byte == '_'; }

static bool has_word(Span span, const char *word) {
  const char *text = span_text(span);
  for (const char *at = text; (at = strstr(at, word)); at++)
    if ((at == text || !is_name_byte(at[-1])) && !is_name_byte(at[strlen(word)])) return true;
  return false;
}

const char *variable_title(const Decl *function, const char *name) {
  if (function->span.source->internal) return NULL;
  if (!function->lowered.source || has_word(function->span, name)) return name;
  const char *suffix = strrchr(name, '_');
  if (!suffix || suffix == name) return NULL;
  return variable_title(function, format("%.*s", (int)(suffix - name), name));
}

static void mark_reads(const Expr *expr, bool *read) {
  if (expr->kind == EXPR_VARIABLE) read[expr->slot] = true;
  for (size_t i = 0; i < expr->count; i++) mark_reads(expr->args[i], read);
}

// A temporary is written before it is read, in the order of the text, and in each round of a loop.
static void forget_in(PausedCall call) {
  size_t slots = call.function->slot_names.count;
  bool *written = NEW_ARRAY(bool, slots + 1), *read = NEW_ARRAY(bool, slots + 1);
  EACH (each, call.function->stmts) {
    const Stmt *stmt = *each;
    bool ahead = call.at && stmt->id >= call.at->id;
    if (ahead && stmt->expr) mark_reads(stmt->expr, read);
    if (ahead || stmt->kind != STMT_ASSIGN) continue;
    EACH (target, stmt->targets) written[*target] = true;
  }
  for (size_t slot = call.function->arity; slot < slots; slot++)
    if (!(written[slot] && read[slot]) && call.variables[slot].type != TYPE_NULL &&
        !variable_title(call.function, call.function->slot_names.items[slot]))
      call.variables[slot] = value_null();
}

void forget_temporaries(RunPause *pause) {
  EACH (call, pause->calls)
    if (call->function->lowered.source) forget_in(*call);
}
