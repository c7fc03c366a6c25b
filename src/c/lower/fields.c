// Bit-fields. A byte of which some fields were never written is the cell `[[bits, lacking, 0], 0]`,
// where `lacking` is their mask. The model copies that as it does a byte of a pointer.
#include "c/lower/context.h"

static int bytes_of_field(Object field) { return (field.shift + field.width + 7) / 8; }

// The bits of a field within one of its bytes, and those of the other fields there.
typedef struct {
  int from, span, own, others;
} Share;

static Share share_of(Object field, int index) {
  int from = index ? 0 : field.shift, end = field.shift + field.width - 8 * index;
  int span = 1 << ((end < 8 ? end : 8) - from);
  int others = (index ? 0 : field.beside[0]) | (end <= 8 ? field.beside[1] : 0);
  return (Share){from, span, (span - 1) << from, others};
}

static const char *is_partial(const char *cell) {
  return format("%s is List && len(%s[0]) == 3", cell, cell);
}

// The bits of `number` from `shift` on, as a value of the field.
static Operand field_value(Object field, const char *number, int shift) {
  Wide span = (Wide)1 << field.width, least = field.type.is_signed ? -span / 2 : 0;
  const char *text = shift ? format("%s / %d", number, 1 << shift) : number;
  text = least ? format("((%s + %s) %% %s - %s)", text, wide_text(-least), wide_text(span),
                        wide_text(-least))
               : format("(%s %% %s)", text, wide_text(span));
  return (Operand){field.type, text, .least = least, .most = least + span - 1};
}

Operand fetch_field(Lowering *l, CXCursor cursor, Object field) {
  Text sum = {0}, unwritten = {0};
  for (int i = 0; i < bytes_of_field(field); i++) {
    const char *byte = temporary(l);
    Share share = share_of(field, i);
    emit_line(l, cursor, "%s := load(%s, %s, \"u8\");", byte, field.block,
              offset_plus(field.offset, i));
    if (share.others)
      emit_line(l, cursor, "%s := %s ? (%s[0][1] & %d == 0 ? %s[0][0] : null) : %s;", byte,
                is_partial(byte), byte, share.own, byte, byte);
    text_printf(&unwritten, "%s%s == null", i ? " || " : "", byte);
    if (i) text_printf(&sum, " + %s * ", wide_text((Wide)1 << (8 * i)));
    text_printf(&sum, "number(%s)", byte);
  }
  Operand value = field_value(field, format("(%s)", text_string(&sum)), field.shift);
  value.text = placed(l, cursor, "(%s ? null : %s)", text_string(&unwritten), value.text);
  value.unsure = true;
  return value;
}

// Padding in a byte that was never written becomes zeros.
static void write_share(Lowering *l, CXCursor cursor, const char *place, Share share,
                        const char *bits) {
  const char *old = temporary(l), *lacking = temporary(l), *partial = is_partial(old);
  emit_line(l, cursor, "%s := load(%s);", old, place);
  emit_line(l, cursor, "%s := %s == null ? %d : %s ? %s[0][1] & %d : 0;", lacking, old,
            share.others, partial, old, UINT8_MAX - share.own);
  emit_line(l, cursor, "%s := number(%s == null ? 0 : %s ? %s[0][0] : %s);", old, old, partial, old,
            old);
  emit_line(l, cursor, "%s := %s + %d * (%s - %s / %d %% %d);", old, old, 1 << share.from, bits,
            old, 1 << share.from, share.span);
  emit_line(l, cursor, "store(%s, %s == 0 ? %s : [[%s, %s, 0], 0]);", place, lacking, old, old,
            lacking);
}

static void write_field(Lowering *l, CXCursor cursor, Object field, const char *number) {
  for (int i = 0; i < bytes_of_field(field); i++) {
    Share share = share_of(field, i);
    const char *place = format("%s, %s, \"u8\"", field.block, offset_plus(field.offset, i));
    const char *below = wide_text((Wide)1 << (8 * i + share.from - field.shift));
    const char *bits = format("%s / %s %% %d", number, below, share.span);
    if (share.own == UINT8_MAX)
      emit_line(l, cursor, "store(%s, %s);", place, bits);
    else
      write_share(l, cursor, place, share, bits);
  }
}

// A value that was never written leaves the bits as they are.
Operand assign_field(Lowering *l, CXCursor cursor, Object field, Operand value) {
  value = pin_value(l, cursor, value);
  const char *number = use_value(l, cursor, value).text;
  if (value.unsure) emit_line(l, cursor, "if (%s != null) {", value.text);
  write_field(l, cursor, field, number);
  if (value.unsure)
    emit_line(l, cursor, "} else { load(%s, %s, \"u8\"); }", field.block, field.offset);
  return field_value(field, number, 0);
}
