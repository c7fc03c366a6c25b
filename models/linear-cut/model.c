#include "models/parts/linear.h"

const Model model_linear_cut = {
    .name = "linear-cut",
    .summary = "single cells; takes one possible match and drops the others",
    .not_ox_because = "it follows one possible match of an address and drops the others",
    LINEAR_MODEL(MATCH_CUT, RESOURCE_FREED),
};
