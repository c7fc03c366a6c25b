// Addresses as numbers.
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

struct link { uintptr_t both; int value; };
static int twice(int n) { return 2 * n; }

int main(void) {
  struct link links[3] = {{0, 1}, {0, 2}, {0, 3}}, *extra = malloc(sizeof *extra);
  *extra = (struct link){(uintptr_t)&links[2], 4};
  links[0].both = (uintptr_t)&links[1];
  links[1].both = (uintptr_t)&links[0] ^ (uintptr_t)&links[2];
  links[2].both = (uintptr_t)&links[1] ^ (uintptr_t)extra;
  for (struct link *last = NULL, *at = links, *next; at; last = at, at = next) {
    printf("%d\n", at->value);
    next = (struct link *)(at->both ^ (uintptr_t)last);
  }
  char *raw = malloc(200), *aligned = (char *)(((uintptr_t)raw + 63) & ~(uintptr_t)63);
  aligned[127] = 1;
  printf("%d %d %d\n", (int)((uintptr_t)raw % 16), aligned >= raw, aligned - raw < 64);
  union { void *pointer; uintptr_t word; } pun = {extra};
  pun.word += offsetof(struct link, value);
  printf("%d\n", *(int *)pun.pointer);
  intptr_t function = (intptr_t)twice, text = (intptr_t)"text";
  printf("%d %s\n", ((int (*)(int))function)(4), (char *)text);
  printf("%ld %zu\n", (long)(void *)-1, (size_t)&((struct link *)0)->value);
  printf("%d %d\n", (int)(intptr_t)(void *)(intptr_t)-5, ((char *)extra < raw) != (raw < (char *)extra));
  size_t back = -1;
  printf("%d %td\n", (&links[2] + back)->value, (char *)&((struct link *)0)->value - (char *)0);
  free(raw);
  free(extra);
  return text != 0;
}
