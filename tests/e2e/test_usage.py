"""The command line, the inputs that it names, and the exit codes."""

from harness import BUGS, ENDLESS, PROOFS, CsevTest, statuses


class Usage(CsevTest):
    def test_mistakes_get_a_cause_and_a_suggestion(self):
        self.write("a.cse", PROOFS)
        for words, said in [
            ("verfy a.cse", "did you mean `verify`?"),
            ("verify a.cse --unrol 3", "did you mean `--unroll`?"),
            ("verify a.cse --model blok", "did you mean `block`?"),
            ("verify a.cse --format jsno", "did you mean `json`?"),
            ("verify a.cse --only clint", "did you mean `client`?"),
            ("check a.cse --only clint", "did you mean `client`?"),
            ("run a.cse --call good(1) --only clint", "did you mean `client`?"),
            ("verify a.cse --trace clint", "did you mean `client`?"),
            ("explain DoubleFre", "did you mean `DoubleFree`?"),
            ("verify", "no file is given"),
            ("run a.cse a.cse", "too many arguments"),
            ("run a.cse", "there is no function `main`"),
            ("run a.cse --allocs 1,x", "natural numbers"),
            ("run a.cse --bind #a=1", "--bind needs --check"),
            ("verify a.cse --latent", "--latent is an option of bugs"),
            ("bugs a.cse --fuel 0", "from 1 to 100000"),
            ("verify a.cse --unroll", "--unroll needs a value"),
            ("verify a.cse --unroll -1", "a whole number"),
            ("verify a.cse -j 99999999999999999999", "a whole number"),
            ("verify a.cse --timeout nan", "seconds above 0"),
            ("verify a.cse --shard 3/2", "I from 1 to N"),
            ("verify a.cse --no-cache=1", "takes no value"),
            ("verify a.cse --report out.xml", "ends in .yaml"),
            ("verify a.cse --report a.cse", "would overwrite"),
            ("biabduce a.cse --report ./a.cse", "would overwrite"),
            ("", "usage: csev COMMAND"),
        ]:
            with self.subTest(words):
                self.assertIn(said, self.refusal(*words.split()))

    def test_a_refusal_is_a_report_too(self):
        report = self.report("verify", "--unrol", "3", "a.cse", code=2)
        self.assertEqual([d["kind"] for d in report["diagnostics"]], ["Usage"])

    def test_a_refusal_makes_a_report_file_but_replaces_none(self):
        self.write("old.json", "a baseline")
        done = self.csev("bugs", "--report=old.json", "--report=new.json", "--format=json", code=2)
        self.assertEqual((self.folder / "new.json").read_text(), done.stdout)
        self.assertEqual((self.folder / "old.json").read_text(), "a baseline")

    def test_specifications_are_not_written_over_the_code_that_they_describe(self):
        self.write("src/lib.cse", BUGS)
        for operand in ("src", self.write("a.cse", 'import "src/lib.cse";')):
            self.assertIn("would overwrite", self.refusal("biabduce", operand, "--report", "src/lib.cse"))
            self.assertEqual((self.folder / "src/lib.cse").read_text(), BUGS)
        for _ in range(2):
            self.csev("biabduce", "src", "--report", "src/specs.cse", code=0)

    def test_specifications_replace_only_an_earlier_export(self):
        self.write("b.cse", "fun other() { return 2; }")
        self.write("c.cse", "model block;\nfun third() { }")
        export = self.csev("biabduce", "b.cse", code=0).stdout
        for contents in [
            BUGS, "fun broken( {", export + "pred p() { emp }", export + "model block;\nfun f() { }",
            'model linear;\nimport "b.cse";', export.replace("model linear;", ""), BUGS.encode("utf-16"), b"\0\1",
        ]:
            with self.subTest(contents):
                before = (self.folder / self.write("a.cse", contents)).read_bytes()
                self.assertIn("would overwrite the program", self.refusal("biabduce", "--report", "a.cse", "b.cse"))
                self.assertEqual((self.folder / "a.cse").read_bytes(), before)
        for contents in ["", "// generated\n" + export, self.csev("biabduce", "b.cse", "c.cse").stdout]:
            with self.subTest(contents):
                self.csev("biabduce", "--report", self.write("a.cse", contents), "b.cse", code=0)
                self.assertEqual((self.folder / "a.cse").read_text(), export)

    def test_a_report_file_that_cannot_be_written_is_a_diagnostic(self):
        words = ["verify", self.write("a.cse", PROOFS), "--report", "nowhere/out.json"]
        report = self.report(*words, code=2)
        self.assertEqual([d["kind"] for d in report["diagnostics"]], ["Output"])
        self.assertTrue(self.csev(*words).stdout.endswith("2 verified, 1 failed, 0 unknown\n"))

    def test_options_stand_anywhere_in_either_form(self):
        self.write("-a.cse", PROOFS)
        one = self.report("-j1", "--only=good", "verify", "--", "-a.cse", code=0)
        self.assertEqual(one, self.report("verify", "--only", "good", "-j", "0", "--", "-a.cse"))
        self.assertEqual(statuses(one), {"good": "verified"})

    def test_version(self):
        self.assertRegex(self.csev("--version", code=0).stdout, r"^csev \d+\.\d+\.\d+\nZ3 \d+\.\d+\.\d+.*\n$")

    def test_an_unsound_model_is_refused_with_those_that_would_do(self):
        for command, model in [("verify", "linear-cut"), ("bugs", "linear-ox"), ("biabduce", "chunks")]:
            said = self.refusal(command, "-", "--model", model, stdin="fun f() { return newObj(); }")
            self.assertIn(f"`{model}` is not sound", said)
            alternatives = said.split("models that are: ")[1].splitlines()[0].split(", ")
            self.assertIn("linear", alternatives)
            self.assertNotIn(model, alternatives)


class Inputs(CsevTest):
    def test_a_folder_is_its_programs_in_order(self):
        for name in ["src/b.cse", "src/a/z.cse", "src/a b.cse"]:
            self.write(name, "fun f() ensures ret == 1 { return 1; }")
        self.write("src/notes.txt", "no program")
        self.write("src/.#b.cse", "an editor's lock")
        (self.folder / "src/loop").symlink_to(".")
        files = [result["file"] for result in self.report("verify", "src/", code=0)["results"]]
        self.assertEqual(files, ["src/a/z.cse", "src/a b.cse", "src/b.cse"])

    def files_of(self, *words):
        return {bug["file"] for bug in self.report("bugs", *words, code=1)["bugs"]}

    def test_paths_lose_their_dots(self):
        self.write("src/lib/util.cse", BUGS)
        self.write("src/app/main.cse", 'import "../lib/./util.cse";')
        self.write("other.cse", 'import "util.cse";')
        for words in (["src"], ["src/app/main.cse"], ["src/app/../lib"], ["other.cse", "-I", "src/app/..//lib/"],
                      [f"../{self.folder.name}/src"]):
            self.assertEqual(self.files_of(*words), {"src/lib/util.cse"}, words)
        self.assertEqual(self.files_of(self.folder / "src/app"), {f"{self.folder}/src/lib/util.cse"})
        said = self.execute("sh", "-c", "cd src/app && csev bugs -q main.cse", code=1).stdout
        self.assertTrue(said.startswith("../lib/util.cse:"), said)

    def test_dots_after_a_link_lead_where_the_system_goes(self):
        self.write("real/util.cse", BUGS)
        self.write("real/app/main.cse", 'import "../util.cse";')
        self.write("util.cse", "")
        (self.folder / "link").symlink_to("real/app")
        self.assertEqual(self.files_of("link/main.cse"), {"real/util.cse"})
        for path in ("nowhere/../util.cse", "util.cse/../util.cse", "util.cse/", "util.cse/."):
            self.assertIn(f"cannot read `{path.rstrip('.')}", self.refusal("check", path))

    def test_an_empty_folder_is_an_error(self):
        self.assertIn("no .cse file", self.refusal("bugs", "."))

    def test_a_bad_file_does_not_stop_the_others(self):
        report = self.report("verify", self.write("bad.cse", "fun"), self.write("a.cse", PROOFS), code=2)
        self.assertEqual(len(report["results"]), 3)

    def test_an_import_is_proved_and_reported_once(self):
        self.write("lib/lib.cse", PROOFS)
        for name in "ab":
            self.write(f"{name}.cse", f'import "lib.cse";\nfun {name}() ensures emp {{ }}')
        report = self.report("verify", "a.cse", "b.cse", "./lib/lib.cse", "-I", "lib", code=1)
        self.assertEqual([r["name"] for r in report["results"]], ["good", "bad", "client", "a", "b"])

    def test_an_import_is_proved_again_where_its_surroundings_differ(self):
        self.write("lib.cse", "fun f() ensures ret == 1 { return hook(); }")
        for value in (1, 2):
            self.write(f"{value}.cse", f'import "lib.cse";\nfun hook() {{ return {value}; }}')
        report = self.report("verify", "1.cse", "2.cse", code=1)
        self.assertEqual([r["status"] for r in report["results"]], ["verified", "failed"])

    def test_bugs_reach_through_an_import_of_several_programs(self):
        self.write("lib.cse", BUGS)
        for name in "ab":
            self.write(f"{name}.cse", f'import "lib.cse";\nfun {name}(p) {{ release(p); release(p); }}')
        report = self.report("bugs", "a.cse", "b.cse", code=1)
        self.assertEqual([bug["function"] for bug in report["bugs"]], ["stale", "twice", "a", "b"])

    def test_only_still_proves_pure_functions(self):
        program = "pure wrong(n) ensures ret == 1 { 2 }\nfun f() ensures wrong(0) == 1 { }"
        report = self.report("verify", "-", "--only", "f", stdin=program)
        self.assertEqual(list(statuses(report)), ["f"])
        self.assertNotEqual(statuses(report)["f"], "verified")

    def test_only_still_summarises_callees(self):
        report = self.report("bugs", "-", "--only", "stale", stdin=BUGS, code=1)
        self.assertEqual(report["summary"], {"functions": 1, "definite": 1, "latent": 0})


class Runs(CsevTest):
    def test_each_outcome_and_its_exit_code(self):
        self.write("a.cse", "fun f(p) { assume p != 0; return 6 / lookup(p); }")
        for call, heap, code, wanted in [
            ("f(1)", "1 |-> 2", 0, {"outcome": "ok", "value": "3", "heap": "1 |-> 2"}),
            ("f(1)", "1 |-> 0", 1, {"outcome": "error", "kind": "DivisionByZero", "line": 1}),
            ("f(1)", "emp", 1, {"outcome": "missing", "kind": "MissingResource"}),
            ("f(0)", "emp", 3, {"outcome": "dropped", "value": None}),
        ]:
            report = self.report("run", "a.cse", "--call", call, "--heap", heap, code=code)
            self.assertEqual({key: report[key] for key in wanted}, wanted)

    def test_check_judges_the_specification(self):
        self.write("a.cse", PROOFS)
        for call, heap, code, contract in [
            ("good(1)", "1 |-> 0", 0, "kept"),
            ("bad(1)", "1 |-> 0", 1, "broken"),
            ("good(1)", "1 |-> 0 ** 2 |-> 0", 0, "inapplicable"),
        ]:
            report = self.report("run", "a.cse", "--check", "--call", call, "--heap", heap, code=code)
            self.assertEqual(report["contract"], contract)

    def test_a_bad_call_is_shown_with_a_caret(self):
        said = self.refusal("run", "-", "--call", "good(1, 2)", stdin=PROOFS)
        self.assertRegex(said, r"--call:1:1: error: .*\n +1 \| good\(1, 2\)\n +\| \^")

    def test_allocations_follow_allocs(self):
        program = "fun main() { return [new(), new()]; }"
        self.assertEqual(self.report("run", "-", "--allocs", "7, 9", stdin=program)["value"], "[7, 9]")

    def test_a_run_times_out(self):
        report = self.report("run", "-", "--timeout", "0.05", stdin=ENDLESS, code=3)
        self.assertIn("timed out", report["message"])

    def test_a_deep_backtrace_is_cut(self):
        program = "fun f(n) { if (n == 0) { fail 0; } f(n - 1); }"
        report = self.report("run", "-", "--call", "f(1000)", stdin=program, code=1)
        self.assertEqual(len(report["trace"]), 13)
