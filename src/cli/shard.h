// A run in parts. Each part's report carries its results as the workers delivered them, and `merge`
// plans the whole run again and settles them as if they were its own.
#pragma once

#include "cli/plan.h"

typedef VEC(Shard) Shards;

Shard shard_pack(const WorkPlan *plan, const Delivery *deliveries);

// Every part of one run, with that run's options in `whole`; or none, and an error in the report.
Shards shards_read(Strings paths, Options *whole, Report *report);
// A delivery for each unit; or NULL, and an error in the report.
Delivery *shards_unpack(Shards shards, const WorkPlan *plan, Report *report);
