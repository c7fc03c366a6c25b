// Checked programs. Names are resolved, and every assertion has its matching plan.
#pragma once

#include "model/model.h"
#include "syntax/source.h"

typedef struct Decl Decl;
typedef struct Expr Expr;
typedef struct Stmt Stmt;

// Every variable of a declaration, program or logical, has a slot. Parameters come first, in order.
typedef uint32_t Slot;
typedef VEC(Slot) Slots;

// Operands are in `args`, in source order.
typedef enum {
  EXPR_LITERAL,  // `value`
  EXPR_VARIABLE, // `slot`: a parameter or a local
  EXPR_LOGICAL,  // `slot`
  EXPR_RESULT,   // `slot`: `ret` or `err`
  EXPR_OLD,      // `slot`: the parameter's
  EXPR_LIST,
  EXPR_NEG,
  EXPR_NOT,
  EXPR_ADD,
  EXPR_SUB,
  EXPR_MUL,
  EXPR_DIV,
  EXPR_MOD,
  EXPR_EQ,
  EXPR_NE,
  EXPR_LT,
  EXPR_LE,
  EXPR_GT,
  EXPR_GE,
  EXPR_AND,
  EXPR_OR,
  EXPR_IMPLIES,     // also an assertion
  EXPR_CONDITIONAL, // also an assertion
  EXPR_IFF,
  EXPR_IS, // `type`, `natural` for Nat, and `element` for List(T)
  EXPR_IN,
  EXPR_CONS,
  EXPR_CONCAT,
  EXPR_INDEX,
  EXPR_SLICE,
  EXPR_LEN,
  EXPR_HEAD,
  EXPR_TAIL,
  EXPR_UPDATE,
  EXPR_REPEAT,
  EXPR_COUNT,
  EXPR_PERM,
  EXPR_SET,
  EXPR_UNION,
  EXPR_INTER,
  EXPR_MINUS,
  EXPR_SUBSET,
  EXPR_MAP,
  EXPR_REMOVE,
  EXPR_KEYS,
  EXPR_MIN,
  EXPR_MAX,
  EXPR_BIT_NOT,
  EXPR_BIT_AND,
  EXPR_BIT_OR,
  EXPR_BIT_XOR,
  EXPR_SHIFT_LEFT,
  EXPR_SHIFT_RIGHT,
  EXPR_OFFSET,    // (address, literal): their sum if the address is an Int, and else the address
  EXPR_FORALL,    // `slot`, which is its own; (from, to, body) or (collection, body)
  EXPR_EXISTS_IN, // likewise
  EXPR_PURE_CALL, // `decl`
  EXPR_CALL,      // `decl`; in code only
  EXPR_ACTION,    // `index` into the model's actions; in code only
  EXPR_DISPATCH,  // `call(f, …)`, with its `callees`; in code only
  EXPR_ANY,       // in code only
  EXPR_PRINT,     // in code only
  EXPR_KEEP,      // its operand, which it also assigns to `slot`, a hidden local; in code only
  EXPR_TAKE,      // what was kept in `slot`, which it makes null
  EXPR_SEQUENCE,  // the last of its operands; in code only
  EXPR_MEASURES,  // the two or more parts of a `decreases`; it has no value
  // Assertions only:
  EXPR_EMP,
  EXPR_ANYHEAP,
  EXPR_STAR,      // two or more conjuncts, none of them an EXPR_STAR
  EXPR_CASES,     // `\/`: two or more cases, none of them an EXPR_CASES
  EXPR_EXISTS,    // (body); its `index` variables have slots of their own, from `slot` on
  EXPR_EACH,      // as EXPR_FORALL, but its body is an assertion; `iteration`
  EXPR_RESOURCE,  // `index` into the model's resources; ins, then outs. `|->` becomes this.
  EXPR_PREDICATE, // `decl`; ins, then outs
  EXPR_TERM,      // `term`, whose variables' ids are slots; in a summary, and in no program
  // As parsed. None is left in a checked program:
  EXPR_NAMED,       // `name(…)`
  EXPR_CHAIN,       // (earlier, link): two comparisons that share an operand
  EXPR_SUFFIX,      // `xs[a..]`
  EXPR_FIELD,       // `operand.name`
  EXPR_FIELD_WRITE, // (field, value)
  EXPR_NEW,         // `new name(…)`
} ExprKind;

static inline bool is_bit_operation(ExprKind kind) {
  return kind >= EXPR_BIT_NOT && kind <= EXPR_SHIFT_RIGHT;
}
static inline bool is_collection_function(ExprKind kind) {
  return kind >= EXPR_COUNT && kind <= EXPR_KEYS;
}
// Whether it may stand in code only.
static inline bool is_effect(ExprKind kind) { return kind >= EXPR_CALL && kind <= EXPR_SEQUENCE; }
// Whether it has a variable of its own, which stands in its last operand.
static inline bool is_binder(ExprKind kind) {
  return kind == EXPR_FORALL || kind == EXPR_EXISTS_IN || kind == EXPR_EACH;
}

// A function that an EXPR_DISPATCH may reach. `name` is a literal with the span of the first
// operand, and `call` an EXPR_CALL on the others. Both have the `id` of the dispatch.
typedef struct {
  const Expr *name, *call;
} Callee;

struct Expr {
  ExprKind kind;
  uint32_t id; // its index in `owner->exprs`
  Span span;
  const Decl *owner;
  bool has_call; // it is or holds an effect
  bool spatial;  // it is or holds a resource, a predicate, `anyheap`, `\/` or EXPR_EXISTS
  bool natural;
  Type type;
  Slot slot;
  size_t index;
  Symbol name; // of a variable, with its `#`, or of what is called
  const Decl *decl;
  Value value;
  Term term;
  Expr **args;
  size_t count;
  const struct Callees *callees;
  const struct Struct
      *record;         // of what a record form has become; with no fields if it needs no struct
  const Expr *element; // an EXPR_IS with no operand, which each element must pass; or NULL
  struct Iteration *iteration;
};

static inline bool same_elements(const Expr *a, const Expr *b) {
  for (a = a->element, b = b->element; a && b; a = a->element, b = b->element)
    if (a->type != b->type || a->natural != b->natural) return false;
  return a == b;
}
static inline bool binds_a_range(const Expr *binder) { return binder->count == 3; }
static inline Expr *binder_body(const Expr *binder) { return binder->args[binder->count - 1]; }

// Whether `len`, `in`, `[]` and `update` take sets and maps where the expression stands.
static inline bool takes_sets(const Expr *expr) {
  return expr->span.source && expr->span.source->names_sets;
}

typedef struct Callees {
  VEC(Callee) all;
} Callees;

// Matched left to right: an `expr` may use what a pattern to its left has bound.
typedef enum {
  PATTERN_KNOWN,  // equals `expr`
  PATTERN_BIND,   // binds `slot`; if `expr` is an EXPR_TERM, to a value of that term's type
  PATTERN_LIST,   // [parts…]
  PATTERN_CONS,   // parts[0] :: parts[1]
  PATTERN_BEFORE, // parts[0] ++ expr
  PATTERN_AFTER,  // expr ++ parts[0]
  PATTERN_PLUS,   // parts[0] + expr, or expr + parts[0]
  PATTERN_MINUS,  // parts[0] - expr
} PatternKind;

typedef struct Pattern {
  PatternKind kind;
  Slot slot;
  const Expr *expr;
  const struct Pattern *parts;
  size_t count;
} Pattern;

typedef enum {
  PLAN_PURE,      // `conjunct` holds: it owns no memory, and all its variables are known
  PLAN_EQUATION,  // `patterns[0]` matches the value of `known`
  PLAN_RESOURCE,  // `patterns` has one for each argument; an in is PATTERN_KNOWN, or PATTERN_BIND
  PLAN_PREDICATE, //   where it takes its value from the state
  PLAN_ANYHEAP,
  PLAN_IF,    // `known` is a Bool, and selects branches[0] or branches[1]
  PLAN_CASES, // one of `branches` holds
  PLAN_EACH,  // `conjunct`, whose `iteration` has the plan of a member
} PlanKind;

// The order in which to consume an assertion. NULL is the end. A branch runs on to the end of the
// whole assertion (branches share their tails), so PLAN_IF and PLAN_CASES have no `next`.
// A part of an out that is no pattern yet is bound to a new variable, `#_` and its slot, which a
// later step compares with that part. It is in `binds`, but in no assertion's `expr`.
// A test that a branch on the way has decided may have no step of its own.
// `emp` has no step, and PLAN_ANYHEAP comes after every step that could own memory.
typedef struct Plan {
  PlanKind kind;
  const Expr *conjunct;
  const Expr *known;
  const Pattern *patterns;
  const struct Plan *const *branches;
  size_t branch_count;
  const struct Plan *next;
} Plan;

typedef struct {
  const Expr *expr; // never NULL: a clause that was left out has its default
  const Plan *plan; // NULL too for what is only ever produced
  Slots binds;      // the logical variables first named in it, EXPR_EXISTS's included
} Assertion;

// A variable of an `each` that is the same for all members, and unknown when its assertion starts.
typedef struct {
  const Expr *variable;
  bool teachable; // `#vs[#i]` stands where it could be learned
} Shared;

// A list or a map that an `each` teaches. In its body, the slot `element` stands for `#vs[#i]`.
typedef struct {
  const Expr *variable;
  Slot element;
} Taught;

// What the planner has decided about an `each`. It holds wherever the assertion is used.
typedef struct Iteration {
  VEC(Shared) shared;
  VEC(Taught) taught;
  Assertion body;    // of one member; its `binds` are separate for each, and include the elements
  VEC(Expr *) later; // the facts of the body that need all of a taught variable, as `forall`s
} Iteration;

typedef VEC(Stmt *) Block;

typedef enum {
  STMT_SKIP,
  STMT_ASSIGN, // `targets` := `expr`; a call that stands alone has no targets
  STMT_IF,     // `expr`, `body`, `otherwise`
  STMT_WHILE,  // `expr`, `assertions` (NULL with no invariant), `decreases`, `body`, `targets`
  STMT_RETURN, // `expr`, or NULL
  STMT_ASSERT,
  STMT_ASSUME,
  STMT_FAIL,
  STMT_RANGE, // starts a `for`: `targets`, the counter and its end, := `expr`, a list of two Ints
  STMT_BREAK, // `loop`
  STMT_CONTINUE, // `loop`
  STMT_FOLD,     // `expr` is an EXPR_PREDICATE with its ins alone
  STMT_UNFOLD,   // likewise
  STMT_APPLY,    // `expr` is an EXPR_CALL of a lemma
  STMT_CHECK,    // `assertions`
  STMT_GHOST,    // `body`
  STMT_CHECK_BY, // `expr`, `body`
} StmtKind;

struct Stmt {
  StmtKind kind;
  uint32_t id; // its index in its declaration's `stmts`
  Span span;   // of a compound statement, up to its first block
  const Expr *expr;
  Slots targets; // of a loop: every variable that it assigns, once
  Block body, otherwise;
  // One for each specification of the function, or one if it has none: each is a scope of its own.
  const Assertion *assertions;
  const Expr *decreases;
  const Stmt *loop; // that a jump belongs to
  // A `for` is its STMT_RANGE, and then a STMT_WHILE that names it here and tests `counter < end`.
  // That loop adds one to the counter after its body.
  const Stmt *range;
  // Of a loop with a contract, whose `assertions` are its `requires`: as many as those. Else NULL.
  const Assertion *ensures;
};

static inline Slot loop_counter(const Stmt *loop) { return loop->range->targets.items[0]; }
static inline Slot loop_end(const Stmt *loop) { return loop->range->targets.items[1]; }

typedef enum { SPEC_PLAIN, SPEC_UNDER, SPEC_EXACT } SpecKind;

typedef struct {
  SpecKind kind;
  Span span;
  Assertion requires, ensures, fails;
  bool has_requires, has_fails; // whether they were written
} Spec;

typedef enum { DECL_FUNCTION, DECL_EXTERN, DECL_PREDICATE, DECL_PURE, DECL_LEMMA } DeclKind;
typedef VEC(const Decl *) Decls;

// `struct name { fields }`. Its uses are replaced by the model's actions and resources.
typedef struct Struct {
  Symbol name;
  Span span, name_span;
  VEC(Symbol) fields;
} Struct;
typedef VEC(const Struct *) Structs;

// A strongly connected component of `calls`.
typedef struct {
  size_t index; // in the program's `groups`
  Decls members;
  bool recursive;
} Group;

struct Decl {
  DeclKind kind;
  Symbol name;
  size_t index;   // in the program's `decls`
  Span span;      // all of it
  Span name_span; // its name
  size_t arity;   // of a predicate, ins and outs together
  size_t ins;     // of a predicate
  VEC(Symbol) slot_names;
  Slot result_slot; // `ret` and `err`
  VEC(Spec) specs;
  const Expr *decreases; // a predicate as a measure is that very conjunct of the `requires`
  Block body;            // of a function or a lemma
  const Expr *value;     // a pure function's body
  Assertion definition;  // a predicate's body; its plan binds the outs, which are not in `binds`
  VEC(const Expr *) exprs;
  VEC(const Stmt *) stmts;
  // What it names of its own sort: a function its callees and externs, a lemma its lemmas, a pure
  // function its pure functions, a predicate its predicates. Each once.
  Decls calls;
  Decls contract_uses; // all that its specifications and its measure name, each once
  Decls body_uses;     // all that its body names, each once
  const Group *group;
  Span lowered;    // if its spans lie in a file of another language, the text that it was read from
  Structs structs; // one for each use of a struct or a field, in order
  Symbol title;    // what that file calls it, or NULL
};

static inline Symbol decl_title(const Decl *decl) { return decl->title ? decl->title : decl->name; }

// `const name = value;`. Each use is replaced by a copy of the value that has the use's span.
typedef struct {
  Symbol name;
  Span span, name_span;
  const Expr *value; // as parsed
  enum { CONSTANT_UNCHECKED, CONSTANT_OPEN, CONSTANT_SOUND, CONSTANT_REFUSED } status;
  size_t size, height; // of the value, with other constants written out
} Constant;
typedef VEC(Constant *) Constants;

typedef struct {
  const Source *importer, *imported;
} Import;

typedef struct {
  const Model *model;
  VEC(const Source *) sources; // the file itself first
  Decls decls;                 // imports first, then in source order
  VEC(const Group *) groups;   // callees first
  struct ProgramIndex *index;  // by name
  Constants constants;
  VEC(Import) imports;
  const char *start_heap; // an assertion for the memory on which `main` starts; NULL for none
  Structs structs;
  const struct Catalogue *catalogue; // of a program that was lowered from C; or NULL
  bool default_model;                // neither the file nor an option names one
} Program;

// Whether sets and maps are among the program's values.
static inline bool program_has_sets(const Program *program) {
  EACH (source, program->sources)
    if ((*source)->names_sets) return true;
  return false;
}
