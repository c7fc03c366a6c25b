#include "c/lower/clauses.h"

#include <ctype.h>
#include <string.h>

// The end of the comment, the literal or the single byte at `at`. The text ends with a NUL.
static const char *skip_piece(const char *at) {
  if (at[0] == '/' && at[1] == '/') return strchrnul(at, '\n');
  if (at[0] == '/' && at[1] == '*') {
    const char *end = strstr(at + 2, "*/");
    return end ? end + 2 : strchrnul(at, 0);
  }
  char quote = *at++;
  if (quote != '"' && quote != '\'') return at;
  while (*at && *at != quote) at += at[0] == '\\' && at[1] ? 2 : 1;
  return at + (*at != 0);
}

// Reads the head where it is spelt, which may be in a macro's definition.
static bool read_head(CXCursor loop, bool *present) {
  if (!is_spelt(loop, "for")) return false;
  size_t clause = 0, depth = 0;
  for (const char *at = spelt_at(loop) + 3; *at && clause < CLAUSE_COUNT; at = skip_piece(at)) {
    if (isspace((unsigned char)*at) || *at == '\\' || (*at == '/' && skip_piece(at) > at + 1))
      continue;
    if (*at == ')' && --depth == 0) return clause == CLAUSE_STEP;
    if (*at == ';' && depth == 1)
      clause++;
    else if (depth)
      present[clause] = true;
    depth += *at == '(';
  }
  return false;
}

bool find_clauses(CXCursor loop, Cursors children, const CXCursor **clauses) {
  size_t given = children.count - 1, next = 0;
  bool all = given == CLAUSE_COUNT, present[CLAUSE_COUNT] = {all, all, all};
  if (given && !all && !read_head(loop, present)) return false;
  for (size_t i = 0; i < CLAUSE_COUNT; i++)
    clauses[i] = present[i] && next <= given ? &children.items[next++] : NULL;
  return next == given;
}
