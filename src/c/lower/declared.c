// What is known of a function with no body: from its declaration, and by its name if the system's
// headers declare it.
#include "c/lower/context.h"

#include <string.h>

typedef enum { NEVER_NULL = 1, ONLY_STATUS = 2, NEVER_FAILS = 4, ONLY_BORROWS = 8 } Trait;

static const struct {
  unsigned traits;
  const char *names;
} system_functions[] = {
    {NEVER_NULL, " basename __xpg_basename dirname gai_strerror hstrerror strsignal inet_ntoa"
                 " nl_langinfo localeconv gettext dgettext dcgettext ngettext "},
    {ONLY_STATUS, " clock_gettime fchmod fchown fstat fstatat fsync ftruncate getsockopt"
                  " gettimeofday munmap pipe setsockopt sigaction tcgetattr tcsetattr "},
    {ONLY_STATUS | ONLY_BORROWS, " access chdir chmod chown link lstat mkdir remove rename rmdir"
                                 " setenv stat symlink truncate unlink unsetenv "},
    {ONLY_BORROWS, " printf fprintf dprintf asprintf syslog wprintf fwprintf swprintf creat open"
                   " opendir readlink "},
    {ONLY_BORROWS | NEVER_FAILS, " sprintf snprintf "},
    {NEVER_FAILS, " vsprintf vsnprintf "},
};

bool is_of_system(const Entity *function) {
  return clang.Location_isInSystemHeader(clang.getCursorLocation(function->cursor));
}

static bool says_noreturn(CXCursor declaration) {
  const char *text = format("%s %s", signature_of(clang.getCursorType(declaration)),
                            take_string(clang.getCursorPrettyPrinted(declaration, NULL)));
  return strstr(text, "((noreturn") || strstr(text, "[[noreturn") || strstr(text, "_Noreturn") ||
         strstr(text, "((analyzer_noreturn");
}

static bool is_system_call(const Entity *function) {
  CXFile file;
  clang.getFileLocation(clang.getCursorLocation(function->cursor), &file, NULL, NULL, NULL);
  const char *header = strrchr(take_string(clang.getFileName(file)), '/');
  return header &&
         is_among(" unistd.h fcntl.h stat.h socket.h wait.h poll.h select.h ", header + 1);
}

static unsigned traits_of(const Entity *function) {
  unsigned traits = has_attribute(function->cursor, "returns_nonnull") ? NEVER_NULL : 0;
  if (!is_of_system(function)) return traits;
  for (size_t i = 0; i < COUNT_OF(system_functions); i++)
    if (is_among(system_functions[i].names, function->spelling))
      traits |= system_functions[i].traits;
  return traits;
}

Outsider outsider_of(const Entity *function, CXCursor named, CType result) {
  CXCursor cursor = function->cursor, first = clang.getCanonicalCursor(named);
  unsigned traits = traits_of(function);
  Outsider outsider = {.name = function->spelling, .result = result};
  outsider.never_returns =
      says_noreturn(named) || (!clang.equalCursors(named, first) && says_noreturn(first));
  outsider.of_system = is_of_system(function);
  outsider.of_posix = outsider.of_system && is_system_call(function);
  outsider.only_status = result.sort == SORT_INTEGER && (traits & ONLY_STATUS);
  outsider.never_fails = result.sort == SORT_INTEGER && (traits & NEVER_FAILS);
  outsider.never_null = result.sort == SORT_POINTER && (traits & NEVER_NULL);
  if (traits & ONLY_BORROWS) outsider.borrows = (size_t)clang.Cursor_getNumArguments(cursor);
  Cursors parts = children_of(cursor);
  EACH (part, parts)
    outsider.is_pure |= part->kind == CXCursor_PureAttr || part->kind == CXCursor_ConstAttr;
  return outsider;
}
