// A structure is trusted to keep the invariants that its maintainer knows.
#include <assert.h>
#include <stdlib.h>

struct stream { unsigned bits, want, size; char *in; };

int pending_bytes(struct stream *s) {
    char bytes[4];
    int n = 0;
    for (; s->bits >= 8; s->bits -= 8) bytes[n++] = 0; //~ latent OutOfBounds
    return n;
}
int pending_bytes_bounded(struct stream *s) {
    char bytes[4];
    int n = 0;
    for (; n <= 4 && s->bits >= 8; s->bits -= 8) bytes[n++] = 0; //~ bug OutOfBounds
    return n;
}

// Only an empty block can be lost here.
void flush(struct stream *s) {
    char *in = malloc(s->want);
    s->size = s->want;
    if (s->size != 0) free(in);
}
void flush_small(struct stream *s) {
    char *in = malloc(s->want); //~ bug Leak
    if (s->want > 1) free(in);
}
void empty(void) { malloc(0); } //~ bug Leak

// A count says whether the pointer beside it is set.
static void note(void) {}
int first_counted(struct stream *s) {
    int empty = 0;
    if (s->in == NULL) empty = 1;
    if (s->size > 0) return *s->in; //~ latent NullDereference
    return empty;
}
int first_whatever_the_count(struct stream *s) {
    if (s->size > 9) return 0;
    if (s->in == NULL) note();
    if (s->want > 0) s->bits = 0;
    return *s->in; //~ bug NullDereference
}
int first_if_asked(struct stream *s, int asked) {
    if (s->in == NULL) note();
    return asked ? *s->in : 0; //~ bug NullDereference
}

int weight(int kind) {
    if (kind == 1 || kind == 2) return kind;
    assert(0 && "no such kind"); //~ latent AssertionFailed
    return 0;
}
int weight_of_given(int kind) { return weight(kind); } //~ latent AssertionFailed
int weight_of_three(void) { return weight(3); } //~ bug AssertionFailed
void unfinished(void) { assert(0); } //~ bug AssertionFailed
char *or_die(void) {
    char *p = malloc(1);
    assert(p != NULL); //~ latent AssertionFailed
    return p;
}

// The byte before a text says how long its header is.
static int header_size(char tag) { if (tag == 1) return 1; if (tag == 2) return 3; return 0; }
void text_free(char *text) { free(text - header_size(text[-1])); } //~ latent InvalidFree
void text_free_headless(char *text) { text[-1] = 0; free(text); } //~ bug InvalidFree
void trimmed_free(char *text) {
    if (*text == ' ') text++;
    free(text); //~ bug InvalidFree
}

// Since the table escapes, its elements are inputs.
static const char *escapes[] = {"\\n", NULL};
static int index_in(const char **table, const char *text) {
    for (int i = 0; table[i]; i++)
        if (text[0] == table[i][0] && text[1] == table[i][1]) return i;
    return -1;
}
int escape_index(const char *text) { return index_in(escapes, text); }

// An assertion is one check, whatever its operands read.
void holds(struct stream *s, unsigned n) { assert(n > 0 && n < s->size); } //~ latent AssertionFailed
void holds_of_zero(struct stream *s) { holds(s, 0); } //~ bug AssertionFailed
void agrees(struct stream *s, char **out) {
    char *mode = NULL;
    if (s->bits) *out = mode = s->in;
    assert(mode == s->in || !s->size); //~ latent AssertionFailed
}
void one_too_far(int n) { for (int i = 0; i <= n; i++) assert(i < n); } //~ bug AssertionFailed
void at_the_edge(int low, int high) { if (low <= high) assert(low < high); } //~ bug AssertionFailed
void within_both(int n, int most) { assert(n >= 0 && n <= most && n != 0); } //~ latent AssertionFailed
static void is_even(int n) { assert(n % 2 == 0); } //~ latent AssertionFailed
void odd_if_asked(int asked) { if (asked) is_even(7); } //~ bug AssertionFailed

// Only `resized` asks whether the stack has a block yet.
struct stack { long *start, *end; };
static void *resized(void *p, size_t size) { return p ? realloc(p, size ? size : 1) : malloc(size ? size : 1); }
void stack_double(struct stack *s) {
    long count = s->end - s->start, *start = resized(s->start, 2 * count * sizeof *start);
    if (!start) return;
    s->start = start;
    start[count] = 0; //~ latent OutOfBounds
}

// Each path to the call reads the pointer and the count anew.
struct log { char **lines; int count; };
int last_line(struct log *log) {
    if (!log->lines && !(log->lines = calloc(4, sizeof *log->lines))) return 0;
    return log->count == 1 ? *log->lines[0] : 0; //~ latent NullDereference
}
int last_line_either_way(struct log *log, char **out) {
    if (!out) free(malloc(1));
    else *out = malloc(1);
    return last_line(log); //~ latent NullDereference
}
