// Whatever goes wrong in a query leaves it undecided, with a reason, and spares the next one.
#include "logic/z3_api.h"
#include "support.h"

#include <signal.h>
#include <stdlib.h>

TestSuite(faults, .init = reset_terms);

static Possibility contradiction(void) {
  INT(x);
  return CHECK(term_lt(x, N(0)), term_lt(N(0), x));
}

static Possibility contradiction_under(const char *fault) {
  setenv("CSEV_SOLVER_FAULT", fault, 1);
  return contradiction();
}

Test(faults, injected_unknown_is_counted_with_its_reason) {
  cr_expect_eq(contradiction_under("unknown"), UNDECIDED);
  cr_expect_eq(smt_statistics().undecided, 1);
  cr_expect_not_null(smt_statistics().reason);
}

Test(faults, random_faults_hit_some_queries) {
  for (int i = 0; i < 40; i++) cr_expect_neq(contradiction_under("random:7"), POSSIBLE);
  cr_expect(smt_statistics().undecided > 5 && smt_statistics().undecided < 35);
}

Test(faults, injected_crash, .signal = SIGSEGV) { contradiction_under("crash"); }
Test(faults, injected_exhaustion, .exit_code = 3) { contradiction_under("memory"); }

// One more different number than there are from 1 to `holes`: impossible, and hard to refute.
static Possibility pigeons_fit(int holes) {
  Terms facts = {0}, pigeons = {0};
  for (int i = 0; i <= holes; i++) {
    INT(next);
    PUSH(&facts, term_and(term_le(N(1), next), term_le(next, N(holes))));
    EACH (other, pigeons) PUSH(&facts, term_ne(next, *other));
    PUSH(&pigeons, next);
  }
  return smt_check(facts.items, facts.count, false);
}

static void expect_recovery_from(const char *reason) {
  cr_assert_eq(smt_statistics().undecided, 1);
  cr_expect_str_eq(smt_statistics().reason, reason);
  INT(x);
  cr_expect_eq(CHECK(term_lt(x, N(0))), POSSIBLE);
  cr_expect_eq(contradiction(), IMPOSSIBLE);
}

Test(faults, running_out_of_resources) {
  cr_expect_eq(pigeons_fit(12), UNDECIDED);
  cr_expect_geq(smt_statistics().work, 100000);
  cr_expect_eq(smt_statistics().transient, 0);
  expect_recovery_from("the solver reached its resource limit");
}

// Z3 refuses to assert what is no formula.
static Z3_lbool ill_sorted_check(Z3_context context, Z3_solver solver) {
  z3.solver_assert(context, solver, z3.mk_int64(context, 1, z3.mk_int_sort(context)));
  return Z3_L_FALSE;
}

Test(faults, an_error_in_z3) {
  cr_assert_null(z3_load());
  Z3Api real = z3;
  z3.solver_check = ill_sorted_check;
  cr_expect_eq(contradiction(), UNDECIDED);
  z3.solver_check = real.solver_check;
  cr_expect_eq(smt_statistics().transient, 1);
  expect_recovery_from("the solver reported an error");
}

static void ignore_parameters(Z3_context context, Z3_solver solver, Z3_params parameters) {
  (void)context, (void)solver, (void)parameters;
}

// With no `rlimit`, only the watchdog ends this query.
Test(faults, the_watchdog_interrupts_z3) {
  cr_assert_null(z3_load());
  Z3Api real = z3;
  z3.solver_set_params = ignore_parameters;
  cr_expect_eq(pigeons_fit(30), UNDECIDED);
  z3.solver_set_params = real.solver_set_params;
  cr_expect_eq(smt_statistics().transient, 1);
  expect_recovery_from("the solver ran out of time");
}
