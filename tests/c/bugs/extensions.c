// Bugs behind GNU C, arrays of variable length and bit-fields.
#include <stdarg.h>
#include <stdlib.h>

static void drop(char **p) { free(*p); }

void cleaned_twice(void) {
    __attribute__((cleanup(drop))) char *p = malloc(1); //~ bug DoubleFree
    free(p);
}
int cleaned_once(int n) {
    __attribute__((cleanup(drop))) char *p = malloc(1);
    if (p == NULL || n > 0) return 1;
    return 0;
}

#define CHECKED(call) ({ int status = (call); if (status) return status; status; })
int left_by_a_macro(int status_given) {
    char *p = malloc(1); //~ bug Leak
    CHECKED(status_given);
    free(p);
    return 0;
}

int corner(int n) {
    if (n < 1 || n > 8) return 0;
    int grid[n][3];
    grid[n - 1][2] = 1;
    return grid[n - 1][3]; //~ bug OutOfBounds
}

int dispatch(void) {
    static void *const steps[] = {&&first, &&second};
    int n = 1;
    goto *steps[n];
first:
    n++;
second:
    return 1 / (n - 1); //~ bug DivisionByZero
}
int skipped_initialiser(void) {
    goto later;
    int n = 1;
later:
    return n + 1; //~ bug Uninitialized
}
int own_initialiser(void) {
    int n = n + 1; //~ bug Uninitialized
    return n;
}

struct flags { unsigned low : 3, high : 5; };
void copied_field(struct flags *to) {
    struct flags from;
    to->low = from.low;
}
int tested_field(void) {
    struct flags from;
    return from.high ? 1 : 2; //~ bug Uninitialized
}
int neighbour(int n) {
    struct flags f;
    f.low = n;
    if (f.low != 5) return 0;
    return f.high ? 1 : 2; //~ bug Uninitialized
}
int both_written(void) {
    union { struct { unsigned char low : 2, : 1, high : 2; } bits; unsigned char raw; } u;
    u.bits.high = 1;
    u.bits.low = 0;
    return 1 / ((u.raw & 0x1b) - 8); //~ bug DivisionByZero
}
int truncated_field(void) {
    struct flags f = {7, 1};
    f.low++;
    return f.high / f.low; //~ bug DivisionByZero
}

static int second_of(int count, ...) {
    va_list args;
    va_start(args, count);
    (void)va_arg(args, double);
    int n = va_arg(args, int);
    va_end(args);
    return n;
}
int variadic_zero(void) { return 1 / second_of(2, 1.5, 0); } //~ bug DivisionByZero

void *checked_size(size_t count) {
    size_t bytes;
    if (__builtin_mul_overflow(count, 8, &bytes) || count == 0) return NULL;
    char *p = malloc(bytes);
    if (p != NULL) p[8 * count - 1] = 0;
    return p;
}
unsigned long high_product(unsigned long a, unsigned long b) { return (unsigned __int128)a * b >> 64; }
