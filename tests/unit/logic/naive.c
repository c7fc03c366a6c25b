#include "naive.h"

#include "base/region.h"
#include "logic/print.h"
#include "logic/store.h"

#include <stdlib.h>

Term variables[VARIABLES];
Function reverse, total, has;

static const Type types[VARIABLES] = {TYPE_INT,  TYPE_INT,  TYPE_INT, TYPE_INT, TYPE_LIST,
                                      TYPE_LIST, TYPE_LIST, TYPE_ANY, TYPE_ANY, TYPE_ANY,
                                      TYPE_BOOL, TYPE_RAT,  TYPE_RAT, TYPE_STR};
static uint64_t state;
static uint32_t binders; // around the expression being drawn
static Type theme;       // the type that most comparisons are at, so that facts interact

int64_t draw(int64_t count) {
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (int64_t)((state >> 33) % (uint64_t)count);
}

uint64_t trials(uint64_t usual) {
  const char *factor = getenv("CSEV_TRIALS");
  return factor ? usual * strtoull(factor, NULL, 10) : usual;
}

static Term tail(Term list) { return term_slice(list, term_int(1), term_len(list)); }

static void define_functions(void) {
  Term *parameters = NEW_ARRAY(Term, 2);
  Term xs = parameters[0] = term_fresh(TYPE_ANY, "xs"),
       v = parameters[1] = term_fresh(TYPE_ANY, "v");
  Term is_list = term_is(TYPE_LIST, xs), nil = term_list(NULL, 0), empty = term_eq(xs, nil);
  Term head = term_nth(xs, term_int(0)), rest[] = {tail(xs), v};
  reverse = (Function){.name = "rev", .arity = 1, .parameters = parameters, .requires = is_list};
  Term reversed = term_apply(&reverse, rest), whole = term_apply(&reverse, &xs);
  reverse.body = term_ite(empty, nil, term_concat(reversed, LIST_OF(head)));
  reverse.domain = term_and(is_list, term_or(empty, term_defined(&reverse, rest)));
  reverse.ensures = term_and(term_is(TYPE_LIST, whole), term_eq(term_len(whole), term_len(xs)));
  total = (Function){.name = "total", .arity = 1, .parameters = parameters};
  total.body = term_ite(empty, term_int(0), term_add(head, term_apply(&total, rest)));
  total.domain = term_and(
      is_list, term_or(empty, term_and(term_is(TYPE_INT, head), term_defined(&total, rest))));
  has = (Function){.name = "has", .arity = 2, .parameters = parameters, .requires = is_list};
  has.body = term_and(term_not(empty), term_or(term_eq(head, v), term_apply(&has, rest)));
  has.domain = is_list;
  has.ensures = term_is(TYPE_BOOL, term_apply(&has, parameters));
}

void begin(uint64_t seed) {
  static const char *const names[] = {"i", "j", "k", "n", "xs", "ys", "zs",
                                      "u", "v", "w", "b", "p",  "q",  "s"};
  static RegionMark start;
  static bool started;
  if (started) region_release(start);
  start = region_mark();
  started = true;
  logic_reset();
  state = seed * 0x9E3779B97F4A7C15U;
  for (size_t i = 0; i < VARIABLES; i++) variables[i] = term_fresh(types[i], names[i]);
  define_functions();
  theme = (Type[]){TYPE_INT, TYPE_INT, TYPE_LIST, TYPE_LIST, TYPE_ANY, TYPE_RAT}[draw(6)];
}

static Value random_value(Type type, int depth) {
  if (type == TYPE_ANY) type = draw(2) ? TYPE_INT : (Type)draw(depth ? TYPE_SET : TYPE_LIST);
  switch (type) {
  case TYPE_BOOL: return value_bool(draw(2));
  case TYPE_INT: return value_int(draw(4) ? draw(4) : draw(11) - 5);
  case TYPE_RAT: {
    int64_t numerator = draw(7) - 2;
    return value_rat(numerator, draw(3) + 1);
  }
  case TYPE_STR: return value_str(draw(2) ? "" : "a\"");
  case TYPE_LIST: {
    Value items[3];
    size_t count = (size_t)draw(4);
    for (size_t i = 0; i < count; i++) items[i] = random_value(TYPE_ANY, depth - 1);
    return value_list(items, count);
  }
  default: return value_null();
  }
}

World random_world(void) {
  World world;
  for (size_t i = 0; i < VARIABLES; i++) world.values[i] = random_value(types[i], 2);
  return world;
}

// `operands` has a letter for the type of each; `t` is `type` and `x` is any type.
static Node *node(TermKind kind, Type type, const char *operands, int depth) {
  Node *made = NEW(Node);
  Term *args = NEW_ARRAY(Term, 3);
  made->term = (struct TermNode){.kind = kind, .type = type, .args = args};
  for (; *operands; operands++) {
    Type wanted = *operands == 'b'   ? TYPE_BOOL
                  : *operands == 'i' ? TYPE_INT
                  : *operands == 'l' ? TYPE_LIST
                  : *operands == 't' ? type
                                     : TYPE_ANY;
    bool bound = kind == TERM_FORALL && !operands[1];
    binders += bound;
    args[made->term.count++] = random_expression(wanted, depth - 1 - (int)draw(2));
    binders -= bound;
  }
  return made;
}

static Term leaf(Type type) {
  if (type == TYPE_INT && binders && draw(2)) return store_bound((uint32_t)draw(binders));
  if (type != TYPE_ANY && (type == TYPE_NULL || !draw(3)))
    return term_constant(random_value(type, 2));
  for (;;) {
    int64_t i = draw(VARIABLES);
    if (types[i] == type) return variables[i];
  }
}

static Node *call(TermKind kind, const Function *function, int depth) {
  Node *made = node(kind, kind == TERM_APPLY ? TYPE_ANY : TYPE_BOOL,
                    function->arity == 2 ? "lx"
                    : draw(4)            ? "l"
                                         : "x",
                    depth);
  made->term.function = function;
  return made;
}

static void set_operand(Node *node, size_t i, Term operand) {
  ((Term *)node->term.args)[i] = operand;
}

static Node *coerced(Type type, Node *operand) {
  Node *made = node(TERM_AS, type, "", 0);
  made->term.count = 1;
  set_operand(made, 0, &operand->term);
  return made;
}

// Says that the elements in a range have a type, as the invariants of arrays do.
static Node *random_typing(int depth) {
  Node *forall = node(TERM_FORALL, TYPE_BOOL, "iib", 1),
       *element = node(TERM_NTH, TYPE_ANY, "li", depth);
  Node *test = node(TERM_IS, TYPE_BOOL, "x", 0);
  test->term.tested = TYPE_INT;
  set_operand(element, 1, store_bound(0));
  set_operand(test, 0, &element->term);
  set_operand(forall, 2, &test->term);
  if (draw(2)) set_operand(forall, 0, term_int(0));
  return forall;
}

static Node *random_test(int depth) {
  Type type = draw(4) ? theme : draw_type(TYPE_NULL);
  Node *made;
  switch (draw(20)) {
  case 9: return random_typing(depth);
  case 0: return node(TERM_NOT, TYPE_BOOL, "b", depth);
  case 1: return node(TERM_AND, TYPE_BOOL, draw(2) ? "bb" : "bbb", depth);
  case 2:
  case 3: return node(TERM_OR, TYPE_BOOL, "bb", depth);
  case 4: return node(TERM_MEMBER, TYPE_BOOL, "xl", depth);
  case 5: return node(TERM_FORALL, TYPE_BOOL, "iib", depth);
  case 6:
    return draw(2) ? call(TERM_DEFINED, &total, depth)
                   : coerced(TYPE_BOOL, call(TERM_APPLY, &has, depth));
  case 7:
  case 8:
    made = node(TERM_IS, TYPE_BOOL, "x", depth);
    made->term.tested = draw(2) ? TYPE_INT : (Type)draw(TYPE_SET);
    return made;
  default:
    made = draw(2) ? node(TERM_EQ, type, "tt", depth)
                   : node(TERM_LE, type == TYPE_RAT ? type : TYPE_INT, "tt", depth);
    made->term.type = TYPE_BOOL;
    return made;
  }
}

static Node *random_number(Type type, int depth) {
  switch (draw(type == TYPE_INT ? 10 : 6)) {
  case 0:
  case 1: return node(TERM_MUL, type, "tt", depth);
  case 2: return node(TERM_DIV, type, "tt", depth);
  case 6: return node(TERM_MOD, type, "tt", depth);
  case 7:
  case 8: return node(TERM_LEN, type, "l", depth);
  case 9:
    return draw(3) ? node(TERM_AS, type, "x", depth)
                   : coerced(type, call(TERM_APPLY, &total, depth));
  default: return node(TERM_SUM, type, "tt", depth);
  }
}

static Node *random_list(int depth) {
  switch (draw(10)) {
  case 0: return node(TERM_LIST, TYPE_LIST, "x", depth);
  case 1: return node(TERM_LIST, TYPE_LIST, "xx", depth);
  case 2:
  case 3: return node(TERM_SLICE, TYPE_LIST, "lii", depth);
  case 4: return node(TERM_UPDATE, TYPE_LIST, "lix", depth);
  case 5: return node(TERM_REPEAT, TYPE_LIST, "xi", depth);
  case 6: return coerced(TYPE_LIST, call(TERM_APPLY, &reverse, depth));
  default: return node(TERM_CONCAT, TYPE_LIST, "ll", depth);
  }
}

Term random_expression(Type type, int depth) {
  if (type == TYPE_ANY && draw(2)) type = draw(2) ? TYPE_INT : (Type)draw(TYPE_SET);
  if (depth <= 0 || type == TYPE_NULL) return leaf(type);
  if (!draw(10)) return &node(TERM_ITE, type, "btt", depth)->term;
  if (type != TYPE_ANY && !draw(12)) return &node(TERM_AS, type, "x", depth)->term;
  switch (type) {
  case TYPE_BOOL: return &random_test(depth)->term;
  case TYPE_INT:
  case TYPE_RAT: return &random_number(type, depth)->term;
  case TYPE_LIST: return &random_list(depth)->term;
  case TYPE_ANY: return &node(TERM_NTH, type, "li", depth)->term;
  default: return leaf(type);
  }
}

// The indices of the enclosing quantifiers, innermost first.
typedef struct Scope {
  Term variable;
  Value value;
  const struct Scope *outer;
} Scope;

static const Scope *scope_of(const Scope *scope, Term bound) {
  for (uint32_t i = 0; scope && i < node_of(bound)->index; i++) scope = scope->outer;
  if (!scope) abort();
  return scope;
}

static Term build_in(Term expression, const Scope *scope) {
  if (expression->kind == TERM_BOUND) return scope_of(scope, expression)->variable;
  if (node_of(expression)->size) return expression;
  Term args[3] = {0};
  Scope inner = {.variable = term_fresh(TYPE_INT, "index"), .outer = scope};
  for (uint32_t i = 0; i < expression->count; i++)
    args[i] =
        build_in(expression->args[i], expression->kind == TERM_FORALL && i == 2 ? &inner : scope);
  if (expression->kind == TERM_FORALL)
    return term_forall(inner.variable, args[0], args[1], args[2]);
  return term_rebuild(expression, args);
}

Term build(Term expression) { return build_in(expression, NULL); }

static Value coerce(Type type, Value value) {
  if (value.type == type) return value;
  return (Value[]){value_null(),    value_bool(false), value_int(0),
                   value_rat(0, 1), value_str(""),     value_list(NULL, 0)}[type];
}

static Value item_at(Value list, int64_t i) {
  return i >= 0 && i < (int64_t)list_length(list) ? list_items(list)[i] : value_null();
}

// Null where the function is not defined.
static Value apply(const Function *function, const Value *args) {
  if (args[0].type != TYPE_LIST) return value_null();
  if (function == &has) return value_bool(list_contains(args[0], args[1]));
  Value result = function == &total ? value_int(0) : value_list(NULL, 0);
  for (size_t i = 0; i < list_length(args[0]); i++) {
    Value item = list_items(args[0])[i];
    if (function == &total && item.type != TYPE_INT) return value_null();
    result = function == &total ? value_add(result, item) : list_cons(item, result);
  }
  return result;
}

static Value fold(Term term, const Value *args) {
  Value result = args[0];
  for (uint32_t i = 1; i < term->count; i++)
    result = term->kind == TERM_SUM      ? value_add(result, args[i])
             : term->kind == TERM_CONCAT ? list_concat(result, args[i])
             : term->kind == TERM_AND    ? value_bool(result.boolean && args[i].boolean)
                                         : value_bool(result.boolean || args[i].boolean);
  return result;
}

static Value tabulate(Term term, const Value *args) {
  Values items = {0};
  int64_t from = term->kind == TERM_SLICE ? args[1].small : 0;
  int64_t to = term->kind == TERM_SLICE    ? args[2].small
               : term->kind == TERM_REPEAT ? args[1].small
                                           : (int64_t)list_length(args[0]);
  for (int64_t i = from; i < to; i++)
    PUSH(&items, term->kind == TERM_REPEAT                         ? args[0]
                 : term->kind == TERM_UPDATE && i == args[1].small ? args[2]
                                                                   : item_at(args[0], i));
  return value_list(items.items, items.count);
}

static Value variable_value(Term variable, const World *world) {
  for (size_t i = 0; i < VARIABLES; i++)
    if (variables[i] == variable) return world->values[i];
  if (term_origin(variable) == variable) abort();
  return coerce(variable->type, variable_value(term_origin(variable), world));
}

static Value evaluate_in(Term term, const World *world, const Scope *scope) {
  Value *args = NEW_ARRAY(Value, term->count + 3);
  for (uint32_t i = 0; i < term->count - (term->kind == TERM_FORALL); i++)
    args[i] = evaluate_in(term->args[i], world, scope);
  switch (term->kind) {
  case TERM_CONSTANT: return term->value;
  case TERM_VARIABLE: return variable_value(term, world);
  case TERM_BOUND: return scope_of(scope, term)->value;
  case TERM_IS: return value_bool(args[0].type == term->tested);
  case TERM_AS: return coerce(term->type, args[0]);
  case TERM_NOT: return value_bool(!args[0].boolean);
  case TERM_AND:
  case TERM_OR:
  case TERM_SUM:
  case TERM_CONCAT: return fold(term, args);
  case TERM_ITE: return args[args[0].boolean ? 1 : 2];
  case TERM_EQ: return value_bool(value_equal(args[0], args[1]));
  case TERM_LE: return value_bool(value_compare(args[0], args[1]) <= 0);
  case TERM_MUL: return value_mul(args[0], args[1]);
  case TERM_DIV: return value_sign(args[1]) ? value_div(args[0], args[1]) : args[1];
  case TERM_MOD: return value_sign(args[1]) ? value_mod(args[0], args[1]) : args[0];
  case TERM_LIST: return value_list(args, term->count);
  case TERM_LEN: return value_int((int64_t)list_length(args[0]));
  case TERM_NTH: return item_at(args[0], args[1].small);
  case TERM_SLICE:
  case TERM_UPDATE:
  case TERM_REPEAT: return tabulate(term, args);
  case TERM_MEMBER: return value_bool(list_contains(args[1], args[0]));
  case TERM_APPLY: return apply(term->function, args);
  case TERM_DEFINED: return value_bool(apply(term->function, args).type != TYPE_NULL);
  case TERM_FORALL: break;
  }
  for (int64_t i = args[0].small; i < args[1].small; i++)
    if (!evaluate_in(term->args[2], world, &(Scope){NULL, value_int(i), scope}).boolean)
      return value_bool(false);
  return value_bool(true);
}

Value value_in(Term term, const World *world) { return evaluate_in(term, world, NULL); }
bool holds_in(Term term, const World *world) { return value_in(term, world).boolean; }
const char *show(Term term) { return term_show(&(Names){0}, term); }

const char *show_world(const World *world) {
  Text text = {0};
  for (size_t i = 0; i < VARIABLES; i++)
    text_printf(&text, "%s = %s; ", variables[i]->name, value_show(world->values[i]));
  return text_string(&text);
}
