// The `printf` and `scanf` families. Their formats are read here. A call with one that is no
// literal, or that has a conversion which csev lacks, is one of a function with no body.
#include "c/lower/context.h"

#include "base/region.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *start; // its `%`
  bool left, zeros;
  bool rare; // it has a flag that only `spell` knows, or `*` for its width
  long width;
  const char *precision; // or NULL
  int64_t size;          // of an integer argument
  char letter;           // 0 if csev cannot follow the conversion
} Conversion;

typedef struct {
  Lowering *l;
  CXCursor call;
  const char *at;
  Operands args;
  size_t next;
} Format;

static const Operand *take_argument(Format *f, Sort sort) {
  if (f->next >= f->args.count || f->args.items[f->next].type.sort != sort) return NULL;
  return &f->args.items[f->next++];
}

static long read_number(Format *f) {
  long number = 0;
  for (; *f->at >= '0' && *f->at <= '9' && number < INT32_MAX; f->at++)
    number = 10 * number + (*f->at - '0');
  return number;
}

// What follows a `%`.
static Conversion read_conversion(Format *f) {
  Conversion c = {f->at - 1, .size = 4};
  for (; *f->at && strchr("-0+ #", *f->at); f->at++)
    *(*f->at == '-' ? &c.left : *f->at == '0' ? &c.zeros : &c.rare) = true;
  c.rare |= *f->at == '*' && take_argument(f, SORT_INTEGER);
  f->at += c.rare && *f->at == '*';
  c.width = read_number(f);
  if (*f->at == '.' && *++f->at == '*') {
    const Operand *most = take_argument(f, SORT_INTEGER);
    if (!most) return c;
    c.precision = format("wrap(%s, \"u64\")", most->text);
    f->at++;
  } else if (f->at[-1] == '.') {
    c.precision = wide_text(read_number(f));
  }
  for (; *f->at && strchr("hlzjtL", *f->at); f->at++)
    c.size = *f->at != 'h' ? 8 : c.size > 1 ? c.size / 2 : 1;
  c.letter = *f->at;
  f->at += c.letter != 0;
  return c;
}

// The model spells only a value that is known, as all are under `run`.
static const char *spelt_cells(Format *f, Conversion c, const Operand *number) {
  Bytes bytes = {0};
  for (const char *at = c.start; at < f->at; at++)
    if (!strchr("hlzjt", *at)) PUSH(&bytes, (unsigned char)*at);
  if (!number || !f->l->quiet_world || memchr(c.start, '*', (size_t)(f->at - c.start))) return NULL;
  return format("spell(%s, %s)", bytes_text(bytes, bytes.count), number->text);
}

static const char *number_cells(Format *f, Conversion c) {
  const Operand *number = take_argument(f, SORT_INTEGER);
  if (!number) return NULL;
  bool is_signed = c.letter == 'd' || c.letter == 'i';
  Operand converted = convert_to(f->l, f->call, *number, integer_type(c.size, is_signed));
  if (c.precision || c.rare) return spelt_cells(f, c, &converted);
  const char *value = converted.text;
  long padded = c.zeros && !c.left ? c.width : 0;
  if (is_signed) return format("%s(%s, %ld)", library_name(f->l, "signed_", 2), value, padded);
  int base = c.letter == 'u' ? 10 : c.letter == 'o' ? 8 : 16;
  return format("%s(%s(%s, %d, %d), %ld, 48)", library_name(f->l, "pad_", 3),
                library_name(f->l, "digits_", 3), value, base, c.letter == 'X' ? 'A' : 'a', padded);
}

static const char *string_length(Format *f, const Operand *string, Conversion c) {
  return placed(f->l, f->call, "length(%s, %s, %s)", string->block, string->text,
                c.precision ? c.precision : wide_text(UINT64_MAX));
}

// NULL if csev cannot follow the conversion.
static const char *converted_cells(Format *f, Conversion c) {
  if (c.letter == '%') return "[37]";
  if (c.rare && c.letter && strchr("cs", c.letter)) return NULL;
  if (c.letter && strchr("diuoxX", c.letter)) return number_cells(f, c);
  if (c.letter && strchr("aAeEfFgG", c.letter))
    return spelt_cells(f, c, take_argument(f, SORT_FLOAT));
  const Operand *arg = take_argument(f, c.letter == 's' ? SORT_POINTER : SORT_INTEGER);
  if (!arg || c.size != 4) return NULL;
  if (c.letter == 'c') return format("[wrap(%s, \"u8\")]", arg->text);
  if (c.letter != 's') return NULL;
  return format("read(%s, %s, %s)", arg->block, arg->text, string_length(f, arg, c));
}

// The bytes that are printed, as an expression; or NULL.
static const char *printed_cells(Format *f) {
  Text text = {0};
  for (;;) {
    size_t plain = strcspn(f->at, "%");
    text_add(&text, bytes_text((Bytes){(unsigned char *)f->at, plain, 0}, plain));
    f->at += plain;
    if (!*f->at++) return text_string(&text);
    Conversion c = read_conversion(f);
    const char *cells = converted_cells(f, c);
    if (!cells) return NULL;
    if (c.width && c.left)
      cells = format("%s(%s, %ld)", library_name(f->l, "pad_after_", 2), cells, c.width);
    else if (c.width)
      cells = format("%s(%s, %ld, 32)", library_name(f->l, "pad_", 3), cells, c.width);
    text_printf(&text, " ++ %s ++ ", cells);
  }
}

// Where the output goes unseen, spelling out numbers would only multiply the paths.
static bool read_strings(Format *f) {
  while ((f->at = strchr(f->at, '%'))) {
    f->at++;
    Conversion c = read_conversion(f);
    if (!c.letter || !strchr("%mdiuoxXcspaAeEfFgG", c.letter)) return false;
    if (c.letter != 's') {
      f->next += c.letter != '%' && c.letter != 'm';
      continue;
    }
    const Operand *string = take_argument(f, SORT_POINTER);
    if (!string || c.size != 4) return false;
    emit_line(f->l, f->call, "%s;", string_length(f, string, c));
  }
  return true;
}

// Each of these gives the call's value, or NULL if csev cannot follow the format.

static const char *print_to_stream(Format *f, const Operand *stream, bool wanted) {
  Lowering *l = f->l;
  if (stream) emit_line(l, f->call, "read(%s, %s, 1);", stream->block, stream->text);
  if (!wanted && !l->quiet_world) return read_strings(f) ? "0" : NULL;
  const char *cells = printed_cells(f), *name = temporary(l);
  if (!cells) return NULL;
  emit_line(l, f->call, "%s := %s;", name, cells);
  emit_line(l, f->call, "if (%s) { " LIBRARY_PREFIX "emit_(%s); }",
            stream ? format("%s == [\"stdout\", [0]]", stream->block) : "true", name);
  return format("len(%s)", name);
}

static const char *print_to_buffer(Format *f, const Operand *buffer, const char *room) {
  const char *cells = printed_cells(f), *name = temporary(f->l);
  if (!cells) return NULL;
  emit_line(f->l, f->call, "%s := %s(%s, %s, %s, %s);", name, library_name(f->l, "print_into_", 4),
            buffer->block, buffer->text, room, cells);
  return name;
}

static const char *print_to_new_block(Format *f, const Operand *pointer) {
  const char *cells = printed_cells(f), *name = temporary(f->l);
  if (!cells) return NULL;
  emit_line(f->l, f->call, "%s := %s(%s, %s, %s);", name, library_name(f->l, "print_new_", 3),
            pointer->block, pointer->text, cells);
  return name;
}

// Takes the rest of `%[^\n]`, or of another set that only leaves out characters which are not
// printable.
static bool takes_any_line(Format *f) {
  if (*f->at != '^' || f->at[1] == ']') return false;
  f->at += 1 + strspn(f->at + 1, "\t\n\r");
  return *f->at == ']';
}

// The statement that stores what the environment supplies for the conversion, or NULL.
static const char *supply(Format *f, Conversion c) {
  const Operand *target = take_argument(f, SORT_POINTER);
  if (!target || !c.letter || c.rare || (c.letter == 'c' && c.size != 4)) return NULL;
  const char *place = format("%s, %s", target->block, target->text);
  bool is_line = c.letter == '[' && takes_any_line(f);
  if ((c.letter == 's' || is_line) && c.size == 4)
    return format("write(%s, %s(1, %ld) ++ [0]);", place,
                  library_name(f->l, is_line ? "text_" : "word_", 2),
                  c.width ? c.width : INT16_MAX);
  if (c.width || !strchr("diuxXoc", c.letter)) return NULL;
  CType type = integer_type(c.letter == 'c' ? 1 : c.size, strchr("dic", c.letter) != NULL);
  return format("store(%s, %s, " LIBRARY_PREFIX "choose_(%s, %s, 0));", place, scalar_name(type),
                wide_text(type_min(type)), wide_text(type_max(type)));
}

// Whether the first conversion takes whatever comes, so that only the end of the input stops it.
static bool starts_with_text(const Format *f) {
  Format ahead = *f;
  ahead.at += strspn(ahead.at, " \t\n");
  if (*ahead.at++ != '%') return false;
  char letter = read_conversion(&ahead).letter;
  return letter == 'c' || letter == 's';
}

// The input may end before any conversion, or hold any value for each.
static const char *scan_stream(Format *f, const Operand *stream) {
  Lowering *l = f->l;
  const char *count = temporary(l);
  size_t first = f->next;
  Text args = {0};
  for (size_t i = 0; i < f->args.count; i++)
    text_printf(&args, "%s%s", i ? ", " : "", i + 1 == first ? "0" : whole_text(f->args.items[i]));
  emit_line(l, f->call, "%s(\"%sscanf\", [%s]);", library_name(l, "scanning_", 2),
            stream ? "f" : "", text_string(&args));
  if (stream) emit_line(l, f->call, "read(%s, %s, 1);", stream->block, stream->text);
  emit_line(l, f->call, "%s := " LIBRARY_PREFIX "choose_(-1, %zu, -1);", count,
            f->args.count - first);
  if (starts_with_text(f)) emit_line(l, f->call, "assume %s != 0;", count);
  while ((f->at = strchr(f->at, '%'))) {
    f->at++;
    const char *statement = supply(f, read_conversion(f));
    if (!statement) return NULL;
    emit_line(l, f->call, "if (%s >= %zu) { %s }", count, f->next - first, statement);
  }
  emit_line(l, f->call, "%s(%s);", library_name(l, "scanned_", 1), count);
  return f->next == f->args.count ? count : NULL;
}

static const char *scanned_number(Format *f, Conversion c) {
  static const char letters[] = "duxoi";
  static const int bases[] = {10, 10, 16, 8, 0};
  const char *letter = c.letter ? strchr(letters, c.letter) : NULL;
  const Operand *target = take_argument(f, SORT_POINTER);
  if (!letter || !target || c.width || c.rare) return NULL;
  return format("[%d, %s, %s, %s]", bases[letter - letters],
                scalar_name(integer_type(c.size, c.letter == 'd' || c.letter == 'i')),
                target->block, target->text);
}

// Takes the rest of `%[^...]`, if that has no range, and gives the bytes that it leaves out; or
// NULL.
static const char *excluded_bytes(Format *f) {
  if (*f->at != '^' || !f->at[1]) return NULL;
  const char *first = f->at + 1, *end = strchr(first + 1, ']');
  if (!end || (end - first > 2 && memchr(first + 1, '-', (size_t)(end - first - 2)))) return NULL;
  f->at = end + 1;
  size_t count = (size_t)(end - first);
  return bytes_text((Bytes){(unsigned char *)first, count, 0}, count);
}

static const char *scanned_text(Format *f, Conversion c) {
  const char *stops = c.letter == '['   ? excluded_bytes(f)
                      : c.letter == 's' ? "[32, 10, 9, 11, 12, 13]"
                                        : "[]";
  const Operand *target = take_argument(f, SORT_POINTER);
  if (!stops || !target || c.rare || c.size != 4 || (c.letter == 'c' && c.width > 1)) return NULL;
  return format("[\"%c\", %s, %s, %s, %s]", c.letter,
                wide_text(c.letter == 'c' ? 1
                          : c.width       ? (Wide)c.width
                                          : (Wide)UINT64_MAX),
                target->block, target->text, stops);
}

static const char *scanned_part(Format *f, Conversion c) {
  return c.letter && strchr("cs[", c.letter) ? scanned_text(f, c) : scanned_number(f, c);
}

static const char *scan_string(Format *f, const Operand *string) {
  Text parts = {0};
  while (*f->at) {
    char next = *f->at++;
    const char *part = next == '%' ? scanned_part(f, read_conversion(f))
                                   : wide_text(isspace((unsigned char)next) ? ' ' : next);
    if (!part) return NULL;
    text_printf(&parts, "%s%s", parts.length ? ", " : "", part);
  }
  const char *count = temporary(f->l);
  emit_line(f->l, f->call, "%s := %s(%s, %s, [%s]);", count, library_name(f->l, "scan_string_", 3),
            string->block, string->text, text_string(&parts));
  return count;
}

static const char *follow_format(Format *f, const char *name, size_t index, bool wanted) {
  for (size_t i = 0; i < f->args.count; i++)
    if (i != index) f->args.items[i] = pin_value(f->l, f->call, f->args.items[i]);
  const Operand *first = index ? f->args.items : NULL;
  bool in_memory = *name == 's' && first;
  if (strstr(name, "scanf")) return in_memory ? scan_string(f, first) : scan_stream(f, first);
  if (*name == 'a' && first) return print_to_new_block(f, first);
  if (!in_memory) return print_to_stream(f, first, wanted);
  return print_to_buffer(f, first, index == 2 ? first[1].text : wide_text(UINT64_MAX));
}

bool formatted_call(Lowering *l, CXCursor cursor, const char *name, Operands args, bool wanted,
                    Operand *result) {
  static const struct {
    const char *name;
    size_t format_index;
  } family[] = {{"printf", 0}, {"fprintf", 1}, {"sprintf", 1}, {"snprintf", 2},
                {"scanf", 0},  {"fscanf", 1},  {"sscanf", 1},  {"asprintf", 1}};
  size_t which = 0;
  while (which < COUNT_OF(family) && strcmp(family[which].name, name) != 0) which++;
  if (which == COUNT_OF(family) || args.count <= family[which].format_index) return false;
  size_t index = family[which].format_index;
  if (index && args.items[0].type.sort != SORT_POINTER) return false;
  CXCursor literal = bare_cursor(operands_of(cursor).items[index + 1]);
  Bytes bytes = {0};
  if (literal.kind != CXCursor_StringLiteral || !string_bytes(literal, &bytes)) return false;
  PUSH(&bytes, 0);
  Text saved = divert(l);
  Operands given = {duplicate(args.items, args.count * sizeof *args.items), args.count, 0};
  Format f = {l, cursor, (const char *)bytes.items, given, index + 1};
  const char *value = follow_format(&f, name, index, wanted), *code = undivert(l, saved);
  if (!value) { // it still reads its strings
    Format again = {l, cursor, (const char *)bytes.items, args, index + 1};
    if (strstr(name, "printf") && !l->quiet_world) read_strings(&again);
    return false;
  }
  emit_code(l, code);
  *result = operand_of(result->type, value);
  return true;
}
