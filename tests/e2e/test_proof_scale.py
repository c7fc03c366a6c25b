"""Programs of a size at which work or memory that grows quadratically gives no report."""

from collections import Counter

from harness import CsevTest

BAD = "pure bad(n) ensures ret == 0 { 1 }\n"
RINGS = {
    "lemma": "lemma m{i}(n) requires n is Nat {{ if (n > 0) {{ apply m{j}(n - {step}); }} }}\n",
    "pure": "pure m{i}(n) requires n is Nat ensures ret == n"
    " {{ n > 0 ? {step} + m{j}(n - {step}) : 0 }}\n",
    "fun": "fun m{i}(n) requires n is Nat decreases n {{ if (n > 0) {{ m{j}(n - {step}); }} }}\n",
}


def counts(report):
    return Counter(result["status"] for result in report["results"])


class Withdrawal(CsevTest):
    def test_a_failed_pure_function_beside_a_long_chain_of_calls(self):
        links = (
            f"fun h{i}(x) {{ if (x == 1) {{ h{i - 1}(x); }} return x; }}\n"
            f"fun f{i}() ensures ret == 0 {{ return h{i}(0); }}\n"
            for i in range(1, 8000)
        )
        self.write("a.cse", BAD + "fun h0(x) { return x; }\n" + "".join(links))
        report = self.report("verify", "--no-cache", "a.cse", code=1)
        self.assertEqual(counts(report), {"failed": 1, "verified": 7999})

    def test_a_long_chain_that_rests_on_it(self):
        spec = "ensures ret == x ** bad(0) == 1"
        links = (f"fun f{i}(x) {spec} {{ return f{i - 1}(x); }}\n" for i in range(1, 1000))
        self.write("a.cse", f"{BAD}fun f0(x) {spec} {{ return x; }}\n" + "".join(links))
        report = self.report("verify", "--no-cache", "a.cse", code=1)
        self.assertEqual(counts(report), {"failed": 1, "unknown": 1000})
        self.assertEqual(report["results"][3]["assumes"], ["bad", "f0", "f1"])
        self.assertEqual(report["results"][-1]["assumes"][64:], ["and more, of 937 declarations"])

    def test_only_the_proofs_that_read_it_are_withdrawn(self):
        self.write(
            "a.cse",
            BAD + "pure over(n) { bad(n) }\n"
            "pred p(n) { over(n) == 1 }\n"
            "lemma in_contract() requires p(0) { }\n"
            "lemma in_body() ensures true { check bad(0) == 1; }\n"
            "fun in_place() { check bad(0) == 1; }\n"
            "fun runs_it() ensures true { in_place(); }\n"
            "fun applies_it() ensures true { apply in_body(); }\n"
            "lemma even(n) requires n is Nat { if (n > 0) { apply odd(n - 1); } }\n"
            "lemma odd(n) requires n is Nat"
            " { check bad(0) == 1; if (n > 0) { apply even(n - 1); } }\n",
        )
        results = self.report("verify", "a.cse", code=1)["results"]
        verified = [(r["name"], r["assumes"]) for r in results if r["status"] == "verified"]
        self.assertEqual(verified, [("applies_it", ["bad", "in_body"])])


class Warnings(CsevTest):
    def test_one_misleading_name_among_many_parameters(self):
        names = [f"v{i}" for i in range(40_000)]
        apart = " ** ".join(f"#{name} == {name}" for name in names[1:])
        self.write("a.cse", f"fun f({', '.join(names)}) requires #v0 == 1 ** {apart} {{ }}")
        warnings = self.report("check", "a.cse", code=0)["diagnostics"]
        self.assertEqual([warning["message"][:5] for warning in warnings], ["`#v0`"])


class Groups(CsevTest):
    def ring(self, sort, size, stalls_at=None):
        members = (
            RINGS[sort].format(i=i, j=(i + 1) % size, step=int(i != stalls_at)) for i in range(size)
        )
        self.write("a.cse", "".join(members))
        return self.report("verify", "--no-cache", "a.cse")

    def test_a_large_group_terminates(self):
        for sort in RINGS:
            with self.subTest(sort):
                self.assertEqual(counts(self.ring(sort, 2000)), {"verified": 2000})

    def test_one_call_that_does_not_descend_fails_every_member(self):
        for sort in RINGS:
            with self.subTest(sort):
                results = self.ring(sort, 50, stalls_at=20)["results"]
                kinds = [[failure["kind"] for failure in r["failures"]] for r in results]
                self.assertEqual(kinds, [["Termination"]] * 50)
                self.assertIn("`m20`", results[0]["failures"][0]["message"])


class Bounds(CsevTest):
    def notes(self, program):
        self.write("a.cse", program)
        failures = self.report("verify", "a.cse", code=1)["results"][-1]["failures"]
        return " ".join(note["message"] for failure in failures for note in failure["notes"])

    def test_a_definition_that_is_not_unfolded_far_enough(self):
        notes = self.notes(
            "pure f(n) requires n is Nat { n == 0 ? 0 : f(n - 1) }\n"
            "fun deep(n) requires n is Nat ensures f(n + 9) == f(n) { }\n"
        )
        self.assertIn("met a bound: the solver unfolds a recursive pure function only", notes)

    def test_a_leftover_that_is_not_unfolded_far_enough(self):
        notes = self.notes(
            "pred p(n, x) { n == 0 \\/ n > 0 ** p(n - 1, x) \\/ n < 0 ** x |-> 0 }\n"
            "fun left(n, x) requires p(n, x) ** n >= 0 ensures emp { }\n"
        )
        self.assertIn("met a bound: a predicate that is left over", notes)

    def test_each_other_cap_names_itself(self):
        stuck = "extern fun e() ensures ret is Int;\n"
        group = "".join(
            f"pure m{i}(n) requires n is Nat {{ n == 0 ? {base} : (m{(i + 1) % 4}(n - 1) == 0 ? m{(i + 2) % 4}(n - 1) : {base}) }}\n"
            for i, base in enumerate(["0", "true", "0", "true"])
        )
        nested = "".join(f"forall (#{v} in 0..len(xs)) " for v in "ijkl")
        programs = {
            "one result type only": group + "fun f(n) requires n is Nat ensures ret == m0(n) { return e(); }",
            "more digits than the solver reads": "fun f() ensures ret * ret != "
            + "7" * 10001 + " { return e(); }",
            "quantifiers are simplified only": f"fun f(xs) requires xs is List ensures {nested}"
            "[xs[#i], xs[#j], xs[#k], xs[#l]] != [ret, 1, 2, 3] { return e(); }",
        }
        for bound, program in programs.items():
            with self.subTest(bound):
                self.assertIn(bound, self.notes(stuck + program))

    def test_a_failure_that_met_none(self):
        notes = self.notes("extern fun e() ensures true;\nfun f() ensures ret == 0 { return e(); }")
        self.assertIn("no input was found", notes)
        self.assertNotIn("bound", notes)

    def test_failures_past_the_first_fifty_are_counted(self):
        body = "".join(f"if (x == {i}) {{ fail {i}; }}\n" for i in range(60))
        self.assertIn("are not shown: 10", self.notes(f"fun f(x) ensures true {{ {body} }}"))
