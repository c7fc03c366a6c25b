#include "models/c/reals.h"

#include <dlfcn.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { SINGLE, DOUBLE, EXTENDED, NO_WIDTH } Width;

static const uint32_t bits_of[] = {32, 64, 80};

// Where the host's `long double` is not that of x86-64, there is no "f80".
static Width width_named(Value name) {
  static const char *const names[] = {"f32", "f64", "f80"};
  for (Width width = SINGLE; name.type == TYPE_STR && width < NO_WIDTH; width++)
    if (!strcmp(names[width], name.string) && (width != EXTENDED || LDBL_MANT_DIG == 64))
      return width;
  return NO_WIDTH;
}

// Of a conversion such as "to-f32".
static Width target_of(Value operation) {
  if (operation.type != TYPE_STR || strncmp(operation.string, "to-f", 4) != 0) return NO_WIDTH;
  return width_named(value_str(operation.string + 3));
}

typedef union {
  float single;
  double twice;
  long double extended;
  uint16_t parts[sizeof(long double) / 2];
} Real;

static uint16_t part_of(Value number, uint32_t from) {
  return (uint16_t)value_bit_and(value_shift_right(number, from), value_int(UINT16_MAX)).small;
}

static Real real_of(Width width, Value bits) {
  Real real = {.parts = {0}};
  for (uint32_t i = 0; i < bits_of[width] / 16; i++) real.parts[i] = part_of(bits, 16 * i);
  return real;
}

static Value bits_in(Width width, Real real) {
  Value bits = value_int(0);
  for (uint32_t i = bits_of[width] / 16; i--;)
    bits = value_add(value_shift_left(bits, 16), value_int(real.parts[i]));
  return bits;
}

static long double widened(Width width, Real real) {
  return width == SINGLE ? real.single : width == DOUBLE ? real.twice : real.extended;
}

static Real rounded(Width width, long double number) {
  if (width == SINGLE) return (Real){.single = (float)number};
  return width == DOUBLE ? (Real){.twice = (double)number} : (Real){.extended = number};
}

// Each rounds once, which a detour through a wider type would not.
static Real of_integer(Width width, Value number) {
  const char *digits = value_show(number);
  if (width == SINGLE) return (Real){.single = strtof(digits, NULL)};
  if (width == DOUBLE) return (Real){.twice = strtod(digits, NULL)};
  return (Real){.extended = strtold(digits, NULL)};
}

static Value whole_part(long double number) {
  const long double limit = 0x1p63L;
  if (-limit <= number && number < limit) return value_int((int64_t)number);
  Value whole = value_null();
  if (isfinite(number)) value_parse_number(format("%.0Lf", number), &whole);
  return whole;
}

#define COMBINE(sign, a, b)                                                                        \
  ((sign) == '+' ? (a) + (b) : (sign) == '-' ? (a) - (b) : (sign) == '*' ? (a) * (b) : (a) / (b))

static Real combined(Width width, char sign, Real a, Real b) {
  if (width == SINGLE) return (Real){.single = COMBINE(sign, a.single, b.single)};
  if (width == DOUBLE) return (Real){.twice = COMBINE(sign, a.twice, b.twice)};
  return (Real){.extended = COMBINE(sign, a.extended, b.extended)};
}

static bool is_among(const char *word, const char *words) {
  size_t length = strlen(word);
  for (const char *at = words; length && (at = strstr(at, word)); at++)
    if (at > words && at[-1] == ' ' && at[length] == ' ') return !strchr(word, ' ');
  return false;
}

static const char unary_functions[] =
    " acos acosh asin asinh atan atanh cbrt ceil cos cosh erf erfc exp exp2 expm1 fabs floor log"
    " log10 log1p log2 logb nearbyint rint round sin sinh sqrt tan tanh tgamma trunc ";
static const char binary_functions[] =
    " atan2 copysign fdim fmax fmin fmod hypot nextafter pow remainder ";

static size_t real_function_arity(const char *name) {
  return is_among(name, unary_functions) ? 1 : is_among(name, binary_functions) ? 2 : 0;
}

typedef union {
  void *found;
  float (*single)(float), (*singles)(float, float);
  double (*twice)(double), (*twices)(double, double);
  long double (*extended)(long double), (*extendeds)(long double, long double);
} LibraryFunction;

// The host's library is loaded for the first program that needs it.
static Value library_result(Width width, const char *name, Real a, Real b) {
  static const char *const endings[] = {"f", "", "l"};
  void *library = dlopen("libm.so.6", RTLD_LAZY);
  LibraryFunction f = {library ? dlsym(library, format("%s%s", name, endings[width])) : NULL};
  if (!f.found) return value_null();
  bool two = real_function_arity(name) == 2;
  if (width == SINGLE) a.single = two ? f.singles(a.single, b.single) : f.single(a.single);
  if (width == DOUBLE) a.twice = two ? f.twices(a.twice, b.twice) : f.twice(a.twice);
  if (width == EXTENDED)
    a.extended = two ? f.extendeds(a.extended, b.extended) : f.extended(a.extended);
  return bits_in(width, a);
}

RealOperation real_operation(Value operation, Value type, uint32_t *bits) {
  Width width = width_named(type), target = target_of(operation);
  if (width == NO_WIDTH || operation.type != TYPE_STR) return REAL_UNKNOWN;
  *bits = bits_of[target == NO_WIDTH ? width : target];
  const char *name = operation.string;
  if (is_among(name, " <=> to-int ")) return REAL_DECIDES;
  bool computes = target != NO_WIDTH || is_among(name, " + - * / of-int sign-flip ");
  return computes || real_function_arity(name) ? REAL_COMPUTES : REAL_UNKNOWN;
}

Value real_result(const Value *args) {
  if (!real_operation(args[0], args[1], &(uint32_t){0}) || args[2].type != TYPE_INT ||
      args[3].type != TYPE_INT)
    return value_null();
  const char *name = args[0].string;
  Width width = width_named(args[1]), target = target_of(args[0]);
  if (width == NO_WIDTH) return value_null();
  if (!strcmp(name, "of-int")) return bits_in(width, of_integer(width, args[2]));
  if (!strcmp(name, "sign-flip"))
    return value_bit_xor(bits_in(width, real_of(width, args[2])),
                         value_shift_left(value_int(1), bits_of[width] - 1));
  Real a = real_of(width, args[2]), b = real_of(width, args[3]);
  if (!name[1]) return bits_in(width, combined(width, *name, a, b));
  long double x = widened(width, a), y = widened(width, b);
  if (target != NO_WIDTH) return bits_in(target, rounded(target, x));
  if (!strcmp(name, "<=>")) return value_int(isunordered(x, y) ? 2 : (x > y) - (x < y));
  return strcmp(name, "to-int") ? library_result(width, name, a, b) : whole_part(x);
}

// Past flags, a width and a precision, each of at most four digits.
static const char *after_options(const char *at) {
  at += strspn(at, "-+ #0");
  for (int part = 0; part < 2; part++) {
    size_t digits = strspn(at, "0123456789");
    at += digits > 4 ? 0 : digits;
    if (part || *at != '.') break;
    at++;
  }
  return at;
}

#pragma GCC diagnostic ignored "-Wformat-nonliteral"

static const char *printed(const char *conversion, Value number) {
  if (*conversion != '%') return NULL;
  const char *end = after_options(conversion + 1);
  Width width = *end == 'L' ? width_named(value_str("f80")) : DOUBLE;
  if (is_among(end + (*end == 'L'), " a A e E f F g G ") && width != NO_WIDTH) {
    Real real = real_of(width, number);
    return width == DOUBLE ? format(conversion, real.twice) : format(conversion, real.extended);
  }
  if (!is_among(end, " d i o u x X ")) return NULL;
  unsigned long long bits = 0;
  for (uint32_t from = 0; from < 64; from += 16)
    bits |= (unsigned long long)part_of(number, from) << from;
  return format(format("%.*sll%s", (int)(end - conversion), conversion, end), bits);
}

Value spelt_number(Value conversion, Value number) {
  if (conversion.type != TYPE_LIST || number.type != TYPE_INT) return value_null();
  Text text = {0};
  for (size_t i = 0; i < list_length(conversion); i++) {
    Value letter = list_items(conversion)[i];
    if (letter.type != TYPE_INT || letter.big || letter.small < ' ' || letter.small > '~')
      return value_null();
    text_printf(&text, "%c", (char)letter.small);
  }
  const char *at = printed(text_string(&text), number);
  if (!at) return value_null();
  Values bytes = {0};
  for (; *at; at++) PUSH(&bytes, value_int(*at));
  return value_list(bytes.items, bytes.count);
}
