#include "models/parts/linear.h"

const Model model_linear_ox = {
    .name = "linear-ox",
    .summary = "single cells; no record of freed cells, so addresses are reused",
    .not_ux_because = "it keeps no record of freed cells, so it breaks the UX frame property",
    LINEAR_MODEL(MATCH_ALL, RESOURCE_CELL),
};
