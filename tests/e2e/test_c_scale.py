"""Large C programs, and long runs of them: docs/c.md."""

from harness import CsevTest, kinds

TWICE = "#include <stdlib.h>\nvoid twice(void *p) { if (!p) return; free(p); free(p); }\n"


class Scale(CsevTest):
    def test_the_lowered_text_may_be_larger_than_a_file(self):
        name, uses = "n" * 10000, "N = N ^ 1;\n" * 900
        self.write("a.c", f"{TWICE}#define N {name}\nunsigned flip(void) {{ unsigned N = 0;\n{uses}return N; }}\n")
        self.assertEqual(kinds(self.report("bugs", "a.c", code=1)), ["DoubleFree"])

    def test_a_bug_within_a_recursion_has_one_report(self):
        ring = [f"int f{i}(int *p, int n) {{ return n ? f{(i + 1) % 5}(p, n - 1) : 0; }}\n" for i in range(5)]
        ring[2] = "int f2(int *p, int n) { return !p ? *p : n ? f3(p, n - 1) : 0; }\n"
        self.write("a.c", "int " + ", ".join(f"f{i}(int *, int)" for i in range(5)) + ";\n" + "".join(ring))
        bugs = self.report("bugs", "a.c", code=1)["bugs"]
        self.assertEqual([(bug["function"], bug["kind"]) for bug in bugs], [("f2", "NullDereference")])

    def test_a_word_of_a_union_may_be_read_as_a_pointer_and_as_a_number(self):
        self.write("a.c", "union word { long number; char *text; };\n"
                          "void widen(union word *w, __int128 *out) { if (w->text) *out = w->number; }\n"
                          "char first(union word *w) { return w->number ? *w->text : 0; }\n")
        self.assertEqual(kinds(self.report("bugs", "a.c", code=0)), [])

    def test_a_long_loop_leaves_no_pointers_behind(self):
        self.write("a.c", "int main(void) { char a[2], *p = a; int i;\n"
                          "for (i = 0; i < 100000; i++) {" + " p = a + 1; p = a;" * 22 + " } return p == a; }\n")
        self.assertEqual(self.report("run", "a.c", code=0)["value"], "1")

    def test_locals_give_their_memory_back_and_start_unwritten(self):
        self.write("a.c", "int f(int write) { char a[256]; if (write) a[7] = 1; return a[7] + 1; }\n"
                          "int main(void) { for (int i = 0; i < 80000; i++) f(1); return f(0); }\n")
        self.assertEqual(self.report("run", "a.c", code=1)["kind"], "Uninitialized")
