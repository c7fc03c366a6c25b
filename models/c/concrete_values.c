#include "models/c/concrete_values.h"

#include "models/c/addresses.h"
#include "models/c/reals.h"
#include "models/parts/results.h"

static Value wrapped(const Scalar *scalar, Value number) {
  Value least = scalar_min(scalar);
  bool fits = scalar->size == WIDEST_SCALAR ? !number.big && number.small >= least.small
                                            : value_compare(least, number) <= 0 &&
                                                  value_compare(number, scalar_max(scalar)) <= 0;
  if (fits) return number;
  return value_add(least, value_mod(value_sub(number, least), byte_weight(scalar->size)));
}

static bool is_between(int64_t least, Value number, int64_t end) {
  return number.type == TYPE_INT && !number.big && least <= number.small && number.small < end;
}

static bool lies_from(int64_t start, Value number) {
  return is_between(first_address(start), number, end_of_addresses(start));
}

static Value converted(const Scalar *scalar, Value number) {
  number = wrapped(scalar, number);
  if (!scalar->is_pointer) return number;
  if (!lies_from(BLOCKS_START, number))
    return VALUE_LIST(value_sign(number) ? value_bool(false) : value_null(), number);
  int64_t block = (number.small - first_address(BLOCKS_START)) / BLOCK_STRIDE;
  return VALUE_LIST(value_int(block),
                    value_int(number.small - BLOCKS_START - block * BLOCK_STRIDE));
}

HeapCell packed_cell(Value cell) {
  if (cell.type != TYPE_LIST || list_length(cell) != 2 ||
      !is_between(0, list_items(cell)[1], WIDEST_SCALAR))
    return (HeapCell){.value = cell};
  return (HeapCell){list_items(cell)[0], true, (uint8_t)list_items(cell)[1].small};
}

HeapCell scalar_cell(const Scalar *scalar, Value value, int64_t index) {
  if (scalar->size > 1) return (HeapCell){value, true, (uint8_t)index};
  return packed_cell(value.type == TYPE_INT ? wrapped(scalar, value) : value);
}

static Value sum_of_bytes(const HeapCell *cells, int64_t count) {
  Value sum = value_int(0);
  for (int64_t i = 0; i < count; i++) {
    Value byte = value_mod(value_div(cells[i].value, byte_weight(cells[i].index)), value_int(256));
    sum = value_add(sum, value_mul(byte, byte_weight(i)));
  }
  return sum;
}

ConcreteResult scalar_value(const Scalar *scalar, const HeapCell *given) {
  HeapCell cells[WIDEST_SCALAR] = {0};
  bool intact = true, unwritten = true, numeric = true;
  for (int64_t i = 0; i < scalar->size; i++) {
    cells[i] = given[i].fragment ? given[i] : packed_cell(given[i].value);
    intact &= cells[i].fragment && cells[i].index == i && value_equal(cells[i].value, cells->value);
    unwritten &= cells[i].value.type == TYPE_NULL;
    numeric &= cells[i].value.type == TYPE_INT;
  }
  if (unwritten)
    return result_ok(scalar->is_pointer ? VALUE_LIST(value_null(), value_null()) : value_null());
  if (numeric)
    return result_ok(converted(scalar, intact ? cells->value : sum_of_bytes(cells, scalar->size)));
  if (scalar->size == 1) return result_ok(heap_cell_data(*cells));
  return intact && scalar->size == WIDEST_SCALAR ? result_ok(cells->value)
                                                 : result_abort(C_NOT_A_SCALAR);
}

ConcreteResult result_named_error(const char *name) {
  return (ConcreteResult){OUTCOME_ERROR, VALUE_LIST(value_str(name))};
}

// C rounds towards zero.
static ConcreteResult divide(size_t action, Value a, Value b) {
  if (a.type != TYPE_INT || b.type != TYPE_INT) return result_type_error();
  if (!value_sign(b)) return result_named_error("DivisionByZero");
  Value quotient = value_sign(a) < 0 ? value_neg(value_div(value_neg(a), b)) : value_div(a, b);
  return result_ok(action == C_QUOTIENT ? quotient : value_sub(a, value_mul(quotient, b)));
}

static ConcreteResult within(const Value *args) {
  if (args[3].type != TYPE_STR) return result_type_error();
  for (size_t i = 0; i < 3; i++)
    if (args[i].type != TYPE_INT) return result_type_error();
  bool inside = value_compare(args[1], args[0]) <= 0 && value_compare(args[0], args[2]) <= 0;
  return inside ? result_ok(args[0]) : result_named_error(args[3].string);
}

static bool is_pointer(Value value) { return value.type == TYPE_LIST && list_length(value) == 2; }

ConcreteResult plain_number(Value value) {
  if (value.type == TYPE_NULL) return result_named_error("Uninitialized");
  return value.type == TYPE_INT ? result_ok(value) : result_abort(C_NOT_A_NUMBER);
}

// Unless it is `forced` to be a number, a pointer to a function or a read-only block stays one.
static ConcreteResult address(const Value *pointer, bool forced) {
  Value block = pointer[0], offset = pointer[1];
  if (offset.type != TYPE_INT) return plain_number(offset);
  if (block.type == TYPE_NULL || block.type == TYPE_BOOL)
    return result_ok(value_mod(offset, byte_weight(WIDEST_SCALAR)));
  bool hashed = block.type == TYPE_STR || block.type == TYPE_LIST;
  // A byte of a pointer, `[[b, o], i]`, is none itself.
  if (block.type == TYPE_LIST &&
      (list_length(block) != 2 || list_items(block)[1].type != TYPE_LIST))
    return result_abort(C_NOT_A_NUMBER);
  if (hashed && !forced) return result_ok(value_list(pointer, 2));
  if (!is_between(-BLOCK_REACH, offset, BLOCK_REACH) ||
      (!hashed && !is_between(0, block, NUMBERED_BLOCKS)))
    return result_abort(C_NO_ADDRESS);
  int64_t start = hashed ? hashed_address(block) : BLOCKS_START + block.small * BLOCK_STRIDE;
  return result_ok(value_int(start + offset.small));
}

static ConcreteResult wrap(Value value, const Scalar *scalar) {
  if (!scalar || (!scalar->is_pointer && value.type != TYPE_INT)) return result_type_error();
  if (is_pointer(value)) return result_ok(value);
  if (value.type != TYPE_INT) return plain_number(value);
  if (scalar->is_pointer && lies_from(HASHED_START, wrapped(scalar, value)))
    return result_abort(C_NO_ADDRESS);
  return result_ok(converted(scalar, value));
}

static ConcreteResult outlives(Value block, Value locals) {
  if (locals.type != TYPE_LIST) return result_type_error();
  bool local = block.type == TYPE_INT && list_contains(locals, block);
  return local ? RESULT_ERROR("UseAfterScope", block) : result_ok(value_null());
}

static ConcreteResult unless_null(Value result) {
  return result.type == TYPE_NULL ? result_abort(C_NO_REAL_RESULT) : result_ok(result);
}

static ConcreteResult relate(size_t action, const Value *args) {
  if (args[1].type != TYPE_INT || args[3].type != TYPE_INT) return result_type_error();
  bool together = value_equal(args[0], args[2]);
  Value distance = args[0].type == TYPE_NULL ? value_int(0) : value_sub(args[1], args[3]);
  if (action == C_SAME) return result_ok(value_bool(together && !value_sign(distance)));
  return together ? result_ok(distance) : result_abort(C_TWO_BLOCKS);
}

ConcreteResult act_on_values(size_t action, const Value *args) {
  switch (action) {
  case C_KNOWN: return result_ok(args[0]);
  case C_NUMBER:
    return is_pointer(args[0]) ? address(list_items(args[0]), true) : plain_number(args[0]);
  case C_ADDRESS: return address(args, false);
  case C_SAME:
  case C_DISTANCE: return relate(action, args);
  case C_OUTLIVES: return outlives(args[0], args[1]);
  case C_REAL: return unless_null(real_result(args));
  case C_SPELL: return unless_null(spelt_number(args[0], args[1]));
  case C_INPUT: return scalar_named(args[1]) ? result_ok(args[0]) : result_type_error();
  case C_WRAP: return wrap(args[0], scalar_named(args[1]));
  case C_WITHIN: return within(args);
  case C_STOP: return args[0].type == TYPE_STR ? result_abort(args[0].string) : result_type_error();
  default: return divide(action, args[0], args[1]);
  }
}
