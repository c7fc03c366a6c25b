#include "c/flags.h"

#include "base/files.h"
#include "base/limits.h"
#include "base/paths.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static const char BLANKS[] = " \t\r\n";

// Gives what follows the word, or NULL if a quote is left open.
static const char *read_word(const char *at, Text *word) {
  char quote = 0;
  for (; *at && (quote || !strchr(BLANKS, *at)); at++) {
    if (quote ? *at == quote : *at == '"' || *at == '\'') {
      quote = (char)(quote ? '\0' : *at);
      continue;
    }
    if (*at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1])))) at++;
    text_add_bytes(word, at, 1);
  }
  return quote ? NULL : at;
}

bool split_command(const char *command, Words *words) {
  while (*(command += strspn(command, BLANKS))) {
    Text word = {0};
    command = read_word(command, &word);
    if (!command) return false;
    PUSH(words, text_string(&word));
  }
  return true;
}

// A response file may name others. `*left` counts down the files that may still be read.
static const char *add_expanded(Words *all, Words words, const char *folder, size_t *left) {
  EACH (word, words) {
    if (**word != '@') {
      PUSH(all, *word);
      continue;
    }
    const char *path = path_join(folder, *word + 1);
    Text text = {0};
    Words inner = {0};
    if (!(*left)--) return format("too many response files, at `%s`; does it name itself?", path);
    if (!read_file(path, LIMIT_FILE_BYTES, &text))
      return format("cannot read the response file `%s`: %s", path, strerror(errno));
    if (!split_command(text_string(&text), &inner))
      return format("a quote is left open in the response file `%s`", path);
    const char *problem = add_expanded(all, inner, folder, left);
    if (problem) return problem;
  }
  return NULL;
}

const char *expand_responses(Words *words, const char *folder) {
  enum { MOST_RESPONSE_FILES = 64 };
  Words given = *words;
  *words = (Words){0};
  return add_expanded(words, given, folder, &(size_t){MOST_RESPONSE_FILES});
}

static const char *after(const char *word, const char *prefix) {
  return strncmp(word, prefix, strlen(prefix)) ? NULL : word + strlen(prefix);
}

bool compiles_as_c(Words words, const char *file) {
  const char *ending = strrchr(file, '.');
  bool is_c = ending && !strcmp(ending, ".c");
  for (size_t i = 0; i < words.count; i++) {
    const char *word = words.items[i], *language = after(word, "-x");
    if (i < 2 && *word != '-' && strstr(word, "++") && !strstr(strstr(word, "++"), "/") &&
        !strstr(word, ".c"))
      is_c = false; // the compiler, perhaps after a launcher, is one for C++
    if (language && !*language && i + 1 < words.count) language = words.items[++i];
    if (language && strcmp(language, "none") != 0) is_c = !strcmp(language, "c");
  }
  return is_c;
}

// `-Wp,a,b`, `-Xpreprocessor a` and `-Xclang a` hand flags on.
static Words unwrapped(Words words) {
  Words flags = {0};
  EACH (word, words) {
    const char *list = after(*word, "-Wp,");
    if (!list && strcmp(*word, "-Xpreprocessor") != 0 && strcmp(*word, "-Xclang") != 0)
      PUSH(&flags, *word);
    for (size_t length; list && *list; list += length + (list[length] == ',')) {
      length = strcspn(list, ",");
      PUSH(&flags, format("%.*s", (int)length, list));
    }
  }
  return flags;
}

typedef enum {
  ALONE,   // it has no value
  JOINED,  // its value, if any, is the rest of the word
  TEXT,    // its value is the rest of the word, or else the next word; so too for those below
  FOLDER,  //
  HEADER,  // a file in the command's folder, or else on the include path
  DROPPED, //
} Shape;

// The first that starts a word applies.
static const struct {
  const char *name;
  Shape shape;
} known_flags[] = {
    // clang-format off
    {"-include-pch", DROPPED}, {"-o", DROPPED}, {"-MF", DROPPED}, {"-MT", DROPPED},
    {"-MQ", DROPPED}, {"-Xlinker", DROPPED}, {"-Xassembler", DROPPED}, {"-mllvm", DROPPED},
    {"-D", TEXT}, {"-U", TEXT}, {"-I", FOLDER}, {"-isystem", FOLDER}, {"-iquote", FOLDER},
    {"-idirafter", FOLDER}, {"-isysroot", FOLDER}, {"--sysroot", FOLDER},
    {"-include", HEADER}, {"-imacros", HEADER},
    {"-std=", JOINED}, {"--std=", JOINED}, {"-fpack-struct", JOINED},
    {"-ansi", ALONE}, {"-trigraphs", ALONE}, {"-pthread", ALONE}, {"-nostdinc", ALONE},
    {"-ffreestanding", ALONE}, {"-fsigned-char", ALONE}, {"-funsigned-char", ALONE},
    {"-fno-signed-char", ALONE}, {"-fno-unsigned-char", ALONE}, {"-fshort-enums", ALONE},
    {"-fshort-wchar", ALONE}, {"-fms-extensions", ALONE}, {"-fgnu89-inline", ALONE},
    {"-fcommon", ALONE}, {"-fwrapv", ALONE}, {"-fno-strict-overflow", ALONE}, {"-fblocks", ALONE},
    {"-msse3", ALONE}, {"-mssse3", ALONE}, {"-msse4", ALONE}, {"-msse4.1", ALONE},
    {"-msse4.2", ALONE}, {"-mavx", ALONE}, {"-mavx2", ALONE}, {"-mfma", ALONE}, {"-maes", ALONE},
    {"-fno-common", ALONE}, {"-fno-wrapv", ALONE}, {"-fstrict-overflow", ALONE},
    {"-mpclmul", ALONE}, {"-mbmi", ALONE}, {"-mbmi2", ALONE}, {"-mpopcnt", ALONE},
    // clang-format on
};

static const char *resolved(Shape shape, const char *value, const char *folder) {
  if (shape == TEXT) return value;
  const char *path = path_absolute(path_join(folder, value));
  return shape == FOLDER || access(path, F_OK) == 0 ? path : value;
}

Words meaningful_flags(Words words, const char *folder) {
  Words kept = {0};
  words = unwrapped(words);
  for (size_t at = 0; at < words.count; at++) {
    const char *word = words.items[at], *value = NULL;
    size_t i = 0;
    for (; i < COUNT_OF(known_flags); i++) {
      value = after(word, known_flags[i].name);
      if (value && (!*value || known_flags[i].shape != ALONE)) break;
    }
    if (i == COUNT_OF(known_flags)) continue;
    Shape shape = known_flags[i].shape;
    if (shape <= JOINED) PUSH(&kept, word);
    if (shape <= JOINED || (!*value && at + 1 == words.count)) continue;
    value = *value ? value + (*value == '=' && word[1] == '-') : words.items[++at];
    if (shape == DROPPED) continue;
    PUSH(&kept, known_flags[i].name);
    PUSH(&kept, resolved(shape, value, folder));
  }
  return kept;
}
