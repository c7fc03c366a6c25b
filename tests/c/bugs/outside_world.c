// Each bug needs its reproducer to stand in for something, or to build an unusual input.
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct pair { int tag; char *text; };
struct wide { long a, b, c; };
struct flags { unsigned low : 3, high : 9; };
struct hooks { void *(*get)(size_t); void (*put)(void *); int (*ask)(int, int *); };
struct pair make_pair(void);
struct wide make_wide(double scale, int *out);
void fill_in(struct pair **holder);
extern int level;
static __thread int ticks;

void use_defaults(struct hooks *h) { h->get = malloc; h->put = free; }
void tick(void) { ticks++; }

int small_result(void) {
  struct pair p = make_pair();
  return p.tag == 3 && !p.text ? *p.text : 0; //~ bug NullDereference
}
int wide_result(void) {
  int n = 1;
  return make_wide(1.5, &n).c == 4 && !n ? 1 / n : 0; //~ bug DivisionByZero
}
int deep_write(void) {
  struct pair inner = {1, NULL}, *outer = &inner;
  fill_in(&outer);
  return inner.tag == 0 ? 1 / inner.tag : 0; //~ bug DivisionByZero
}
int hook_twice(struct hooks *h) {
  char *p = h->get(4);
  if (!p) return 0;
  h->put(p);
  return *p; //~ bug UseAfterFree
}
int callback(struct hooks *h) {
  int n = 5;
  return h->ask(2, &n) == 9 && n == 0 ? 1 / n : 0; //~ bug DivisionByZero
}
int from_outside(void) { return level == 6 && ticks == 2 ? 1 << (level * 6) : 0; } //~ bug InvalidShift
int by_errno(void) {
  char *p = malloc(1);
  if (!p && errno == ENOMEM) return *p; //~ bug UncheckedAllocation
  free(p);
  return 0;
}
int by_value(struct pair p, struct flags f, ...) {
  return p.tag == 1 && p.text[2] == 'x' && f.high == 300 ? 1 / (p.tag - 1) : 0; //~ bug DivisionByZero
}
int line_lost(FILE *f) {
  char *line = NULL;
  size_t room = 0;
  return getline(&line, &room, f) > 0; //~ bug Leak
}
int word(FILE *f) {
  char text[4];
  fprintf(f, "?");
  return fscanf(f, "%8s", text); //~ bug OutOfBounds
}
int no_bytes(void) {
  char *p = calloc(0, 1);
  int n = p ? *p : 0; //~ bug OutOfBounds
  free(p);
  return n;
}
int magnitude(int n) { return n == -2147483647 - 1 ? abs(n) : 0; } //~ bug IntegerOverflow
inline int inlined(int n) { return n ? 0 : 1 / n; } //~ bug DivisionByZero
int row[4];
int before_row(void) { const int *p = row; return p[-1]; } //~ bug OutOfBounds
void runs_into_source(void) {
  char to[50], from[100] = {0};
  memcpy(to, from, sizeof from); //~ bug OutOfBounds
}
void call_null(void (*f)(void)) { if (!f) f(); } //~ bug NullDereference
int one_more(void) {
  int n;
  return n + 1; //~ bug Uninitialized
}
