// A function that returns NULL because an allocation has failed passes that failure on.
#include <stdlib.h>

static char *text_new(int wanted) {
    if (!wanted) return NULL;
    char *header = calloc(4, 1);
    if (header == NULL) return NULL;
    return header + 1;
}
static char *text_wrapped(void) {
    char *text = text_new(1);
    if (!text) goto fail;
    return text;
fail:
    return NULL;
}
static char *text_refused(void) {
    char *scratch = malloc(1);
    free(scratch);
    return text_new(0);
}

char *reported_once(int early) {
    char *text = text_wrapped();
    if (early) text[0] = 1; //~ bug UncheckedAllocation
    text[1] = 1;
    return text;
}
char *stepped_back(void) {
    char *text = text_new(1);
    text[-1] = 1; //~ bug UncheckedAllocation
    return text;
}
int null_of_its_own(void) { return *text_refused(); } //~ bug NullDereference
int still_null(void) {
    char *text = text_wrapped(), *none = NULL;
    if (text == none) return (long)text ? *text : 0;
    free(text - 1);
    return 1;
}

static void clear(char *text) { *text = 0; } //~ latent NullDereference
void one_check_in_a_callee(char **texts) {
    clear(texts[0] = text_new(1)); //~ bug UncheckedAllocation
    clear(texts[1] = text_new(1));
}
