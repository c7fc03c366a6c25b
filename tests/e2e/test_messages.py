"""What a failed proof, a doubtful specification and a foreign habit are answered with."""

from harness import CsevTest, statuses

LIST = "pred list(x; vs) { x == null ** vs == [] \\/ Block(x; [#v, #n]) ** list(#n; #r) ** vs == #v :: #r }\n"
CLEAR = """model block;
fun clear(a, n) requires Block(a; #xs) ** len(#xs) == n ensures Block(a; #ys) {
  i := 0;
  while (i < n) invariant Block(a; #zs) ** len(#zs) == n ** i <= n { mutate(a, i, 0); i := i + 1; }
}
"""


class Failures(CsevTest):
    def failures(self, program):
        return self.report("verify", "-", stdin=program, code=1)["results"][-1]["failures"]

    def said(self, program):
        (failure,) = self.failures(program)
        return [failure["message"]] + [note["message"] for note in failure.get("notes", [])]

    def test_an_access_names_the_bound_that_it_lacks(self):
        self.assertIn("not proved: 0 <= i", self.said(CLEAR))
        guarded = "fun f(xs, i) requires xs is List ** i is Int ensures true { return 0 <= i && xs[i] == 1; }"
        self.assertIn("not proved: i < len(xs)", self.said(guarded))

    def test_a_type_error_names_the_operand_and_its_type(self):
        for body, message in {
            "return x + 1;": "`x` may not be an Int, as `x + 1` needs",
            "return n[0];": "`n` is an Int, and not a List, as `n[0]` needs",
            "return lookup(p) < n;": "`lookup(p)` may not be an Int, as `lookup(p) < n` needs",
            "return 10 / x;": "`x` may not be an Int, as `10 / x` needs",
            "return min(n, x);": "`x` may not be an Int, as `min(n, x)` needs",
            "return 0.5 < x;": "`x` may not be a Rat, as `0.5 < x` needs",
            "for (i in 0..x) invariant true { }": "`x` may not be an Int, as `0..x` needs",
            "return 1 << n;": "the shift `n` may be negative",
            "if (x) { skip; }": "`x` may not be a Bool",
        }.items():
            with self.subTest(body):
                program = f"fun f(x, n, p) requires n is Int ** p |-> #v ensures p |-> #v {{ {body} }}"
                self.assertEqual(self.failures(program)[0]["message"], message)

    def test_it_does_so_where_fails_does_not_allow_the_error(self):
        said = self.said("fun f(x) ensures true fails err == 1 { return x + 1; }")
        self.assertEqual(said[0], "`x` may not be an Int, as `x + 1` needs")

    def test_the_fact_is_about_the_operands_as_they_are_written(self):
        for program, fact in {
            "fun f(xs, a) requires xs is List ** a is Nat ensures true { return xs[a..]; }": "a <= len(xs)",
            "fun f(m, k) requires m is Map ensures true { return m[k]; }": "k in m",
            "fun f(xs, i, s) requires xs is List ** i is Nat ** s is Set ensures true { return xs[i]; }": "i < len(xs)",
            "fun f(p) requires p |-> #v ensures p |-> 1 { }": "#v == 1",
        }.items():
            with self.subTest(fact):
                self.assertIn(f"not proved: {fact}", self.said(program))

    def test_it_is_followed_into_a_quantifier_over_a_collection(self):
        for kind in ("List", "Set", "Map"):
            with self.subTest(kind):
                said = self.said(f"fun f(c) requires c is {kind} ** forall (#x in c) #x > 0\n"
                                 "  ensures forall (#x in c) #x >= 0 && #x < 9 { }")
                self.assertIn("not proved: #x < 9", said)
        self.assertIn("not proved: c is List", self.said("fun f(c) ensures forall (#x in c) #x == #x { }"))
        self.assertIn("not proved: n is Int", self.said("fun f(n) ensures forall (#i in 0..n) #i >= 0 { }"))

    def test_a_blank_has_a_name_only_where_it_needs_one(self):
        node = "model block;\nstruct Node { value, next }\nfun f(x) requires Node(x; _, _) "
        self.assertIn("owned there: Node(x; _, _)", self.said(node + "ensures emp { }"))
        said = self.said(node + "ensures Node(x; 1, _) { }")
        self.assertIn("not proved: #any == 1", said)
        self.assertIn("owned there: Node(x; #any, _)", said)
        self.assertRegex(str(self.said(node + "ensures emp { x.next := x.value; }")), r"owned there: Node\(x; (#any), \1\)")
        said = self.said("model block;\nfun f(a, n) requires n is Nat ** each (#j in 0..n) (a, #j) |-> _\n"
                         "  ensures each (#j in 0..n) (a, #j) |-> 0 { }")
        self.assertIn("owned there: each (#j in 0..n) (a, #j) |-> _", said)
        self.assertNotRegex(str(said), r"#_\d|#any")

    def test_only_the_conjunct_that_fails_is_named(self):
        said = self.said("fun f(a, b) requires a is Nat ** b is Int ensures a >= 0 && ret < b && ret > a { return a + 1; }")
        self.assertIn("not proved: ret < b, where ret is a + 1", said)

    def test_it_is_followed_into_a_pure_function_and_its_precondition(self):
        ok = "pure ok(x, y) requires x is Int ** y is Int { x >= 0 && y > x && y < 100 }\n"
        said = self.said(ok + "fun f(a, b) requires a is Nat ** b is Int ** b > a ensures ok(a, b) { }")
        self.assertIn("in `ok`, this may not hold", said)
        self.assertIn("not proved: y < 100, where y is b", said)
        self.assertIn("not proved: y is Int, where y is b", self.said(ok + "fun f(a, b) requires a is Nat ensures ok(a, b) { }"))

    def test_it_is_followed_into_a_predicate(self):
        said = self.said(
            "pred below(c; n) { c |-> n ** n is Int ** n <= 9 }\n"
            "fun inc(c) requires below(c; #k) ensures below(c; #k + 1) { mutate(c, lookup(c) + 1); }"
        )
        self.assertIn("not proved: n <= 9, where n is #k + 1", said)

    def test_a_loop_counter_keeps_its_name(self):
        said = self.said(
            "fun f(xs) requires xs is List(Int) ** len(xs) > 0 ensures true { i := 1; m := xs[0];\n"
            "  while (i < len(xs)) invariant 1 <= i ** i <= len(xs) ** m is Int ** forall (#k in 0..i) xs[#k] <= m\n"
            "  { if (xs[i] < m) { m := xs[i]; } else { m := xs[i] + m * m; } i := i + 1; } }"
        )
        self.assertIn("not proved: xs[#k] <= m, where m is xs[i - 1]", said)

    def test_the_state_is_shown_without_the_unfoldings_of_the_search(self):
        said = self.said(f"model block;\n{LIST}fun f(x, y) requires list(x; #vs) ** list(y; #ws) ensures list(x; #ws) ** list(y; #vs) {{ }}")
        self.assertIn("owned there: list(y; #ws) ** list(x; #vs)", said)

    def test_a_loop_with_a_contract_is_not_sent_to_an_invariant(self):
        said = self.said("fun f(p) requires p |-> _ ensures p |-> _ { while (true) requires emp { mutate(p, 1); break; } }")
        self.assertIn("a loop owns only what its own `requires` or its invariant names", said)

    def test_one_cause_gets_one_error(self):
        (failure,) = self.failures("fun f(x) ensures true { a := x * x; b := x + 1;\n return -x % 2; }")
        self.assertTrue(any(note["message"].startswith("for the same reason") for note in failure["notes"]))

    def test_a_suggested_fact_is_one_that_mends_the_proof(self):
        for program, advice in {
            CLEAR: "`0 <= i` to the invariant of the loop on `i < n`",
            "fun f(n) requires n is Nat ensures ret == n { i := 0; while (i < n) invariant i is Int { i := i + 1; } return i; }":
                "`i <= n` to the invariant of the loop on `i < n`",
            "fun f(n) requires n is Nat ensures ret == n { s := 0; for (i in 0..n) invariant s is Int { s := s + 1; } return s; }":
                "`i == s` to the invariant of the loop on `i in 0..n`",
            "fun f(n) requires n is Int ensures true { i := 0; while (i < n) ensures true { i := i + 1; } }":
                "`i is Int` to the precondition of the loop on `i < n`",
            "fun f(a, b) requires a is Int ** b is Int ensures true { return a / b; }": "`b != 0` to the precondition",
            "fun f(xs) requires xs is List(Int) ensures forall (#x in xs) #x > 0 { }":
                "`forall (#i in 0..len(xs)) 0 < xs[#i]` to the precondition",
            "fun f(xs) ensures true { return xs[0]; }": "`xs is List ** xs != []` to the precondition",
        }.items():
            with self.subTest(advice):
                notes = [note["message"] for note in self.failures(program)[0]["notes"]]
                self.assertIn(f"the proof goes through if you add {advice}", notes)

    def test_a_correct_specification_is_not_narrowed_to_suit_an_invariant(self):
        program = ("fun f(n) requires n is Nat ensures ret == n { s := 0; i := 0;\n"
                   "  while (i < n) invariant s is Int ** i is Int { s := s + 1; i := i + 1; } return s; }")
        self.assertNotIn("to the precondition", str(self.failures(program)))

    def test_nothing_is_suggested_that_does_not(self):
        for program in [
            CLEAR.replace("i := 0", "i := -1"),
            "fun f(a) requires a is Int ensures true { x := 1 / a; fail x; }",
            "fun f(a) requires a is Int ** a * a == 4 ensures a > 5 { }",
            'fun f(a) requires a is Int ensures true { x := 1 / a; call("f", 0); }',
        ]:
            with self.subTest(program):
                self.assertNotIn("goes through", str(self.failures(program)))


class Traces(CsevTest):
    def test_a_return_is_shown(self):
        program = "fun f(a) requires a is Int ensures ret > a { return a + 1; }"
        (note,) = self.report("verify", "-", "--trace", "f", stdin=program, code=0)["results"][0]["trace"]
        self.assertTrue(note["message"].startswith("returns: a + 1\n"))

    def test_a_time_out_keeps_the_trace_and_names_the_obligation(self):
        program = "fun f(a, b) requires a is Nat ** b is Nat ensures true {\n x := a;\n check a * a != 2 * b * b + 3;\n}"
        report = self.report("verify", "-", "--trace", "f", "--timeout", "1", stdin=program, code=3,
                             env={"CSEV_SOLVER_FAULT": "hang"})
        (result,) = report["results"]
        self.assertRegex(result["reason"], r"timed out .*, at `a \* a != 2")
        self.assertEqual([note["line"] for note in result["trace"]], [2])


class Doubts(CsevTest):
    def warnings(self, program):
        return [each["message"] for each in self.report("check", "-", stdin=program, code=0)["diagnostics"]]

    def test_a_misleading_specification_is_warned_of(self):
        for clauses, words in {
            "ensures ret == #n": "the parameter `n`",
            "requires a |-> #v ensures a |-> #n": "the parameter `n`",
            "requires n > 0 && a |-> 1": "the address of this cell is all of `n > 0 && a`",
            "requires a == null || a |-> 1": "join assertions with `\\/`",
            "requires a |-> #x ensures a |-> #x && ret == 1": "the value of this cell is all of `#x && ret == 1`",
            "requires a |-> #x ensures a |-> #x * ret == #x": "`*` binds tighter than `|->`",
        }.items():
            with self.subTest(clauses):
                (warning,) = self.warnings(f"fun f(a, n) {clauses} {{ }}")
                self.assertIn(words, warning)

    def test_one_that_means_what_it_says_is_not(self):
        for clauses in ["requires n == #n ensures ret == #n", "requires a |-> #n ensures a |-> n",
                        "requires a |-> (n > 0 && n < 9)", "requires a |-> n * 2"]:
            with self.subTest(clauses):
                self.assertEqual(self.warnings(f"fun f(a, n) {clauses} {{ }}"), [])

    def test_deny_warnings_fails_a_gate(self):
        program = "fun f(n) ensures ret == #n { return 0; }"
        self.assertEqual(statuses(self.report("verify", "-", stdin=program, code=0)), {"f": "verified"})
        for command in ("verify", "check", "bugs"):
            self.csev(command, "-", "--deny-warnings", stdin=program, code=1)
            self.csev(command, "-", "--deny-warnings", stdin=program.replace("#n", "0"), code=0)
