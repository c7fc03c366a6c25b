// A structure is trusted to keep the invariants that its maintainer knows.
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
