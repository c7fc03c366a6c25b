#include "syntax/errors.h"

#include "base/region.h"
#include "base/tuning.h"
#include "syntax/load.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool errors_full(const Errors *errors) { return errors->count > LIMIT_ERRORS; }

// At most about `limit` bytes of `text`, cut between characters.
static const char *shortened(const char *text, size_t limit) {
  if (strlen(text) <= limit) return format("%s", text);
  while (limit && ((unsigned char)text[limit] & 0xC0) == 0x80) limit--;
  return format("%.*s...", (int)limit, text);
}

// Keeps the errors of one source in the order of their places.
static void insert(Errors *errors, Diagnostic error) {
  Diagnostics *all = errors->diagnostics;
  PUSH(all, error);
  size_t first = all->count - ++errors->count;
  for (size_t i = all->count - 1; i > first && !errors_full(errors); i--) {
    Span before = all->items[i - 1].span;
    if (before.source != error.span.source || before.begin <= error.span.begin) break;
    all->items[i] = all->items[i - 1];
    all->items[i - 1] = error;
  }
}

static Diagnostic *error_at(const Errors *errors, Span span) {
  const Diagnostics *all = errors->diagnostics;
  for (size_t i = all->count - errors->count; i < all->count; i++)
    if (same_span(all->items[i].span, span)) return &all->items[i];
  return NULL;
}

void add_to_error(Errors *errors, Span span, const char *more) {
  Diagnostic *error = error_at(errors, span);
  if (error) error->message = format("%s%s", error->message, more);
}

void offer_fix(Errors *errors, Span span, const QuickFix *fix) {
  Diagnostic *error = error_at(errors, span);
  if (error && !error->fix) error->fix = fix;
}

const QuickFix *quick_fix(Span span, const char *text, const char *title) {
  QuickFix *fix = NEW(QuickFix);
  *fix = (QuickFix){span, text, title};
  return fix;
}

const QuickFix *replacement(Span span, const char *text) {
  return quick_fix(span, text, format("write `%s`", text));
}

void refuse(Errors *errors, const char *kind, Span span, const char *pattern, ...) {
  if (errors_full(errors) || error_at(errors, span)) return;
  if (errors->count == LIMIT_ERRORS) {
    const char *message = format("more than %u errors; the rest are not shown", LIMIT_ERRORS);
    insert(errors, (Diagnostic){SEVERITY_ERROR, "Limit", span, message, NULL});
    return;
  }
  char message[MESSAGE_BYTES + 2];
  va_list args;
  va_start(args, pattern);
  vsnprintf(message, sizeof message, pattern, args);
  va_end(args);
  insert(errors, (Diagnostic){SEVERITY_ERROR, kind, span, shortened(message, MESSAGE_BYTES), NULL});
}

const char *suggestion(const char *word, Words candidates) {
  const char *nearest = nearest_word(word, candidates.items, candidates.count);
  return nearest ? format("; did you mean `%s`?", nearest) : "";
}

const char *words_joined(Words words, const char *conjunction) {
  Text text = {0};
  for (size_t i = 0; i < words.count; i++) {
    if (i) text_add(&text, i + 1 < words.count ? ", " : format(" %s ", conjunction));
    text_add(&text, words.items[i]);
  }
  return text_string(&text);
}

const char *counted(size_t count, const char *noun) {
  return format("%zu %s%s", count, noun, count == 1 ? "" : "s");
}

const char *excerpt(Span span) { return shortened(span_text(span), QUOTED_BYTES); }

const char *too_tall(void) {
  return format("this chain of operators or of `else if` is too long: the limit is %u levels",
                LIMIT_TREE_HEIGHT);
}
