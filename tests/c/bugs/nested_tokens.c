// A callee's `strtok` takes the place of its caller's, which csev does not follow.
#include <string.h>

static void start_another(char *text) { strtok(text, ","); }

size_t goes_on_in_the_other(void) {
    char outer[] = "a", inner[] = "b,c";
    strtok(outer, ",");
    start_another(inner);
    return strlen(strtok(NULL, ","));
}
