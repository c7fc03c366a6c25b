// The stated limits. Passing one is a clear refusal or an `unknown`, never a crash.
#pragma once

#define LIMIT_FILE_BYTES (16U << 20)
#define LIMIT_LOWERED_BYTES (128U << 20) // of the CSE that a C program stands for
#define LIMIT_NESTING 1000U              // of blocks, expressions and list values
#define LIMIT_NUMBER_BITS (1U << 20)     // of an integer, a numerator or a denominator
#define LIMIT_ALLOCATION (1U << 22)      // cells of a concrete allocation, elements of a list
#define LIMIT_CALL_DEPTH 1000000U        // of a concrete run
#define LIMIT_RUN_STEPS 200000000U       // of a concrete run
#define LIMIT_RUN_BYTES (400U << 20)     // in use during a concrete run, stacks included
#define LIMIT_SYMBOLIC_DEPTH 10000U      // calls executed in place
#define LIMIT_SYMBOLIC_STEPS 1000000U    // commands, over all paths of one function
#define LIMIT_REGION_BYTES (640U << 20)
#define LIMIT_STACK_BYTES (128U << 20) // the C stack that commands run on
