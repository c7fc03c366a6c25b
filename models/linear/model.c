#include "models/parts/linear.h"

const Model model_linear = {
    .name = "linear",
    .summary = "single cells; branches over every possible match",
    LINEAR_MODEL(MATCH_ALL, RESOURCE_FREED),
};
