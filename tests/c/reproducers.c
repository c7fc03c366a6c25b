// Bugs whose reproducers need care. All are in few functions, as each costs a compilation.
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

struct point { double x, y; };
struct mixed { float a, b; int n; };
struct twenty { int v[5]; } twenty(void);
struct box { char *p; };
struct mixed mix(struct point, struct mixed, long double, __int128, int *);
void note(const char *, ...), adopt(struct box *);
int $dollar(void), größe(void), pointer_1(void), labelled(void) __asm__("a.b,c"), wipe(const char *);
static const struct point origin = {1, 2};
int unused_global;

// The sanitizer calls `sysconf` and `getrlimit` too.
int outside_functions(void) {
  struct rlimit limit;
  int first = 0, second = 0, (*through)(const char *) = wipe;
  if (sysconf(1) != 7 || getrlimit(1, &limit) || twenty().v[4] != 3 || through("x") != 4) return 0;
  if ($dollar() != 1 || größe() != 2 || pointer_1() != 3 || labelled() != 4) return 0;
  if (mix((struct point){1, 2}, (struct mixed){1, 2, 3}, 1, 1, &first).n != 2) return 0;
  note("a", 1.5, &second);
  return first == 5 && second == 6 ? *(int *)0 : 0;
}
int touches_global(void) { return unused_global = 1; }

int unusual_inputs(const struct point *p, FILE *f, uintptr_t handle, __int128 wide, ...) {
  static int $calls;
  va_list rest;
  va_start(rest, wide);
  long number = va_arg(rest, long);
  va_end(rest);
  if (p != &origin || f != stdin || wide != -((__int128)1 << 70) || number != -2) return 0;
  return ((long *)handle)[1] == 3 && $calls++ == 4 ? *(int *)0 : 0;
}

// Only the name is lost.
void one_leak(int *far) {
  struct box box = {malloc(1)};
  adopt(&box);
  char *emptied = malloc(1);
  if (!box.p || !emptied || far[400] != 2) exit(0);
  if (realloc(emptied, 0)) abort();
  char *name = strdup("/nowhere/a");
  if (name && unlink(name) == 0) free(name);
}

void fault_in_the_kernel(int descriptor) {
  char *bytes = calloc(4, 1);
  if (!bytes) return;
  free(bytes);
  write(descriptor, bytes, 4);
}

#define fault_in_the_kernel something_else
