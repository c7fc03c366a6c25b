#include "c/clang.h"

#include "base/region.h"
#include "base/text.h"

#include <ctype.h>
#include <dlfcn.h>
#include <stdint.h>
#include <string.h>

ClangApi clang;

static bool bind(void *library, const char *name, void *slot) {
  void *function = dlsym(library, name);
  memcpy(slot, &function, sizeof function);
  return function;
}

const char *clang_load(void) {
  void *library = dlopen("libclang-19.so.19", RTLD_LAZY);
  bool complete = library;
#define X(name) complete = complete && bind(library, "clang_" #name, &clang.name);
  CLANG_FUNCTIONS(X)
#undef X
  if (complete) return NULL;
  return format("C needs libclang 19, which cannot be loaded: %s; install it (on Debian, `apt-get "
                "install libclang1-19 libclang-common-19-dev`)",
                dlerror());
}

Symbol take_string(CXString string) {
  const char *text = clang.getCString(string);
  Symbol symbol = intern(text ? text : "");
  clang.disposeString(string);
  return symbol;
}

Symbol spelling_of(CXCursor cursor) { return take_string(clang.getCursorSpelling(cursor)); }

// Most cursors have few children, which are then copied once, into no more room than they need.
typedef struct {
  CXCursor few[8];
  Cursors all;
} Gathering;

static enum CXChildVisitResult add_child(CXCursor child, CXCursor parent, CXClientData children) {
  (void)parent;
  PUSH((Cursors *)children, child);
  return CXChildVisit_Continue;
}

static void gather_children(Gathering *gathering, CXCursor cursor) {
  gathering->all = (Cursors){gathering->few, 0, COUNT_OF(gathering->few)};
  clang.visitChildren(cursor, add_child, &gathering->all);
}

Cursors children_of(CXCursor cursor) {
  Gathering gathering;
  gather_children(&gathering, cursor);
  size_t count = gathering.all.count;
  if (count > COUNT_OF(gathering.few)) return gathering.all;
  return (Cursors){duplicate(gathering.few, count * sizeof cursor), count, count};
}

Cursors operands_of(CXCursor cursor) {
  Cursors all = children_of(cursor);
  size_t count = 0;
  EACH (child, all)
    if (clang.isExpression(child->kind)) all.items[count++] = *child;
  all.count = count;
  return all;
}

static enum CXVisitorResult add_field(CXCursor field, CXClientData fields) {
  PUSH((Cursors *)fields, field);
  return CXVisit_Continue;
}

Cursors fields_of(CXType record) {
  Cursors fields = {0};
  clang.Type_visitFields(record, add_field, &fields);
  return fields;
}

bool is_implicit(CXCursor cursor, CXCursor *operand) {
  if (cursor.kind != CXCursor_UnexposedExpr) return false;
  Gathering gathering;
  gather_children(&gathering, cursor);
  Cursors children = gathering.all;
  if (children.count != 1 ||
      !clang.equalRanges(clang.getCursorExtent(cursor), clang.getCursorExtent(children.items[0])))
    return false;
  *operand = children.items[0];
  return true;
}

bool is_same_node(CXCursor a, CXCursor b) { return a.kind == b.kind && a.data[1] == b.data[1]; }

const char *spelt_at(CXCursor cursor) {
  CXFile file;
  unsigned offset;
  clang.getSpellingLocation(clang.getCursorLocation(cursor), &file, NULL, NULL, &offset);
  const char *text =
      file ? clang.getFileContents(clang.Cursor_getTranslationUnit(cursor), file, NULL) : NULL;
  return text ? text + offset : "";
}

bool is_spelt(CXCursor cursor, const char *word) {
  const char *text = spelt_at(cursor);
  size_t length = strlen(word);
  return !strncmp(text, word, length) && !isalnum((unsigned char)text[length]) &&
         text[length] != '_';
}

// The API does not give the type that a `sizeof` names, nor the choice of a `_Generic`. Both stand
// in the node, after the part that clang 19 gives every expression.
static void read_node(CXCursor expression, void *field, size_t size) {
  enum { COMMON_BYTES = 16 };
  memcpy(field, (const char *)expression.data[1] + COMMON_BYTES, size);
}

// The node points to its operand, or else to a record that starts with the type.
CXType sized_type(CXCursor size_of) {
  void *argument;
  read_node(size_of, (void *)&argument, sizeof argument);
  Cursors operands = operands_of(size_of);
  EACH (operand, operands)
    if (operand->data[1] == argument) return clang.getCursorType(*operand);
  CXType type = clang.getCursorType(size_of);
  memcpy((void *)type.data, argument, sizeof *type.data);
  return clang.getCanonicalType(type);
}

// The node's word for it is believed if its count and the type agree. Else the type alone may tell.
static size_t association_of(CXCursor generic, Cursors operands) {
  enum { FIELD_BITS = 15 };
  CXType type = clang.getCanonicalType(clang.getCursorType(generic));
  uint32_t fields, mask = (1U << FIELD_BITS) - 1;
  read_node(generic, &fields, sizeof fields);
  size_t named = (fields & mask) + 1 == operands.count ? 1 + (fields >> FIELD_BITS & mask) : 0;
  size_t fitting = 0, last = 0;
  for (size_t i = 1; i < operands.count; i++) {
    if (clang.getCanonicalType(clang.getCursorType(operands.items[i])).data[0] != type.data[0])
      continue;
    if (i == named) return i;
    fitting++;
    last = i;
  }
  return fitting == 1 ? last : 0;
}

static size_t alternative_of(CXCursor test) {
  CXEvalResult result = clang.Cursor_Evaluate(test);
  if (!result) return 0;
  size_t index = clang.EvalResult_getAsLongLong(result) ? 1 : 2;
  clang.EvalResult_dispose(result);
  return index;
}

bool is_selection(CXCursor cursor, CXCursor *selected) {
  bool generic = cursor.kind == CXCursor_GenericSelectionExpr;
  if (!generic && cursor.kind != CXCursor_UnexposedExpr) return false;
  Cursors operands = operands_of(cursor);
  if (!generic && (operands.count != 3 || !is_spelt(cursor, "__builtin_choose_expr"))) return false;
  size_t index = generic ? association_of(cursor, operands) : alternative_of(operands.items[0]);
  if (index) *selected = operands.items[index];
  return index;
}

CXCursor bare_cursor(CXCursor cursor) {
  for (;;) {
    if (cursor.kind == CXCursor_ParenExpr ||
        (cursor.kind == CXCursor_UnaryOperator &&
         clang.getCursorUnaryOperatorKind(cursor) == CXUnaryOperator_Extension))
      cursor = children_of(cursor).items[0];
    else if (!is_implicit(cursor, &cursor) && !is_selection(cursor, &cursor))
      return cursor;
  }
}

// What follows the attribute's name in the text, or NULL.
static const char *after_attribute(const char *text, const char *name) {
  static const char *const openings[] = {"__attribute__((", "gnu::"};
  for (size_t i = 0; i < COUNT_OF(openings); i++) {
    const char *start = format("%s%s", openings[i], name), *at = strstr(text, start);
    if (at) return at + strlen(start);
  }
  return NULL;
}

Symbol attribute_argument(CXCursor declaration, const char *name) {
  bool any = false;
  Cursors parts = children_of(declaration);
  EACH (part, parts) any |= part->kind == CXCursor_UnexposedAttr;
  // An attribute is printed only with the declaration that gives it, which is most often the first.
  const CXCursor places[] = {declaration, clang.getCanonicalCursor(declaration)};
  for (size_t i = 0; any && i < COUNT_OF(places); i++) {
    const char *at =
        after_attribute(take_string(clang.getCursorPrettyPrinted(places[i], NULL)), name);
    if (at) return *at == '(' ? intern_bytes(at + 1, strcspn(at + 1, ")")) : intern("");
  }
  return NULL;
}

bool has_attribute(CXCursor declaration, const char *name) {
  return attribute_argument(declaration, name);
}
