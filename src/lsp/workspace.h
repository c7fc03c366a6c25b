// What the client has said: the open documents with their unsaved text, and what it can show.
#pragma once

#include "lsp/lsp.h"
#include "lsp/protocol/positions.h"
#include "syntax/draft.h"

// Of another file, such as a C header, only the saving matters.
typedef enum { LANGUAGE_CSE, LANGUAGE_C, LANGUAGE_OTHER } Language;

typedef struct Document {
  Buffer uri, path, text;
  Language language;
  json_int_t version;
  size_t edit_begin, edit_end; // the lines of the last edit, from 0; the end is excluded
  struct Checking *check;      // the server's; NULL for LANGUAGE_OTHER
  struct Document *next;
} Document;

typedef struct {
  const ServerOptions *options;
  Document *documents; // the one that was last opened or edited first
  Buffer folders;      // a JSON array of URIs
  bool markdown, related_information, nested_symbols;
} Workspace;

Document *document_find(const Workspace *workspace, const char *uri); // or NULL
Document *document_open(Workspace *workspace, const char *uri, const char *language_id);
void document_close(Workspace *workspace, Document *document);
// Applies a TextDocumentContentChangeEvent. False if it is none.
bool document_change(Workspace *workspace, Document *document, const json_t *change);

// The program of a file, with the open documents in the place of what is on the disk.
Draft workspace_load(const Workspace *workspace, const char *path, Diagnostics *diagnostics);
// The open documents in CSE, and the other .cse files below the folders.
Strings workspace_files(const Workspace *workspace);

// A source as the client has it, which may differ by a byte-order mark and by its line ends.
typedef struct {
  const Source *source;
  const char *uri;
  bool marked, unterminated, uses_crlf;
} Shown;
Shown shown_source(const Workspace *workspace, const Source *source);
uint32_t shown_offset(Shown shown, Point point);
json_t *shown_range(Shown shown, Span span);
json_t *shown_location(Shown shown, Span span);
