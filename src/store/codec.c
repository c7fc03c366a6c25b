#include "store/codec.h"

#include "base/region.h"
#include "syntax/load.h"

#include <string.h>

Codec codec_writer(const Program *program) {
  return (Codec){.program = program, .version = CODEC_VERSION};
}

Codec codec_reader(const Program *program, Text bytes) {
  return (Codec){.program = program, .version = CODEC_VERSION, .reading = true, .bytes = bytes};
}

bool codec_finished(const Codec *codec) {
  return !codec->failed && codec->at == codec->bytes.length;
}

static bool require(Codec *codec, bool condition) {
  codec->failed |= !condition;
  return !codec->failed;
}

static size_t bytes_left(const Codec *codec) { return codec->bytes.length - codec->at; }

// Seven bits a byte, the lowest first; the top bit says that more follow.
void code_number(Codec *codec, uint64_t *number) {
  if (!codec->reading) {
    unsigned char digits[10];
    size_t count = 0;
    uint64_t rest = *number;
    for (; rest >= 0x80; rest >>= 7) digits[count++] = (unsigned char)(rest | 0x80);
    digits[count++] = (unsigned char)rest;
    text_add_bytes(&codec->bytes, digits, count);
    return;
  }
  *number = 0;
  for (unsigned shift = 0; require(codec, bytes_left(codec) && shift < 64); shift += 7) {
    unsigned char digit = (unsigned char)codec->bytes.bytes[codec->at++];
    *number |= (uint64_t)(digit & 0x7F) << shift;
    if (digit < 0x80) return;
  }
  *number = 0;
}

// Writes `number`, or reads one that is no more than `most`.
static uint64_t coded(Codec *codec, uint64_t number, uint64_t most) {
  code_number(codec, &number);
  return !codec->reading || require(codec, number <= most) ? number : 0;
}

#define CODE_SCALAR(codec, field, most) ((field) = (__typeof__(field))coded(codec, field, most))

// Every item takes a byte at least, which bounds what a damaged count can allocate.
#define CODE_VEC(codec, vec, code_item)                                                            \
  do {                                                                                             \
    CODE_SCALAR(codec, (vec).count, bytes_left(codec));                                            \
    if ((codec)->reading && (vec).count) {                                                         \
      (vec).items = allocate((vec).count * sizeof *(vec).items);                                   \
      (vec).capacity = (vec).count;                                                                \
    }                                                                                              \
    EACH (item, vec) code_item(codec, item);                                                       \
  } while (0)

void code_flag(Codec *codec, bool *flag) { *flag = coded(codec, *flag, 1); }

// A NUL follows the bytes, so that they can be used in place.
void code_bytes(Codec *codec, Text *bytes) {
  size_t length = coded(codec, bytes->length, SIZE_MAX);
  if (!codec->reading) {
    text_add_bytes(&codec->bytes, length ? bytes->bytes : "", length);
    text_add_bytes(&codec->bytes, "", 1);
  } else if (require(codec,
                     length < bytes_left(codec) && !codec->bytes.bytes[codec->at + length])) {
    *bytes = (Text){codec->bytes.bytes + codec->at, length, 0};
    codec->at += length + 1;
  } else {
    *bytes = (Text){0};
  }
}

static void code_string(Codec *codec, const char **string) {
  Text bytes = {(char *)*string, !codec->reading && *string ? strlen(*string) : 0, 0};
  code_bytes(codec, &bytes);
  if (codec->reading) *string = bytes.bytes ? bytes.bytes : "";
}

void code_optional_string(Codec *codec, const char **string) {
  if (coded(codec, *string != NULL, 1)) code_string(codec, string);
}

static void code_decl(Codec *codec, const Decl **decl) {
  const char *name = *decl ? (*decl)->name : NULL;
  code_string(codec, &name);
  if (!codec->reading) return;
  *decl = program_find(codec->program, name);
  require(codec, *decl != NULL);
}

// The first index in [low, high) whose declaration is not in `source` or starts after `offset`.
static size_t first_after(const Decls *decls, size_t low, size_t high, const Source *source,
                          uint32_t offset) {
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    Span span = decls->items[middle]->span;
    if (span.source == source && span.begin <= offset)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

// The declarations of one source stand together, in order.
static const Decl *decl_around(const Program *program, Span span) {
  const Decls *decls = &program->decls;
  size_t first = 0;
  while (first < decls->count && decls->items[first]->span.source != span.source)
    first = first_after(decls, first, decls->count, decls->items[first]->span.source, UINT32_MAX);
  size_t after = first_after(decls, first, decls->count, span.source, span.begin);
  return after > first ? decls->items[after - 1] : NULL;
}

static void code_span(Codec *codec, Span *span) {
  const Decl *decl = !codec->reading && span->source ? decl_around(codec->program, *span) : NULL;
  if (!coded(codec, decl != NULL, 1)) return;
  code_decl(codec, &decl);
  if (!decl) return;
  Span whole = decl->span;
  uint32_t room = whole.source->length - whole.begin;
  uint32_t offset = (uint32_t)coded(codec, span->begin - whole.begin, room);
  uint32_t length = (uint32_t)coded(codec, span->end - span->begin, room - offset);
  *span = (Span){whole.source, whole.begin + offset, whole.begin + offset + length};
}

static void code_note(Codec *codec, Note *note) {
  code_span(codec, &note->span);
  code_string(codec, &note->message);
}

static void code_fix(Codec *codec, const QuickFix **slot) {
  if (codec->version < 3 || !coded(codec, *slot != NULL, 1)) return;
  QuickFix *fix = NEW(QuickFix);
  if (*slot) *fix = **slot;
  code_span(codec, &fix->span);
  code_string(codec, &fix->text);
  code_string(codec, &fix->title);
  *slot = fix;
}

static void code_warning(Codec *codec, Diagnostic *warning) {
  CODE_SCALAR(codec, warning->severity, SEVERITY_WARNING);
  code_string(codec, &warning->kind);
  code_span(codec, &warning->span);
  code_string(codec, &warning->message);
  code_fix(codec, &warning->fix);
}

static void code_witness(Codec *codec, const Witness **slot) {
  if (!coded(codec, *slot != NULL, 1)) return;
  Witness *witness = NEW(Witness);
  if (*slot) *witness = **slot;
  code_string(codec, &witness->call);
  code_optional_string(codec, &witness->heap);
  CODE_VEC(codec, witness->allocs, code_string);
  code_optional_string(codec, &witness->bindings);
  if (codec->version >= 2) code_optional_string(codec, &witness->inputs);
  *slot = witness;
}

static void code_statistics(Codec *codec, Statistics *statistics) {
  CODE_SCALAR(codec, statistics->paths, SIZE_MAX);
  CODE_SCALAR(codec, statistics->solver_calls, SIZE_MAX);
  CODE_SCALAR(codec, statistics->failed_replays, SIZE_MAX);
}

static void code_failure(Codec *codec, Failure *failure) {
  code_string(codec, &failure->kind);
  code_span(codec, &failure->span);
  code_string(codec, &failure->message);
  CODE_VEC(codec, failure->notes, code_note);
  code_witness(codec, &failure->witness);
  code_fix(codec, &failure->fix);
}

void code_proof(Codec *codec, Proof *proof) {
  code_decl(codec, &proof->decl);
  CODE_SCALAR(codec, proof->status, STATUS_UNKNOWN);
  code_optional_string(codec, &proof->reason);
  code_flag(codec, &proof->transient);
  CODE_VEC(codec, proof->assumes, code_string);
  CODE_VEC(codec, proof->failures, code_failure);
  CODE_VEC(codec, proof->warnings, code_warning);
  CODE_VEC(codec, proof->trace, code_note);
  code_statistics(codec, &proof->statistics);
  if (codec->version >= 2) CODE_VEC(codec, proof->lemmas, code_string);
}

static void code_bug(Codec *codec, Bug *bug) {
  code_string(codec, &bug->kind);
  code_flag(codec, &bug->definite);
  code_decl(codec, &bug->function);
  code_span(codec, &bug->span);
  code_string(codec, &bug->message);
  code_optional_string(codec, &bug->anti_heap);
  code_optional_string(codec, &bug->condition);
  CODE_VEC(codec, bug->trace, code_note);
  code_witness(codec, &bug->witness);
  code_flag(codec, &bug->replayed);
  code_string(codec, &bug->fingerprint);
  if (codec->version >= 3) CODE_VEC(codec, bug->assumes, code_string);
}

static void code_spec(Codec *codec, InferredSpec *spec) {
  code_flag(codec, &spec->ok);
  code_string(codec, &spec->anti_heap);
  code_string(codec, &spec->post);
}

void code_findings(Codec *codec, Findings *findings) {
  code_decl(codec, &findings->decl);
  CODE_VEC(codec, findings->bugs, code_bug);
  CODE_VEC(codec, findings->specs, code_spec);
  code_flag(codec, &findings->bounded);
  if (codec->version >= 2) CODE_VEC(codec, findings->cut_by, code_string);
  code_optional_string(codec, &findings->undecided);
  code_flag(codec, &findings->transient);
  CODE_VEC(codec, findings->warnings, code_warning);
  code_bytes(codec, &findings->summary);
  code_statistics(codec, &findings->statistics);
}

void code_run(Codec *codec, RunReport *run) {
  CODE_SCALAR(codec, run->ending, ENDING_DROPPED);
  code_optional_string(codec, &run->value);
  code_optional_string(codec, &run->heap);
  code_failure(codec, &run->fault);
  CODE_SCALAR(codec, run->check, CHECK_UNDECIDED);
  code_failure(codec, &run->breach);
  code_optional_string(codec, &run->output);
}
