// From bytes, as editors save them, to a Source.
#pragma once

#include "syntax/errors.h"

// Reads UTF-8, or UTF-16 or UTF-32 after a byte-order mark; a byte that is no UTF-8 is Latin-1.
// NULL, with an error, if the bytes are too many or no text.
const Source *source_decode(const char *path, const char *bytes, size_t length, Errors *errors);

// `text` is decoded already, and ends with a line end.
const Source *source_new(const char *path, const char *text, size_t length);

// The start of a file whose text is not to be had.
Span span_of_file(const char *path);

// The length of the UTF-8 sequence at `bytes`, whose value goes to `*point`; 0 if there is none.
size_t utf8_read(const char *bytes, size_t available, uint32_t *point);

// The end of the comment, the string or the single byte at `at`, which is in the text of a Source.
const char *skip_piece(const char *at);
