// The library, on known values.
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

int main(void) {
    const char *numbers[] = {" -42x", "+7", "0x1fz", "017", "0x", "", "99999999999999999999"};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        char *end;
        errno = 0;
        long n = strtol(numbers[i], &end, 0);
        printf("%ld %d %d", n, (int)(end - numbers[i]), errno);
        printf(" %lu\n", strtoul(numbers[i], NULL, 16));
    }
    char text[] = "key=a,b;c", *rest = text, *part;
    printf("%s %s %s\n", strchr(text, '='), strrchr(text, ','), strstr(text, "b;"));
    printf("%zu %zu %d\n", strspn(text, "yek"), strcspn(text, ";,"), strstr(text, "c;") == NULL);
    while ((part = strsep(&rest, "=,;")) != NULL) puts(part);
    printf("%d %d\n", strcasecmp("AbC", "aBc") == 0, strcmp(text, "ke\xff") < 0);
    int classes = 0, a = 0, b = 0;
    for (int c = 0; c < 128; c++) classes += !!isalpha(c) + 2 * !!ispunct(c) + 4 * !!isxdigit(c);
    int scanned = sscanf("12: ff", "%d:%x", &a, &b);
    printf("%d %d %d %d %d\n", classes, scanned, a, b, sscanf(" ", "%d", &a));
    printf("%+d %#lx %.3d %6.2f %g\n", 5, 255L, 7, 2.5, 1e-3);
    fputs("done", stdout);
    fputc('\n', stdout);
    return 0;
}
