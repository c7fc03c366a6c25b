"""Reports on C speak C: docs/c-reports.md."""

import json

from harness import CsevTest

TYPES = """\
#include <stdlib.h>
struct node { int value; struct node *next; union { short pair[2]; char tag; }; };
struct list { struct node *head; unsigned count; void (*notify)(int); };
"""


class Wording(CsevTest):
    def bug(self, code):
        """The one bug, whose witness must be C that `run` takes to the same fault."""
        [bug] = self.report("bugs", self.write("a.c", TYPES + code), code=1)["bugs"]
        witness = bug["witness"]
        self.assertNotRegex(json.dumps({**bug, "witness": [witness["call"], witness["heap"]]}),
                            r"_at\b|libc_|lowered|call_pointer|null\b(?! )|#|Block|\bt\d")
        run = self.report("run", "a.c", "--call", witness["call"], "--heap", witness["heap"],
                          "--allocs", ",".join(map(str, witness["allocs"])), "--inputs", witness.get("inputs", "[]"))
        self.assertEqual(run.get("kind", "Leak"), bug["kind"])
        return bug

    def test_members_have_their_names(self):
        bug = self.bug("int f(struct list *l, int i) {\n"
                       "  return i > 3 && l->head->pair[1] == -2 && !l->head->next ? l->head->next->value : 0; }\n")
        self.assertEqual((bug["anti_heap"], bug["condition"]),
                         ("valid(l->head) && l->head->pair[1] == -2 && l->head->next == NULL", "i > 3"))
        self.assertIn("l->head->pair[1] = -2;", bug["witness"]["heap"])

    def test_globals_records_and_indices(self):
        bug = self.bug("int row[4], at;\nint f(struct list l) { return l.count > 7 && at == 4 ? row[at] : 0; }\n")
        self.assertEqual((bug["witness"]["call"], bug["anti_heap"], bug["condition"]), ("f(l)", "at == 4", "l.count > 7"))
        self.assertEqual(self.bug("int f(int *v, int i) { return v[i] ? 0 : 1 / v[i]; }\n")["anti_heap"], "v[i] == 0")

    def test_calls_through_pointers(self):
        bug = self.bug("static int fold(int *p) { return *p; }\nint f(struct list *l) {\n"
                       "  int (*g)(int *) = fold; l->notify(1); return g(NULL); }\n")
        self.assertIn("`*p` in `fold`", bug["message"])
        self.assertEqual([note["file"] for note in bug["trace"]], ["a.c"] * 2)

    def test_a_leak_names_the_variable_that_held_it(self):
        bug = self.bug("void new(void) { char *ret = malloc(1); ret = NULL; }\n")
        self.assertEqual((bug["function"], bug["witness"]["call"]), ("new", "new()"))
        self.assertIn("`ret` is overwritten", bug["trace"][-1]["message"])

    def test_a_leak_is_shown_on_the_input_that_asks_least(self):
        bug = self.bug("static int add(struct list *l, struct node *n) {\n"
                       "  if (!n) return 0;\n  n->next = malloc(sizeof *n);\n  if (!n->next) return 0;\n"
                       "  if (!l->head) l->head = n; else if (l->head->next) l->head->next->next = n;\n  return 1; }\n"
                       "int f(struct list *l) { return add(l, malloc(sizeof(struct node))); }\n")
        self.assertEqual((bug["anti_heap"], bug["witness"]["inputs"]), ("emp", "[0, 1]"))

    def test_the_range_of_a_cast_goes_without_saying(self):
        bug = self.bug("int f(void *p) { return ((int *)p)[1] > 7 && ((signed char *)p)[0] < -3 ? *(int *)NULL : 0; }\n")
        self.assertEqual(bug["condition"], "*(int *)((char *)p + 4) > 7 && ((char *)p)[0] <= -4")
        bug = self.bug("int f(void *p) { return *(unsigned *)p < 3000000000u ? *(int *)NULL : 0; }\n")
        self.assertIn("<= 2999999999", bug["condition"])

    def test_leaks_that_ask_less_and_cannot_be_run_hide_no_other(self):
        bug = self.bug("int puts(const char *); void *memset(void *, int, size_t);\n"
                       "void f(int *s, int k, size_t n) {\n  void *p = malloc(1);\n"
                       "  if (k == 99) { if (*s) return; free(p); return; }\n"
                       '  if (k & 1) puts("a");\n  if (k & 2) puts("b");\n  if (k & 4) puts("c");\n'
                       "  char *q = n > 1ul << 40 ? calloc(n, 1) : 0;\n"
                       "  if (q) { memset(q, 1, n); free(q); return; }\n  free(p); }\n")
        self.assertEqual((bug["kind"], bug["condition"]), ("Leak", "k == 99 && *s != 0"))

    def test_variable_arguments_are_written_in_c(self):
        bug = self.bug("void f(const char *s, ...) { char *p = malloc(1); *p = 0; free(p); }\n")
        self.assertEqual(bug["witness"]["call"], "f(NULL)")
        bug = self.bug("#include <stdarg.h>\nvoid *f(int n, ...) { va_list rest; va_start(rest, n);\n"
                       "  void *last = va_arg(rest, void *), **p = malloc(8); va_end(rest); *p = last; return p; }\n")
        self.assertRegex(bug["witness"]["call"], r"^f\(\d+, \w+\)$")

    def test_a_sum_is_bracketed_before_an_index(self):
        bug = self.bug("size_t strlen(const char *);\n"
                       "int f(char *s) { return strlen(s + 2) > 0 && s[2] > 95 ? *(int *)NULL : 0; }\n")
        self.assertIn("(s + 2)[0] > 95", bug["condition"])

    def test_a_null_is_traced_to_its_call(self):
        bug = self.bug("static int *make(void) { return malloc(4); }\nvoid f(int **p) { *p = make(); **p = 1; }\n")
        self.assertEqual([note["message"] for note in bug["trace"]], ["in the call `make()`", "`malloc(4)` fails here", "used here"])
        bug = self.bug('char f(void) { return *getenv("HOME"); }\n')
        self.assertEqual(bug["trace"][0]["message"], '`getenv("HOME")` gives NULL here')

    def test_specifications(self):
        self.write("a.c", TYPES + "int bump(struct node *n) { return n->value < 9 ? n->value++ : 0; }\n")
        [function] = self.report("biabduce", "a.c")["functions"]
        self.assertIn({"outcome": "ok", "anti_heap": "valid(n->value)",
                       "post": "old(n->value) <= 8 && result == old(n->value) && n->value == old(n->value) + 1"},
                      function["specs"])

    def test_run_takes_and_gives_c(self):
        self.write("a.c", TYPES + "struct node *f(struct list *l, double d) { l->count = d; return l->head + 1; }\n")
        run = self.report("run", "a.c", "--call", "f(l, 2.5)", "--heap", "l = malloc(24); l->head = malloc(48)", code=0)
        self.assertEqual((run["value"], run["heap"]), ("l->head + 1", "l = malloc(24); l->head = malloc(48); l->count = 2;"))
        for heap in "l = malloc(4); l->count = 1;", "l->head = 0;", "l = malloc(8); l->none = 1;", "(" * 9000, "l = malloc(-1);":
            self.assertIn("the input is not in C", self.refusal("run", "a.c", "--call", "f(l, 2.5)", "--heap", heap))

    def test_a_run_tells_a_fault_of_the_library_by_its_call(self):
        self.write("a.c", "#include <string.h>\nint main(void) { char *s = 0; return strlen(s); }\n")
        said = self.csev("run", "a.c", code=1)
        self.assertIn("`strlen(s)` goes through a null pointer", said.stdout + said.stderr)

    def test_the_cache_sees_a_new_name_for_a_member(self):
        self.write("a.c", '#include "a.h"\nint f(struct s *p) { return FIRST(p) ? 0 : 1 / FIRST(p); }\n')
        for name in "one", "two":
            self.write("a.h", f"struct s {{ int {name}; }};\n#define FIRST(p) p->{name}\n")
            self.assertEqual(self.report("bugs", "a.c")["bugs"][0]["anti_heap"], f"p->{name} == 0")

    def test_a_quote_as_a_character_starts_no_string(self):
        self.write("a.c", "int f(void) { return '\"' / 0; } /* csev: ignore DivisionByZero */\n"
                          "int g(void) { return '\\\"' / 0; } // csev: ignore DivisionByZero\n")
        self.assertEqual(self.report("bugs", "a.c", code=0)["summary"]["ignored"], 2)

    def test_drawings(self):
        self.write("a.c", TYPES + "int f(struct list *l) { free(l->head); return l->head->value; }\n")
        self.csev("bugs", "a.c", "--dot", "out", code=1)
        self.assertIn("*l&#45;&gt;head, freed", self.execute("dot", "-Tsvg", "out/f-UseAfterFree.dot", code=0).stdout)
