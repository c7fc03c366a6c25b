#include "models/parts/linear.h"

const Model model_linear_unique = {
    .name = "linear-unique",
    .summary = "single cells; a match must be implied by the state",
    LINEAR_MODEL(MATCH_UNIQUE, RESOURCE_FREED),
};
