// Calls of externs, by their `under` and `exact` specifications.
#pragma once

#include "biabduce/abduction/abduce.h"
#include "engine/commands/call.h"

// Follows every specification that can apply. With none, the path ends.
void call_extern(Engine *engine, Call call, Results *out);

// The parts of `begin_use` and `end_use` for an extern. The second gives the arguments that the
// specification has fixed, as a list.
const State *begin_extern(Engine *engine, const Use *use);
Term end_extern(Engine *engine, const Use *use, Exit *end);

// Warns of the externs that `function` calls and whose specifications it cannot use.
void warn_of_externs(const Decl *function, Diagnostics *warnings);
