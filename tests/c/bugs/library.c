// The library: its cases are no tests of the program, and what the environment supplies may be anything.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <sys/socket.h>
#include <unistd.h>

char after_equals(const char *s) { return strchr(s, '=')[1]; } //~ latent NullDereference
char after_absent(void) { return strchr("key", '=')[1]; } //~ bug NullDereference
char after_present(void) { return *strstr("a=>b", "=>") + *strpbrk("a;b", ",;"); }
int by_number(const char *s) { return 100 / atoi(s); } //~ latent DivisionByZero

// `free` accepts null, so the only bug is the second use.
void written_after_free(int *p) {
    free(p);
    *p = 1; //~ bug UseAfterFree
}
void freed_twice(char *p, const char *s) {
    free(p);
    puts(s);
    free(p); //~ bug DoubleFree
}
void just_freed_twice(int *p) { free(p); free(p); } //~ bug DoubleFree
static void drop(int *p) { free(p); }
void dropped_twice(int *p) { drop(p); drop(p); } //~ bug DoubleFree

// An input string ends with its NUL, though there may be room after it, or another field.
struct person { char name[16]; int age; };
char past_the_end(const char *s) { return s[strlen(s) + 1]; } //~ bug OutOfBounds
void copy_too_much(char *d, const char *s) { memcpy(d, s, strlen(s) + 2); } //~ bug OutOfBounds
void append(char *s) { strcat(s, "!"); }
int age_if_named(const struct person *p) { return strlen(p->name) ? p->age : 0; }

// Each allocation is reported at its first use.
void two_uses(int early, char **out) {
    char *p = malloc(2), *q = malloc(2);
    if (early) p[0] = 0; //~ bug UncheckedAllocation
    p[1] = 0;
    q[1] = 0; //~ bug UncheckedAllocation
    out[0] = p, out[1] = q;
}

int magic_line(void) {
    char line[16], *p = NULL;
    if (fgets(line, sizeof line, stdin) == NULL) return 0;
    return atoi(line) == 40123 ? *p : 0; //~ bug NullDereference
}
int without_newline(void) {
    char line[16];
    if (fgets(line, sizeof line, stdin) == NULL) return 0;
    *strchr(line, '\n') = 0; //~ bug NullDereference
    return line[0];
}
int scanned_index(void) {
    char line[8];
    int table[4] = {0}, i;
    if (fgets(line, sizeof line, stdin) == NULL || sscanf(line, "%d", &i) != 1 || i < 0) return 0;
    return table[i]; //~ bug OutOfBounds
}
int word(void) {
    char text[8];
    return scanf("%7s", text);
}
int word_unbounded(void) {
    char text[8];
    return scanf("%s", text); //~ bug OutOfBounds
}

char received(int socket) {
    char packet[64], name[32];
    ssize_t n = recv(socket, packet, sizeof packet - 1, 0);
    if (n <= 0) return 0;
    packet[n] = 0;
    strcpy(name, packet); //~ bug OutOfBounds
    return name[0];
}
int header_share(FILE *f) {
    unsigned char header[2];
    if (fread(header, 1, 2, f) != 2 || header[0] != 'P') return 0;
    return 100 / header[1]; //~ bug DivisionByZero
}
void line_kept(FILE *f) {
    char *line = NULL;
    size_t room = 0;
    if (getline(&line, &room, f) > 0) puts(line); //~ bug Leak
}
char folder(void) {
    char path[32];
    return getcwd(path, sizeof path)[0]; //~ bug NullDereference
}
void greet_widely(void) {
    wchar_t *name = wcsdup(L"you"); //~ bug Leak
    if (name) wprintf(L"%ls\n", name);
}
