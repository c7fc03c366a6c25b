// What `consume` does with an `each` that is wanted, and with those that are held.
#pragma once

#include "engine/assertions/consumer.h"

bool take_each(Consumer *consumer, const Plan *step, Cursor cursor);
// The body of the innermost `each` has been consumed for one member.
bool end_member(Consumer *consumer, Cursor cursor);

// In OX: takes out the member that may own what the step needs, as `take_out_at` does, and takes
// the step again. `*tried` is false if there is no such member.
bool take_from_member(Consumer *consumer, const Plan *step, Cursor cursor, const Term *ins,
                      size_t count, bool surely, bool *tried);
// `take_predicate`, in a state that holds families.
bool take_predicate_or_member(Consumer *consumer, const Plan *step, Cursor cursor);
