// Faults within functions of the library that a sanitizer may not look into.
#define _GNU_SOURCE
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

static char *unended(void) {
    char *text = malloc(4);
    if (!text) abort();
    return memset(text, 'a', 4);
}
static wchar_t *two_wide(void) {
    wchar_t *text = calloc(2, sizeof *text);
    if (!text) abort();
    return text;
}

void *in_memccpy(void) { return memccpy(unended(), "abcdef:", ':', 7); } //~ bug OutOfBounds
char *in_stpncpy(void) { return stpncpy(unended(), "ab", 5); } //~ bug OutOfBounds
char *in_stpcpy(void) { return stpcpy(unended(), "abcd"); } //~ bug OutOfBounds
void *in_mempcpy(void) { return mempcpy(unended(), "abcd", 5); } //~ bug OutOfBounds
char *in_strchrnul(void) { return strchrnul(unended(), ':'); } //~ bug OutOfBounds
char *in_strcasestr(void) { return strcasestr(unended(), "B"); } //~ bug OutOfBounds
char *in_strtok(void) { return strtok(unended(), ":"); } //~ bug OutOfBounds
char *in_strtok_r(char **rest) { return strtok_r(unended(), ":", rest); } //~ bug OutOfBounds
char *in_strsep(char **rest) { *rest = unended(); return strsep(rest, ":"); } //~ bug OutOfBounds
int in_strcoll(void) { return strcoll(unended(), "aaaaa"); } //~ bug OutOfBounds
long in_strtoul(void) { return (long)strtoul(memset(unended(), '1', 4), NULL, 10); } //~ bug OutOfBounds
void in_explicit_bzero(void) { explicit_bzero(unended(), 5); } //~ bug OutOfBounds
wchar_t *in_wcscpy(void) { return wcscpy(two_wide(), L"ab"); } //~ bug OutOfBounds
wchar_t *in_wcsncpy(void) { return wcsncpy(two_wide(), L"a", 3); } //~ bug OutOfBounds
wchar_t *in_wcscat(void) { return wcscat(two_wide(), L"ab"); } //~ bug OutOfBounds
wchar_t *in_wmemset(void) { return wmemset(two_wide(), L'a', 3); } //~ bug OutOfBounds
wchar_t *in_wmemcpy(void) { return wmemcpy(two_wide(), L"ab", 3); } //~ bug OutOfBounds
wchar_t *in_wmemmove(void) { return wmemmove(two_wide(), L"ab", 3); } //~ bug OutOfBounds
