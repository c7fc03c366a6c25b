"""Runs the examples of the README and the tutorial, in order, and compares what they print.

A block of code whose first line is a comment with a file's name is saved under that name. In a `console` block, each
`$` line is a command, and the lines below it are its output. CSEV_REWRITE=1 writes the real output
into the documents, to be reviewed as a diff.
"""

import os
import re
import subprocess

from harness import ROOT, CsevTest

BLOCK = re.compile(r"^```(cse|c|cmake|console)\n(.*?)^```$", re.M | re.S)


class Documents(CsevTest):
    def transcript(self, block):
        commands = [line[2:] for line in block.splitlines() if line.startswith("$ ")]
        self.commands += len(commands)
        return "".join(f"$ {command}\n" + self.output(command) for command in commands)

    def output(self, command):
        # The options of a sanitized csev would override those that a reproducer sets for itself.
        env = {"ASAN_OPTIONS": ""} if "| sh" in command else {}
        return self.execute("sh", "-c", command, stderr=subprocess.STDOUT, env=env).stdout

    def play(self, match):
        language, block = match.groups()
        if language == "console":
            return f"```console\n{self.transcript(block)}```"
        if name := re.match(r"(?://|#) (\S+\.(?:cse|c|txt))\n", block):
            self.write(name[1], block)
        return match[0]

    def check(self, path):
        self.commands = 0
        written = path.read_text(encoding="utf-8")
        real = BLOCK.sub(self.play, written)
        if os.environ.get("CSEV_REWRITE"):
            path.write_text(real, encoding="utf-8")
        self.assertGreater(self.commands, 0)
        self.assertEqual(written, real)
        return real

    def test_readme(self):
        (self.folder / "examples").symlink_to(ROOT / "examples")
        self.check(ROOT / "README.md")

    def test_tutorial(self):
        text = self.check(ROOT / "docs/tutorial.md")
        self.assertIn("$ " + re.search(r"reproduce: (.*)", text)[1], text)

    def test_c_tutorial(self):
        self.check(ROOT / "docs/c-tutorial.md")

    def test_links_lead_somewhere(self):
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.S)
            for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name} links to {target}")
