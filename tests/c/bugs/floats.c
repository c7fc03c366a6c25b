// Floating point is exact on known values, and an unknown value is carried along untested.
#include <math.h>
#include <stdlib.h>

static double half(double x) { return x / 2; }
static int is_small(double x) { return x < 1; }

int rounded_away(void) {
    int weights[4] = {0};
    return weights[(int)ceil(half(7))]; //~ bug OutOfBounds
}
int rounded_down(void) {
    int weights[4] = {0};
    return weights[(int)half(7)];
}
int known_test(void) {
    int *p = NULL;
    return is_small(half(1.5)) ? *p : 0; //~ bug NullDereference
}
int inexact_sum(void) {
    int *p = NULL;
    return 0.1 + 0.2 == 0.3 ? *p : 0;
}
double by_zero(double x) { return x / 0; }

double mean(const double *xs, int n) {
    double *sum = malloc(sizeof *sum); //~ bug Leak
    if (sum == NULL) return 0;
    *sum = xs[0] * 0.5f + sqrt(xs[1]);
    return *sum / n;
}
long double extended(long double x, float y) {
    long double kept[2] = {x * y, -x};
    return kept[0] + kept[2]; //~ bug OutOfBounds
}
double unwritten(int n) {
    double scale;
    if (n > 0) scale = 2;
    if (n == 0) return scale * 3; //~ bug Uninitialized
    return 0;
}

// No run makes both tests true, and nothing but their meaning says so.
int contradiction(double x) {
    int *p = NULL;
    if (x * x < 0 && x > 1) return *p;
    return 0;
}
