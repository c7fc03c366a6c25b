"""Which files and programs have sets and maps, and how those values pass in and out of csev."""

from harness import CsevTest, statuses

SIZE = "fun size(x) requires len(x) > 0 ensures x is List { }\n"
SIX_TYPES = """lemma six(x) requires !(x is Null || x is Bool || x is Int || x is Rat || x is Str)
  ensures x is List { }
"""
NAMES_A_SET = "fun other() { return set([]); }\n"


class Scope(CsevTest):
    def status(self, name):
        return statuses(self.report("verify", "a.cse"))[name]

    def test_operators_take_lists_only_unless_their_own_file_names_sets(self):
        self.write("b.cse", NAMES_A_SET)
        for more, status in [("", "verified"), (NAMES_A_SET, "failed"), ("fun g(m) { return m is List(Map); }", "failed")]:
            self.write("a.cse", SIZE + more)
            self.assertEqual(self.status("size"), status, more)
        self.write("a.cse", f'import "b.cse";\n{SIZE}')
        self.assertEqual(self.status("size"), "verified")

    def test_a_program_that_names_none_has_six_types(self):
        self.write("a.cse", f'import "b.cse";\n{SIX_TYPES}')
        hidden = "fun set(x) { return x; } fun g() { return set(count(1, [1])); }"
        for library, status in [("", "verified"), (NAMES_A_SET, "failed"), (hidden, "verified")]:
            self.write("b.cse", library)
            self.assertEqual(self.status("six"), status, library)

    def test_programs_in_one_run_do_not_share_their_types(self):
        self.write("a.cse", SIX_TYPES + NAMES_A_SET)
        self.write("b.cse", SIX_TYPES)
        results = self.report("verify", "-j1", "--no-cache", "a.cse", "b.cse")["results"]
        self.assertEqual([each["status"] for each in results if each["name"] == "six"], ["failed", "verified"])

    def test_an_input_holds_a_set_only_for_a_program_that_has_them(self):
        self.write("b.cse", "fun f(x) { return len(x); }")
        self.assertIn("only if it names", self.refusal("run", "b.cse", "--call", "f(set([1]))"))
        self.write("a.cse", f'import "b.cse";\n{NAMES_A_SET}')
        self.assertIn("takes only lists", self.csev("run", "a.cse", "--call", "f(set([1]))", code=1).stdout)


class Values(CsevTest):
    def test_they_print_in_a_fixed_order_and_read_back(self):
        self.write("a.cse", "fun f(p) { return [lookup(p), p is Map]; }")
        given = 'map([[set([2, 1]), null], ["a", 0], [3, map([])], ["a", 1]])'
        shown = 'map([[3, map([])], ["a", 1], [set([1, 2]), null]])'
        for text in (given, shown):
            run = self.report("run", "a.cse", "--call", "f(7)", "--heap", f"7 |-> {text}")
            self.assertEqual(run["value"], f"[{shown}, false]")

    def test_a_loop_builds_large_ones(self):
        self.write("a.cse", """fun main() {
          s, m := set([]), map([]);
          for (i in 0..20000) { s, m := union(s, set([i])), update(m, i, i); }
          return [len(s), m[19999], keys(m) == s];
        }""")
        self.assertEqual(self.report("run", "a.cse")["value"], "[20000, 19999, true]")
