// The base protocol: a header with a Content-Length, an empty line, and that many bytes of JSON.
#pragma once

#include "lsp/protocol/buffer.h"

typedef enum { FRAME_INCOMPLETE, FRAME_WHOLE, FRAME_MALFORMED } FrameStatus;

// Removes the first frame from `input`, and copies its content to the region. A header with no
// usable length is removed alone, and whatever stands before the next header is passed over.
FrameStatus frame_take(Buffer *input, Text *content);
Text frame_header(size_t length);

// NULL, with the cause in `problem`, if it is no JSON. An editor may hold text that is no Unicode,
// and dropping that edit would leave the two sides with different documents. So half a surrogate
// pair, and a byte that is no UTF-8, are each replaced by one character.
json_t *frame_parse(Text content, const char **problem);
