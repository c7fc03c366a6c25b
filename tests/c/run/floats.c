// Floating point of each width, compared by its bits.
#include <math.h>
#include <stdio.h>
#include <string.h>

static void show(double x) {
  unsigned long bits;
  memcpy(&bits, &x, sizeof bits);
  printf("%lx\n", bits);
}

static const double table[] = {0.1, -2.5, 1e300};
static const long double third = 1.0L / 3;
static float total = 0.5f;
struct pair { float x; long double y; };

static struct pair scaled(struct pair p, int by) { return (struct pair){p.x * by, p.y * by}; }

int main(void) {
  double zero = 0, nan = zero / zero, big = table[2] * table[2];
  float f = 16777216;
  f++;
  show(f);
  for (int i = 0; i < 3; i++) show(total += table[i] / 3);
  show(-zero);
  show((float)0x7fffff4000000001L);
  show(18446744073709551615UL);
  struct pair p = scaled((struct pair){0.1f, third}, 3);
  show(p.x);
  show((p.y + 0.1L - 0.1) * 1e18L);
  int n = 7;
  n *= 1.5;
  printf("%d %d %lu %d\n", n, (int)table[1], (unsigned long)(table[0] * 1e20), (_Bool)table[0]);
  printf("%d%d%d%d%d%d\n", nan < 1, nan >= 1, nan == nan, nan != nan, -zero == zero, !zero);
  printf("%d%d%d%d\n", !!isnan(nan), isinf(-big), isfinite(big), !!signbit(-zero));
  printf("%d%d%d\n", isnormal(p.y), fpclassify(1e-310) == FP_SUBNORMAL, isless(zero, INFINITY));
  show(sqrt(n) + floor(table[1]) + pow(table[0], 2) + fabsf(-p.x));
  return big > 1e308 ? 3 : 4;
}
