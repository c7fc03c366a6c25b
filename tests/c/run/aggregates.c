// Records, unions, bit-fields and initialisers, in memory and by value.
#include <stddef.h>
#include <stdio.h>
#include <string.h>

struct point { short x; long y; };
struct shape { char name[6]; struct point corners[2]; union { int sides; unsigned char raw[4]; }; };
struct flags { unsigned a : 3; int b : 7; unsigned : 2; unsigned long c : 40; char after; };

static const struct flags preset = {5, -9, 1234567890123, 'z'};
static const char *const words[] = {"zero", [2] = "two", "th\"ree\n\1\377"};
static int grid[2][3] = {1, 2, 3, 4};
static int *corner = &grid[1][0];
struct shape square = {"sq", 1, 2, {.y = 4}, .sides = 0x01020304};

static struct point moved(struct point p, int by) { p.x += by; p.y -= by; return p; }
static int total(int n, int rows[][3]) { int sum = 0; while (n--) sum += rows[n][0] + (*rows)[n]; return sum; }
static int counter(void) { static int n = 40; return n++; }

int main(void) {
  struct shape s = {.corners[1].x = 7, 8, .name = {"abc"}}, copy = square;
  printf("%s %d %ld %d %ld %d\n", s.name, s.corners[1].x, s.corners[1].y, s.sides, copy.corners[1].y, copy.raw[1]);
  printf("%ld %d %zu\n", moved(copy.corners[0], 5).y, moved((struct point){.x = 1}, 2).x, offsetof(struct shape, raw[2]));
  struct table { char kind; struct { short pad; struct { int key; long values[3]; } rows[4]; }; };
  for (int i = -1; i < 3; i++) printf("%zu %zu\n", offsetof(struct table, rows[i].values[i + 1]), offsetof(struct table, rows[i]));
  struct flags f = preset;
  f.a += 4, f.b--, f.c *= 2;
  printf("%d %d %lu %c %d\n", f.a, f.b, (unsigned long)f.c, f.after, preset.b);
  printf("%s %d %zu %d\n", words[2], words[1] == NULL, strlen(words[3]), words[3][8]);
  *corner += 5;
  counter();
  printf("%d %d %td %d\n", total(2, grid), counter(), &grid[1][2] - corner, corner < &grid[1][1]);
  int n = 4, squares[n];
  for (int *p = squares; p != squares + n; p++) *p = (int)(p - squares) * 3;
  union { float real; unsigned bits; } pun = {1.5f};
  char *from = s.name, *to;
  for (size_t i = 0; i < sizeof from; i++) ((char *)&to)[i] = ((char *)&from)[i];
  printf("%d %zu %x %s %s\n", 2[squares], sizeof squares, pun.bits, to + 1, __func__);
  return (n > 2 ? s : copy).name[1];
}
