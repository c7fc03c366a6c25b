// Loads programs from text, and writes out what came of it.
#pragma once

#include "base/text.h"
#include "syntax/load.h"

#include <criterion/criterion.h>
#include <string.h>

// Skips the test in a build without that model.
void need_model(const char *name);

// Fails the test unless the program loads and passes the audit.
const Program *accepted(const char *text);
const Decl *last_decl(const char *text);

// A line `line:column Kind: message` for each.
const char *shown(Diagnostics diagnostics);
// The same for a file, "" if it loads.
const char *errors_in_bytes(const char *bytes, size_t length);
const char *errors_in(const char *text);

#define EXPECT_HOLDS(text, part)                                                                   \
  do {                                                                                             \
    const char *text_ = (text);                                                                    \
    cr_expect(strstr(text_, part), "`%s` is not in:\n%.2000s", part, text_);                       \
  } while (0)

// `pattern`, `count` times between `separator`s, with its number for `@` and the next for `$`.
const char *repeated(const char *pattern, const char *separator, size_t count);

// Runs `body` on a stack as large as that of a command.
void on_command_stack(void (*body)(void));
