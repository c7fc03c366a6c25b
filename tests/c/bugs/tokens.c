// Taking a line apart.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t first_word(void) {
    char line[32];
    if (!fgets(line, sizeof line, stdin)) return 0;
    return strlen(strtok(line, " \n")); //~ bug NullDereference
}
size_t second_word(void) {
    char line[32];
    if (!fgets(line, sizeof line, stdin) || !strtok(line, " \n")) return 0;
    return strlen(strtok(NULL, " \n")); //~ bug NullDereference
}
size_t all_words(void) {
    char line[32];
    size_t total = 0;
    if (!fgets(line, sizeof line, stdin)) return 0;
    for (char *word = strtok(line, " \n"); word; word = strtok(NULL, " \n")) total += strlen(word);
    return total;
}
char *of_a_literal(void) { return strtok("a b", " "); } //~ bug ReadOnlyWrite
char *of_a_variable(void) {
    char *path = getenv("PATH");
    return path ? strtok(path, ":") : NULL;
}
char *of_a_parameter(char *text) { return strtok(text, ",") + 1; }
void begins_for_its_caller(void) {
    char *text = strdup("a,b");
    if (text) strtok(text, ",");
}
static void start_another(char **text) { strtok(*text, ","); }
int after_a_cleanup(void) {
    char outer[] = "a", inner[] = "b,c";
    strtok(outer, ",");
    { char *held __attribute__((cleanup(start_another))) = inner; }
    return *strtok(NULL, ",");
}
int too_many_fields(void) {
    char text[] = "a,b,,c", *fields[2], *rest;
    int count = 0;
    for (char *each = strtok_r(text, ",", &rest); each; each = strtok_r(NULL, ",", &rest))
        fields[count++] = each; //~ bug OutOfBounds
    return *fields[0];
}

int no_room_for_the_end(void) {
    char line[100], key[16];
    return fgets(line, sizeof line, stdin) && sscanf(line, "%16[^=]", key) == 1; //~ bug OutOfBounds
}
int fitting_word(void) {
    char line[100], word[16];
    return fgets(line, sizeof line, stdin) && sscanf(line, "%15s", word) == 1 && *word == 'q';
}
int no_word(void) {
    char line[100], word[100];
    if (!fgets(line, sizeof line, stdin)) return 0;
    sscanf(line, "%s", word);
    return *word == 'q'; //~ bug Uninitialized
}
int behind_a_word(void) {
    char line[16], word[16];
    if (!fgets(line, sizeof line, stdin) || sscanf(line, "%s", word) != 1) return 0;
    return strcmp(word, "quit") ? 0 : 1 / word[4]; //~ bug DivisionByZero
}
int prefix_alone(void) {
    unsigned number;
    char next;
    return sscanf("0xg", "%x%c", &number, &next) == 2 ? 1 / (next - 'x') : 0;
}
int word_of_a_parameter(const char *line) {
    char word[16];
    return sscanf(line, "%s", word);
}

// This has the fuel for a longer text.
int main(void) {
    char line[16];
    char *word = fgets(line, sizeof line, stdin) ? strtok(line, " \n") : NULL;
    return word && !strcmp(word, "quit") ? 1 / word[4] : 0; //~ bug DivisionByZero
}
