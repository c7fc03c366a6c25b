// Records, as the actions and the resources that the model names for them.
#include "base/region.h"
#include "syntax/resolution/expand.h"
#include "syntax/resolution/structs.h"

static const Records *records_of(const Resolver *resolver) {
  return resolver->program->model->records;
}

// What an action or a cell takes for the field. `record` is resolved.
static Exprs address_of(Resolver *resolver, Expr *record, Symbol field, size_t position) {
  FieldAddressing addressing = records_of(resolver)->fields;
  Exprs address = {0};
  PUSH(&address, record);
  if (addressing == FIELDS_FLAT && !position) return address;
  PUSH(&address, make_literal(resolver, record->span,
                              addressing == FIELDS_BY_NAME ? value_str(field)
                                                           : value_int((int64_t)position)));
  if (addressing != FIELDS_FLAT) return address;
  ExprKind sum = resolver->place == PLACE_CODE ? EXPR_OFFSET : EXPR_ADD;
  address.items[0] = make_expr(resolver, sum, record->span, 2, address.items);
  address.count = 1;
  return address;
}

// Resolves the operand of an EXPR_FIELD, which is or stands in `use`. Nothing, after an error.
static Exprs resolve_address(Resolver *resolver, Expr *field, Expr *use) {
  static const Struct undeclared = {0};
  Member member = {&undeclared, 0};
  if (!model_has_records(resolver, field->span) || !find_member(resolver, field, &member))
    return (Exprs){0};
  use->record = member.record;
  resolve_operand(resolver, field->args[0]);
  return address_of(resolver, field->args[0], field->name, member.position);
}

// Makes `expr` an action or a resource of the model.
static Expr *become(const Resolver *resolver, Expr *expr, ExprKind kind, size_t index, Exprs args) {
  const Model *model = resolver->program->model;
  rewrite(expr, kind, args);
  expr->index = index;
  expr->name =
      intern(kind == EXPR_ACTION ? model->actions[index].name : model->resources[index].name);
  summarise(expr);
  return expr;
}

static Expr *make_use(Resolver *resolver, ExprKind kind, size_t index, const Expr *whole,
                      Exprs args) {
  Expr *use = make_expr(resolver, kind, whole->span, 0, NULL);
  use->record = whole->record;
  return become(resolver, use, kind, index, args);
}

void expand_field(Resolver *resolver, Expr *expr) {
  if (resolver->place != PLACE_CODE) {
    if (model_has_records(resolver, expr->span))
      refuse(resolver->errors, "Misplaced", expr->span,
             "only code reads memory: here `%s` may stand only left of `|->`", excerpt(expr->span));
    return;
  }
  Exprs address = resolve_address(resolver, expr, expr);
  if (address.count) become(resolver, expr, EXPR_ACTION, records_of(resolver)->read, address);
}

void expand_field_write(Resolver *resolver, Expr *expr) {
  Exprs args = resolve_address(resolver, expr->args[0], expr);
  resolve_operand(resolver, expr->args[1]);
  if (!args.count) return;
  PUSH(&args, expr->args[1]);
  become(resolver, expr, EXPR_ACTION, records_of(resolver)->write, args);
}

// Evaluates the values, allocates, fills each field, and gives the record.
static Exprs construction(Resolver *resolver, const Expr *expr, const Struct *record) {
  const Records *records = records_of(resolver);
  Exprs steps = {0}, values = {0}, size = {0};
  for (size_t i = 0; i < expr->count; i++) {
    Expr *value = expr->args[i];
    bool is_settled = value->kind == EXPR_LITERAL || value->kind == EXPR_VARIABLE;
    PUSH(&values, is_settled ? value : keep_value(resolver, &value));
    if (!is_settled) PUSH(&steps, value);
  }
  if (resolver->program->model->actions[records->allocate].sized)
    PUSH(&size, make_literal(resolver, expr->span, value_int((int64_t)expr->count)));
  Expr *allocation = make_use(resolver, EXPR_ACTION, records->allocate, expr, size);
  Expr *result = keep_value(resolver, &allocation);
  PUSH(&steps, allocation);
  for (size_t i = 0; i < values.count; i++) {
    Expr *kept = make_expr(resolver, EXPR_VARIABLE, expr->span, 0, NULL);
    kept->slot = result->slot;
    kept->name = resolver->decl->slot_names.items[kept->slot];
    Exprs args = address_of(resolver, kept, record->fields.items[i], i);
    PUSH(&args, values.items[i]);
    PUSH(&steps, make_use(resolver, EXPR_ACTION, records->write, expr, args));
  }
  PUSH(&steps, result);
  return steps;
}

void expand_new(Resolver *resolver, Expr *expr) {
  if (!model_has_records(resolver, expr->span)) return;
  if (resolver->place != PLACE_CODE) {
    refuse(resolver->errors, "Misplaced", expr->span, "`new %s(...)` may stand in code only",
           expr->name);
    return;
  }
  const Struct *record = expr->record = find_struct(resolver, expr);
  for (size_t i = 0; i < expr->count; i++) resolve_operand(resolver, expr->args[i]);
  if (record && record->fields.count == expr->count)
    rewrite(expr, EXPR_SEQUENCE, construction(resolver, expr, record));
  else if (record)
    refuse(resolver->errors, "Arity", expr->span, "`%s` has %s, but is given %s", expr->name,
           counted(record->fields.count, "field"), counted(expr->count, "value"));
}

// The header, if the model has one, and a cell for each field.
static Exprs record_parts(Resolver *resolver, const Expr *expr, const Struct *record) {
  const Records *records = records_of(resolver);
  Exprs parts = {0};
  if (records->header_holds == HEADER_HOLDS_SIZE) {
    Expr *args[] = {expr->args[0],
                    make_literal(resolver, expr->span, value_int((int64_t)record->fields.count))};
    PUSH(&parts, make_use(resolver, EXPR_RESOURCE, records->header, expr, (Exprs){args, 2, 2}));
  }
  for (size_t i = 0; i < record->fields.count; i++) {
    Expr *base = parts.count ? value_again(resolver, &expr->args[0]) : expr->args[0];
    Exprs args = address_of(resolver, base, record->fields.items[i], i);
    PUSH(&args, expr->args[i + 1]);
    PUSH(&parts, make_use(resolver, EXPR_RESOURCE, records->cell, expr, args));
  }
  return parts;
}

static void expand_whole(Resolver *resolver, Expr *expr, const Struct *record) {
  const Records *records = records_of(resolver);
  for (size_t i = 0; i < expr->count; i++) resolve_operand(resolver, expr->args[i]);
  if (records->header_holds == HEADER_HOLDS_FIELDS) {
    Expr *args[] = {expr->args[0],
                    make_expr(resolver, EXPR_LIST, expr->span, expr->count - 1, expr->args + 1)};
    become(resolver, expr, EXPR_RESOURCE, records->header, (Exprs){args, 2, 2});
    return;
  }
  Exprs parts = record_parts(resolver, expr, record);
  if (parts.count == 1) PUSH(&parts, make_expr(resolver, EXPR_EMP, expr->span, 0, NULL));
  rewrite(expr, EXPR_STAR, parts);
}

static void expand_struct_assertion(Resolver *resolver, Expr *expr, bool asserted) {
  const Struct *record =
      model_has_records(resolver, expr->span) ? find_struct(resolver, expr) : NULL;
  if (!record) return;
  expr->record = record;
  if (!asserted)
    refuse(resolver->errors, "Misplaced", expr->span, "`%s` is a struct, %s", expr->name,
           resolver->place == PLACE_CODE
               ? format("and code makes one with `new %s(...)`", expr->name)
               : "so this is an assertion, and a value is needed here");
  else if (expr->index != 1 || expr->count != 1 + record->fields.count)
    refuse(resolver->errors, "Arity", expr->span,
           "`%s` takes an address before the `;`, and after it %s", expr->name,
           counted(record->fields.count, "field"));
  else
    expand_whole(resolver, expr, record);
}

static void expand_field_cell(Resolver *resolver, Expr *expr, bool asserted) {
  if (!asserted || expr->natural) {
    refuse(resolver->errors, "Misplaced", expr->span, "`%s` %s", excerpt(expr->span),
           asserted ? "has a permission, but a field has none"
                    : "is an assertion, and a value is needed here");
    return;
  }
  Exprs args = resolve_address(resolver, expr->args[0], expr);
  resolve_operand(resolver, expr->args[1]);
  if (!args.count) return;
  PUSH(&args, expr->args[1]);
  become(resolver, expr, EXPR_RESOURCE, records_of(resolver)->cell, args);
}

bool expand_record_assertion(Resolver *resolver, Expr *expr, bool asserted) {
  if (!expr->name && expr->index == 1 && expr->args[0]->kind == EXPR_FIELD)
    expand_field_cell(resolver, expr, asserted);
  else if (expr->name && names_struct(resolver, expr))
    expand_struct_assertion(resolver, expr, asserted);
  else
    return false;
  return true;
}
