#include "report/escape.h"
#include "report/tree.h"

#include <criterion/criterion.h>

Test(escape, a_terminal_obeys_nothing) {
  cr_assert_str_eq(terminal_safe("a\033[2J\r\xC2\x9B\xE2\x80\xAE\xFF é"),
                   "a\\x1b[2J\\x0d\\u009b\\u202e\\xff é");
}

Test(escape, stray_bytes_are_replaced) {
  cr_assert_str_eq(valid_utf8("é\xC3"), "é\uFFFD");
  cr_assert_str_eq(valid_utf8("\xC0\xAF"), "\uFFFD\uFFFD");           // overlong
  cr_assert_str_eq(valid_utf8("\xED\xA0\x80"), "\uFFFD\uFFFD\uFFFD"); // a surrogate
}

Test(escape, words_for_the_shell) {
  cr_assert_str_eq(shell_word("src/a-1.cse"), "src/a-1.cse");
  cr_assert_str_eq(shell_word(""), "''");
  cr_assert_str_eq(shell_word("~it's"), "'~it'\\''s'");
  cr_assert_str_eq(shell_word("-%\n'a"), "\"$(printf '\\055\\045\\012\\047a')\"");
}

Test(escape, uris) {
  cr_assert_str_eq(uri_of_path(".//./a b:c"), "a%20b%3Ac");
  cr_assert_str_eq(uri_of_path("/é"), "file:///%C3%A9");
}

Test(escape, any_string_survives_both_formats) {
  const char *strings[] = {"",
                           " a ",
                           "~",
                           "null",
                           "0x1F",
                           "a: b",
                           "- #c",
                           "\"'\\",
                           "\n\t\r\033",
                           "\xC2\x85",
                           "\u2028\uFEFF\U0001F600"};
  void (*writers[])(Text *, const json_t *) = {tree_write_json, tree_write_yaml};
  tree_setup();
  json_t *tree = tree_strings((Strings){strings, COUNT_OF(strings), 0});
  for (size_t i = 0; i < COUNT_OF(writers); i++) {
    Text text = {0};
    const char *problem = NULL;
    writers[i](&text, tree);
    cr_assert(json_equal(tree_read(text.bytes, text.length, &problem), tree), "%s",
              text_string(&text));
  }
}
