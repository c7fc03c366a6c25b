// Makes the catalogue, while the files are still parsed.
#pragma once

#include "c/catalogue.h"
#include "c/link.h"

// `parsed` has one for each of the units.
const Catalogue *catalogue_of(CUnits units, const CXTranslationUnit *parsed, const Entity *entities,
                              size_t count);
