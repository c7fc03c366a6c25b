// What one call of the library says about the next.
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <error.h>
#include <fcntl.h>
#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

size_t same_variable(void) { return getenv("HOME") ? strlen(getenv("HOME")) : 0; }
size_t other_variable(void) { return getenv("HOME") ? strlen(getenv("USER")) : 0; } //~ bug NullDereference

int asks_afterwards(FILE *f) {
    int n;
    fread(&n, sizeof n, 1, f);
    return feof(f) || ferror(f) ? 0 : n == 1;
}
int asks_beforehand(FILE *f) {
    int n;
    if (feof(f) || ferror(f)) return 0;
    fread(&n, sizeof n, 1, f);
    return n == 1; //~ bug Uninitialized
}
int any_character(void) {
    char c;
    return scanf(" %c", &c) != EOF && c == 'y';
}
int no_number(void) {
    int n;
    return scanf("%d", &n) != EOF && n == 1; //~ bug Uninitialized
}

// A failure sets `errno`, whether the function is in the library or has no body.
static int open_file(int *fd) {
    int opened = open("a", O_RDONLY);
    if (opened == -1) return -errno;
    *fd = opened;
    return 0;
}
static int open_socket(int *fd) {
    errno = 0;
    int opened = socket(AF_UNIX, SOCK_STREAM, 0);
    if (opened < 0) return errno;
    *fd = opened;
    return 0;
}
int file_opened(void) { int fd; return open_file(&fd) >= 0 && fd > 2; }
int socket_opened(void) { int fd; return open_socket(&fd) == 0 && fd > 2; }
int failure_ignored(void) { int fd; open_socket(&fd); return fd > 2; } //~ bug Uninitialized
int only_minus_one(void) {
    const char *who = NULL;
    pid_t child = fork();
    if (child == -1) return 0;
    if (child >= 0) who = "a";
    return *who;
}
int exec_only_fails(char **words) { return execv("a", words) < 0 ? 0 : *(int *)NULL; }

void error_exits(int *p) { if (!p) error(1, 0, "null"); *p = 1; }
void error_returns(int *p) { if (!p) error(0, 0, "null"); *p = 1; } //~ bug NullDereference

void emptied(void) {
    char *p = malloc(1);
    if (p) p = realloc(p, 0);
}
void line_keeps_room(FILE *f) {
    size_t room = 64;
    char *line = malloc(room);
    if (line && getline(&line, &room, f) > 0) line[63] = 0;
    free(line);
}
void exact_answers(void) {
    assert(strspn("\xc3\xa9", "\xa9\xc3") == 2);
    assert(fileno(stderr) == 2);
}

// These have no body, but only read their strings.
void path_lost(void) {
    char *path = strdup("/nowhere/a"); //~ bug Leak
    if (path && unlink(path) == 0) free(path);
}
void path_freed(char *path) {
    if (!path) return;
    free(path);
    unlink(path); //~ bug UseAfterFree
}
void padded_lost(void) {
    char *text = strdup("a"); //~ bug Leak
    if (text) printf("%-*s", 4, text);
}

// Only the library asks whether these pointers are null.
int in_place(char *path, size_t room) { return getcwd(path, room) != NULL; }
int regrown(int **items) {
    int *more = realloc(*items, 2 * sizeof *more);
    if (!more) return 0;
    *items = more;
    return more[0] > 0;
}

void two_streams(void) {
    FILE *a = tmpfile(), *b = tmpfile();
    assert(!a || a != b);
}
int plain_locale(void) { return *setlocale(LC_ALL, "C") + *setlocale(LC_ALL, "POSIX"); }
int named_locale(void) { return *setlocale(LC_ALL, "fr_FR"); } //~ bug NullDereference
int zero_or_minus_one(struct stat *status) { return stat("a", status) > 0 ? *(int *)NULL : 0; }
void goes_forwards(void) {
    time_t start = time(NULL);
    clock_t ticks = clock();
    assert(time(NULL) >= start && clock() >= ticks);
}
long may_stand_still(void) {
    time_t start = time(NULL);
    return 100 / (time(NULL) - start); //~ bug DivisionByZero
}

int float_ends_within(void) {
    char text[] = "5", *end;
    strtod(text, &end);
    return end - text > 1 ? text[end - text + 1] : 0;
}
void float_keeps_nothing(void) {
    char *text = strdup("5"); //~ bug Leak
    if (text) strtod(text, NULL);
}
void printed_lost(void) {
    char *text;
    asprintf(&text, "%s", "a"); //~ bug Leak
}
void line_fits(void) { char line[8]; scanf("%7[^\n]", line); }
void line_overruns(void) { char line[8]; scanf("%[^\n]", line); } //~ bug OutOfBounds
int formats(char *text, va_list rest) { return vsnprintf(text, 8, "%d", rest) < 0 ? *(int *)NULL : 0; }
int address_fits(void *p) {
    char text[19];
    int length = snprintf(text, sizeof text, "%p", p);
    return length > 18 ? text[length] : 0;
}
