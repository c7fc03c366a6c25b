"""Structs across files, their names in messages, and the warnings about names."""

from harness import CsevTest, statuses

LIBRARY = """\
struct Node { value, next }
fun make(v) ensures Node(ret; v, null) { return new Node(v, null); }
fun first(x) requires x.value |-> #v ensures x.value |-> #v ** ret == #v { return x.value; }
"""


class Records(CsevTest):
    def program(self, text, *imports):
        lines = "".join(f'import "{name}.cse";\n' for name in imports)
        return self.write("main.cse", f"model block;\n{lines}{text}")

    def assert_verifies(self, path):
        self.assertEqual(set(statuses(self.report("verify", path, code=0)).values()), {"verified"})

    def messages(self, *arguments):
        report = self.report(*arguments)
        return [failure["message"] for each in report["results"] for failure in each["failures"]]

    def test_a_declaration_hides_an_imported_struct(self):
        self.write("library.cse", LIBRARY)
        for declared in ("pred Node(x; v, n) { Block(x; [n, v]) }", "struct Node { next, value }"):
            values = "null, 1" if declared.startswith("pred") else "1, null"
            client = f"{declared}\nfun f() ensures Node(ret; {values}) {{ return make(1); }}\n"
            with self.subTest(declared):
                self.assert_verifies(self.program(client, "library"))

    def test_a_field_means_the_nearest_struct(self):
        self.write("library.cse", LIBRARY)
        client = "fun f() ensures anyheap ** ret == [null, 1] { x := make(1); return [x.value, first(x)]; }"
        self.assert_verifies(self.program(f"struct Own {{ other, value }}\n{client}", "library"))

    def test_imports_may_disagree_until_that_matters(self):
        self.write("library.cse", LIBRARY)
        self.write("other.cse", "struct Node { next, value }\n")
        self.csev("check", self.program("fun f() { }", "library", "other"), code=0)
        for use in ("x.next", "new Node(1, 2)"):
            path = self.program(f"fun f(x) {{ return {use}; }}", "library", "other")
            self.assertEqual([each["kind"] for each in self.report("check", path)["diagnostics"]], ["Duplicate"])

    def test_the_cache_sees_a_field_move(self):
        function = "fun f(x) requires Block(x; [1, 2]) ensures anyheap ** ret == 1 { return x.a; }"
        for fields, status in (("a, b", "verified"), ("b, a", "failed")):
            path = self.program(f"struct Pair {{ {fields} }}\n{function}")
            self.assertEqual(statuses(self.report("verify", "--cache-dir", "cache", path)), {"f": status})

    def test_a_leak_is_shown_as_its_record(self):
        path = self.program(
            "struct Node { value, next }\nstruct Queue { first, last }\n"
            "fun f(q, x) requires Queue(q; x, x) ** Node(x; 1, null) { }\n"
            "fun g(x) requires x.next |-> 0 { }\n"
        )
        for model in ("block", "chunks"):
            whole, part = self.messages("verify", "--model", model, path)
            self.assertIn("Queue(q; x, x)", whole)
            self.assertIn("Node(x; 1, null)", whole)
            self.assertIn("x.next |-> 0", part)

    def test_an_array_is_not_shown_as_a_record(self):
        path = self.program(
            "struct Node { value, next }\nfun f(x, a) requires x.next |-> 0 ** (a, 1) |-> 0 { }"
        )
        [message] = self.messages("verify", path)
        self.assertIn("x.next |-> 0", message)
        self.assertIn("(a, 1) |-> 0", message)

    def test_what_a_bug_is_given_is_shown_in_fields(self):
        path = self.program("struct Node { value, next }\nfun f(x) { x.next := null; return x.next.value; }")
        self.assertIn("given: x.next |->", self.csev("bugs", path, code=1).stdout)

    def test_a_second_blank_gets_a_warning(self):
        path = self.write("main.cse", "fun f(p, q)\n  requires p |-> #_\n  requires q |-> #_\n{ }\n")
        [warning] = self.report("check", path, code=0)["diagnostics"]
        self.assertEqual((warning["kind"], warning["line"]), ("RepeatedBlank", 3))

    def test_a_built_in_that_only_an_importer_hides_gets_a_warning(self):
        self.write("library.cse", "fun larger() { return max(1, 2); }\n")
        path = self.program("fun max(a, b) { return a + b; }\nfun main() { return [larger(), max(1, 2)]; }", "library")
        [warning] = self.report("check", path, code=0)["diagnostics"]
        self.assertEqual((warning["kind"], warning["file"]), ("BuiltInCalled", "library.cse"))
        self.assertIn("[2, 3]", self.csev("run", path, code=0).stdout)
