// Initialisers. libclang shows one as it was written, so designators and braces that were left out
// are worked out here.
#include "c/lower/context.h"

#include "base/region.h"
#include "base/tuning.h"

#include <string.h>

enum {
  MOST_PIECES = 1 << 18, // of one initialiser; more would fill the memory that a program may take
  MANY_PIECES = 256,     // from which on a table is written as plain bytes, in one statement
};

// One expression, and the part of the object that it gives a value.
typedef struct {
  Member part;
  CXCursor value;
  bool clears; // it is a list, so the part starts as zeros
  bool shared; // a range gives the value to other parts too
} Piece;

typedef struct {
  VEC(Piece) pieces;
  bool understood;
  bool in_range;
} Layout;

// An aggregate whose members are being initialised, and the index of the next.
typedef struct {
  Member whole;
  Cursors fields;
  int64_t next, count;
} Level;
typedef VEC(Level) Levels;

static bool is_aggregate(CType type) { return type.sort == SORT_ARRAY || type.sort == SORT_RECORD; }

static Level level_of(Member whole) {
  if (whole.type.sort == SORT_ARRAY)
    return (Level){whole,
                   .count = whole.type.size < 0 ? INT64_MAX : clang.getArraySize(whole.type.whole)};
  Cursors fields = whole.type.sort == SORT_RECORD ? fields_of(whole.type.whole) : (Cursors){0};
  return (Level){whole, fields, 0, (int64_t)fields.count};
}

static bool has_next(Level *level) {
  while (level->next < (int64_t)level->fields.count) {
    CXCursor field = level->fields.items[level->next];
    if (!clang.Cursor_isBitField(field) || *spelling_of(field)) break;
    level->next++;
  }
  return level->next < level->count;
}

static Member take_next(Level *level) {
  Member member;
  if (level->fields.count) {
    member = member_at(level->fields.items[level->next]);
    if (clang.getTypeDeclaration(level->whole.type.whole).kind == CXCursor_UnionDecl)
      level->next = level->count;
  } else {
    member = (Member){.type = object_type(level->whole.type.target)};
    member.bit_offset = 8 * member.type.size * level->next;
  }
  level->next++;
  member.bit_offset += level->whole.bit_offset;
  return member;
}

static Level *innermost(Levels *levels) { return &levels->items[levels->count - 1]; }

static bool descend(Levels *levels) {
  if (!has_next(innermost(levels))) return false;
  PUSH(levels, level_of(take_next(innermost(levels))));
  return true;
}

static bool designate(Levels *levels, CXCursor designator) {
  CType type = innermost(levels)->whole.type;
  if (designator.kind != CXCursor_MemberRef) {
    Wide index;
    if (type.sort != SORT_ARRAY || !evaluate_constant(designator, integer_type(8, true), &index))
      return false;
    innermost(levels)->next = (int64_t)index;
    return true;
  }
  if (type.sort != SORT_RECORD) return false;
  FieldPath path = field_path(type.whole, clang.getCursorReferenced(designator));
  for (size_t i = path.count; i--;) {
    innermost(levels)->next = (int64_t)path.items[i];
    if (i) descend(levels);
  }
  return path.count;
}

// libclang shows `[a ... b]` as it does `[a][b]`. In an array of arrays only the text tells.
static bool is_range(Lowering *l, Layout *layout, CType array, const CXCursor *pair) {
  if (array.sort != SORT_ARRAY || pair[1].kind == CXCursor_MemberRef) return false;
  if (object_type(array.target).sort != SORT_ARRAY) return true;
  Span first = span_of(l->places, pair[0]), second = span_of(l->places, pair[1]);
  bool apart = first.source == second.source && first.end < second.begin;
  const char *gap = apart ? span_text((Span){first.source, first.end, second.begin}) : "";
  bool dots = strstr(gap, "..."), bracket = strchr(gap, ']');
  layout->understood &= dots != bracket;
  return dots;
}

// Whether the expression initialises all of the part, and not just its first member.
static bool fills(CXCursor value, CType type) {
  if (value.kind == CXCursor_InitListExpr || !is_aggregate(type)) return true;
  if (type.sort == SORT_ARRAY)
    return bare_cursor(value).kind == CXCursor_StringLiteral &&
           object_type(type.target).sort == SORT_INTEGER;
  CType own = object_type(clang.getCursorType(value));
  return own.sort == SORT_RECORD && clang.equalCursors(clang.getTypeDeclaration(own.whole),
                                                       clang.getTypeDeclaration(type.whole));
}

static void lay_out(Lowering *l, Layout *layout, Member part, CXCursor value);

static void lay_out_next(Lowering *l, Layout *layout, Levels *levels, CXCursor item) {
  while (levels->count > 1 && !has_next(innermost(levels))) levels->count--;
  if (!layout->understood || !has_next(innermost(levels))) return;
  Member part = take_next(innermost(levels));
  while (layout->understood && !fills(item, part.type)) {
    PUSH(levels, level_of(part));
    layout->understood = has_next(innermost(levels));
    if (layout->understood) part = take_next(innermost(levels));
  }
  if (layout->understood) lay_out(l, layout, part, item);
}

// `parts` are designators, of which the first applies to the innermost level, and then the value.
static void follow_designators(Lowering *l, Layout *layout, Levels *levels, Cursors parts) {
  bool range = parts.count > 2 && is_range(l, layout, innermost(levels)->whole.type, parts.items);
  layout->understood &= designate(levels, parts.items[0]);
  size_t depth = levels->count;
  int64_t first = innermost(levels)->next;
  Wide last = first;
  if (range) layout->understood &= evaluate_constant(parts.items[1], integer_type(8, true), &last);
  layout->understood &= last - first < LARGEST_CONSTANT;
  Cursors rest = {parts.items + 1 + range, parts.count - 1 - range, 0};
  bool outer = layout->in_range;
  layout->in_range |= range;
  for (int64_t i = first; i <= last && layout->understood; i++) {
    levels->count = depth;
    innermost(levels)->next = i;
    if (rest.count == 1)
      lay_out_next(l, layout, levels, rest.items[0]);
    else if ((layout->understood = descend(levels)))
      follow_designators(l, layout, levels, rest);
  }
  layout->in_range = outer;
}

// An item with designators is an unexposed expression of no type: they, and then its value.
static void lay_out_items(Lowering *l, Layout *layout, Member whole, Cursors items) {
  Levels levels = {0};
  PUSH(&levels, level_of(whole));
  EACH (item, items) {
    if (item->kind == CXCursor_UnexposedExpr && clang.getCursorType(*item).kind == CXType_Void) {
      levels.count = 1;
      follow_designators(l, layout, &levels, children_of(*item));
    } else {
      lay_out_next(l, layout, &levels, *item);
    }
  }
}

static void lay_out(Lowering *l, Layout *layout, Member part, CXCursor value) {
  bool flexible = part.type.whole.kind == CXType_IncompleteArray;
  layout->understood &= (part.type.size >= 0 || flexible) && layout->pieces.count < MOST_PIECES;
  if (value.kind != CXCursor_InitListExpr) {
    if (flexible) part.type = object_type(clang.getCursorType(value));
    PUSH(&layout->pieces, (Piece){part, value, false, layout->in_range});
    return;
  }
  Cursors items = operands_of(value);
  bool braced_string = items.count == 1 && part.type.sort == SORT_ARRAY &&
                       items.items[0].kind != CXCursor_InitListExpr &&
                       fills(items.items[0], part.type);
  if (items.count && (!is_aggregate(part.type) || braced_string)) {
    lay_out(l, layout, part, items.items[0]);
    return;
  }
  if (!flexible) PUSH(&layout->pieces, (Piece){part, value, true, false});
  lay_out_items(l, layout, part, items);
}

static Layout layout_of(Lowering *l, CType type, CXCursor initialiser) {
  Layout layout = {.understood = true};
  if (!clang.Cursor_isNull(initialiser)) lay_out(l, &layout, (Member){.type = type}, initialiser);
  if (!layout.understood) {
    unsupported(l, initialiser, "this initialiser");
    layout.pieces.count = 0;
  }
  return layout;
}

int64_t global_size(Lowering *l, const Entity *global) {
  CType type = object_type(clang.getCursorType(global->cursor));
  CXCursor initialiser = clang.Cursor_getVarDeclInitializer(global->cursor);
  Cursors fields = type.sort == SORT_RECORD ? fields_of(type.whole) : (Cursors){0};
  if (!fields.count || clang.Cursor_isNull(initialiser)) return type.size;
  Member last = member_at(fields.items[fields.count - 1]);
  if (last.type.whole.kind != CXType_IncompleteArray) return type.size;
  Layout layout = {.understood = true};
  lay_out(l, &layout, (Member){.type = type}, initialiser);
  int64_t start = last.bit_offset / 8, end = start, each = object_type(last.type.target).size;
  EACH (piece, layout.pieces) {
    int64_t after = piece->part.bit_offset / 8 + (piece->part.width ? 1 : piece->part.type.size);
    if (piece->part.bit_offset >= last.bit_offset && after > end) end = after;
  }
  return type.size + (each ? (end - start + each - 1) / each * each : 0);
}

// `shared` has the values of ranges, which are computed once.
static Operand piece_value(Lowering *l, Piece piece, bool is_static, Table *shared) {
  Wide number;
  if (piece.clears) return fixed_value(piece.part.type, 0);
  uintptr_t key = (uintptr_t)piece.value.data[1];
  if (table_get(shared, key)) return *(const Operand *)table_get(shared, key);
  CType own = value_type(clang.getCursorType(piece.value));
  Operand value = is_static && evaluate_constant(piece.value, own, &number)
                      ? fixed_value(own, number)
                      : value_of(l, piece.value);
  value = convert_to(l, piece.value, value, piece.part.type);
  if (!piece.shared) return value;
  value = pin_value(l, piece.value, value);
  table_put(shared, key, duplicate(&value, sizeof value));
  return value;
}

static Bytes piece_bytes(Lowering *l, Piece piece) {
  CXCursor literal = bare_cursor(piece.value);
  if (literal.kind == CXCursor_StringLiteral) return literal_bytes(literal);
  unsupported(l, piece.value, "this initialiser of an array");
  return (Bytes){0};
}

// Literals that lie side by side, and are yet to be written.
typedef struct {
  int64_t start;
  Bytes bytes;
} Stretch;

static void write_stretch(Lowering *l, CXCursor cursor, Object object, Stretch *stretch) {
  if (stretch->bytes.count)
    emit_line(l, cursor, "write(%s, %s, %s);", object.block,
              offset_plus(object.offset, stretch->start),
              bytes_text(stretch->bytes, stretch->bytes.count));
  stretch->start += (int64_t)stretch->bytes.count;
  stretch->bytes.count = 0;
}

// False if the piece is no integer constant.
static bool add_to_stretch(Lowering *l, CXCursor cursor, Object object, Stretch *stretch,
                           Piece piece) {
  Wide number;
  Member part = piece.part;
  if (piece.clears || part.width || part.type.sort != SORT_INTEGER || part.type.is_bool ||
      !evaluate_constant(piece.value, part.type, &number))
    return false;
  if (part.bit_offset / 8 != stretch->start + (int64_t)stretch->bytes.count) {
    write_stretch(l, cursor, object, stretch);
    stretch->start = part.bit_offset / 8;
  }
  for (int64_t i = 0; i < part.type.size; i++)
    PUSH(&stretch->bytes, (unsigned char)(number >> (8 * i)));
  return true;
}

void initialise_object(Lowering *l, CXCursor cursor, Object object, CXCursor initialiser,
                       bool is_static) {
  Layout layout = layout_of(l, object.type, initialiser);
  Table shared = {0};
  Stretch stretch = {0};
  bool table = is_static && layout.pieces.count >= MANY_PIECES;
  EACH (piece, layout.pieces) {
    if (table && add_to_stretch(l, cursor, object, &stretch, *piece)) continue;
    write_stretch(l, cursor, object, &stretch);
    Object part = object.variable ? object : member_of(object, piece->part);
    size_t size = (size_t)part.type.size;
    if ((piece->clears && !is_scalar(part.type)) || part.type.sort == SORT_ARRAY) {
      Bytes bytes = piece->clears ? (Bytes){0} : piece_bytes(l, *piece);
      size_t given = bytes.count < size ? bytes.count : size;
      emit_line(l, cursor, "fill(%s, %s, %zu, 0);", part.block, part.offset, size);
      if (given)
        emit_line(l, cursor, "write(%s, %s, %s);", part.block, part.offset,
                  bytes_text(bytes, given));
    } else {
      assign_object(l, cursor, part, piece_value(l, *piece, is_static, &shared), false);
    }
  }
  write_stretch(l, cursor, object, &stretch);
}

static void set_bits(const char **cells, Member part, Wide number) {
  for (int64_t bit = 0; bit < part.width; bit++) {
    int64_t at = part.bit_offset + bit;
    int mask = 1 << (at % 8);
    const char *old = cells[at / 8] ? cells[at / 8] : "0";
    cells[at / 8] = format("(%s %s%d)", old, number >> bit & 1 ? "| " : "& ~", mask);
  }
}

static void set_cells(Lowering *l, const char **cells, Piece piece, Table *shared) {
  const char **own = cells + piece.part.bit_offset / 8;
  CType type = piece.part.type;
  if ((piece.clears && !is_scalar(type)) || type.sort == SORT_ARRAY) {
    Bytes bytes = piece.clears ? (Bytes){0} : piece_bytes(l, piece);
    for (size_t i = 0; i < (size_t)type.size; i++)
      own[i] = i < bytes.count ? wide_text(bytes.items[i]) : NULL;
    return;
  }
  Operand value = is_scalar(type) ? piece_value(l, piece, true, shared)
                                  : unsupported(l, piece.value, "constants of this type");
  if (piece.part.width) set_bits(cells, piece.part, value.least);
  const char *whole = whole_text(settle_value(l, piece.value, value));
  for (int i = 0; !piece.part.width && i < type.size; i++)
    own[i] = type.size == 1   ? whole
             : type.size <= 8 ? format("[%s, %d]", whole, i)
                              : format("(%s >> %d) %% 256", whole, 8 * i);
}

const char *constant_cells(Lowering *l, const Entity *global) {
  CType type = object_type(clang.getCursorType(global->cursor));
  int64_t size = global_size(l, global);
  const char **cells = NEW_ARRAY(const char *, size + 1);
  Table shared = {0};
  Layout layout = layout_of(l, type, clang.Cursor_getVarDeclInitializer(global->cursor));
  EACH (piece, layout.pieces) set_cells(l, cells, *piece, &shared);
  Text text = {0};
  for (int64_t i = 0; i < size; i++)
    text_printf(&text, "%s%s", i ? ", " : "", cells[i] ? cells[i] : "0");
  return format("[%s]", text_string(&text));
}
