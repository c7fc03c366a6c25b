"""Bi-abduction: externs, exported specifications, reports, bounds and scale."""

from harness import CsevTest

LIBRARY = """\
model block;
fun cons(v, x) { n := new(2); mutate(n, 0, v); mutate(n, 1, x); return n; }
fun value(x) { return lookup(x, 0); }
fun get(a, i) { return lookup(a, i); }
fun release(p) { free(p); }
fun release_if(p, flag) { if (flag) { free(p); } }
fun dispose(x) { while (x != null) { next := lookup(x, 1); free(x); x := next; } }
fun ratio(a, b) { return a / b; }
fun set_two(a, b) { mutate(a, 0, 1); mutate(b, 0, 0); return lookup(a, 0); }
fun broken(p) { free(p); return lookup(p, 0); }
fun leaky(n) { p := new(1); if (n > 0) { free(p); } }
fun refuse(n) { if (n < 0) { fail "negative"; } }
"""

CLIENT = """\
model block;
import "library.cse";
fun stale() { x := cons(1, cons(2, null)); dispose(x); return value(x); }
fun null_list() { return value(null); }
fun twice(p) { release(p); release(p); }
fun twice_under_a_flag(p, flag) { release(p); release_if(p, flag); }
fun past_the_end() { return get(cons(1, null), 2); }
fun any_index(i) { x := cons(1, null); v := get(x, i); release(x); return v; }
fun by_zero(a) { return ratio(a, 0); }
fun by_anything(a, b) { return ratio(a, b); }
fun at_the_edge(b) { if (b >= 0) { return ratio(1, b); } }
fun aliased(p) { return 1 / set_two(p, p); }
fun apart(p, q) { return 1 / set_two(p, q); }
fun forgets() { release(cons(1, cons(2, null))); }
fun calls_the_broken(p) { broken(p); }
fun calls_the_leaky() { leaky(0); }
fun correct(v) { x := cons(v, null); r := value(x); dispose(x); return r; }
fun main() { refuse(-1); }
"""

CLIENT_BUGS = {
    ("stale", "UseAfterFree"), ("null_list", "NullDereference"), ("twice", "DoubleFree"),
    ("twice_under_a_flag", "DoubleFree"), ("past_the_end", "OutOfBounds"),
    ("by_zero", "DivisionByZero"), ("at_the_edge", "DivisionByZero"),
    ("aliased", "DivisionByZero"), ("forgets", "Leak"), ("main", "Fail"),
}

EXTERNS = """\
pred chain(x; n) { x == null ** n == 0 \\/ x |-> #next ** chain(#next; #m) ** n == #m + 1 }
extern fun malloc() under ensures ret == null also under ensures ret |-> null;
extern fun release(p) exact requires p |-> #v ensures Freed(p)
  also under requires Freed(p) fails Freed(p) ** err == ["DoubleFree", p];
extern fun divide(a, b) under requires a is Int ** b is Int ** b != 0 ensures ret == a / b
  also under requires b == 0 fails err == ["DivisionByZero"];
extern fun halve(n, on) under requires n is Int ** on == true ensures ret == n / 2
  also under requires n is Int ** on == false fails err == ["Off"];
extern fun flaky() under ensures ret == 1 fails err == ["Timeout"];
extern fun length(x) under requires chain(x; #n) ensures chain(x; #n) ** ret == #n;
extern fun trusted(p) requires p |-> #v ensures p |-> #v;

fun unchecked() { p := malloc(); mutate(p, 1); return p; }
fun checked() { p := malloc(); if (p != null) { mutate(p, 1); release(p); } }
fun forgets() { p := malloc(); }
fun stale(p) { release(p); return lookup(p); }
fun twice(p) { release(p); release(p); }
fun once(p) { release(p); }
fun by_zero(a) { return divide(a, 0); }
fun by_anything(a, b) { return divide(a, b); }
fun switched_off(n) { return halve(n, false); }
fun may_time_out() { return flaky(); }
fun measures() { p := new(); return [p, 1 / (length(p) - 1)]; }
fun measures_twice(x) requires chain(x; #n) { if (length(x) == 2) { assert length(x) == 3; } }
fun reads_what_it_measured(x) requires chain(x; #n) { if (length(x) == 1) { return lookup(lookup(x)); } }
fun before(p) { if (p == null) { lookup(p); } trusted(p); return 1 / 0; }
"""


def found(report, file=None):
    return {(bug["function"], bug["kind"]) for bug in report["bugs"] if file in (None, bug["file"])}


class Externs(CsevTest):
    def test_under_and_exact_specifications_stand_for_the_body(self):
        report = self.report("bugs", self.write("a.cse", EXTERNS), code=1)
        self.assertEqual(found(report), {
            ("unchecked", "NullDereference"), ("forgets", "Leak"), ("stale", "UseAfterFree"),
            ("twice", "DoubleFree"), ("by_zero", "DivisionByZero"),
            ("measures_twice", "AssertionFailed"), ("reads_what_it_measured", "NullDereference"),
            ("switched_off", "Off"), ("before", "NullDereference"),
        })
        self.assertEqual([bug["function"] for bug in report["bugs"] if bug["replayed"]], ["before"])

    def test_a_precondition_that_hides_the_callers_state_ends_the_path(self):
        for requires in ("cell(x)", "exists (#v) x |-> #v", "x |-> 1 \\/ x |-> 2", "anyheap"):
            with self.subTest(requires):
                self.write("a.cse", "pred cell(x) { x |-> #v }\n"
                           f"extern fun get(x) under requires {requires} ensures x |-> #w ** ret == #w;\n"
                           "fun main() { x := new(); mutate(x, 1); assert get(x) != 2; }\n")
                report = self.report("bugs", "--latent", "a.cse", code=0)
                self.assertEqual((report["bugs"], report["bounded"]), ([], ["main"]))
                self.assertIn("what the caller holds", report["bounds"][0]["reasons"][0])

    def test_a_predicate_that_an_extern_takes_is_part_of_the_witness(self):
        self.write("a.cse", "pred cell(x; v) { x |-> v }\n"
                   "extern fun drop(x) under requires cell(x; #v) ensures Freed(x);\n"
                   "fun stale(x) requires cell(x; 7) { drop(x); return lookup(x); }\n")
        (bug,) = self.report("bugs", "a.cse", code=1)["bugs"]
        self.assertRegex(bug["witness"]["heap"], r"^\d+ \|-> 7$")

    def test_a_variable_that_only_looks_like_a_mark_is_none(self):
        self.write("a.cse", 'extern fun f(p) under requires p |-> #reported\n'
                   '  fails p |-> #reported ** #reported == true ** err == ["Bad"];\n'
                   "fun g(p) { mutate(p, true); f(p); }\n")
        self.assertEqual(found(self.report("bugs", "a.cse", code=1)), {("g", "Bad")})

    def test_errors_that_only_some_runs_meet_are_latent(self):
        report = self.report("bugs", "--latent", self.write("a.cse", EXTERNS))
        latent = {(b["function"], b["kind"]) for b in report["bugs"] if b["class"] == "latent"}
        self.assertLessEqual(
            {("once", "DoubleFree"), ("by_anything", "DivisionByZero"), ("may_time_out", "Timeout")},
            latent)

    def test_a_plain_specification_ends_the_path_with_a_warning(self):
        report = self.report("bugs", self.write("a.cse", EXTERNS))
        self.assertEqual([(d["severity"], d["kind"], d["line"]) for d in report["diagnostics"]],
                         [("warning", "MissingSpec", EXTERNS.count("\n"))])


class Export(CsevTest):
    def test_a_client_gets_the_same_bugs_from_the_specifications(self):
        self.write("client.cse", CLIENT)
        self.write("library.cse", LIBRARY)
        from_source = self.report("bugs", "client.cse")
        self.assertEqual(found(from_source, "client.cse"), CLIENT_BUGS)
        self.write("library.cse", self.csev("biabduce", "library.cse", code=0).stdout)
        imported = self.report("bugs", "client.cse")
        self.assertEqual(
            [(b["line"], b["column"], b["kind"], b["fingerprint"]) for b in imported["bugs"]],
            [(b["line"], b["column"], b["kind"], b["fingerprint"])
             for b in from_source["bugs"] if b["file"] == "client.cse"])

    def test_a_fault_that_rests_on_an_extern_stays_latent_when_exported(self):
        self.write("library.cse", self.csev("biabduce", self.write("a.cse", EXTERNS)).stdout)
        self.write("client.cse", 'import "library.cse";\n'
                   "fun any(a, b) { by_anything(a, b); }\nfun zero(a) { by_anything(a, 0); }\n")
        self.assertEqual(found(self.report("bugs", "client.cse")), {("zero", "DivisionByZero")})

    def test_only_the_reported_route_of_a_merged_path_is_marked(self):
        tests = "".join(f"if ({each} == 1) {{ s := s + 1; }} " for each in "abcdeg")
        self.write("a.cse", f"fun f(a, b, c, d, e, g, k, n) {{ s := 0; {tests}\n"
                   "if (n == 7) { m := 0; } else { m := k + 0 * s + 1; } return 10 / m; }\n")
        self.write("library.cse", self.csev("biabduce", "a.cse").stdout)
        self.write("client.cse", 'import "library.cse";\nfun main() { f(1, 1, 1, 1, 1, 1, -1, 1); }\n')
        self.assertEqual(found(self.report("bugs", "client.cse")), {("main", "DivisionByZero")})

    def test_every_path_is_exported(self):
        cases = " else ".join(f"if (x == {i}) {{ return {i}; }}" for i in range(200))
        report = self.report("biabduce", self.write("a.cse", f"fun f(x) {{ {cases} }}\n"), code=0)
        self.assertEqual((len(report["functions"][0]["specs"]), report["bounded"]), (201, []))

    def test_specifications_cover_a_fresh_object(self):
        self.write("a.cse", "model object;\nfun bump(o, k) { mutate(o, k, lookup(o, k) + 1); }\n")
        self.write("library.cse", self.csev("biabduce", "a.cse").stdout)
        self.write("client.cse", 'model object;\nimport "library.cse";\n'
                   'fun counter() { o := newObj(); mutate(o, "n", 0); return o; }\n'
                   'fun any(k) { bump(counter(), k); }\nfun misspelt() { bump(counter(), "m"); }\n')
        self.assertEqual(found(self.report("bugs", "client.cse")), {("misspelt", "ExprEval")})

    def test_a_specification_has_its_anti_heap(self):
        program = self.write("a.cse", "fun bump(p) { n := lookup(p); mutate(p, n + 1); }\n")
        self.assertEqual(self.report("biabduce", program)["functions"][0]["specs"][0], {
            "outcome": "ok", "anti_heap": "p |-> #n",
            "post": "#n is Int ** p |-> #n + 1 ** ret == null"})


class Reports(CsevTest):
    def test_the_trace_crosses_calls(self):
        program = ("fun make() {\n  return new();\n}\nfun release(p) {\n  free(p);\n}\n"
                   "fun read(p) {\n  return lookup(p);\n}\n"
                   "fun stale() {\n  p := make();\n  release(p);\n  return read(p);\n}\n")
        (bug,) = self.report("bugs", self.write("a.cse", program))["bugs"]
        self.assertEqual([(note["line"], note["message"]) for note in bug["trace"]], [
            (11, "in the call `make()`"), (2, "allocated here"),
            (12, "in the call `release(p)`"), (5, "freed here"),
            (13, "in the call `read(p)`"), (8, "used here")])

    def test_inputs_have_the_names_of_the_program(self):
        program = ("model block;\nfun f(s, n) {\n  top := lookup(s, 0);\n"
                   "  if (n > 3 && lookup(top, 1) == null) { return 1 / 0; }\n}\n")
        (bug,) = self.report("bugs", self.write("a.cse", program))["bugs"]
        self.assertEqual((bug["anti_heap"], bug["condition"]),
                         ("(s, 0) |-> #top ** (#top, 1) |-> null", "n > 3"))

    def test_equal_commands_have_fingerprints_of_their_own(self):
        body = "  if (a) { lookup(null); }\n  lookup(null);\n"
        prints = [
            [bug["fingerprint"] for bug in self.report("bugs", self.write("a.cse", text))["bugs"]]
            for text in (f"fun f(a) {{\n{body}}}\n", f"fun g() {{}}\nfun f(a) {{\n  g();\n{body}}}\n")]
        self.assertEqual(len(set(prints[0])), 2)
        self.assertEqual(prints[0], prints[1])

    def test_memory_that_main_misses_is_a_warning(self):
        self.write("a.cse", "fun read(p) { return lookup(p); }\nfun main() { free(new()); read(5); }\n")
        self.assertEqual([(d["kind"], d["line"]) for d in self.report("bugs", "a.cse", code=0)["diagnostics"]],
                         [("MissingResource", 2)])

    def test_no_input_lies_at_a_place_that_an_allocation_decides(self):
        self.write("a.cse", "model block;\nfun main() { return 1 / lookup(2, new(1)); }\n")
        report = self.report("bugs", "--latent", "a.cse", code=0)
        # Block 2 may be too short or freed, but no cell of it is abduced to hold a zero.
        self.assertEqual([bug["kind"] for bug in report["bugs"]], ["OutOfBounds", "UseAfterFree"])
        self.assertEqual([d["kind"] for d in report["diagnostics"]], ["MissingResource"])

    def test_little_fuel_cuts_a_search_short_and_is_not_cached_as_more(self):
        self.write("a.cse", "fun f() { for (i in 0..5000) { free(new()); } free(null); }\n")
        self.assertEqual(self.report("bugs", "a.cse", "--fuel=1", code=0)["bounded"], ["f"])
        self.assertEqual(len(self.report("bugs", "a.cse", code=1)["bugs"]), 1)

    def test_a_higher_bound_loses_no_bug(self):
        self.write("a.cse", "fun count(x) { n := 0; while (x != null) { x := lookup(x); n := n + 1; } return n; }\n"
                   "fun fifth(x) { if (count(x) == 5) { return 1 / 0; } }\n")
        for bound in (5, 60):
            self.report("bugs", f"--unroll={bound}", "a.cse", code=1)

    def test_a_given_bound_is_not_passed(self):
        self.write("a.cse", "fun f(n) { i := 0; while (i < n) { assert i != 6; i := i + 1; } }\n")
        self.assertEqual(self.report("bugs", "--unroll=2", "a.cse", code=0)["bounded"], ["f"])
        self.report("bugs", "--unroll=7", "a.cse", code=1)
        self.report("bugs", "a.cse", code=1)

    def test_each_bound_gives_its_reason(self):
        self.write("a.cse", "fun count(n) { while (n > 0) { n := n - 1; } }\n")
        for flags, reason in ([["--unroll=2"], "may run more than 2 times"], [[], "may go deeper"]):
            (bound,) = self.report("bugs", *flags, "a.cse", code=0)["bounds"]
            self.assertEqual(bound["function"], "count")
            self.assertIn(reason, bound["reasons"][0])

    def test_an_input_too_large_to_unfold_is_a_bound(self):
        self.write("a.cse", "pred chain(p, n;) { n == 0 \\/ 0 < n ** p |-> #q ** chain(#q, n - 1;) }\n"
                   "fun f(p) requires chain(p, 3000;) { assert false; }\n")
        (bound,) = self.report("bugs", "a.cse", code=0)["bounds"]
        self.assertIn("more unfoldings", bound["reasons"][0])

    def test_cells_in_too_many_orders_are_a_bound(self):
        self.write("a.cse", "model block;\nfun two(p, a, b) { mutate(p, a, 0); mutate(p, b, 0); free(p); }\n"
                   "fun four(p, a, b, c, d) { mutate(p, a, 0); mutate(p, b, 0); mutate(p, c, 0); mutate(p, d, 0); free(p); }\n")
        (bound,) = self.report("bugs", "a.cse", code=0)["bounds"]
        self.assertEqual(bound["function"], "four")
        self.assertIn("more orders", bound["reasons"][0])

    def test_shapes_that_were_not_tried_are_a_bound(self):
        self.write("a.cse", "model block;\npred list(x) { x == null \\/ Block(x; [#n]) ** list(#n) }\n"
                   "fun f(x) requires list(x) { assert repeat(0, 100000000) == []; }\n")
        (bound,) = self.report("bugs", "a.cse", code=3)["bounds"]
        self.assertIn("more shapes", bound["reasons"][0])

    def test_a_caller_is_excused_on_a_route_past_the_bound(self):
        self.write("a.cse", "fun f(p, n) { while (n > 0) { n := n - 1; } free(p); free(p); }\n"
                   "fun main() { f(new(), 10); }\n")
        self.assertEqual(found(self.report("bugs", "--unroll=3", "a.cse")), {("f", "DoubleFree")})

    def test_only_says_that_it_leaves_out_a_callees_bug(self):
        self.write("a.cse", "fun use(p) { if (p == null) { lookup(p); } }\nfun main() { use(null); }\n")
        report = self.report("bugs", "--only=main", "a.cse")
        self.assertEqual([(d["kind"], d["line"]) for d in report["diagnostics"]], [("BugInCallee", 2)])


class Replays(CsevTest):
    def test_a_small_address_is_not_taken_for_an_argument(self):
        self.write("a.cse", "fun f(n) { while (n > 0) { n := new(); n := n - 1; } }\n")
        report = self.report("bugs", "--latent", "--stats", "--unroll=2", "--model=linear-unique", "a.cse", code=1)
        self.assertEqual([each["failed_replays"] for each in report["stats"]], [0])


class Scale(CsevTest):
    """Executing these callees in place would pass every budget."""

    def assert_finds(self, lines, bug):
        report = self.report("bugs", self.write("a.cse", "\n".join(lines) + "\n"), code=1)
        self.assertEqual(found(report), {bug})
        return report

    def test_summaries_stand_for_a_tree_of_calls(self):
        lines = ["fun f0(p, on) { if (on) { mutate(p, lookup(p) + 1); } }"]
        lines += [f"fun f{i + 1}(p, on) {{ f{i}(p, on); f{i}(p, on); }}" for i in range(60)]
        lines += ["fun top() { f60(null, true); }"]
        self.assertEqual(self.assert_finds(lines, ("top", "NullDereference"))["bounded"], [])

    def test_a_freed_cell_is_followed_down_a_long_chain(self):
        lines = ["fun f0(p, n) { while (n > 0) { n := n - lookup(p); } }"]
        lines += [f"fun f{i + 1}(p, n) {{ f{i}(p, n); }}" for i in range(300)]
        lines += ["fun top(p) { free(p); f300(p, 1); }"]
        self.assert_finds(lines, ("top", "UseAfterFree"))
