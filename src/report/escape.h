// Keeps users' text, which may be any bytes, from being read as anything but text.
#pragma once

#include "base/text.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  uint32_t code; // the byte itself, if it starts no valid UTF-8 sequence
  size_t length;
  bool valid;
} Character;

Character character_at(const char *string);

// Adds one character; one that a terminal would obey, or that is no UTF-8, is spelt out instead.
// Returns whether it was.
bool escape_character(Text *text, const char *string);

const char *terminal_safe(const char *string);
const char *valid_utf8(const char *string); // with U+FFFD for each stray byte
const char *shell_word(const char *string); // for any POSIX shell; safe on a terminal too
const char *uri_of_path(const char *path);
