#include "c/places.h"

#include "base/paths.h"
#include "base/region.h"
#include "base/scratch.h"
#include "syntax/parsing/decode.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { OPEN = 1, NUMBERED = 2, CLOSE = 3 };

// Places are found in the bytes as clang read them; a Source is decoded.
typedef struct {
  const Source *source;
  const char *bytes;
  size_t length;
  bool verbatim; // decoding has changed nothing
} File;

// The file that is compiled keeps the name that it was given. A header has one name, however the
// include path led to it.
static const char *shown_path(CXTranslationUnit unit, Symbol name) {
  if (name == spelling_of(clang.getTranslationUnitCursor(unit))) return path_tidy(name);
  const char *near = path_from_here(path_absolute(name));
  return *near == '/' ? path_tidy(name) : near;
}

static const File *file_of(Places *places, CXTranslationUnit unit, CXFile handle) {
  Symbol name = take_string(clang.getFileName(handle));
  File *file = (File *)table_get(&places->files, (uintptr_t)name);
  if (file) return file;
  Symbol identity = path_identity(name);
  file = (File *)table_get(&places->files, (uintptr_t)identity);
  if (file) table_put(&places->files, (uintptr_t)name, file);
  if (file) return file;
  file = NEW(File);
  file->bytes = clang.getFileContents(unit, handle, &file->length);
  Errors ignored = {.diagnostics = NEW(Diagnostics)};
  const char *path = shown_path(unit, name);
  file->source = source_decode(path, file->bytes, file->length, &ignored);
  if (!file->source) file->source = span_of_file(path).source;
  file->verbatim = file->length <= file->source->length &&
                   !memcmp(file->bytes, file->source->text, file->length);
  table_put(&places->files, (uintptr_t)name, file);
  table_put(&places->files, (uintptr_t)identity, file);
  PUSH(&places->sources, file->source);
  return file;
}

static size_t character_length(const char *bytes, size_t available) {
  uint32_t point;
  size_t length = utf8_read(bytes, available, &point);
  return length ? length : 1;
}

// Decoding keeps lines and characters, so the two texts are walked side by side along the line.
static Span point_at(Places *places, CXTranslationUnit unit, CXSourceLocation location) {
  CXFile handle;
  unsigned line, column, offset;
  clang.getFileLocation(location, &handle, &line, &column, &offset);
  if (!handle) return (Span){0};
  const File *file;
  LASTING(file = file_of(places, unit, handle));
  const Source *source = file->source;
  if (!line || line > source->line_count) return (Span){source, 0, 0};
  if (file->verbatim) return (Span){source, offset, offset};
  size_t raw = offset - (column - 1);
  uint32_t at = source->line_starts[line - 1];
  if (!raw && file->length >= 3 && !memcmp(file->bytes, "\xEF\xBB\xBF", 3)) raw = 3;
  while (raw < offset && source->text[at] != '\n') {
    raw += character_length(file->bytes + raw, file->length - raw);
    at += (uint32_t)character_length(source->text + at, source->length - at);
  }
  return (Span){source, at, at};
}

static Span word_at(Span point) {
  if (!point.source) return point;
  const char *text = point.source->text;
  while (isalnum((unsigned char)text[point.end]) || text[point.end] == '_') point.end++;
  if (point.end == point.begin)
    point.end += (uint32_t)character_length(text + point.end, point.source->length - point.end);
  return point;
}

Span span_at(Places *places, CXTranslationUnit unit, CXSourceLocation location) {
  return word_at(point_at(places, unit, location));
}

Span span_of(Places *places, CXCursor cursor) {
  CXTranslationUnit unit = clang.Cursor_getTranslationUnit(cursor);
  CXSourceRange extent = clang.getCursorExtent(cursor);
  Span first = point_at(places, unit, clang.getRangeStart(extent));
  Span last = point_at(places, unit, clang.getRangeEnd(extent));
  if (last.source != first.source || last.end <= first.begin) return word_at(first);
  return (Span){first.source, first.begin, last.end};
}

const char *mark_place(Places *places, Span span, const char *text) {
  LASTING(PUSH(&places->marked, span));
  return format("%c%zu%c%s%c", OPEN, places->marked.count - 1, NUMBERED, text, CLOSE);
}

typedef struct Bracket {
  const Span *span;
  uint32_t begin, end; // in the listing
  struct Bracket *outer;
} Bracket;

static void list_byte(Listing *listing, char byte) {
  if (listing->text.bytes) listing->text.bytes[listing->text.length] = byte;
  listing->text.length++;
}

// A block opens at the end of a line, and closes at the start of one. With no room for them, the
// text and the brackets are only counted.
static void list(Listing *listing, const Places *places, const char *marked) {
  Bracket *open = NULL;
  size_t depth = 0;
  char last = '\n';
  for (char *at = (char *)marked; *at; at++) {
    uint32_t here = (uint32_t)listing->text.length;
    if (*at == OPEN) {
      Bracket bracket = {&places->marked.items[strtoul(at + 1, &at, 10)], here, UINT32_MAX, open};
      if (listing->brackets) *(open = &listing->brackets[listing->count]) = bracket;
      listing->count++;
    } else if (*at == CLOSE) {
      if (open) open->end = here;
      if (open) open = open->outer;
    } else if (*at != ' ' || last != '\n') {
      depth += *at == '\n' && last == '{';
      depth -= *at == '}' && last == '\n' && depth;
      for (size_t i = 0; last == '\n' && *at != '\n' && i < 2 * depth; i++) list_byte(listing, ' ');
      list_byte(listing, last = *at);
    }
  }
}

Listing listing_of(const Places *places, const char *marked) {
  Listing sizes = {0};
  list(&sizes, places, marked);
  size_t room = sizes.text.length + 1;
  Listing listing = {{allocate(room), 0, room}, NEW_ARRAY(Bracket, sizes.count + 1), 0};
  list(&listing, places, marked);
  return listing;
}

// The innermost, or NULL.
static const Bracket *bracket_around(const Listing *listing, uint32_t begin, uint32_t end) {
  size_t opened = 0;
  for (size_t high = listing->count; opened < high;) {
    size_t middle = (opened + high) / 2;
    if (listing->brackets[middle].begin <= begin)
      opened = middle + 1;
    else
      high = middle;
  }
  const Bracket *bracket = opened ? &listing->brackets[opened - 1] : NULL;
  while (bracket && (bracket->end < end || bracket->end <= begin)) bracket = bracket->outer;
  return bracket;
}

static void move_span(const Listing *listing, const Decl *decl, Span *span) {
  if (span->source != decl->lowered.source) return;
  const Bracket *bracket = bracket_around(listing, span->begin, span->end);
  *span = bracket ? *bracket->span : decl->name_span;
}

// A function's braces are the only ones that are not indented. The text keeps its length.
bool give_up_function(Listing *listing, uint32_t at, Span *place) {
  static const char body[] = "stop(\"csev cannot follow this function\");";
  char *text = listing->text.bytes, *start = text + at;
  while (start > text && (start[-1] != '\n' || strncmp(start, "fun ", 4) != 0)) start--;
  char *first = strchr(start, '\n'), *end = strstr(start, "\n}\n");
  const Bracket *whole =
      bracket_around(listing, (uint32_t)(start - text), (uint32_t)(start - text));
  if (!whole || !end || end - ++first < (ptrdiff_t)sizeof body ||
      !memcmp(first, body, sizeof body - 1))
    return false;
  memset(first, ' ', (size_t)(end - first));
  memcpy(first, body, sizeof body - 1);
  *place = (Span){whole->span->source, whole->span->begin, whole->span->begin + 1};
  return true;
}

void relocate_decl(const Listing *listing, Decl *decl) {
  decl->lowered = decl->span;
  move_span(listing, decl, &decl->name_span);
  move_span(listing, decl, &decl->span);
  EACH (expr, decl->exprs) move_span(listing, decl, &((Expr *)*expr)->span);
  EACH (stmt, decl->stmts) move_span(listing, decl, &((Stmt *)*stmt)->span);
}
