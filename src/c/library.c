#include "c/library.h"

#include "base/region.h"
#include "base/scratch.h"
#include "base/symbol.h"

#include <string.h>

extern const char c_library_text[];

static const char heading[] = "\nfun " LIBRARY_PREFIX;

typedef struct {
  const char *text;
  size_t arity;
  bool used;
} LibraryFunction;

static Symbol name_at(const char *at) { return intern_bytes(at, strcspn(at, "(")); }

// A function ends with its first line, or at the first line that is a lone brace.
static LibraryFunction *read_function(const char *start) {
  const char *end = strchr(start, '\n'), *parameters = strchr(start, '(') + 1;
  if (end[-1] == '{') end = strstr(start, "\n}\n") + 2;
  LibraryFunction *function =
      BOX(LibraryFunction, .text = format("%.*s\n", (int)(end - start), start));
  function->arity = *parameters != ')';
  for (; *parameters != ')'; parameters++) function->arity += *parameters == ',';
  return function;
}

Library library_open(void) {
  Library library = {0};
  for (const char *at = c_library_text; (at = strstr(at, heading)); at++)
    table_put(&library.functions, (uintptr_t)name_at(at + strlen(heading)), read_function(at + 1));
  return library;
}

static void use(Library *library, LibraryFunction *function) {
  if (function->used) return;
  function->used = true;
  text_add(&library->used, function->text);
  for (const char *at = function->text; (at = strstr(at, LIBRARY_PREFIX));) {
    at += strlen(LIBRARY_PREFIX);
    LibraryFunction *callee =
        (LibraryFunction *)table_get(&library->functions, (uintptr_t)name_at(at));
    if (callee) use(library, callee);
  }
}

bool library_use(Library *library, const char *name, size_t arity) {
  LibraryFunction *function =
      (LibraryFunction *)table_get(&library->functions, (uintptr_t)intern(name));
  if (!function || function->arity != arity) return false;
  LASTING(use(library, function));
  return true;
}

bool library_fits(const Library *library, const char *name, const char *kinds) {
  static const char ending[] = "_at";
  const LibraryFunction *function = table_get(&library->functions, (uintptr_t)intern(name));
  for (const char *at = function ? strchr(function->text, '(') : ")"; *kinds && *at != ')';
       kinds++) {
    at += 1 + strcspn(at + 1, ",)");
    if (*kinds != (strncmp(at - strlen(ending), ending, strlen(ending)) ? 'n' : 'o')) return false;
  }
  return true;
}

bool library_is_used(const Library *library, const char *name) {
  const LibraryFunction *function = table_get(&library->functions, (uintptr_t)intern(name));
  return function && function->used;
}
