// What the files of the lowering share.
//
// An expression is lowered to statements, which go to `out`, and then the text of its value. That
// text may still fault, but it changes nothing.
#pragma once

#include "c/library.h"
#include "c/lower/lower.h"

#define ERRNO_FUNCTION "__errno_location"

typedef struct Scope {
  Text entry, exit;     // allocates and releases its locals
  const char *cleanups; // come before `exit`
  CXCursor cursor;
  size_t index;
  struct Scope *outer;
} Scope;

typedef VEC(int) Labels;

typedef struct {
  int label;
  Wide least, most;
  bool is_default;
} Case;
typedef VEC(Case) Cases;

// Where `break` and `continue` go. With the scope of a loop, CSE's own statements get there.
typedef struct {
  int done, again;
  const Scope *breaks, *continues;
} Targets;

// The function that is being lowered.
typedef struct {
  CXCursor function;
  Span span;
  CType result;
  Text out, prologue;
  Table names, globals;
  Table sizes;         // the variables that hold those of arrays of variable length
  Table recalled;      // the variables that hold what earlier calls of the library gave
  Text blocks;         // the locals so far that are in memory
  const char *allocas; // the variable that lists what `alloca` gave
  Scope *scope;
  VEC(Scope *) scopes;
  VEC(const char *) pieces; // that are set aside
  Cases *cases;
  int labels;
  Targets targets;
  CXCursor idle_break; // one that goes where control would go without it
  Labels *escapes;     // the jumps out of this statement's expressions, if it can take such
  Labels taken_labels; // by `&&`
  size_t temporaries;
  const char *rest; // the parameter that holds the variable arguments
  size_t depth;     // of blocks
  size_t nesting;   // of expressions
  bool warned, too_deep;
  bool wraps;        // signed overflow is no fault
  bool sets_errno;   // the object that is being lowered is `errno`, which is only written
  bool clears_errno; // it has set that to 0 so far
} Body;

// The calls through pointers to one type of function.
typedef struct {
  Symbol signature;
  const char *name;
  size_t arity;
  Symbol shape;   // of its arguments and result, or NULL if it is variadic
  Symbol pointer; // as the calls name it
  Symbol unknown; // the stand-in for a function that is not the program's
  Symbol hook;    // the library's function that such a one is taken for instead, or NULL
} Dispatcher;

typedef struct {
  Linker *linker;
  Places *places;
  Diagnostics *warnings;
  Library library;
  bool quiet_world;
  Table names, label_numbers, members;
  int labels;
  Entities functions, globals, constants, pointed_to; // in use so far
  VEC(Dispatcher) dispatchers;
  const char *destructors; // their calls
  Table stand_ins;         // the text of each, by name
  Body body;
} Lowering;

// A value. That of a record is the list of its cells.
typedef struct {
  CType type;
  const char *text;  // of a pointer, its offset
  const char *block; // of a pointer
  const char *test;  // if not NULL, a Bool that says whether it is not zero
  bool unsure;       // it may never have been written
  Wide least, most;  // of an integer
  const char *held;  // is `text` if nothing can change the value
} Operand;

// An object: a variable of the CSE function, or bytes of a block.
typedef struct {
  CType type;
  const char *variable;
  const char *block, *offset;
  bool unsure;
  int shift, width;  // of a bit-field
  uint8_t beside[2]; // as of a Member
} Object;

// emit.c

const char *unique_name(Table *taken, const char *wanted);
const char *temporary(Lowering *l);
bool is_among(const char *words, const char *word); // each of `words` stands between spaces
Span span_in_body(Lowering *l, CXCursor cursor);
#define PRINTF(pattern) __attribute__((format(printf, pattern, (pattern) + 1)))
PRINTF(3) const char *placed(Lowering *l, CXCursor cursor, const char *pattern, ...);
PRINTF(3) void emit_line(Lowering *l, CXCursor cursor, const char *pattern, ...); // one line
// What is emitted between the two goes to the result, and not to `out`.
Text divert(Lowering *l);
const char *undivert(Lowering *l, Text saved);
void emit_code(Lowering *l, const char *code);
// Ends the path here. The value is a placeholder of the cursor's type.
Operand unsupported(Lowering *l, CXCursor cursor, const char *what);
const char *library_name(Lowering *l, const char *name, size_t arity); // NULL if there is none

// operands.c

Operand fixed_value(CType type, Wide number);
Operand operand_of(CType type, const char *text);  // any value of the type, held in a variable
Operand held_in(CType type, const char *variable); // one that is not assigned again
Operand truth_value(const char *test);
bool is_settled(const char *test); // it is `true` or `false`
const char *negation(const char *test);
bool is_literal(Operand operand);
bool is_bounded(Operand operand); // its range is true, as it need not be in 128 bits
bool fits_type(Operand operand, CType type);
bool may_fault(const char *text);
const char *whole_text(Operand operand);
const char *unwritten_text(CType type);
const char *offset_plus(const char *offset, int64_t bytes);
Operand pin_value(Lowering *l, CXCursor cursor, Operand operand);    // computes it now
Operand settle_value(Lowering *l, CXCursor cursor, Operand operand); // the same, if it may fault
Operand wrapped_to(Lowering *l, CXCursor cursor, Operand number, CType type);
Operand use_value(Lowering *l, CXCursor cursor, Operand operand); // faults if it was never written
const char *as_test(Lowering *l, CXCursor cursor, Operand operand);
Operand convert_to(Lowering *l, CXCursor cursor, Operand operand, CType type);

// arithmetic.c

Operand apply_binary(Lowering *l, CXCursor cursor, enum CXBinaryOperatorKind operation, Operand a,
                     Operand b);

Operand exact_result(enum CXBinaryOperatorKind operation, Operand a, Operand b); // of + - *
const char *symbol_of(enum CXBinaryOperatorKind operation);

// pointers.c

Operand apply_to_pointers(Lowering *l, CXCursor cursor, enum CXBinaryOperatorKind operation,
                          Operand a, Operand b);

// floats.c

Operand apply_to_floats(Lowering *l, CXCursor cursor, enum CXBinaryOperatorKind operation,
                        Operand a, Operand b);
// -1, 0 or 1; or 2 if either is no number.
const char *float_order(Lowering *l, CXCursor cursor, Operand a, Operand b);
Operand negated_float(Lowering *l, CXCursor cursor, Operand value);
Operand convert_float(Lowering *l, CXCursor cursor, Operand value, CType type);
Wide sign_bit(CType type);
Wide infinity_bits(CType type);
bool extended_literal(CXCursor literal, Wide *bits);
// False if the function is none of those of <math.h> that the model computes.
bool math_call(Lowering *l, CXCursor cursor, const char *name, Cursors args, Operand *result);

// fields.c

Operand fetch_field(Lowering *l, CXCursor cursor, Object field);
Operand assign_field(Lowering *l, CXCursor cursor, Object field, Operand value);

// objects.c

Object object_of(Lowering *l, CXCursor cursor);
Object member_of(Object record, Member member);
Operand address_of(Object object);
Operand fetch_object(Lowering *l, CXCursor cursor, Object object);
// Gives what the object then holds, if `wanted`.
Operand assign_object(Lowering *l, CXCursor cursor, Object object, Operand value, bool wanted);
Object global_object(Lowering *l, Entity *global);
const char *function_name(Lowering *l, Entity *function);

// expressions.c

Operand value_of(Lowering *l, CXCursor cursor);
// The value, after `earlier` ones are computed if it has effects.
Operand value_after(Lowering *l, CXCursor cursor, Operand *earlier, size_t count);
const char *test_of(Lowering *l, CXCursor cursor);
void discard_value(Lowering *l, CXCursor cursor);
bool fails_assertion(CXCursor cursor); // it is the call that glibc's `assert` makes

// builtins.c

// False if the call is of none that the compiler itself provides.
bool builtin_call(Lowering *l, CXCursor cursor, Operand *result);
Operand variable_argument(Lowering *l, CXCursor cursor, CXCursor list);

// atomics.c

// `args` are in the order of the source. False if `name` is no atomic operation that csev knows.
bool atomic_call(Lowering *l, CXCursor cursor, const char *name, Cursors args, Operand *result);

// calls.c

Symbol signature_of(CXType function);
Operand call_of(Lowering *l, CXCursor cursor, bool wanted);
const char *dispatcher_text(Lowering *l, Dispatcher dispatcher);

// formats.c

typedef VEC(Operand) Operands;
// False if the function is none of the `printf` and `scanf` families.
bool formatted_call(Lowering *l, CXCursor cursor, const char *name, Operands args, bool wanted,
                    Operand *result);

// status.c

// Whether the program calls a function that changes what this one of the library gives.
bool is_overridden(Lowering *l, const char *name);
bool is_remembered(const Lowering *l, const char *name); // its result is needed for later calls
// The last argument of the library's function, which tells it of earlier calls; or NULL.
const char *recollection(Lowering *l, CXCursor call, const char *name);
void remember_call(Lowering *l, CXCursor call, const char *name, Operands args, Operand result);
const char *forgetting(Lowering *l); // what follows a call that the linker has not seen
bool is_errno(CXCursor object);
// A function that returns `NULL` just after an allocation has failed passes that failure on.
void remember_pointer(Lowering *l, CXCursor call, Operand result);
const char *returned_null(Lowering *l, CXCursor cursor);

// strings.c

typedef VEC(unsigned char) Bytes;
Bytes literal_bytes(CXCursor literal);             // with no NUL
bool string_bytes(CXCursor literal, Bytes *bytes); // with no NUL; false if it is wide
const char *bytes_text(Bytes bytes, size_t count); // a list, padded with zeros

// outside.c

// A function with no body.
typedef struct {
  const char *name;
  CType result;
  bool never_returns, never_null, is_pure;
  bool of_system;       // it knows none of the program's globals
  bool only_status;     // it gives 0 or -1
  bool never_fails;     // it gives no negative result
  bool of_posix;        // its only negative result is -1
  bool through_pointer; // which its stand-in takes first
  size_t borrows; // if not 0, the number of its parameters. It then reads each `const char *`, and
  // neither keeps nor writes those or its variable arguments.
} Outsider;

const char *stand_in(Lowering *l, Outsider callee, Operands args); // the name of a CSE function
// What the library leaves to the lowering, and the memory that this needs. These come last.
const char *outside_text(const Lowering *l);
const char *outside_memory(const Lowering *l);

// declared.c

bool is_of_system(const Entity *function);
// `named` is the declaration that the call sees. It need not repeat what the first one says.
Outsider outsider_of(const Entity *function, CXCursor named, CType result);

// initialisers.c

void initialise_object(Lowering *l, CXCursor cursor, Object object, CXCursor initialiser,
                       bool is_static);
const char *constant_cells(Lowering *l, const Entity *global);
// With what its initialiser gives to a flexible array member.
int64_t global_size(Lowering *l, const Entity *global);

// statements.c

void lower_statement(Lowering *l, CXCursor cursor);
Operand statement_value(Lowering *l, CXCursor cursor);
int label_number(Lowering *l, CXCursor label);

// locals.c

void open_scope(Lowering *l, CXCursor cursor);
const char *close_scope(Lowering *l, const char *code);
Span end_of_scope(Lowering *l, const Scope *scope);
// Emits a mark for the exits of the open scopes inside `until`.
void leave_scopes(Lowering *l, const Scope *until);
// A mark that stands for finished code, so that the blocks around it do not each copy that.
const char *set_aside(Lowering *l, const char *code);
const char *without_marks(const Lowering *l, const char *code); // of those two kinds
const char *new_local(Lowering *l, CXCursor cursor, const char *wanted, int64_t size);
Operand stack_allocation(Lowering *l, CXCursor cursor, Operand size);
Object declare_local(Lowering *l, CXCursor declaration, CType type);
void lower_declarations(Lowering *l, CXCursor statement);
void lower_return(Lowering *l, CXCursor cursor);
// Computes the sizes of the arrays of variable length in a type, from the lengths that are written
// in its declarator. That of a parameter which is `adjusted` to a pointer is not needed.
void measure_type(Lowering *l, CType type, Cursors lengths, bool adjusted);
const char *size_text(Lowering *l, CType type); // NULL if it is not known
