// What the files that lower statements share.
//
// A jump that CSE has no statement for sets the variable `jump` to the number of its label. While
// that is not 0, statements are passed over, and those that hold the label are entered. So loops
// stay loops, blocks release their locals on the way, and `jump` is a constant on each path.
#pragma once

#include "c/lower/context.h"

// A lowered statement, with the labels within it and those outside that it may jump to.
typedef struct {
  const char *code;
  Labels labels, jumps;
} Flow;
typedef VEC(Flow) Flows;

// flow.c

void add_labels(Labels *to, Labels labels, Labels except);
const char *jumps_to(Labels labels, bool or_none); // a test
const char *arrival(int label);
// The code that ends the flow's jumps to the label, if it has any.
const char *land(Flow *flow, int label);
const char *unless_jumping(const char *code, Labels labels);
// With `jumping`, a jump may be under way at its start.
Flow sequence(Flows flows, bool jumping);
// Whether a `goto`, or with `or_case` any jump, has its label within the statement.
bool holds_label(CXCursor statement, bool or_case);

// statements.c

Flow flow_of(Lowering *l, CXCursor cursor);
Flows flows_of(Lowering *l, Cursors statements);
Cursors statements_of(CXCursor *block); // a single statement stands for a block
// False, and the function is given up, if there are too many around it.
bool enter_block(Lowering *l, CXCursor cursor);
Flow leave_block(Lowering *l, Flow flow);

// switches.c

Flow switch_flow(Lowering *l, CXCursor cursor);
int case_number(Lowering *l, Cursors parts);
