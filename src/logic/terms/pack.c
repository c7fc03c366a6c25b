#include "logic/pack.h"

#include "base/region.h"
#include "base/table.h"
#include "logic/theory.h"

#include <assert.h>
#include <string.h>

bool term_is_within(Term term, TermKind first_barred, size_t *budget) {
  if (!*budget || term->kind >= first_barred) return false;
  --*budget;
  for (uint32_t i = 0; i < term->count; i++)
    if (!term_is_within(term->args[i], first_barred, budget)) return false;
  return true;
}

typedef struct {
  Text bytes;
  Table indices; // by id
} Packer;

// Seven bits to a byte, lowest first.
static void put_number(Text *bytes, uint64_t number) {
  do {
    unsigned char byte = (unsigned char)((number & 0x7F) | (number > 0x7F ? 0x80 : 0));
    text_add_bytes(bytes, &byte, 1);
    number >>= 7;
  } while (number);
}

static void put_string(Text *bytes, const char *string) {
  text_add_bytes(bytes, string, strlen(string) + 1);
}

static void put_value(Text *bytes, Value value) {
  if (value.type == TYPE_BOOL) put_number(bytes, value.boolean);
  if (value.type == TYPE_STR) put_string(bytes, value.string);
  if (value.type == TYPE_INT) put_number(bytes, value.big);
  if (value.type == TYPE_INT && value.big) put_string(bytes, value_show(value));
  if (value.type == TYPE_INT && !value.big) put_number(bytes, (uint64_t)value.small);
  if (value.type != TYPE_RAT) return;
  put_value(bytes, value_numerator(value));
  put_value(bytes, value_denominator(value));
}

static size_t put_term(Packer *packer, Term term) {
  const size_t *known = table_get(&packer->indices, term->id);
  if (known) return *known;
  size_t *operands = NEW_ARRAY(size_t, term->count);
  for (uint32_t i = 0; i < term->count; i++) operands[i] = put_term(packer, term->args[i]);
  Text *bytes = &packer->bytes;
  put_number(bytes, term->kind);
  put_number(bytes, term->kind == TERM_IS ? term->tested : term->type);
  put_number(bytes, term->count);
  for (uint32_t i = 0; i < term->count; i++) put_number(bytes, operands[i]);
  if (term->kind == TERM_CONSTANT) put_value(bytes, term->value);
  if (term->kind == TERM_VARIABLE) put_string(bytes, term->name);
  size_t index = packer->indices.count;
  table_put(&packer->indices, term->id, BOX(size_t, index));
  return index;
}

Text pack_term(Term term) {
  Packer packer = {0};
  put_term(&packer, term);
  return packer.bytes;
}

static uint64_t get_number(const char **at) {
  uint64_t number = 0;
  for (unsigned shift = 0;; shift += 7) {
    unsigned char byte = (unsigned char)*(*at)++;
    number |= (uint64_t)(byte & 0x7F) << shift;
    if (byte < 0x80) return number;
  }
}

static const char *get_string(const char **at) {
  const char *string = *at;
  *at += strlen(string) + 1;
  return string;
}

static Value get_value(const char **at, Type type) {
  Value value = value_null();

  if (type == TYPE_BOOL) return value_bool(get_number(at));
  if (type == TYPE_STR) return value_str(get_string(at));
  if (type == TYPE_RAT) {
    value = value_to_rat(get_value(at, TYPE_INT));
    return value_div(value, value_to_rat(get_value(at, TYPE_INT)));
  }
  if (type == TYPE_INT && !get_number(at)) return value_int((int64_t)get_number(at));
  if (type == TYPE_INT) value_parse_number(get_string(at), &value);
  return value;
}

static Term chain(Term (*join)(Term, Term), const Term *args, size_t count) {
  if (count == 1) return args[0];
  Term front = chain(join, args, count / 2);
  return join(front, chain(join, args + count / 2, count - count / 2));
}

static Term build(TermKind kind, Type type, const Term *args, size_t count) {
  static Term (*const joins[])(Term, Term) = {
      [TERM_EQ] = term_eq,          [TERM_LE] = term_le,   [TERM_SUM] = term_add,
      [TERM_MUL] = term_mul,        [TERM_DIV] = term_div, [TERM_MOD] = term_mod,
      [TERM_BIT_AND] = term_bit_and};
  if (theory_of_kind(kind)) return theory_apply(kind, args, count);
  assert(count);
  switch (kind) {
  case TERM_IS: return term_is(type, args[0]);
  case TERM_AS: return term_as(type, args[0]);
  case TERM_NOT: return term_not(args[0]);
  case TERM_AND: return term_all(args, count);
  case TERM_OR: return term_any(args, count);
  case TERM_ITE: return term_ite(args[0], args[1], args[2]);
  case TERM_POWER: return term_power(args[0]);
  default: return chain(joins[kind], args, count);
  }
}

Term unpack_term(Text bytes) {
  Terms terms = {0}, args = {0};
  for (const char *at = bytes.bytes; at < bytes.bytes + bytes.length;) {
    TermKind kind = (TermKind)get_number(&at);
    Type type = (Type)get_number(&at);
    args.count = 0;
    for (size_t count = get_number(&at); count; count--) {
      size_t earlier = get_number(&at);
      assert(earlier < terms.count);
      PUSH(&args, terms.items[earlier]);
    }
    PUSH(&terms, kind == TERM_CONSTANT   ? term_constant(get_value(&at, type))
                 : kind == TERM_VARIABLE ? term_fresh(type, get_string(&at))
                                         : build(kind, type, args.items, args.count));
  }
  return terms.count ? terms.items[terms.count - 1] : NULL;
}
