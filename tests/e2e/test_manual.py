"""The manual page, the completions and the examples of `explain` describe the real command."""

import re
import textwrap

from harness import ROOT, CsevTest, options_by_command


class Options(CsevTest):
    """`--help` is printed from the table of options, so it stands for the table."""

    def setUp(self):
        super().setUp()
        self.options = options_by_command(self.csev("--help", code=0).stdout)
        self.commands = list(self.options)
        self.assertLessEqual({"--latent", "-j", "--jobs"}, self.options["bugs"])

    def test_the_manual_page(self):
        page = (ROOT / "man/csev.1").read_text().replace("\\-", "-")
        items = re.findall(r"^\.It Fl (\S+)(?: , (\S+))?", page, re.MULTILINE)
        self.assertEqual({f"-{name}" for item in items for name in item if name}, set().union(*self.options.values()))
        self.assertEqual(re.findall(r"^\.It Cm (\w+)", page, re.MULTILINE), self.commands)

    def bash(self, *words):
        script = 'source "$0"; COMP_WORDS=(csev "$@"); COMP_CWORD=$#; _csev csev; printf "%s\\n" "${COMPREPLY[@]}"'
        return self.execute("bash", "-c", script, ROOT / "completions/csev.bash", *words, code=0).stdout.splitlines()

    def test_bash(self):
        self.assertEqual(self.bash(""), self.commands)
        for command in self.commands:
            self.assertEqual(set(self.bash(command, "-")), self.options[command])
        self.assertEqual(self.bash("bugs", "--model", "=", "blo"), ["block"])
        self.assertEqual(self.bash("bugs", "--ignore", "Dou"), ["DoubleFree"])
        self.write("a b.cse", "")
        self.write("a.txt", "")
        self.assertEqual(self.bash("verify", "a"), ["a b.cse"])

    def zsh(self, *words):
        """What the completion passes to the functions of zsh, which need a terminal."""
        script = """_arguments() { print -rl -- "$@" }; _describe() { print -rl -- ${(P)2} }
            file=$1; shift; words=(csev "$@"); CURRENT=$#words; () { source $file }"""
        return self.execute("zsh", "-fc", script, "zsh", ROOT / "completions/csev.zsh", *words).stdout

    def test_zsh(self):
        self.assertEqual(re.findall(r"^(\w+):", self.zsh(""), re.MULTILINE), self.commands)
        for command in self.commands:
            offered = re.findall(r"^\*?(-[\w-]+)[=+]?\[", self.zsh(command, "-"), re.MULTILINE)
            self.assertEqual(set(offered), self.options[command])


class Explain(CsevTest):
    def test_each_example_gives_its_kind(self):
        names = self.csev("explain", "--quiet", code=0).stdout.split()
        self.assertGreater(len(names), 40)
        for name in names:
            with self.subTest(name):
                text = self.csev("explain", name.lower(), code=0).stdout
                example = re.fullmatch(
                    rf"{name}: .+\n\nExample(?:: `csev (.*)`|, for `csev (.*)`:\n\n((?s:.*)))\n\nFix: (?:.+\n)+", text)
                words = example[1].split() if example[1] else [*example[2].split(), "-"]
                if "example.c" in words:
                    self.write("example.c", example[3])
                    words.pop()
                for imported, holds in re.findall(r'import "(.+)"; // holds `(.+)`', example[3] or ""):
                    self.write(imported, holds)
                done = self.csev(*words, stdin=textwrap.dedent(example[3] or ""))
                self.assertIn(f"[{name}]", done.stdout + done.stderr)

    def test_every_kind_that_the_source_reports_is_explained(self):
        source = "".join(path.read_text() for path in (ROOT / "src").rglob("*.c"))
        reported = set(re.findall(r'(?:SEVERITY_\w+|\brefuse\([^,"]+|report_error\(\w+),\s+"(\w+)"', source))
        self.assertIn("Usage", reported)
        self.assertEqual(reported - set(self.csev("explain", "--quiet").stdout.split()), set())
