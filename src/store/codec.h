// Results as bytes, for the workers, the cache and shards. A span is stored as a declaration's name
// and offsets into it, so the bytes stay right when the declaration moves.
//
// One function both writes each structure and reads it into a zeroed one. Reading stays within the
// bytes, and sets `failed` if they make no sense. Strings that were read point into the bytes.
#pragma once

#include "report/report.h"

// Shards outlive builds, so every released encoding stays readable. A field that is added after a
// release raises this number, and is coded only `if (codec->version >= N)`.
enum { CODEC_VERSION = 3 };

typedef struct {
  const Program *program;
  unsigned version; // CODEC_VERSION, unless older bytes are read
  bool reading, failed;
  Text bytes;
  size_t at; // how much has been read
} Codec;

Codec codec_writer(const Program *program);
Codec codec_reader(const Program *program, Text bytes);
bool codec_finished(const Codec *codec); // all was read, and made sense

void code_number(Codec *codec, uint64_t *number);
void code_flag(Codec *codec, bool *flag);
void code_bytes(Codec *codec, Text *bytes);
void code_optional_string(Codec *codec, const char **string);

// These leave out the time taken, so that equal results are equal bytes.
void code_proof(Codec *codec, Proof *proof);
void code_findings(Codec *codec, Findings *findings);
void code_run(Codec *codec, RunReport *run);
