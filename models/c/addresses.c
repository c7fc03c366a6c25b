// The rules that take a pointer to a number and back, and that for a local's address.
#include "models/c/addresses.h"

#include "models/c/symbolic.h"
#include "models/parts/block_items.h"

static Term is_between(int64_t least, Term number, int64_t end) {
  return term_and(term_le(term_int(least), number), term_lt(number, term_int(end)));
}

static Term lies_from(int64_t start, Term number) {
  return is_between(first_address(start), number, end_of_addresses(start));
}

static Term decided(const Pc *pc, Term test) {
  test = pc_simplify(pc, test);
  if (test->kind == TERM_CONSTANT) return test;
  if (proves(pc, test, EFFORT_BRANCH)) return term_bool(true);
  return proves(pc, term_not(test), EFFORT_BRANCH) ? term_bool(false) : test;
}

Term pointer_of_address(const Pc *pc, Term number) {
  Term nowhere = term_ite(term_eq(number, term_int(0)), term_null(), term_bool(false));
  Term inside = decided(pc, lies_from(BLOCKS_START, number));
  if (term_is_false(inside)) return LIST_OF(nowhere, number);
  Term stride = term_int(BLOCK_STRIDE);
  Term block = term_div(term_sub(number, term_int(first_address(BLOCKS_START))), stride);
  block = pc_simplify(pc, block);
  Term offset = term_sub(number, term_add(term_int(BLOCKS_START), term_mul(stride, block)));
  return LIST_OF(term_ite(inside, block, nowhere), term_ite(inside, offset, number));
}

// UX may leave cases out. Unless the fact is plainly false, it keeps those in which it holds.
static bool require(Step *step, const Memory *memory, Term fact) {
  fact = pc_simplify(step->pc, fact);
  if (step->mode == MODE_UX && !term_is_false(fact)) return !learn(step, fact);
  return rule(step, "C-Abort-Address", term_not(fact), aborted(memory, C_NO_ADDRESS));
}

void make_pointer(Step *step, const Memory *memory, Term number) {
  const Scalar *word = scalar_named(value_str("u64"));
  number = convert_scalar(step->pc, word, number);
  if (!require(step, memory, term_not(lies_from(HASHED_START, number))))
    otherwise(step, "C-Pointer", ok(memory, pointer_of_address(step->pc, number)));
}

// UX may leave cases out. An input that was written as a number, and is now read as a pointer, is
// the address of no block: the quotient that named one would burden every later question.
void suppose_no_address(Step *step, Term word) {
  if (step->mode == MODE_UX && word->kind == TERM_VARIABLE && word->type == TYPE_INT)
    learn(step, term_lt(word, term_int(first_address(BLOCKS_START))));
}

// An input that is null has an offset all the same, and UX leaves out the cases where that is not
// 0. It takes an input that is not null for a pointer into a block.
static void suppose_plain(Step *step, Term block, Term offset) {
  if (step->mode != MODE_UX || block->type == TYPE_INT) return;
  if (offset->kind != TERM_CONSTANT)
    learn(step, term_implies(term_is(TYPE_NULL, block), term_eq(offset, term_int(0))));
  if (step->pc && block->kind == TERM_VARIABLE) learn(step, term_not(term_is(TYPE_BOOL, block)));
}

void take_address(Step *step, const Memory *memory, Term block, Term offset, bool forced) {
  if (require_number(step, memory, offset)) return;
  offset = typed(step, TYPE_INT, offset);
  Term near = is_between(-BLOCK_REACH, offset, BLOCK_REACH);
  Terms candidates = alternatives(block);
  EACH (candidate, candidates) {
    Step inside;
    Value fixed;
    bool hashed = (*candidate)->type == TYPE_STR || (*candidate)->type == TYPE_LIST;
    if (!hashed || !step->pc || !split(step, selects(block, *candidate), &inside)) continue;
    Term cells = term_nth(*candidate, term_int(1));
    Term read_only =
        term_and(term_eq(term_len(*candidate), term_int(2)), term_is(TYPE_LIST, cells));
    if ((*candidate)->type == TYPE_LIST &&
        rule(&inside, "C-Abort-Byte", term_not(read_only), aborted(memory, C_NOT_A_NUMBER)))
      continue;
    if (!forced)
      otherwise(&inside, "C-Address-Kept", ok(memory, LIST_OF(*candidate, offset)));
    else if (!require(&inside, memory,
                      term_and(near, term_bool(term_to_value(*candidate, &fixed)))))
      otherwise(&inside, "C-Address-Hashed",
                ok(memory, term_add(term_int(hashed_address(fixed)), offset)));
  }
  if (step->pc) suppose_plain(step, block, offset);
  if (!step->pc) return;
  Term none = term_or(term_is(TYPE_NULL, block), term_is(TYPE_BOOL, block));
  Term number = term_as(TYPE_INT, block);
  int64_t end =
      number->kind == TERM_VARIABLE || number->kind == TERM_AS ? LOW_BLOCKS : NUMBERED_BLOCKS;
  Term numbered = ALL_OF(term_is(TYPE_INT, block), is_between(0, number, end), near);
  if (block->type != TYPE_INT) {
    const Scalar *word = scalar_named(value_str("u64"));
    if (rule(step, "C-Address-None", none, ok(memory, convert_scalar(step->pc, word, offset))))
      return;
  }
  if (require(step, memory, numbered)) return;
  Term start = term_mul(term_int(BLOCK_STRIDE), typed(step, TYPE_INT, block));
  otherwise(step, "C-Address",
            ok(memory, term_add(term_add(term_int(BLOCKS_START), start), offset)));
}

// UX leaves out the cases in which an input is one of the locals.
void check_outliving(Step *step, const Memory *memory, Term block, Term locals) {
  if (rule(step, "C-Err-Locals", term_not(term_is(TYPE_LIST, locals)), type_error(memory))) return;
  locals = typed(step, TYPE_LIST, locals);
  Term local = term_and(term_is(TYPE_INT, block), term_member(block, locals)), shown = local;
  if (step->mode == MODE_UX && locals->kind == TERM_LIST) {
    shown = term_bool(false);
    for (uint32_t i = 0; i < locals->count; i++)
      shown = term_or(shown, term_and(local, selects(block, locals->args[i])));
  }
  if (!rule(step, "C-Err-Outlives", shown, FAULT(memory, "UseAfterScope", block)) &&
      learn(step, term_not(local)))
    otherwise(step, "C-Outlives", ok(memory, term_null()));
}
