// Formats that are known only as the program runs, and an end by `exit`.
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void say(const char *format, ...) {
  char line[24];
  va_list args, again;
  va_start(args, format);
  va_copy(again, args);
  int length = vsnprintf(line, sizeof line, format, args);
  vprintf(format, again);
  printf(" %d %s\n", length, line);
  va_end(args);
  va_end(again);
}

__attribute__((destructor)) static void last(void) { puts("last"); }

int main(void) {
  say("%d|%5s|%-4c|%%|%+.3d|%hhd|%lu|%#x|%p", -7, "ab", 'z', 5, 200, -1L, 255, NULL);
  say("%*d|%-*.*s|%08.2f|%Lg|%zx", -4, 1, 5, 2, "abc", -2.345, 0.1L, (size_t)-2);
  int (*print)(FILE *, const char *, ...) = fprintf;
  print(stdout, "%0*d\n", 4, 9);
  static const char *const numbers[] = {" -12.5e-1x", "0.1", "3e+2", "7e", ".", "123456789.123456789e-40"};
  for (int i = 0; i < 6; i++) {
    char *end;
    double x = strtod(numbers[i], &end);
    printf("%a %s\n", x, end);
  }
  char text[8] = "";
  memcpy(text, &(int){0x636261}, sizeof(int));
  puts(text);
  exit(5);
}
