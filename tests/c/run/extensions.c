// GNU C, and the rarer parts of C17.
#include <alloca.h>
#include <limits.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <uchar.h>
#include <wchar.h>

#define KIND(x) _Generic((x), int: one, long: two, default: three)()
#define TRY(x) ({ __label__ good; int r = (x); if (r >= 0) goto good; goto failed; good: r; })

static int order;
static int one(void) { return 1; }
static int two(void) { return 2; }
static int three(void) { return 3; }
__attribute__((constructor(102))) static void second(void) { order = 10 * order + 2; }
__attribute__((constructor(101))) static void first(void) { order = 10 * order + 1; }
__attribute__((destructor)) static void last(void) { printf("last\n"); }
static void drop(int *n) { printf("drop %d\n", *n); }

static int cleaned(int n) {
  __attribute__((cleanup(drop))) int a = 1;
  for (int i = 0; i < 3; i++) {
    if (i == 1) continue;
    __attribute__((cleanup(drop))) int b = 10 + i, c = 20 + i;
    if (i == n) return a++;
    if (i == 2) break;
  }
  return 0;
}

static int escapes(int n) {
  int sum = 0;
  for (int i = 0; i < 9; i++) sum += ({ int a[1] = {i}; if (i % 2) continue; if (i > 4) break; a[0]; });
  if (TRY(n - 2) > 0) sum += 100;
  return sum + TRY(n) + TRY(n - 1);
failed:
  return -sum;
}

static int interpret(const char *code) {
  static const void *const table[] = {&&stop, &&add, &&twice};
  int n = 0;
  goto *table[*code++];
add:
  n++;
  goto *table[*code++];
twice:
  n *= 2;
  goto *table[*code++];
stop:
  return n;
}

static int trace(int n, int m, int a[n][m]) {
  int sum = 0;
  for (int i = 0; i < n && i < m; i++) sum += a[i][i];
  return sum + sizeof *a;
}

static void arrays(int n) {
  typedef int row[n + 1];
  int m = n + 1;
  row grid[n];
  char cube[n][2][m];
  n = 100;
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < m; j++) grid[i][j] = 10 * i + j;
  int (*p)[m] = grid;
  char *room = alloca(m);
  printf("%zu %zu %zu\n", sizeof(short[m][3]), sizeof(row[2][m + 1]), sizeof(int (*[m])[n]));
  room[m - 1] = 5;
  printf("%d %d %zu %zu %zu %d\n", trace(3, m, grid), (p + 2)[0][3], sizeof(row), sizeof cube,
         sizeof cube[0], (int)(&grid[2] - p) + room[3]);
}

struct point { int x, y; };
static long gather(int count, ...) {
  va_list args, again;
  va_start(args, count);
  va_copy(again, args);
  struct point p = va_arg(args, struct point);
  long sum = p.y + va_arg(args, double) * 2 + va_arg(args, long double);
  sum += *va_arg(args, char *) + va_arg(again, struct point).x;
  va_end(args);
  va_end(again);
  return sum;
}

static void builtins(unsigned x, long y) {
  printf("%d %d %d %d %d %d\n", __builtin_clz(x), __builtin_ctz(x), __builtin_popcount(x),
         __builtin_ffsl(y), __builtin_parity(x), __builtin_clrsbl(y));
  printf("%x %x\n", __builtin_bswap32(x), __builtin_bswap16(x));
  int small;
  unsigned long large;
  int over = __builtin_add_overflow(INT_MAX, x, &small);
  over = 2 * over + __builtin_mul_overflow(y, y, &large);
  printf("%d %d %lu %d\n", over, small, large, __builtin_constant_p(x) + __builtin_choose_expr(0, y, 5));
  unsigned __int128 wide = (unsigned __int128)ULONG_MAX * ULONG_MAX, kept[] = {wide + x};
  __int128 negative = -(__int128)x << 70;
  printf("%lx %lx %ld\n", (long)(kept[0] >> 64), (long)~kept[0], (long)(negative / 3 >> 60));
  atomic_int count = 5;
  int expected = 1, plain = 3;
  atomic_fetch_add(&count, 2);
  count++;
  over = atomic_compare_exchange_strong(&count, &expected, 0);
  printf("%d %d %d\n", over, expected, atomic_exchange(&count, 1));
  __atomic_store_n(&plain, __sync_add_and_fetch(&plain, 4) + 1, __ATOMIC_SEQ_CST);
  printf("%d %d\n", __sync_val_compare_and_swap(&plain, 8, 9), atomic_load(&count));
  __asm__ volatile("" ::: "memory");
}

static struct point *origin = &(struct point){4, 5};
static struct { int count; short items[]; } flexible = {2, {7, 8, 9}};
static const char classes[8] = {[1 ... 5] = 2, [3] = 4};
static short wide_table[400] = {[0 ... 299] = -2, [7] = 300, [350] = 1};
union number { int whole; char bytes[8]; };

int main(void) {
  printf("%d %d %d %d\n", order, KIND(1), KIND(1L), KIND("a"));
  printf("%d\n", cleaned(0));
  printf("%d\n", cleaned(7));
  printf("%d %d %d\n", escapes(3) + escapes(2), escapes(0), interpret("\1\2\1\2"));
  arrays(3);
  printf("%ld\n", gather(4, (struct point){1, 2}, 1.5, 10.0L, "a"));
  builtins(0x1234500, -48);
  wide_table[0]++;
  printf("%d %d %d %d\n", wide_table[0], wide_table[7], wide_table[300], wide_table[350]);
  int calls = 0, square[3][3] = {[0 ... 1][1 ... 2] = ++calls, 9, [2][2] = 7};
  printf("%d %d %d %d %d\n", calls, square[1][2], square[2][0], square[2][2], square[1][0]);
  printf("%d %d %d %d\n", origin->y, flexible.items[2], classes[3] + classes[5], ((union number)6).whole);
  printf("%d ", calls++ ?: 8);
  printf("%d\n", (calls - 2) ?: 8);
  const wchar_t wide[] = L"é\x4f60" "a\n";
  const char16_t *narrow = u"\U0001F600z";
  printf("%x %x %x %zu %x %x %x %s\n", wide[0], wide[1], wide[2], sizeof wide, narrow[0], narrow[1], narrow[2], __func__);
  return 0;
}
