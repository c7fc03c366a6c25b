// Whole files. On failure a `bool` is false, with the cause in `errno`.
#pragma once

#include "base/text.h"

#include <stdbool.h>
#include <stdint.h>

bool write_all(int descriptor, Text text);
bool write_at(int descriptor, const void *bytes, size_t length, uint64_t offset);
bool read_at(int descriptor, void *bytes, size_t length, uint64_t offset);

// A baseline or a shard; `-` is standard input. Gives NULL, or why it cannot be read.
const char *read_report_file(const char *path, Text *text);
// Whatever interrupts it, the file has its old contents or its new ones.
bool write_file(const char *path, Text text);
bool make_folders(const char *path);
