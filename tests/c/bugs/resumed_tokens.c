// A function that goes on where its caller's `strtok` stopped is searched to its end.
#include <stdlib.h>
#include <string.h>

int handler(void) {
    char *argument = strtok(NULL, " "), *copy = malloc(4);
    free(copy);
    free(copy); //~ bug DoubleFree
    return argument != NULL;
}
