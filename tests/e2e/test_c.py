"""C programs: docs/c.md."""

import shlex
import sys

from harness import CSEV, ROOT, CsevTest, kinds

TWICE = "#include <stdlib.h>\nvoid twice(void *p) { if (!p) return; free(p); free(p); }\n"


def places(report):
    return [(bug["file"], bug["line"], bug["kind"]) for bug in report["bugs"]]


class C(CsevTest):
    def test_programs_run_as_gcc_compiles_them(self):
        programs = sorted((ROOT / "tests/c/run").glob("*.c"))
        self.assertTrue(programs)
        for path in programs:
            with self.subTest(path.name):
                self.execute("gcc", "-w", path, "-o", "native", "-lm", code=0)
                native = self.execute("./native")
                run = self.report("run", path, code=0)
                self.assertEqual((run["output"], int(run["value"])), (native.stdout, native.returncode))

    def test_the_marked_bugs_are_found_and_no_others(self):
        cases = sorted((ROOT / "tests/c/bugs").glob("*.c"))
        self.assertTrue(cases)
        for case in cases:
            with self.subTest(case.name):
                self.execute(sys.executable, ROOT / "tests/run-cases", CSEV, case, code=0)

    def test_the_lowered_program_has_the_same_bugs(self):
        path = ROOT / "tests/c/bugs/heap.c"
        self.write("heap.cse", self.csev("lower", path, code=0).stdout)
        found = [[(b["function"], b["kind"]) for b in self.report("bugs", p, code=1)["bugs"]] for p in (path, "heap.cse")]
        self.assertEqual(found[0], found[1])

    def test_attributes_run_their_code(self):
        self.write("a.c", "#include <stdlib.h>\n#define EARLY __attribute__((__constructor__))\n"
                   "#define OWNED __attribute__((cleanup(drop)))\n"
                   "static int n;\nEARLY static void set(void);\nstatic void set(void) { n = 1; }\n"
                   "static void drop(char **p) { free(*p); }\nvoid scoped(void) { OWNED char *p = malloc(1); }\n"
                   "void retried(void) { int left = 2; again:; OWNED char *p = malloc(1); if (--left) goto again; }\n"
                   "int main(void) { return 1 / n; }\n")
        report = self.report("bugs", "a.c", code=0)
        self.assertEqual((report["bugs"], report["bounded"]), ([], []))

    def test_files_are_linked_and_static_names_stay_private(self):
        self.write("a.c", "static int n(void) { return 1; }\nint zero(void);\nint f(void) { return n() / zero(); }\n")
        self.write("b c.c", "static int n(void) { return VALUE; }\nint zero(void) { return n(); }\n")
        self.assertEqual(kinds(self.report("bugs", "a.c", "b c.c", "--", "-DVALUE=1", code=0)), [])
        self.assertEqual(places(self.report("bugs", "a.c", "b c.c", "--", "-DVALUE=0")), [("a.c", 3, "DivisionByZero")])
        text = self.csev("bugs", "a.c", "b c.c", "--", "-DVALUE=0", code=1).stdout
        self.assertIn("[DivisionByZero]", self.execute(*shlex.split(text.split("reproduce: ")[1].split("\n")[0]), code=1).stdout)

    def test_weak_and_common_definitions_yield(self):
        self.write("n.h", "int shared;\n")
        self.write("a.c", '#include "n.h"\nint own;\n__attribute__((weak)) int one(void) { return 0; }\nvoid set(void);\n'
                   "int main(void) { set(); return one() + 2 * shared + 4 * own; }\n")
        self.write("b.c", '#include "n.h"\nint own;\nint one(void) { return 1; }\nvoid set(void) { shared = own = 1; }\n')
        self.assertEqual(self.report("run", "a.c", "b.c", "--", "-fcommon", code=0)["value"], "7")
        self.assertEqual(self.report("run", "a.c", "b.c", code=0)["value"], "3")

    def test_calls_that_change_what_the_library_gives(self):
        self.write("a.c", "#include <stdio.h>\n#include <stdlib.h>\n"
                   'int set(void) { return setenv("A", "1", 1) ? 0 : *getenv("A"); }\n'
                   "int peek(FILE *f) { if (getc(f) != 1) return 0; ungetc(1, f); return 1 / getc(f); }\n")
        self.assertEqual(kinds(self.report("bugs", "a.c", code=0)), [])

    def test_a_process_keeps_its_number_unless_it_may_fork(self):
        same = "#include <unistd.h>\nint f(void) { int own = getpid(); %s return getpid() == own ? %s; }\n"
        self.assertEqual(kinds(self.report("bugs", self.write("a.c", same % ("", "0 : *(int *)0")))), [])
        forked = same % ("if (fork()) return 0;", "1 : 0")
        self.assertIn("unknown_getpid", self.csev("lower", self.write("a.c", forked), code=0).stdout)

    def test_an_assumption_holds(self):
        self.write("a.c", "int f(int n) { __builtin_assume(n != 0); return n == 0 ? 1 / n : 0; }\n"
                   "int g(int n) { __builtin_assume(n++ != 0); return n == 0 ? 1 / n : 0; }\n")
        self.assertEqual(places(self.report("bugs", "a.c", code=1)), [("a.c", 2, "DivisionByZero")])

    def test_a_library_function_with_another_result_ends_the_path(self):
        self.write("a.c", 'int f(void) { return *(char *)strdup("a"); }\n')
        self.assertEqual(self.report("bugs", "a.c", "--", "-std=c99", "-fno-builtin", code=0)["bounded"], ["f"])

    def test_main_may_take_the_environment(self):
        self.write("a.c", "int main(int count, char **words, char **variables) { return count > 1 ? **variables\n: *words[1]; }\n")
        self.assertEqual(places(self.report("bugs", "a.c", code=1)), [("a.c", 2, "NullDereference")])

    def test_the_cache_sees_a_header(self):
        self.write("a.c", '#include "a.h"\nint f(void) { return 1 / N; }\n')
        for value, found in (1, []), (0, ["DivisionByZero"]), (2, []):
            self.write("a.h", f"#define N {value}\n")
            self.assertEqual(kinds(self.report("bugs", "a.c")), found)

    def test_places_survive_encodings_and_macros(self):
        self.write("a.c", b"\xef\xbb\xbf#define HALF(x) (1 / (x))\r\n/* \xe9\xe9 */ int f(void) { return HALF(0); }\r\n")
        [bug] = self.report("bugs", "a.c", code=1)["bugs"]
        self.assertEqual((bug["line"], bug["column"]), (2, 31))

    def test_a_call_through_null(self):
        self.write("a.c", "void tested(void (*f)(void)) { if (!f) f(); }\nvoid untested(void (*f)(void)) { f(); }\n")
        self.assertEqual(places(self.report("bugs", "a.c", code=1)), [("a.c", 1, "NullDereference")])

    def test_a_bug_lists_what_it_assumes(self):
        self.write("a.c", "#include <stdlib.h>\nint ready(void);\nvoid unused(void);\nvoid *(*take)(size_t) = malloc;\n"
                   "void set(void) { take = 0; }\nvoid f(void) { if (ready()) take(1); else unused(); }\n" + TWICE)
        report = self.report("bugs", "a.c", code=1)
        self.assertEqual([(b["kind"], b["assumes"]) for b in report["bugs"]], [("Leak", ["ready", "take"]), ("DoubleFree", [])])
        self.assertIn("assumes: ready, take", self.csev("bugs", "a.c", code=1).stdout)

    def test_a_comment_hides_a_bug(self):
        self.assertEqual(kinds(self.report("bugs", self.write("a.c", TWICE))), ["DoubleFree"])
        self.write("a.c", TWICE.rstrip() + " // csev: ignore DoubleFree\n")
        self.csev("bugs", "a.c", code=0)

    def test_what_cannot_be_followed_ends_its_path_alone(self):
        for statement, why in ('__asm__("nop")', "assembly"), ("vfork()", "`vfork`"), ("n = (_Complex int)n", "conversion"):
            with self.subTest(statement):
                self.write("a.c", f"int vfork(void);\nint f(int c) {{ int n = 0;\nif (c) {{ {statement}; return 1 / n; }}\nreturn 2 / n; }}\n")
                report = self.report("bugs", "a.c")
                self.assertEqual((places(report), report["bounded"]), ([("a.c", 4, "DivisionByZero")], ["f"]))
                [warning] = report["diagnostics"]
                self.assertEqual((warning["kind"], warning["line"]), ("Unsupported", 3))
                self.assertIn(why, warning["message"])

    def test_a_function_that_nests_too_deeply_costs_only_itself(self):
        chain = " else ".join(f"if (n == {i}) return {i};" for i in range(1100))
        report = self.report("bugs", self.write("a.c", f"{TWICE}int deep(int n) {{ {chain} return 0; }}\n"))
        self.assertEqual((kinds(report), report["bounded"]), (["DoubleFree"], ["deep"]))

    def test_a_function_that_the_loader_refuses_costs_only_itself(self):
        cases = "".join(f"case {i}: break;" for i in range(30100))
        report = self.report("bugs", self.write("a.c", f"{TWICE}void wide(int n) {{ switch (n) {{ {cases} }} }}\n"))
        self.assertEqual((kinds(report), report["bounded"]), (["DoubleFree"], ["wide"]))

    def test_fwrapv_makes_signed_arithmetic_wrap(self):
        self.write("a.c", "int f(void) { int n = 2147483647; return 1 / (n + 1 > 0); }\n")
        self.assertEqual(kinds(self.report("bugs", "a.c")), ["IntegerOverflow"])
        self.assertEqual(kinds(self.report("bugs", "a.c", "--", "-fwrapv")), ["DivisionByZero"])

    def test_refusals(self):
        self.write("a.c", TWICE)
        self.assertIn("bad.c:1:22: error: use of undeclared identifier 'x'",
                      self.refusal("bugs", self.write("bad.c", "int f(void) { return x; }\n")))
        self.assertIn("cannot read `none.c`", self.refusal("check", "none.c"))
        self.assertIn("does not take C", self.refusal("verify", "a.c"))
        self.assertIn("and no other", self.refusal("bugs", "--model", "block", "a.c"))
        self.assertIn("takes C files", self.refusal("lower", self.write("a.cse", "fun main() { }")))

    def test_empty_files_and_words_of_cse(self):
        self.csev("bugs", self.write("empty.c", ""), code=0)
        self.write("a.c", "int fold(int ret, int null, int jump) { return ret; }\nint libc_free(int _) { return fold(_, 0, 0); }\n")
        self.csev("bugs", "a.c", code=0)

    def test_cse_does_not_load_libclang(self):
        for name, text, loads in ("a.cse", "fun main() { }", False), ("a.c", "int n;", True):
            done = self.csev("check", self.write(name, text), env={"LD_DEBUG": "files"}, code=0)
            self.assertEqual("libclang-19" in done.stderr, loads)
