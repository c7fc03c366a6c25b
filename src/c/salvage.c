#include "c/salvage.h"

#include "syntax/parsing/decode.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Bytes outside the region. They are written in one pass, and read back in the same order.
typedef struct {
  FILE *writer;
  char *bytes;
  size_t length, read;
} Parcel;

static void carry_bytes(Parcel *parcel, void *item, size_t size) {
  if (parcel->writer) {
    fwrite(item, 1, size, parcel->writer);
  } else {
    memcpy(item, parcel->bytes + parcel->read, size);
    parcel->read += size;
  }
}

static void carry_string(Parcel *parcel, const char **string) {
  size_t size = parcel->writer ? strlen(*string) + 1 : 0;
  carry_bytes(parcel, &size, sizeof size);
  if (!parcel->writer) *string = allocate(size);
  carry_bytes(parcel, (char *)*string, size);
}

static void carry_source(Parcel *parcel, const Source **source) {
  const char *path = parcel->writer ? (*source)->path : "";
  const char *text = parcel->writer ? (*source)->text : "";
  carry_string(parcel, &path);
  carry_string(parcel, &text);
  if (!parcel->writer) *source = source_new(path, text, strlen(text));
}

static void carry_span(Parcel *parcel, const Places *places, Span *span) {
  size_t index = 0;
  while (parcel->writer && index < places->sources.count &&
         places->sources.items[index] != span->source)
    index++;
  carry_bytes(parcel, &index, sizeof index);
  carry_bytes(parcel, span, sizeof *span);
  span->source = index < places->sources.count ? places->sources.items[index] : NULL;
}

static void carry_all(Parcel *parcel, Lowered *lowered, Places *places, Diagnostics *warnings) {
  carry_string(parcel, &lowered->text);
  carry_string(parcel, &lowered->memory);
  EACH (source, places->sources) carry_source(parcel, source);
  EACH (span, places->marked) carry_span(parcel, places, span);
  EACH (warning, *warnings) {
    carry_bytes(parcel, warning, sizeof *warning); // its kind is a literal
    carry_span(parcel, places, &warning->span);
    carry_string(parcel, &warning->message);
  }
}

#define RENEW(vec)                                                                                 \
  ((vec).items = allocate(((vec).capacity = (vec).count + 1) * sizeof *(vec).items))

void salvage(RegionMark mark, Lowered *lowered, Places *places, Diagnostics *warnings) {
  Parcel parcel = {0};
  parcel.writer = open_memstream(&parcel.bytes, &parcel.length);
  if (!parcel.writer) region_exhausted();
  carry_all(&parcel, lowered, places, warnings);
  if (ferror(parcel.writer) || fclose(parcel.writer) != 0) region_exhausted();
  parcel.writer = NULL;
  region_release(mark);
  places->files = (Table){0};
  RENEW(places->sources);
  RENEW(places->marked);
  RENEW(*warnings);
  carry_all(&parcel, lowered, places, warnings);
  free(parcel.bytes);
}
