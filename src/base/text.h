// Strings built in the region. A zeroed Text is empty.
#pragma once

#include <stddef.h>

typedef struct {
  char *bytes;
  size_t length, capacity;
} Text;

void text_add(Text *text, const char *string);
void text_add_bytes(Text *text, const void *bytes, size_t length);
__attribute__((format(printf, 2, 3))) void text_printf(Text *text, const char *pattern, ...);
const char *text_string(const Text *text); // NUL-terminated, never NULL

__attribute__((format(printf, 1, 2))) const char *format(const char *pattern, ...);

// The candidate that `word` most likely misspells, or NULL if none is close.
const char *nearest_word(const char *word, const char *const *candidates, size_t count);
