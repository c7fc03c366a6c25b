#include "report/escape.h"

#include "syntax/parsing/decode.h"

#include <string.h>

#define ALPHANUMERIC "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

Character character_at(const char *string) {
  uint32_t code;
  size_t length = utf8_read(string, strnlen(string, 4), &code);
  return length ? (Character){code, length, true} : (Character){(unsigned char)*string, 1, false};
}

// Controls, line separators, and the marks that reorder a line.
static bool is_unsafe(Character c) {
  return !c.valid || c.code < 0x20 || (c.code >= 0x7F && c.code < 0xA0) ||
         (c.code >= 0x2028 && c.code <= 0x202E) || (c.code >= 0x2066 && c.code <= 0x2069);
}

static bool is_invalid(Character c) { return !c.valid; }

static bool any_character(const char *string, bool (*test)(Character)) {
  while (*string) {
    Character c = character_at(string);
    if (test(c)) return true;
    string += c.length;
  }
  return false;
}

bool escape_character(Text *text, const char *string) {
  Character c = character_at(string);
  if (!is_unsafe(c)) {
    text_add_bytes(text, string, c.length);
    return false;
  }
  text_printf(text, c.length == 1 ? "\\x%02x" : "\\u%04x", c.code);
  return true;
}

const char *terminal_safe(const char *string) {
  if (!any_character(string, is_unsafe)) return string;
  Text text = {0};
  for (; *string; string += character_at(string).length) escape_character(&text, string);
  return text_string(&text);
}

const char *valid_utf8(const char *string) {
  if (!any_character(string, is_invalid)) return string;
  Text text = {0};
  while (*string) {
    Character c = character_at(string);
    if (c.valid)
      text_add_bytes(&text, string, c.length);
    else
      text_add(&text, "\xEF\xBF\xBD");
    string += c.length;
  }
  return text_string(&text);
}

// Quotes cannot spell a control character in every shell; printf can.
static const char *printf_word(const char *string) {
  Text text = {0};
  text_add(&text, "\"$(printf '");
  for (; *string; string++) {
    if (strchr(ALPHANUMERIC " ./,_()[];", *string))
      text_add_bytes(&text, string, 1);
    else
      text_printf(&text, "\\%03o", (unsigned char)*string);
  }
  text_add(&text, "')\"");
  return text_string(&text);
}

const char *shell_word(const char *string) {
  if (*string && !string[strspn(string, ALPHANUMERIC "_-./,:+@")]) return string;
  if (any_character(string, is_unsafe)) return printf_word(string);
  Text text = {0};
  text_add(&text, "'");
  for (; *string; string++) {
    if (*string == '\'')
      text_add(&text, "'\\''");
    else
      text_add_bytes(&text, string, 1);
  }
  text_add(&text, "'");
  return text_string(&text);
}

const char *uri_of_path(const char *path) {
  Text text = {0};
  if (*path == '/') text_add(&text, "file://");
  while (strncmp(path, "./", 2) == 0) path += 1 + strspn(path + 1, "/");
  for (; *path; path++) {
    if (strchr(ALPHANUMERIC "-._~/", *path))
      text_add_bytes(&text, path, 1);
    else
      text_printf(&text, "%%%02X", (unsigned char)*path);
  }
  return text_string(&text);
}
