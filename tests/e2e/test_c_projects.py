"""C projects as their builds describe them: docs/c.md."""

import json
import shlex

from harness import CsevTest, kinds

DIVIDES = '#include "config.h"\nint zero(void);\nint f(void) { return 1 / zero(); }\n'
ZERO = '#include "config.h"\nint zero(void) { return sizeof NAME - SIZE; }\n'
TWICE = "#include <stdlib.h>\nvoid twice(void *p) { if (!p) return; free(p); free(p); }\n"


def places(report):
    return [(bug["file"], bug["line"], bug["kind"]) for bug in report["bugs"]]


class Projects(CsevTest):
    def database(self, *entries):
        self.write("build/compile_commands.json", json.dumps(entries))

    def project(self, size=4):
        self.write("my include/config.h", "static inline int half(void) { return 2 % (SIZE - 4); }\n")
        self.write("src/a.c", DIVIDES + "int g(void) { return half(); }\n")
        self.write("src/b c.c", ZERO)
        self.write("src/twice.c", TWICE)
        self.write("build/flags.rsp", f"'-I../my include'\r\n-Wp,-DSIZE={size},-MD,made.d")
        self.database(
            {"directory": str(self.folder / "build"), "file": "../src/a.c",
             "arguments": ["ccache", "gcc", "@flags.rsp", "-fconserve-stack", "-Werror", "-o", "-Da.o", "-c", "../src/a.c"]},
            {"directory": "../src", "file": "b c.c",
             "command": f'cc -I "../my include" -D SIZE={size} -DNAME=\\"a\\ b\\" -MD -MF made.d -fplugin=none.so -c b\\ c.c'},
            {"directory": "../src", "file": "b c.c", "command": "cc -c 'b c.c'"},
            {"directory": "..", "file": "src/twice.c", "command": "cc -c src/twice.c"},
            {"directory": "..", "file": "none.cpp", "command": "c++ @none -c none.cpp"},
            {"directory": "..", "file": "none.c", "command": "/usr/bin/g++ -c none.c"},
        )

    def test_each_file_has_its_own_flags(self):
        self.project()
        report = self.report("bugs", "-p", "build", code=1)
        self.assertEqual(sorted(places(report)), [
            ("my include/config.h", 1, "DivisionByZero"), ("src/a.c", 3, "DivisionByZero"), ("src/twice.c", 2, "DoubleFree")])
        self.assertEqual((report["diagnostics"], list(self.folder.rglob("made.d"))), ([], []))
        self.project(size=3)
        self.assertEqual(kinds(self.report("bugs", "-p", "build/compile_commands.json")), ["DoubleFree"])

    def test_named_files_narrow_the_report(self):
        self.project()
        self.assertEqual(places(self.report("bugs", "-p", "build", "./src/a.c")), [("src/a.c", 3, "DivisionByZero")])
        self.assertEqual(len(self.report("bugs", "-p", "build", "src")["bugs"]), 2)
        self.assertIn("use no code", self.csev("bugs", "-p", "build", self.write("other.h", ""), code=0).stderr)
        self.assertIn("use no code", self.refusal("bugs", "-p", "build", self.write("other.c", "")))

    def test_a_bad_entry_costs_only_itself(self):
        self.write("build/twice.c", TWICE)
        self.write("build/broken.c", "int f(void) { return x; }\n")
        self.write("build/loop", "@loop")
        self.database(3, {"file": "a.c"}, {"file": "a.c", "command": "cc 'a.c"}, {"file": "a.c", "arguments": [1]},
                      {"file": "a.c", "command": "cc @loop"}, *({"file": f"{name}.c", "command": "cc"} for name in ("gone", "broken", "twice")))
        report = self.report("bugs", "-p", "build", code=2)
        self.assertEqual(kinds(report), ["DoubleFree"])
        causes = ["no `file`", "neither", "left open", "no string", "name itself", "cannot read", "undeclared"]
        self.assertEqual(len(report["diagnostics"]), len(causes))
        for diagnostic, cause in zip(report["diagnostics"], causes):
            self.assertIn(cause, diagnostic["message"])

    def test_databases_that_cannot_be_used(self):
        self.assertIn("CMAKE_EXPORT_COMPILE_COMMANDS", self.refusal("bugs", "-p", "."))
        for text, cause in ("{}", "no list"), ("[]", "no C file"), ('[{"file": ', "line"):
            self.write("compile_commands.json", text)
            self.assertIn(cause, self.refusal("bugs", "-p", "."))

    def test_run_takes_the_named_main(self):
        for name in "12":
            self.write(f"build/{name}.c", f"int main(void) {{ return {name} + MORE; }}\n")
        self.database(*({"file": f"{name}.c", "command": "cc"} for name in "12"))
        self.assertEqual(self.report("run", "-p", "build", "build/2.c", "--", "-DMORE=5")["value"], "7")

    def test_a_file_is_never_taken_for_a_flag(self):
        self.write("-DN=1.c", "int f(void) { return 1 / 0; }\n")
        self.database({"directory": "..", "file": "-DN=1.c", "command": "cc -c ./-DN=1.c"})
        self.assertIn("csev run ./-DN=1.c -p build", self.csev("bugs", "-p", "build", code=1).stdout.replace("'", ""))

    def test_no_flag_changes_the_size_of_a_pointer(self):
        self.write("a.c", "int main(void) { return sizeof(void *); }\n")
        self.assertEqual(self.report("run", "a.c", "--", "-m32")["value"], "8")

    def test_a_flag_that_only_gcc_knows(self):
        report = self.report("bugs", self.write("a.c", TWICE), "--", "-fconserve-stack", code=1)
        self.assertIn("-fconserve-stack", report["diagnostics"][0]["message"])

    def test_shards_baselines_and_sarif(self):
        self.project()
        whole = self.report("bugs", "-p", "build", "src", "--report", "known.json", "--report", "a.sarif")
        for part in 1, 2:
            self.csev("bugs", "-p", "build", "src", "--shard", f"{part}/2", "--report", f"{part}.json")
        self.assertEqual(self.report("merge", "1.json", "2.json"), whole)
        [run] = json.loads((self.folder / "a.sarif").read_text())["runs"]
        self.assertEqual([result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] for result in run["results"]],
                         ["src/a.c", "src/twice.c"])
        self.write("src/twice.c", "\n\n" + TWICE)
        self.csev("bugs", "-p", "build", "src", "--baseline", "known.json", code=0)
        self.assertIn("other sources", self.refusal("merge", "1.json", "2.json"))

    def test_the_printed_command_runs_the_witness(self):
        self.project()
        text = self.csev("bugs", "-p", "build", "src/a.c", code=1).stdout
        self.assertIn("[DivisionByZero]", self.execute(*shlex.split(text.split("reproduce: ")[1].split("\n")[0]), code=1).stdout)
