"""What the language server publishes, when, and where; and its quick fixes."""

import json
import re

from harness import BUGS, PROOFS
from lsp_harness import NEEDS_Z3, PLAIN, ServerTest, offset_of

CELL = "fun store(p) requires p |-> #v ensures p |-> 1 { mutate(p, 1); }\n"
USER = 'import "cell.cse";\nfun use(p) requires p |-> #v ensures p |-> 1 { store(p); }\n'
BROKEN_CELL = CELL.replace("mutate(p, 1)", "mutate(p, 2)")


class Diagnostics(ServerTest):
    def test_proofs_where_there_are_contracts_and_bugs_elsewhere(self):
        client = self.start()
        text = PROOFS + BUGS + "fun both(p) requires p |-> #v { free(p); free(p); }\n"
        uri = self.open("a.cse", text)
        self.assertEqual(self.kinds(uri), ["Postcondition", "DoubleFree", "UseAfterFree", "DoubleFree"])
        self.assertEqual(client.published[0], {"uri": uri, "diagnostics": [], "version": 1})
        stale = client.diagnostics[uri][2]
        notes = {self.quoted(uri, note["location"]["range"]): note["message"] for note in stale["relatedInformation"]}
        self.assertEqual(notes["free(p)"], "freed here")
        self.write("a.cse", text)
        for diagnostic in client.diagnostics[uri]:
            self.assertEqual((diagnostic["severity"], diagnostic["source"]), (1, "csev"))
            self.execute("sh", "-c", re.search("reproduce: (.*)", diagnostic["message"])[1], code=1)

    def test_notes_join_the_message_for_a_plain_client(self):
        self.start(capabilities=PLAIN)
        uri = self.open("a.cse", BUGS)
        self.client.settle()
        twice = self.client.diagnostics[uri][1]
        self.assertNotIn("relatedInformation", twice)
        self.assertIn("\nline 8: freed here\n", twice["message"])

    def test_options_and_comments_apply(self):
        self.start("--latent", "--ignore", "UseAfterFree,NullDereference,Type", "-j0")
        uri = self.open("a.cse", "fun f(n) { return 1 / n; }\nfun g() {\n  p := new(); // csev: ignore Leak\n}\n"
                        "fun h() { p := new(); free(p); return lookup(p); }\n")
        self.assertIn(("DivisionByZero", "1 / n"), self.shown(uri))
        self.assertEqual({(each["severity"], each["message"][:7]) for each in self.client.diagnostics[uri]}, {(2, "latent:")})

    def test_an_unsound_analysis_is_left_out(self):
        self.start()
        uri = self.open("a.cse", "model linear-cut;\nfun f() ensures ret == 1 { return 1 / 0; }\n")
        self.assertEqual(self.kinds(uri), ["UnsoundModel", "DivisionByZero"])
        self.client.change(uri, "model linear-ox;\n" + PROOFS)
        self.assertEqual(self.kinds(uri), ["Postcondition"])
        self.client.change(uri, "model linear-ox;\n" + BUGS)
        self.assertEqual(self.kinds(uri), ["UnsoundModel"])

    def test_the_edited_function_comes_first(self):
        client = self.start("-j1", "--timeout=1000", env={"CSEV_SOLVER_FAULT": "hang"})
        uri = self.open("a.cse", NEEDS_Z3 + CELL + "fun plain() { return 1 / 1; }\n")
        client.replace(uri, "mutate(p, 1)", "mutate(p, 2)")
        self.wait_for(uri, ["Postcondition"])
        client.change(uri, client.texts[uri].replace("1 / 1", "1 / 0"))
        self.wait_for(uri, ["Postcondition", "DivisionByZero"])

    def test_the_errors_of_other_functions_move_and_do_not_blink(self):
        client = self.start("--no-cache")
        uri = self.open("a.cse", PROOFS + BUGS)
        before = self.shown(uri)
        client.replace(uri, "mutate(p, 1);", "mutate(p, 1)")
        self.assertEqual(self.kinds(uri), ["Syntax"])
        client.published.clear()
        client.replace(uri, "mutate(p, 1)", "\n\n mutate(p, 1);")
        self.assertEqual(self.shown(uri), before)
        self.assertEqual([each["diagnostics"] for each in client.published], [client.diagnostics[uri]] * 2)
        client.replace(uri, "mutate(p, 2)", "mutate(p, 1)")
        self.assertEqual(self.shown(uri), before[1:])

    def test_the_cache_is_that_of_the_command_line(self):
        self.start()
        self.assertEqual(self.kinds(self.open("a.cse", PROOFS)), ["Postcondition"])
        report = self.report("verify", "--stats", self.write("b.cse", PROOFS))
        self.assertEqual(json.dumps(report).count('"cached": true'), 3)

    def test_closing_clears(self):
        client = self.start()
        uri = self.open("a.cse", BUGS)
        client.settle()
        client.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
        self.assertEqual(self.shown(uri), [])

    def test_more_documents_than_checks_at_once(self):
        self.start()
        for uri in [self.open(f"{number}.cse", PROOFS) for number in range(6)]:
            self.assertEqual(self.kinds(uri), ["Postcondition"])


class Positions(ServerTest):
    def test_utf_16_line_ends_and_marks(self):
        client = self.start()
        for number, (mark, end) in enumerate([("", "\n"), ("\ufeff", "\r\n"), ("", "\r")]):
            uri = self.open(f"{number}.cse", f'{mark}fun f() {{ s := "\U0001F600é↦"; return one; }}{end}{end}'
                                             f"fun g() {{ /* \U00010400 */ return two; }}")
            self.assertEqual(self.shown(uri), [("UnknownName", "one"), ("UnknownName", "two")])
            client.replace(uri, "one", "s")
            client.replace(uri, "two", f"1 /{end} 0")
            self.assertEqual(self.shown(uri), [("DivisionByZero", f"1 /{end} 0")])
            self.assertEqual(self.ask("definition", uri, "return $s")["range"]["start"], self.at(uri, "$s :=")["position"])

    def test_points_past_the_end(self):
        client = self.start()
        uri = self.open("a.cse", "fun f() {\r\n")
        far = [{"line": 0, "character": 99}, {"line": 9, "character": 0}]
        client.change(uri, "fun f() { return x;\r\n}", *({"range": {"start": point, "end": point}, "text": text}
                                                         for point, text in zip(far, (" return x;", "}"))))
        self.assertEqual(self.shown(uri), [("UnknownName", "x")])
        client.change(uri, "fun f(")
        self.assertEqual(self.kinds(uri), ["Syntax"])

    def test_uris(self):
        client = self.start()
        self.write("a %é#/cell.cse", BROKEN_CELL)
        uri = self.uri("a %é#/use.cse").replace("%C3%A9", "%c3%a9").replace("use", "%75se")
        client.open(uri, USER)
        self.assertEqual(self.kinds(uri), [])
        self.assertEqual(self.kinds(self.uri("a %é#/cell.cse")), ["Postcondition"])
        client.open("untitled:Untitled-1", BUGS)
        self.assertEqual(self.kinds("untitled:Untitled-1"), ["UseAfterFree", "DoubleFree"])


class Imports(ServerTest):
    def test_an_unsaved_edit_reaches_the_importers(self):
        client = self.start()
        self.write("cell.cse", CELL)
        self.write("middle.cse", 'import "cell.cse";')
        user, cell = self.open("use.cse", USER.replace("cell", "middle")), self.open("cell.cse", CELL)
        self.assertEqual(self.kinds(user), [])
        client.change(cell, CELL.replace("1", "2"))
        self.assertEqual((self.kinds(cell), self.kinds(user)), ([], ["Postcondition"]))
        client.replace(cell, "mutate", "mutant")
        self.assertEqual((self.kinds(cell), self.shown(user)), (["UnknownName"], [("Import", '"middle.cse"')]))
        client.notify("textDocument/didClose", {"textDocument": {"uri": cell}})
        self.assertEqual((self.kinds(cell), self.kinds(user)), ([], []))

    def test_an_import_that_was_never_saved(self):
        self.start()
        user = self.open("use.cse", USER)
        self.assertEqual(self.kinds(user), ["Import"])
        self.open("cell.cse", 'import "use.cse";\n' + CELL)
        self.assertEqual(self.kinds(user), [])

    def test_an_import_that_is_not_open(self):
        client = self.start()
        self.write("cell.cse", BROKEN_CELL)
        cell = self.uri("cell.cse")
        self.open("one.cse", USER)
        self.open("two.cse", USER)
        self.assertEqual(self.kinds(cell), ["Postcondition"])
        self.write("cell.cse", CELL)
        client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": cell, "type": 2}]})
        self.assertEqual(self.kinds(cell), [])

    def test_a_new_file_that_hides_an_import(self):
        self.write("shelf/cell.cse", CELL)
        client = self.start("-I", "shelf")
        user = self.open("use.cse", USER)
        self.assertEqual(self.kinds(user), [])
        self.write("cell.cse", CELL.replace("1", "2"))
        client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": self.uri("cell.cse"), "type": 1}]})
        self.assertEqual(self.kinds(user), ["Postcondition"])

    def test_an_edit_leaves_other_documents_alone(self):
        client = self.start()
        one, two = self.open("one.cse", CELL), self.open("two.cse", CELL)
        client.settle()
        client.published.clear()
        client.change(two, BROKEN_CELL)
        client.settle()
        self.assertNotIn(one, [each["uri"] for each in client.published])


class C(ServerTest):
    def test_saved_files_with_their_compilation_database(self):
        client = self.start()
        self.write("src/drop.c", "#include <stdlib.h>\nvoid drop(int *p) { if (DROPS) free(p); }\n")
        text = "void drop(int *);\nvoid twice(int *p) { drop(p); /* \U0001F600 */ drop(p); }\n"
        self.write("src/main.c", text)
        self.write("build/compile_commands.json", json.dumps(
            [{"directory": str(self.folder / "src"), "file": name, "command": f"cc -DDROPS=1 -c {name}"}
             for name in ("drop.c", "main.c")]))
        uri = self.open("src/main.c", text, "c")
        self.assertEqual(self.kinds(uri), ["DoubleFree"])
        self.assertEqual(client.diagnostics[uri][0]["range"]["start"], self.at(uri, "*/ $drop")["position"])
        client.change(uri, text.replace("drop(p); /*", "/*"))
        self.assertIsNone(self.ask("hover", uri, "$twice"))
        client.settle()
        self.assertEqual(len(client.diagnostics[uri]), 1)
        self.write("src/main.c", client.texts[uri])
        client.notify("textDocument/didSave", {"textDocument": {"uri": uri}})
        self.assertEqual(self.kinds(uri), [])
        alone = "int f(void) { return unknown; }\n"
        self.assertEqual(self.kinds(self.open(self.write("src/alone.c", alone), alone, "c")), ["Syntax"])


class Fixes(ServerTest):
    def actions(self, uri, **context):
        self.client.settle()
        diagnostic = self.client.diagnostics[uri][0]
        return self.client.request("textDocument/codeAction", {
            "textDocument": {"uri": uri}, "range": diagnostic["range"], "context": {"diagnostics": [diagnostic], **context}})

    def apply(self, action):
        (uri, (edit,)), = action["edit"]["changes"].items()
        self.client.splice(uri, *(offset_of(self.text(uri), edit["range"][end]) for end in ("start", "end")), edit["newText"])

    def test_a_fix_clears_its_error(self):
        self.start()
        for text in ["fun f() {\n  x := 1\n}", "\ufefffun f(x) { /* \U0001F600 */ if (x = 1) { skip; } }",
                     "fun f(n)\r\n  requires n is Int\r\n  ensures ret > 0\r\n{\r\n  return n;\r\n}\r\n"]:
            with self.subTest(text):
                uri = self.open("a.cse", text)
                self.assertEqual(self.actions(uri, only=["refactor"]), [])
                action, = self.actions(uri, only=["quickfix"])
                self.assertEqual((action["kind"], action["diagnostics"]), ("quickfix", self.client.diagnostics[uri]))
                self.apply(action)
                self.assertEqual(self.kinds(uri), [])
                self.assertNotRegex(self.text(uri), "[^\r]\n" if "\r" in text else "\r")

    def test_a_fix_changes_the_code_that_it_is_about(self):
        self.start()
        for form, old, new in [
            ("{}f(a) {{ }}", "static int *", "fun "),
            ("{}f(a) {{ }}", "", "fun "),
            ("fun f(a, b) requires a |-> 1 {} b |-> 2 {{ }}", "||", "\\/"),
            ("fun f(a, b) requires a |-> 1 {} /* * && */ b * 2 |-> 2 {{ }}", "&&", "**"),
            ("fun f(a) requires a == null {} a |-> 1 {{ }}", "||", "\\/"),
            ("fun f(a, n) requires n > 0 /* && */ {} a |-> 1 {{ }}", "&&", "**"),
        ]:
            with self.subTest(form.format(old)):
                uri = self.open("a.cse", form.format(old))
                self.apply(self.actions(uri)[0])
                self.assertEqual(self.text(uri), form.format(new))
        self.assertEqual(self.actions(self.open("a.cse", "fun f(a) { return a-->0; }")), [])

    def test_a_fix_is_offered_only_at_its_error_and_for_its_text(self):
        client = self.start()
        uri = self.open("a.cse", "\nfun f() {\n  x := 1\n}")
        span = self.actions(uri)[0]["diagnostics"][0]["range"]
        start = {"line": 0, "character": 0}
        params = {"textDocument": {"uri": uri}, "range": {"start": start, "end": start}, "context": {"diagnostics": []}}
        self.assertEqual(client.request("textDocument/codeAction", params), [])
        client.replace(uri, "1", "12;")
        self.assertEqual(client.request("textDocument/codeAction", {**params, "range": span}), [])
