#include "c/link.h"

#include "base/region.h"
#include "base/scratch.h"
#include "base/tuning.h"

static Entity *own_entity(Linker *linker, CXCursor declaration) {
  CXCursor canonical = clang.getCanonicalCursor(declaration);
  uint64_t hash = clang.hashCursor(canonical);
  Entity *first = (Entity *)table_get(&linker->by_cursor, hash);
  for (Entity *entity = first; entity; entity = entity->same_hash)
    if (clang.equalCursors(entity->canonical, canonical)) return entity;
  bool scratch = scratch_select(false);
  Entity *entity = BOX(Entity, spelling_of(declaration), declaration, .canonical = canonical,
                       .same_hash = first);
  entity->defined = clang.getCursorLinkage(declaration) == CXLinkage_NoLinkage;
  table_put(&linker->by_cursor, hash, entity);
  if (declaration.kind == CXCursor_FunctionDecl || is_global(declaration))
    PUSH(&linker->lasting, entity);
  scratch_select(scratch);
  return entity;
}

static int64_t size_of(const Entity *entity) {
  return object_type(clang.getCursorType(entity->cursor)).size;
}

// The one that does not yield, or else the first; NULL if several do not.
static Entity *chosen_definition(Entities definitions) {
  Entity *chosen = NULL;
  EACH (each, definitions) {
    if ((*each)->yields) continue;
    if (chosen) return NULL;
    chosen = *each;
  }
  return chosen ? chosen : definitions.items[0];
}

Entity *entity_of(Linker *linker, CXCursor declaration) {
  Entity *own = own_entity(linker, declaration);
  if ((own->defined && !own->yields) || clang.getCursorLinkage(declaration) != CXLinkage_External)
    return own;
  uintptr_t name = (uintptr_t)own->spelling;
  const Entities *definitions = table_get(&linker->exported, name);
  Entity *chosen = definitions ? chosen_definition(*definitions) : NULL;
  if (own->defined) return chosen && size_of(chosen) >= size_of(own) ? chosen : own;
  if (chosen) return chosen;
  for (size_t i = 0; definitions && i < definitions->count; i++)
    definitions->items[i]->escapes = true; // this file may write any of them
  if (!table_get(&linker->imported, name)) LASTING(table_put(&linker->imported, name, own));
  return (Entity *)table_get(&linker->imported, name);
}

static bool has_initialiser(CXCursor variable) {
  return !clang.Cursor_isNull(clang.Cursor_getVarDeclInitializer(variable));
}

static bool defines(CXCursor cursor) {
  if (cursor.kind == CXCursor_FunctionDecl) return clang.isCursorDefinition(cursor);
  return cursor.kind == CXCursor_VarDecl &&
         (clang.Cursor_getStorageClass(cursor) != CX_SC_Extern || has_initialiser(cursor));
}

static void export(Linker *linker, Entity *entity) {
  Entities *definitions = (Entities *)table_get(&linker->exported, (uintptr_t)entity->spelling);
  if (!definitions)
    table_put(&linker->exported, (uintptr_t)entity->spelling, definitions = NEW(Entities));
  PUSH(definitions, entity);
}

// A header that defines a variable for several files makes sense only if that is common.
void linker_add(Linker *linker, CXTranslationUnit unit, const char *path, bool common) {
  scratch_begin();
  Cursors declarations = children_of(clang.getTranslationUnitCursor(unit));
  CXFile own = clang.getFile(unit, path), file;
  EACH (cursor, declarations) {
    if (!defines(*cursor)) continue;
    Entity *entity = own_entity(linker, *cursor);
    if (!entity->defined && clang.getCursorLinkage(*cursor) == CXLinkage_External)
      LASTING(export(linker, entity));
    if (!entity->defined || !has_initialiser(entity->cursor)) entity->cursor = *cursor;
    entity->defined = true;
    clang.getFileLocation(clang.getCursorLocation(*cursor), &file, NULL, NULL, NULL);
    bool is_own = clang.File_isEqual(file, own);
    bool tentative = cursor->kind == CXCursor_VarDecl && !has_initialiser(entity->cursor);
    entity->yields = clang.getCursorLinkage(*cursor) == CXLinkage_External &&
                     ((tentative && (common || !is_own)) || has_attribute(*cursor, "weak"));
    if (cursor->kind == CXCursor_FunctionDecl && is_own) LASTING(PUSH(&linker->roots, entity));
  }
  scratch_end();
}

bool is_global(CXCursor declaration) {
  return declaration.kind == CXCursor_VarDecl &&
         clang.Cursor_hasVarDeclGlobalStorage(declaration) == 1;
}

static Entity *variable_named(Linker *linker, CXCursor expression) {
  if (expression.kind != CXCursor_DeclRefExpr) return NULL;
  CXCursor named = clang.getCursorReferenced(expression);
  bool variable = named.kind == CXCursor_VarDecl || named.kind == CXCursor_ParmDecl;
  return variable ? entity_of(linker, named) : NULL;
}

static bool is_array(CXCursor expression) {
  return object_type(clang.getCursorType(expression)).sort == SORT_ARRAY;
}

// Whether the value is computed, and so is no copy of one that was never written.
static bool is_computed(CXCursor value) {
  CXCursor inner = bare_cursor(value);
  CType from = object_type(clang.getCursorType(inner));
  // As a number, a pointer may stay what it is.
  if (value_type(from.whole).sort == SORT_POINTER &&
      value_type(clang.getCursorType(value)).sort != SORT_POINTER)
    return false;
  if (from.sort == SORT_ARRAY || from.sort == SORT_FUNCTION)
    return inner.kind == CXCursor_StringLiteral;
  Cursors operands = inner.kind == CXCursor_CStyleCastExpr ? operands_of(inner) : (Cursors){0};
  switch (inner.kind) {
  case CXCursor_IntegerLiteral:
  case CXCursor_CharacterLiteral:
  case CXCursor_FloatingLiteral:
  case CXCursor_UnaryExpr: return true;
  case CXCursor_BinaryOperator:
    return clang.getCursorBinaryOperatorKind(inner) <= CXBinaryOperator_LOr;
  case CXCursor_UnaryOperator:
    return clang.getCursorUnaryOperatorKind(inner) != CXUnaryOperator_Deref &&
           clang.getCursorUnaryOperatorKind(inner) != CXUnaryOperator_Plus;
  case CXCursor_DeclRefExpr:
    return clang.getCursorReferenced(inner).kind == CXCursor_EnumConstantDecl;
  case CXCursor_CStyleCastExpr:
    inner = operands.items[operands.count - 1];
    return is_computed(inner) && (from.sort == SORT_POINTER ||
                                  value_type(clang.getCursorType(inner)).sort != SORT_POINTER);
  default: return false;
  }
}

typedef struct {
  Linker *linker;
  Entity *function; // or NULL, in the initialiser of a global
  Entities locals;  // in scope
  Entities pending; // whose initialisers are being visited
  size_t in_switch; // the number of locals at the start of the innermost `switch`
} Survey;

static void note_assignment(Survey *survey, CXCursor cursor, Cursors children) {
  bool assigns = cursor.kind == CXCursor_BinaryOperator &&
                 clang.getCursorBinaryOperatorKind(cursor) == CXBinaryOperator_Assign;
  bool addresses = cursor.kind == CXCursor_UnaryOperator &&
                   clang.getCursorUnaryOperatorKind(cursor) == CXUnaryOperator_AddrOf;
  Entity *target =
      assigns || addresses ? variable_named(survey->linker, bare_cursor(children.items[0])) : NULL;
  if (target && assigns) target->unsure |= !is_computed(children.items[1]);
  if (target && addresses) target->addressed = true;
  if (cursor.kind != CXCursor_VarDecl && cursor.kind != CXCursor_ParmDecl) return;
  Entity *declared = entity_of(survey->linker, cursor);
  declared->unsure |=
      !has_initialiser(cursor) || !is_computed(clang.Cursor_getVarDeclInitializer(cursor));
  PUSH(&survey->locals, declared);
}

static void note_use(Survey *survey, Entity *used) {
  if (survey->function) LASTING(PUSH(&survey->function->uses, used));
}

static void mark_called_back(Entity *entity) {
  if (entity->called_back) return;
  entity->called_back = true;
  EACH (used, entity->uses) mark_called_back(*used);
}

void linker_mark_callbacks(Linker *linker) {
  EACH (entity, linker->lasting)
    if ((*entity)->mentions > (*entity)->calls) mark_called_back(*entity);
}

static bool names_function(const Entity *function, const Entity *callee) {
  EACH (used, function->uses)
    if (*used == callee) return true;
  return false;
}

static bool is_null_literal(CXCursor value) {
  value = bare_cursor(value);
  if (value.kind != CXCursor_CStyleCastExpr) return value.kind == CXCursor_IntegerLiteral;
  Cursors operands = operands_of(value);
  return is_null_literal(operands.items[operands.count - 1]);
}

static void note_function(Survey *survey, CXCursor cursor, Cursors children) {
  bool calls = cursor.kind == CXCursor_CallExpr, casts = cursor.kind == CXCursor_CStyleCastExpr;
  CXCursor name = cursor;
  if ((calls || casts) && children.count)
    name = bare_cursor(children.items[calls ? 0 : children.count - 1]);
  if (name.kind != CXCursor_DeclRefExpr) return;
  CXCursor named = clang.getCursorReferenced(name);
  if (named.kind != CXCursor_FunctionDecl) return;
  Entity *function = entity_of(survey->linker, named);
  if (!calls && !casts) note_use(survey, function);
  function->recast |= casts;
  if (calls && survey->function && children.count > 1 && !function->resumed)
    function->resumed = value_type(clang.getCursorType(children.items[1])).sort == SORT_POINTER &&
                        is_null_literal(children.items[1]) &&
                        !names_function(survey->function, function);
  if (!casts) ++*(calls ? &function->calls : &function->mentions);
}

bool is_private_function(const Entity *function) {
  return function->calls && function->calls == function->mentions &&
         clang.getCursorLinkage(function->cursor) == CXLinkage_Internal;
}

// Whether one of the functions that it may come to call names `callee`.
static bool leads_to_caller(const Entity *function, const Entity *callee, Table *seen) {
  EACH (used, function->uses) {
    if (table_get(seen, (uintptr_t)*used)) continue;
    table_put(seen, (uintptr_t)*used, *used);
    if (names_function(*used, callee) || leads_to_caller(*used, callee, seen)) return true;
  }
  return false;
}

bool has_nested_callers(Linker *linker, const Entity *callee) {
  linker_mark_callbacks(linker);
  bool nested = callee->called_back;
  Table seen = {0};
  EACH (function, linker->lasting)
    nested =
        nested || (names_function(*function, callee) && leads_to_caller(*function, callee, &seen));
  return nested;
}

// A jump to a label may pass over the initialisers before it, and one may name its own variable.
static void note_early_use(Survey *survey, CXCursor cursor, Entity *variable) {
  EACH (each, survey->pending)
    if (*each == variable) variable->unsure = variable->used_early = true;
  bool is_case = cursor.kind == CXCursor_CaseStmt || cursor.kind == CXCursor_DefaultStmt;
  if (!is_case && cursor.kind != CXCursor_LabelStmt) return;
  for (size_t i = is_case ? survey->in_switch : 0; i < survey->locals.count; i++)
    survey->locals.items[i]->unsure = survey->locals.items[i]->used_early = true;
}

// With `read`, the cursor is an lvalue of which only the value is taken.
static void visit(Survey *survey, CXCursor cursor, bool read) {
  Cursors children = children_of(cursor);
  Entity *variable = variable_named(survey->linker, cursor);
  if (variable) variable->escapes |= !read;
  if (variable && !read && is_global(variable->cursor)) note_use(survey, variable);
  note_assignment(survey, cursor, children);
  note_function(survey, cursor, children);
  hooks_survey(&survey->linker->hooks, cursor, children);
  note_early_use(survey, cursor, variable);
  Survey outer = *survey;
  if (cursor.kind == CXCursor_SwitchStmt) survey->in_switch = survey->locals.count;
  if (cursor.kind == CXCursor_VarDecl) PUSH(&survey->pending, entity_of(survey->linker, cursor));
  CXCursor operand;
  if (is_implicit(cursor, &operand))
    read |= !is_array(operand);
  else if (cursor.kind != CXCursor_ParenExpr && cursor.kind != CXCursor_MemberRefExpr &&
           cursor.kind != CXCursor_ArraySubscriptExpr)
    read = cursor.kind == CXCursor_UnaryExpr; // sizeof
  EACH (child, children) {
    // An array that is converted to a pointer is read only if an element of it is.
    bool decays = is_implicit(*child, &operand) && is_array(operand);
    visit(survey, *child, read && (!decays || cursor.kind == CXCursor_ArraySubscriptExpr));
  }
  survey->in_switch = outer.in_switch;
  survey->pending.count = outer.pending.count;
  if (cursor.kind == CXCursor_CompoundStmt) survey->locals.count = outer.locals.count;
}

void survey_declaration(Linker *linker, CXCursor declaration) {
  Entity *function =
      declaration.kind == CXCursor_FunctionDecl ? own_entity(linker, declaration) : NULL;
  visit(&(Survey){.linker = linker, .function = function}, declaration, false);
}

void linker_survey(Linker *linker, CXTranslationUnit unit) {
  scratch_begin();
  Cursors declarations = children_of(clang.getTranslationUnitCursor(unit));
  EACH (cursor, declarations)
    if (defines(*cursor) && !clang.Location_isInSystemHeader(clang.getCursorLocation(*cursor)))
      survey_declaration(linker, *cursor);
  scratch_end();
}

// Whether an initialiser needs no object but its own.
static bool is_self_contained(CXCursor cursor) {
  if (cursor.kind == CXCursor_CompoundLiteralExpr) return false;
  if (cursor.kind == CXCursor_DeclRefExpr)
    return clang.getCursorReferenced(cursor).kind != CXCursor_VarDecl;
  Cursors children = cursor.kind == CXCursor_UnaryExpr ? (Cursors){0} : children_of(cursor);
  EACH (child, children)
    if (!is_self_contained(*child)) return false;
  return true;
}

bool is_constant(const Entity *global) {
  CXCursor initialiser = clang.Cursor_getVarDeclInitializer(global->cursor);
  CType type = object_type(clang.getCursorType(global->cursor));
  bool initialised = !clang.Cursor_isNull(initialiser);
  if (!global->defined || type.size < 0 || type.size > LARGEST_CONSTANT ||
      clang.isVolatileQualifiedType(type.whole) || (initialised && !is_self_contained(initialiser)))
    return false;
  if (clang.isConstQualifiedType(type.whole)) return true;
  return !global->escapes &&
         (initialised || clang.getCursorLinkage(global->cursor) != CXLinkage_External);
}
