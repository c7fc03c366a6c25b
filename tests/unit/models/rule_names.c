// Reads the names of rules from the models' sources, so that no list of them can go stale.
#include "tests/unit/models/laws.h"

#include <criterion/criterion.h>
#include <glob.h>
#include <regex.h>
#include <stdio.h>
#include <string.h>

static const char *read_file(const char *path) {
  FILE *file = fopen(path, "r");
  cr_assert_not_null(file, "cannot read %s", path);
  Text text = {0};
  char buffer[4096];
  for (size_t size; (size = fread(buffer, 1, sizeof buffer, file));)
    text_add_bytes(&text, buffer, size);
  fclose(file);
  return text_string(&text);
}

static void scan(const char *source, RuleNames *names) {
  regex_t call;
  cr_assert_eq(regcomp(&call, "[^_a-z](rule|otherwise)\\([^,]*,[ \n]*\"?([^,\"]*)", REG_EXTENDED),
               0);
  for (regmatch_t found[3]; !regexec(&call, source, COUNT_OF(found), found, 0);
       source += found[0].rm_eo)
    PUSH(names, intern_bytes(source + found[2].rm_so, (size_t)(found[2].rm_eo - found[2].rm_so)));
  regfree(&call);
}

RuleNames rules_named_in(const char *folder) {
  RuleNames names = {0};
  glob_t files;
  cr_assert_eq(glob(format("%s/*.c", folder), 0, NULL, &files), 0, "no sources in %s", folder);
  for (size_t i = 0; i < files.gl_pathc; i++)
    if (!strstr(files.gl_pathv[i], "kit.c")) scan(read_file(files.gl_pathv[i]), &names);
  globfree(&files);
  return names;
}
