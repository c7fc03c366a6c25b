#pragma once

#include "concrete/run.h"
#include "syntax/load.h"

#include <criterion/criterion.h>

static inline Run run_source(const char *source, Witness input, RunOptions options) {
  Diagnostics diagnostics = {0};
  const Program *program =
      program_from_bytes("test.cse", source, strlen(source), &(LoadOptions){0}, &diagnostics);
  cr_assert_not_null(program, "%s", program ? "" : diagnostics.items[0].message);
  return run_program(program, &input, options);
}
