// The part of libclang's C API that csev uses. The library is loaded for the first C file.
#pragma once

#include "base/symbol.h"
#include "base/vec.h"

#include <clang-c/Index.h>
#include <stdbool.h>

// clang-format off
#define CLANG_FUNCTIONS(X)                                                                         \
  X(createIndex) X(disposeIndex) X(toggleCrashRecovery) X(parseTranslationUnit2)                   \
  X(disposeTranslationUnit) X(getTranslationUnitCursor) X(getCString) X(disposeString)             \
  X(getNumDiagnostics) X(getDiagnostic) X(disposeDiagnostic) X(getDiagnosticSeverity)              \
  X(getDiagnosticLocation) X(getDiagnosticSpelling)                                                \
  X(getCursorLocation) X(getCursorExtent) X(getRangeStart) X(getRangeEnd) X(equalRanges)           \
  X(getFileLocation) X(getSpellingLocation) X(getFileName) X(getFileContents) X(getFile)           \
  X(File_isEqual) X(Location_isInSystemHeader)                                                     \
  X(visitChildren) X(isExpression) X(Cursor_isNull) X(hashCursor) X(equalCursors)                  \
  X(getCursorPrettyPrinted)                                                                        \
  X(getCursorSpelling) X(getCursorReferenced) X(getCanonicalCursor) X(isCursorDefinition)          \
  X(getCursorLinkage) X(Cursor_getTranslationUnit) X(Cursor_getStorageClass)                       \
  X(Cursor_hasVarDeclGlobalStorage) X(Cursor_getVarDeclInitializer) X(Cursor_getNumArguments)      \
  X(Cursor_getArgument) X(getCursorBinaryOperatorKind) X(getCursorUnaryOperatorKind)               \
  X(Cursor_isBitField) X(getFieldDeclBitWidth) X(Cursor_getOffsetOfField)                          \
  X(Cursor_isAnonymousRecordDecl)                                                                  \
  X(Cursor_Evaluate) X(EvalResult_getKind) X(EvalResult_isUnsignedInt) X(EvalResult_getAsUnsigned) \
  X(EvalResult_getAsLongLong) X(EvalResult_getAsDouble) X(EvalResult_dispose)                      \
  X(getCursorType) X(getCanonicalType) X(getTypeSpelling) X(getTypeDeclaration) X(getPointeeType)  \
  X(getArrayElementType) X(getArraySize) X(getEnumDeclIntegerType) X(getResultType)                \
  X(isFunctionTypeVariadic) X(isConstQualifiedType) X(isVolatileQualifiedType)                     \
  X(getNumArgTypes) X(Type_getSizeOf) X(Type_visitFields) X(Type_getValueType)                                          \
  X(getEnumConstantDeclValue)                                                                      \
  X(getArgType) X(getUnqualifiedType) X(getCursorSemanticParent) X(Cursor_isFunctionInlined)
// clang-format on

typedef struct {
#define X(name) __typeof__(clang_##name) *(name);
  CLANG_FUNCTIONS(X)
#undef X
} ClangApi;

extern ClangApi clang;

const char *clang_load(void); // NULL, or why it cannot be loaded

typedef VEC(CXCursor) Cursors;

Symbol take_string(CXString string); // and disposes of it
Symbol spelling_of(CXCursor cursor);
// Whether the declaration has this attribute, also by way of a macro. libclang has no kind for
// most.
bool has_attribute(CXCursor declaration, const char *name);
Symbol attribute_argument(CXCursor declaration,
                          const char *name); // "" for none; NULL if it lacks it
bool is_same_node(CXCursor a, CXCursor b);   // of statements or expressions
// The text from where the cursor is spelt, which may be in a macro's definition; or "".
const char *spelt_at(CXCursor cursor);
bool is_spelt(CXCursor cursor, const char *word);
Cursors children_of(CXCursor cursor);
Cursors operands_of(CXCursor cursor); // the children that are expressions
Cursors fields_of(CXType record);

// The API does not name implicit conversions: each is an unexposed expression as long as its
// operand.
bool is_implicit(CXCursor cursor, CXCursor *operand);
CXType sized_type(CXCursor size_of); // that of its operand, or the one that it names
// Whether it is a `_Generic` or a `__builtin_choose_expr`, whose choice is known.
bool is_selection(CXCursor cursor, CXCursor *selected);
// Without brackets, implicit conversions, selections and `__extension__` around it.
CXCursor bare_cursor(CXCursor cursor);
