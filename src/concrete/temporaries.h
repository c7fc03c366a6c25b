// The variables of a lowered function, as the author of its source knows them.
#pragma once

#include "concrete/run.h"

// A front end adds variables, and a suffix to a name that is taken. NULL for one that it added.
const char *variable_title(const Decl *function, const char *name);

// Clears each added variable that will not be read again, so that it holds on to no block.
void forget_temporaries(RunPause *pause);
