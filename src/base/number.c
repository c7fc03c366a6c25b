// Ints and Rats. GMP is used only when a result may not fit 127 bits.
#include "base/invariant.h"
#include "base/limits.h"
#include "base/region.h"
#include "base/table.h"
#include "base/value_layout.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(mp_limb_t) == sizeof(int64_t) && sizeof(long) == sizeof(int64_t),
               "a limb and a long have 64 bits");

typedef struct {
  mpz_t integer;
  mp_limb_t limb;
} IntView;

static uint64_t magnitude(int64_t number) {
  return number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
}

static mpz_srcptr view(IntView *storage, Value a) {
  INVARIANT(a.type == TYPE_INT);
  if (a.big) return mpz_roinit_n(storage->integer, a.number->limbs, a.number->size);
  storage->limb = magnitude(a.small);
  return mpz_roinit_n(storage->integer, &storage->limb, a.small < 0 ? -1 : 1);
}

// Moves `integer` into the region, and clears it.
static Value adopt(mpz_ptr integer) {
  Value result = {.type = TYPE_INT, .big = !mpz_fits_slong_p(integer)};
  if (result.big) {
    size_t bytes = mpz_size(integer) * sizeof(mp_limb_t);
    Number *number = allocate(sizeof(Number) + bytes);
    number->size = (mp_size_t)mpz_size(integer) * mpz_sgn(integer);
    memcpy(number->limbs, mpz_limbs_read(integer), bytes);
    result.number = number;
  } else {
    result.small = mpz_get_si(integer);
  }
  mpz_clear(integer);
  return result;
}

static Value with_gmp(void (*operation)(mpz_ptr, mpz_srcptr, mpz_srcptr), Value a, Value b) {
  IntView left;
  IntView right;
  mpz_t result;
  mpz_init(result);
  operation(result, view(&left, a), view(&right, b));
  return adopt(result);
}

// The arithmetic of machines is full of numbers a little past 64 bits, which need no GMP.
__extension__ typedef __int128 Int128;
__extension__ typedef unsigned __int128 Nat128;

// False if its magnitude has more than 126 bits, so that a sum of two cannot overflow.
static bool widen(Value a, Int128 *wide) {
  *wide = a.small;
  if (!a.big) return true;
  const mp_limb_t *limbs = a.number->limbs;
  long count = labs(a.number->size);
  if (count > 2 || (count == 2 && limbs[1] >> 62)) return false;
  *wide = (Int128)((Nat128)(count == 2 ? limbs[1] : 0) << 64 | limbs[0]);
  if (a.number->size < 0) *wide = -*wide;
  return true;
}

static bool widen_both(Value a, Value b, Int128 *x, Int128 *y) {
  return widen(a, x) && widen(b, y);
}

static Value narrow(Int128 wide) {
  if (wide == (int64_t)wide) return value_int((int64_t)wide);
  Nat128 size = wide < 0 ? 0 - (Nat128)wide : (Nat128)wide;
  size_t count = size >> 64 ? 2 : 1;
  Number *number = allocate(sizeof(Number) + count * sizeof(mp_limb_t));
  number->size = wide < 0 ? -(mp_size_t)count : (mp_size_t)count;
  for (size_t i = 0; i < count; i++) number->limbs[i] = (mp_limb_t)(size >> (64 * i));
  return (Value){.type = TYPE_INT, .big = true, .number = number};
}

static bool is_numeric(Value a) { return a.type == TYPE_INT || a.type == TYPE_RAT; }

static bool both_small(Value a, Value b) {
  AUDIT(a.type == b.type && is_numeric(a));
  return a.type == TYPE_INT && !a.big && !b.big;
}

Value value_int(int64_t number) { return (Value){.type = TYPE_INT, .small = number}; }

static Value quotient(Value numerator, Value denominator) {
  INVARIANT(numerator.type == TYPE_INT && denominator.type == TYPE_INT);
  INVARIANT(value_sign(denominator) != 0);
  Value divisor = value_gcd(numerator, denominator);
  if (value_sign(denominator) < 0) divisor = value_neg(divisor);
  Number *number = NEW(Number);
  number->numerator = value_div(numerator, divisor);
  number->denominator = value_div(denominator, divisor);
  AUDIT(value_sign(number->denominator) > 0);
  return (Value){.type = TYPE_RAT, .number = number};
}

Value value_rat(int64_t numerator, int64_t denominator) {
  return quotient(value_int(numerator), value_int(denominator));
}

Value value_numerator(Value rat) {
  INVARIANT(rat.type == TYPE_RAT);
  return rat.number->numerator;
}
Value value_denominator(Value rat) {
  INVARIANT(rat.type == TYPE_RAT);
  return rat.number->denominator;
}
Value value_to_rat(Value integer) { return quotient(integer, value_int(1)); }

// The numerator of `a` over the product of the two denominators.
static Value cross(Value a, Value b) { return value_mul(value_numerator(a), value_denominator(b)); }

static Value over_denominators(Value numerator, Value a, Value b) {
  return quotient(numerator, value_mul(value_denominator(a), value_denominator(b)));
}

Value value_add(Value a, Value b) {
  int64_t sum = 0;
  if (both_small(a, b) && !__builtin_add_overflow(a.small, b.small, &sum)) return value_int(sum);
  if (a.type == TYPE_RAT) return over_denominators(value_add(cross(a, b), cross(b, a)), a, b);
  if (!a.big && !a.small) return b;
  if (!b.big && !b.small) return a;
  Int128 x, y;
  return widen_both(a, b, &x, &y) ? narrow(x + y) : with_gmp(mpz_add, a, b);
}

Value value_bit_and(Value a, Value b) {
  return both_small(a, b) ? value_int(a.small & b.small) : with_gmp(mpz_and, a, b);
}

Value value_bit_or(Value a, Value b) {
  return both_small(a, b) ? value_int(a.small | b.small) : with_gmp(mpz_ior, a, b);
}

Value value_bit_xor(Value a, Value b) {
  return both_small(a, b) ? value_int(a.small ^ b.small) : with_gmp(mpz_xor, a, b);
}

Value value_bit_not(Value a) { return value_sub(value_int(-1), a); }

static Value power_of_two(uint32_t places) {
  if (places < 63) return value_int((int64_t)1 << places);
  mpz_t power;
  mpz_init(power);
  mpz_setbit(power, places);
  return adopt(power);
}

Value value_shift_left(Value a, uint32_t places) { return value_mul(a, power_of_two(places)); }
Value value_shift_right(Value a, uint32_t places) { return value_div(a, power_of_two(places)); }

size_t value_find_bit(Value a, bool bit, size_t from) {
  IntView storage;
  return (bit ? mpz_scan1 : mpz_scan0)(view(&storage, a), from);
}

Value value_sub(Value a, Value b) {
  int64_t difference = 0;
  if (both_small(a, b) && !__builtin_sub_overflow(a.small, b.small, &difference))
    return value_int(difference);
  if (a.type == TYPE_RAT) return over_denominators(value_sub(cross(a, b), cross(b, a)), a, b);
  if (!b.big && !b.small) return a;
  Int128 x, y;
  return widen_both(a, b, &x, &y) ? narrow(x - y) : with_gmp(mpz_sub, a, b);
}

Value value_mul(Value a, Value b) {
  int64_t product = 0;
  if (both_small(a, b) && !__builtin_mul_overflow(a.small, b.small, &product))
    return value_int(product);
  if (a.type == TYPE_RAT)
    return over_denominators(value_mul(value_numerator(a), value_numerator(b)), a, b);
  if (!b.big && b.small == 1) return a;
  Int128 x, y, wide;
  if (widen_both(a, b, &x, &y) && !__builtin_mul_overflow(x, y, &wide)) return narrow(wide);
  return with_gmp(mpz_mul, a, b);
}

Value value_div(Value a, Value b) {
  INVARIANT(value_sign(b) != 0);
  if (a.type == TYPE_RAT) return quotient(cross(a, b), cross(b, a));
  if (both_small(a, b) && a.small != INT64_MIN)
    return value_int((a.small / b.small) - (a.small % b.small < 0 ? value_sign(b) : 0));
  Int128 x, y;
  if (widen_both(a, b, &x, &y)) return narrow((x / y) - (x % y < 0 ? value_sign(b) : 0));
  return with_gmp(value_sign(b) > 0 ? mpz_fdiv_q : mpz_cdiv_q, a, b);
}

static Value large_remainder(Value a, Value b) {
  Int128 x, y;
  if (!widen_both(a, b, &x, &y)) return with_gmp(mpz_mod, a, b);
  if (0 <= x && x < y) return a;
  Int128 remainder = x % y;
  return narrow(remainder >= 0 ? remainder : y < 0 ? remainder - y : remainder + y);
}

Value value_mod(Value a, Value b) {
  INVARIANT(a.type == TYPE_INT && value_sign(b) != 0);
  if (!both_small(a, b) || a.small == INT64_MIN) return large_remainder(a, b);
  int64_t remainder = a.small % b.small;
  if (remainder >= 0) return value_int(remainder);
  return value_int(b.small < 0 ? remainder - b.small : remainder + b.small);
}

Value value_gcd(Value a, Value b) {
  INVARIANT(a.type == TYPE_INT && b.type == TYPE_INT);
  if (!both_small(a, b) || a.small == INT64_MIN || b.small == INT64_MIN)
    return with_gmp(mpz_gcd, a, b);
  uint64_t x = magnitude(a.small);
  for (uint64_t y = magnitude(b.small); y;) {
    uint64_t remainder = x % y;
    x = y;
    y = remainder;
  }
  return value_int((int64_t)x);
}

Value value_neg(Value a) {
  if (a.type == TYPE_RAT) return quotient(value_neg(value_numerator(a)), value_denominator(a));
  return value_sub(value_int(0), a);
}

int value_sign(Value a) {
  AUDIT(is_numeric(a));
  if (a.type == TYPE_RAT) a = value_numerator(a);
  int64_t number = a.big ? a.number->size : a.small;
  return (number > 0) - (number < 0);
}

int value_compare(Value a, Value b) {
  if (both_small(a, b)) return (a.small > b.small) - (a.small < b.small);
  if (a.type == TYPE_RAT) return value_compare(cross(a, b), cross(b, a));
  Int128 x, y;
  if (widen_both(a, b, &x, &y)) return (x > y) - (x < y);
  IntView left;
  IntView right;
  int order = mpz_cmp(view(&left, a), view(&right, b));
  return (order > 0) - (order < 0);
}

bool value_is_nat(Value value) { return value.type == TYPE_INT && value_sign(value) >= 0; }

static size_t limb_count(Value big) {
  AUDIT(big.type == TYPE_INT && big.big);
  return (size_t)labs(big.number->size);
}

uint64_t number_size(Value number) {
  if (number.type == TYPE_RAT)
    return number_size(value_numerator(number)) + number_size(value_denominator(number));
  return number.big ? limb_count(number) : 1;
}

bool number_within_limits(Value number) {
  if (number.type == TYPE_RAT)
    return number_within_limits(value_numerator(number)) &&
           number_within_limits(value_denominator(number));
  return !number.big || limb_count(number) <= LIMIT_NUMBER_BITS / GMP_NUMB_BITS;
}

uint64_t number_hash(Value number) {
  if (number.type == TYPE_RAT)
    return hash_combine(number_hash(value_numerator(number)) + 1,
                        number_hash(value_denominator(number)));
  if (!number.big) return hash_combine(TYPE_INT, (uint64_t)number.small);
  return hash_combine(hash_bytes(number.number->limbs, limb_count(number) * sizeof(mp_limb_t)),
                      (uint64_t)number.number->size);
}

static Value parse_digits(const char *digits, size_t length) {
  AUDIT(strspn(digits, "0123456789") >= length);
  int64_t small = 0;
  if (length <= 18) {
    for (size_t i = 0; i < length; i++) small = (10 * small) + (digits[i] - '0');
    return value_int(small);
  }
  Text text = {0};
  text_add_bytes(&text, digits, length);
  mpz_t integer;
  mpz_init_set_str(integer, text_string(&text), 10);
  return adopt(integer);
}

static Value power_of_ten(size_t exponent) {
  mpz_t power;
  mpz_init(power);
  mpz_ui_pow_ui(power, 10, exponent);
  return adopt(power);
}

// Reads the ".25" or "/4" that follows the digits of `*number`.
static bool parse_fraction(const char *rest, Value *number) {
  size_t length = strspn(rest + 1, "0123456789");
  if ((*rest != '.' && *rest != '/') || length == 0 || length > LIMIT_NUMBER_BITS ||
      rest[1 + length])
    return false;
  Value part = parse_digits(rest + 1, length);
  if (*rest == '.') {
    Value scale = power_of_ten(length);
    *number = quotient(value_add(value_mul(*number, scale), part), scale);
    return true;
  }
  if (value_sign(part) == 0) return false;
  *number = quotient(*number, part);
  return true;
}

bool value_parse_number(const char *digits, Value *result) {
  bool negative = *digits == '-';
  digits += negative;
  size_t length = strspn(digits, "0123456789");
  if (length == 0 || length > LIMIT_NUMBER_BITS) return false;
  Value number = parse_digits(digits, length);
  if (digits[length] && !parse_fraction(digits + length, &number)) return false;
  *result = negative ? value_neg(number) : number;
  return number_within_limits(number);
}

static const char *int_digits(Value integer) {
  IntView storage;
  mpz_srcptr number = view(&storage, integer);
  return mpz_get_str(allocate(mpz_sizeinbase(number, 10) + 2), 10, number);
}

// The digits after the point that `1 / denominator` needs, at least 1; 0 if they never end.
static size_t decimal_places(Value denominator) {
  IntView storage;
  IntView five;
  mpz_t rest;
  mpz_init(rest);
  size_t fives = mpz_remove(rest, view(&storage, denominator), view(&five, value_int(5)));
  size_t twos = mpz_scan1(rest, 0);
  bool ends = mpz_popcount(rest) == 1;
  mpz_clear(rest);
  size_t places = twos > fives ? twos : fives;
  return ends ? places + (places == 0) : 0;
}

static void print_rat(Text *text, Value numerator, Value denominator) {
  AUDIT(value_equal(value_gcd(numerator, denominator), value_int(1)));
  size_t places = decimal_places(denominator);
  if (places == 0) {
    text_printf(text, "%s.0 / %s.0", int_digits(numerator), int_digits(denominator));
    return;
  }
  if (value_sign(numerator) < 0) {
    text_add(text, "-");
    numerator = value_neg(numerator);
  }
  // Adding the scale keeps the leading zeros of the fraction; its own digit is skipped.
  Value scale = power_of_ten(places);
  Value fraction = value_div(value_mul(value_mod(numerator, denominator), scale), denominator);
  text_printf(text, "%s.%s", int_digits(value_div(numerator, denominator)),
              int_digits(value_add(scale, fraction)) + 1);
}

void number_print(Text *text, Value number) {
  if (number.type == TYPE_RAT)
    print_rat(text, value_numerator(number), value_denominator(number));
  else if (number.big)
    text_add(text, int_digits(number));
  else
    text_printf(text, "%" PRId64, number.small);
}
