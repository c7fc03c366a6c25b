// What a function with no body can reach, beside the blocks that its pointers point to.
#define _GNU_SOURCE
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

void for_each(void (*visit)(void));
static int visited, untouched;
static void note(void) { visited++; }
static void visit(void) { note(); }
int through_callback(void) { visited = 0; for_each(visit); return 1 / visited; }
int beside_callback(void) { untouched = 0; for_each(visit); return 1 / untouched; } //~ bug DivisionByZero

static int cell, *table;
static void set_up(void) { table = &cell; }
int once(pthread_once_t *control) { table = NULL; pthread_once(control, set_up); return *table; }
int option(int count, char **words) { optarg = NULL; return getopt(count, words, "a:") == 'a' && *optarg; }

struct request { uint64_t address; };
int submit(struct request *request), submit_address(uintptr_t address);
int in_a_number(void) { int n; return submit_address((uintptr_t)&n) && n > 0; }
int in_a_member(void) { int n; return submit(&(struct request){(uintptr_t)&n}) && n > 0; }
int not_given(void) { int n; return submit_address(8) && n > 0; } //~ bug Uninitialized

static int scan(const char *text, const char *form, ...) {
    va_list rest;
    va_start(rest, form);
    int count = vsscanf(text, form, rest);
    va_end(rest);
    return count;
}
int in_a_list(const char *text) { int a, b; return scan(text, "%d %d", &a, &b) == 2 && a > b; }

char *into_its_argument(void) {
    char *text = strdup("a");
    return text ? strchrnul(text, 'a') : NULL;
}

// Any declaration may say that it does not return.
_Noreturn void die(void);
void die(void);
void give_up(void);
void gives_up(void) { give_up(); }
void give_up(void) __attribute__((noreturn));
int guarded(int *p, int *q) { if (!p) die(); if (!q) give_up(); return *p == *q; }

__attribute__((returns_nonnull)) const char *reason(void);
int has_a_reason(void) { const char *text = reason(); return text ? 0 : *text; }

// These are not the library's.
struct link *connect(const char *host, const char *port);
int odd$name(void);
int connects(void) { return connect("a", "b") && odd$name(); }

enum side { LEFT, RIGHT, BOTH = 4 };
int every_constant(enum side side) {
    int n;
    switch (side) {
    case LEFT: case RIGHT: n = 1; break;
    case BOTH: n = 2; break;
    }
    return n + 1;
}
int one_constant_short(enum side side) {
    int n;
    switch (side) {
    case LEFT: case RIGHT: n = 1; break;
    }
    return n + 1; //~ bug Uninitialized
}
