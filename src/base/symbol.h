// Interned strings: equal text is one pointer. They last as long as the process.
#pragma once

#include <stddef.h>

typedef const char *Symbol;

Symbol intern(const char *text);
Symbol intern_bytes(const char *text, size_t length);
