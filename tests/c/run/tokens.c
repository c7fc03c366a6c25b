// Taking strings apart.
#define _GNU_SOURCE
#include <stdio.h>
#include <string.h>

static void split(const char *source, const char *set) {
    char text[40], again[40], *rest;
    strcpy(text, source);
    strcpy(again, source);
    for (char *each = strtok(text, set); each; each = strtok(NULL, set)) printf("<%s>", each);
    printf(" %d ", strtok(NULL, set) == NULL);
    for (char *each = strtok_r(again, set, &rest); each; each = strtok_r(NULL, set, &rest))
        printf("<%s:%d>", each, (int)(rest - again));
    puts("");
}

static void scan(const char *text) {
    char key[8] = "?", word[8] = "?", letter = '?';
    int number = -1;
    int count = sscanf(text, "%7[^=]]=%3s%c %d", key, word, &letter, &number);
    printf("%d %s %s %c %d; ", count, key, word, letter, number);
    count = sscanf(text, "%7[^]=\xc3]=%3s%c %d", key, word, &letter, &number);
    printf("%d %s %s %c %d; ", count, key, word, letter, number);
    count = sscanf(text, " %c%s", &letter, word);
    printf("%d %c %.7s\n", count, letter, count == 2 ? word : "");
}

static void search(const char *text) {
    char copy[8] = "-------", *end = memccpy(copy, text, ':', 3);
    const char *found = strcasestr(text, "B:");
    printf("%s %d %d ", copy, end ? (int)(end - copy) : -1, found ? (int)(found - text) : -1);
    printf("%d %d\n", (int)(stpncpy(copy, text, 4) - copy), (int)(strchrnul(text, ':') - text));
}

int main(void) {
    search("ab:cd");
    search("abc:");
    search("xy");
    int low, high;
    unsigned wide;
    sscanf("-99999999999999999999 99999999999999999999 99999999999999999999", "%d%d%u", &low, &high, &wide);
    printf("%d %d %u\n", low, high, wide);
    split("  one two\tthree ", " \t");
    split(",,a,,b", ",");
    split("", ",");
    split("a\xe9" "b", "\xe9");
    split("whole", "");
    const char *texts[] = {"", " ", "=x", "k=", "k= ab 12", "k=abcd 7", "k]=v", "a\xc3\xa9=b c"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) scan(texts[i]);
    return 0;
}
