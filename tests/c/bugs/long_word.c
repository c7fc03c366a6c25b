#include <stdio.h>

int main(void) {
    char line[100], word[16];
    return fgets(line, sizeof line, stdin) && sscanf(line, "%s", word) == 1; //~ bug OutOfBounds
}
