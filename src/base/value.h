// The language's values: immutable, passed by value, with their large parts in the region.
#pragma once

#include "base/symbol.h"
#include "base/text.h"
#include "base/vec.h"

#include <stdbool.h>
#include <stdint.h>

// TYPE_ANY is the type of no value: it marks a term whose type is not known.
typedef enum {
  TYPE_NULL,
  TYPE_BOOL,
  TYPE_INT,
  TYPE_RAT,
  TYPE_STR,
  TYPE_LIST,
  TYPE_SET,
  TYPE_MAP,
  TYPE_ANY
} Type;

static inline bool is_collection(Type type) { return type >= TYPE_LIST && type <= TYPE_MAP; }

// A zeroed Value is `null`.
typedef struct {
  Type type;
  bool big; // an Int is big exactly when it does not fit `small`
  union {
    bool boolean;
    int64_t small;
    Symbol string;
    const struct Number *number; // a big Int, or a Rat
    const struct ValueList *list;
    const struct ValueTree *tree; // of a set or a map; NULL if it is empty
  };
} Value;
typedef VEC(Value) Values;

const char *type_name(Type type); // as written after `is`; TYPE_ANY is "Val"

Value value_null(void);
Value value_bool(bool boolean);
Value value_int(int64_t number);
Value value_rat(int64_t numerator, int64_t denominator);
Value value_str(const char *string);
Value value_list(const Value *items, size_t count); // copies
#define VALUE_LIST(...)                                                                            \
  value_list((const Value[]){__VA_ARGS__}, COUNT_OF(((const Value[]){__VA_ARGS__})))

// Reads "-12" as an Int; "0.5" or "-1/3" as a Rat. False if it is none of them, or too large.
bool value_parse_number(const char *digits, Value *result);

bool value_equal(Value a, Value b);
// A total order, as -1, 0 or 1: by type, then by number, by bytes, or part by part.
int value_order(Value a, Value b);
uint64_t value_hash(Value value); // depends on the value alone, never on an address
bool value_is_nat(Value value);
// What it costs to read: the items of a collection at every level, or the words of a number.
uint64_t value_size(Value value);

// Whether a number is within LIMIT_NUMBER_BITS, and a collection within LIMIT_ALLOCATION and
// LIMIT_NESTING. The operations below do not check this. Constant time.
bool value_within_limits(Value value);

// Numbers: both operands are Ints, or both Rats. A divisor is not zero.
Value value_add(Value a, Value b);
Value value_sub(Value a, Value b);
Value value_mul(Value a, Value b);
Value value_div(Value a, Value b); // Euclidean on Ints
Value value_mod(Value a, Value b); // Ints only
Value value_gcd(Value a, Value b); // Ints only
Value value_neg(Value a);
int value_sign(Value a);
int value_compare(Value a, Value b); // -1, 0 or 1
Value value_numerator(Value rat);
Value value_denominator(Value rat);
Value value_to_rat(Value integer);

// Ints as unbounded two's complement.
Value value_bit_and(Value a, Value b);
Value value_bit_or(Value a, Value b);
Value value_bit_xor(Value a, Value b);
Value value_bit_not(Value a);
Value value_shift_left(Value a, uint32_t places);
Value value_shift_right(Value a, uint32_t places);
// The lowest place from `from` on that holds this bit, or SIZE_MAX.
size_t value_find_bit(Value a, bool bit, size_t from);

// Lists. Indices are in range. Adding at either end takes amortised constant time.
size_t list_length(Value list);
const Value *list_items(Value list);
Value list_concat(Value a, Value b);
Value list_cons(Value head, Value tail);
Value list_slice(Value list, size_t from, size_t to);
Value list_update(Value list, size_t index, Value item);
Value list_repeat(Value item, size_t count);
bool list_contains(Value list, Value item);
size_t list_count(Value list, Value item);
bool list_is_permutation(Value a, Value b);

// Any collection. Its items are the elements of a list, or else the members of a set or the keys of
// a map, as `value_order` sorts them. One item of a set or a map costs logarithmic time.
size_t collection_size(Value collection);
Value collection_item(Value collection, size_t index);
bool collection_has(Value collection, Value item);
// What any value holds directly: its items, and in a map each key's value after that key.
size_t value_width(Value value);
Value value_part(Value value, size_t index);

Value value_set(const Value *items, size_t count);
Value value_map(const Value *parts, size_t count); // `count` keys, each before its value; last wins
Value collection_without(Value set_or_map, Value item);
Value set_with(Value set, Value item);
Value set_union(Value a, Value b);
Value set_inter(Value a, Value b);
Value set_minus(Value a, Value b);
bool set_is_subset(Value a, Value b);
Value mapping_get(Value map, Value key); // null if it is absent
Value mapping_put(Value map, Value key, Value value);
Value mapping_keys(Value map);

// In source syntax, which reads back as the same value: a third is `1.0 / 3.0`.
void value_print(Text *text, Value value);
const char *value_show(Value value);
