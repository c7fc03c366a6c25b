// Z3's C API, loaded on demand, and the one context and solver that queries run on.
#pragma once

#include "logic/pc.h"
#include "logic/z3_library.h"

#include <z3.h>

// clang-format off
#define Z3_FUNCTIONS(X)                                                                            \
  X(del_config) X(del_constructor) X(del_context) X(get_app_arg) X(get_app_decl)                   \
  X(get_bool_value) X(get_numeral_string) X(get_sort) X(interrupt) X(get_full_version)             \
  X(is_numeral_ast) X(mk_add) X(mk_and) X(mk_app) X(mk_bool_sort) X(mk_config) X(mk_constructor)   \
  X(mk_context) X(mk_datatype) X(mk_div) X(mk_eq) X(mk_false) X(mk_forall_const) X(mk_func_decl)   \
  X(mk_implies) X(mk_int64) X(mk_int_sort) X(mk_int_symbol) X(mk_ite) X(mk_le) X(mk_mod) X(mk_mul) \
  X(mk_not) X(mk_numeral) X(mk_or) X(mk_params) X(mk_pattern) X(mk_real_sort) X(mk_simple_solver)  \
  X(mk_string_symbol) X(mk_sub) X(mk_true) X(mk_uninterpreted_sort) X(model_dec_ref) X(model_eval) \
  X(model_inc_ref) X(params_dec_ref) X(params_inc_ref) X(params_set_bool) X(params_set_double)     \
  X(params_set_uint) X(query_constructor) X(set_error_handler) X(solver_assert) X(solver_check)    \
  X(solver_dec_ref) X(solver_get_model) X(solver_get_reason_unknown) X(solver_inc_ref)             \
  X(solver_pop) X(solver_push) X(solver_set_params) X(solver_to_string) X(to_app)              \
  X(solver_get_statistics) X(stats_dec_ref) X(stats_get_key) X(stats_get_uint_value)               \
  X(stats_inc_ref) X(stats_is_uint) X(stats_size) X(substitute)
// clang-format on

typedef struct {
#define X(name) __typeof__(Z3_##name) *name;
  Z3_FUNCTIONS(X)
#undef X
  Z3_context context; // NULL until `z3_run` needs one
} Z3Api;
extern Z3Api z3;

// Calls a function of the API on the context.
#define Z3(name, ...) z3.name(z3.context, __VA_ARGS__)

typedef VEC(Z3_ast) Formulas;

typedef enum { Z3_RUN_DONE, Z3_RUN_FAILED, Z3_RUN_TIMED_OUT } Z3Run;

// Calls `job`, the only place where the API may be used. An error in Z3 leaves the job at once, and
// too much processor time interrupts it. Either drops the context and all that was made in it.
Z3Run z3_run(void (*job)(void *), void *argument);
void z3_drop_context(void);

// Z3's count of the work done since the last call.
uint64_t z3_take_work(void);

// Each level has more resources than the last, and another seed.
enum { Z3_LEVELS = 3 };

// Whether the formulas can hold together. If that is POSSIBLE and `model` is not NULL, it receives
// a candidate, which lasts until the next check.
Possibility z3_check(Formulas formulas, unsigned level, Z3_model *model);
