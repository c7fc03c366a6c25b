// Messages in the manner of a compiler: a line that an editor can jump to, then the source.
#pragma once

#include "report/write.h"

typedef enum { LEVEL_ERROR, LEVEL_WARNING, LEVEL_NOTE } Level;

typedef struct {
  Text *text;
  Style style;
} Printer;

// `file:line:column: level: message [kind]`, the source line with the span underlined, then any
// further lines of the message. The kind may be NULL.
void print_message(Printer printer, Level level, Span span, const char *message, const char *kind);
// A note of one line, without the source.
void print_remark(Printer printer, Span span, const char *message);
// An indented `label: detail` that belongs to the message above it.
void print_detail(Printer printer, const char *label, const char *detail);
void print_notes(Printer printer, Notes notes);
// A line in bold, which `quiet` leaves out.
void print_heading(Printer printer, const char *heading);
