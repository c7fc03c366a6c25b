"""What a reproducer must survive. `make reproducer-test` runs those of all of tests/c/bugs."""

import json
import sys

from harness import CSEV, ROOT, CsevTest


class Reproducers(CsevTest):
    def check(self, count, *arguments, folder="out"):
        done = self.execute(sys.executable, ROOT / "tests/run-reproducers", CSEV, folder, "--linked", *arguments, code=0)
        self.assertIn(f"{count} of {count} ", done.stdout)

    def test_names_stay_text(self):
        folder = "a \"b\" '$(touch made)' */ ??/\n\\\n"
        self.write(f"{folder}/zero.h", "#define ZERO (sizeof TEXT - 7)\n")
        source = self.write(f"{folder}/é.c", b'\xef\xbb\xbf#include "zero.h"\r\nint f(void) { /* \xe9 */ return 1 / \\\r\nZERO; }\r\n')
        self.check(1, source, "--", '-DTEXT="`a b`;"', "-std=c99", folder=f"{folder}/out")
        self.assertEqual(list(self.folder.rglob("made")), [])

    def test_linked_files_with_their_own_flags_and_private_names(self):
        self.write("a.c", "int next(void);\nstatic int seen(void) { static int n; return n++; }\n"
                   "static int ratio(void) { return seen() == 3 && next() == 5 ? 1 / A : 0; }\n"
                   "int main(void) { return 0; }\nint (*kept)(void) = ratio;\n")
        self.write("b.c", "static int seen;\nint next(void) { return seen++ + B; }\nint main(void) { return 1; }\n")
        self.write("compile_commands.json", json.dumps([
            {"file": "a.c", "command": "cc -DA=0"}, {"file": "b.c", "command": "gcc -DB=1 -fconserve-stack"}]))
        self.check(1, "-p", ".")

    def test_a_function_with_no_body_is_never_called(self):
        self.write("victim", "")
        self.write("a.c", f'int unlink(const char *);\nint f(void) {{ return unlink("{self.folder}/victim") == 7 ? 1 / 0 : 0; }}\n')
        self.check(1, "a.c")
        self.assertTrue((self.folder / "victim").exists())

    def test_odd_types_names_and_macros(self):
        self.check(4, ROOT / "tests/c/reproducers.c", "--", "-Dcalls=1", "-Dtext=(", "-std=gnu23")

    def test_a_mended_program_passes_and_touches_nothing(self):
        source = ('#include <stdio.h>\nstatic int f(void) { int zero = %d; zero = 1 / zero; '
                  f'return !fopen("{self.folder}/made", "w"); }}\n')
        self.write("a.c", source % 0)
        self.check(1, "a.c", "--", "-Dstatic=", "-Dmain=other")
        self.write("a.c", source % 1)
        command = (self.folder / "out/0/f-DivisionByZero.c").read_text().splitlines()[0].removeprefix("// ")
        self.assertIn("left the path", self.execute("sh", "-c", command, code=0).stderr)
        self.assertFalse((self.folder / "made").exists())

    def test_the_report_names_the_file(self):
        self.write("a.c", "int f(void) { return 1 / 0; }\n")
        self.write("a.cse", "fun g() { return 1 / 0; }\n")
        self.csev("bugs", "a.c", "a.cse", "--shard=1/1", "--report=1.json")
        report = self.report("merge", "1.json", "--reproducers", "out")
        self.assertEqual({bug["function"]: bug.get("reproducer") for bug in report["bugs"]},
                         {"f": "out/f-DivisionByZero.c", "g": None})
        self.assertIn("reproducer: out/f-DivisionByZero.c", self.csev("bugs", "a.c", "--reproducers", "out").stdout)
        self.assertIn("cannot write the reproducer", self.refusal("bugs", "a.c", "--reproducers", "a.c"))
