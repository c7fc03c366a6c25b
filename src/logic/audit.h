// The checking build (-DCSEV_CHECK_LOGIC) puts quick refutations to the solver as well.
#pragma once

#include "logic/facts.h"

#ifdef CSEV_CHECK_LOGIC
// Aborts if what was assumed has a solution.
void audit_refutation(const Assumed *assumed);
#else
static inline void audit_refutation(const Assumed *assumed) { (void)assumed; }
#endif
