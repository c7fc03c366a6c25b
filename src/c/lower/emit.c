// Names, and the lines of the function that is being lowered.
#include "c/lower/context.h"

#include "base/region.h"
#include "base/scratch.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool is_among(const char *words, const char *word) {
  size_t length = strlen(word);
  for (const char *at = words; length && (at = strstr(at + 1, word));)
    if (at[-1] == ' ' && at[length] == ' ') return true;
  return false;
}

static bool is_reserved(const char *name) {
  static const char words[] =
      " also anyheap apply assert assume by check decreases each emp ensures err exists fail fails"
      " false fold forall fun ghost import in invariant is lemma model new null old pred pure"
      " requires ret skip true unfold _ jump ";
  return is_among(words, name);
}

// With `_` for each byte that CSE has in no name.
static const char *plain_name(const char *name) {
  char *plain = (char *)format("%s", name);
  for (char *letter = plain; *letter; letter++)
    if (!isalnum((unsigned char)*letter)) *letter = '_';
  return plain;
}

const char *unique_name(Table *taken, const char *wanted) {
  bool like_library = !strncmp(wanted, LIBRARY_PREFIX, strlen(LIBRARY_PREFIX));
  const char *stem = plain_name(format("%s%s", like_library || !*wanted ? "_" : "", wanted));
  Symbol name = intern(stem);
  for (size_t i = 2; table_get(taken, (uintptr_t)name) || is_reserved(name); i++)
    name = intern(format("%s_%zu", stem, i));
  LASTING(table_put(taken, (uintptr_t)name, name));
  return name;
}

const char *temporary(Lowering *l) {
  return unique_name(&l->body.names, format("t%zu", ++l->body.temporaries));
}

// Reports keep a place as an offset into its function, so no place may lie outside.
Span span_in_body(Lowering *l, CXCursor cursor) {
  Span span = span_of(l->places, cursor), whole = l->body.span;
  return span.source == whole.source && span.begin >= whole.begin ? span : whole;
}

static const char *marked(Lowering *l, CXCursor cursor, const char *pattern, va_list args) {
  va_list again;
  va_copy(again, args);
  size_t size = (size_t)vsnprintf(NULL, 0, pattern, again) + 1;
  va_end(again);
  char *text = allocate(size);
  vsnprintf(text, size, pattern, args);
  return mark_place(l->places, span_in_body(l, cursor), text);
}

const char *placed(Lowering *l, CXCursor cursor, const char *pattern, ...) {
  va_list args;
  va_start(args, pattern);
  const char *text = marked(l, cursor, pattern, args);
  va_end(args);
  return text;
}

void emit_line(Lowering *l, CXCursor cursor, const char *pattern, ...) {
  va_list args;
  va_start(args, pattern);
  text_printf(&l->body.out, "%s\n", marked(l, cursor, pattern, args));
  va_end(args);
}

void emit_code(Lowering *l, const char *code) { text_add(&l->body.out, code); }

Text divert(Lowering *l) {
  Text saved = l->body.out;
  l->body.out = (Text){0};
  return saved;
}

const char *undivert(Lowering *l, Text saved) {
  const char *code = text_string(&l->body.out);
  l->body.out = saved;
  return code;
}

Operand unsupported(Lowering *l, CXCursor cursor, const char *what) {
  char *why = (char *)format("csev cannot follow %s", what);
  for (char *letter = why; *letter; letter++)
    if (*letter == '"' || *letter == '\\') *letter = '\'';
  emit_line(l, cursor, "stop(\"%s\");", why);
  if (!l->body.warned)
    LASTING(
        PUSH(l->warnings, (Diagnostic){SEVERITY_WARNING, "Unsupported", span_of(l->places, cursor),
                                       format("%s; a path that gets here ends", why), NULL}));
  l->body.warned = true;
  return fixed_value(value_type(clang.getCursorType(cursor)), 0);
}

const char *library_name(Lowering *l, const char *name, size_t arity) {
  const char *running = format("running_%s", name);
  if (l->quiet_world && library_use(&l->library, running, arity))
    return format(LIBRARY_PREFIX "%s", running);
  return library_use(&l->library, name, arity) ? format(LIBRARY_PREFIX "%s", name) : NULL;
}
