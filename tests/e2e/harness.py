"""What the end-to-end tests share. The binary is $CSEV, or build/csev."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import jsonschema

ROOT = Path(__file__).resolve().parents[2]
CSEV = str(Path(os.environ.get("CSEV", ROOT / "build/csev")).resolve())
CASES = ROOT / "tests/cases"
SCHEMA = jsonschema.Draft202012Validator(json.loads((ROOT / "docs/report.schema.json").read_text()))
SECONDS = 120
OPTION = r"(?<![\w-])(--[a-z][a-z-]*|-[a-zA-Z])(?![\w-])"

# One proof that holds, one that fails with a witness, and one that rests on the failed one.
PROOFS = """\
fun good(p) requires p |-> #v ensures p |-> 1 { mutate(p, 1); }
fun bad(p) requires p |-> #v ensures p |-> 1 { mutate(p, 2); }
fun client(p) requires p |-> #v ensures p |-> 1 { bad(p); }
"""

# Two definite bugs, one of them across a call.
BUGS = """\
fun release(p) { free(p); }
fun stale() {
  p := new();
  release(p);
  return lookup(p);
}
fun twice(p) {
  free(p);
  free(p);
}
"""

# It runs for minutes before it reaches the limit on steps.
ENDLESS = """\
fun main() {
  n := 3;
  while (true) { n := (n * n + 1) % (BIG * BIG); }
}
""".replace("BIG", "7" * 3000)


class CsevTest(unittest.TestCase):
    """Each test has a folder of its own, which is the working folder and holds the cache."""

    maxDiff = None

    def setUp(self):
        # The workers of a server that was killed may write to the cache for a moment more.
        temporary = tempfile.TemporaryDirectory(prefix="csev-test-", ignore_cleanup_errors=True)
        self.addCleanup(temporary.cleanup)
        self.folder = Path(temporary.name).resolve()
        self.env = {
            **os.environ,
            "XDG_CACHE_HOME": str(self.folder / ".cache"),
            "PATH": f"{Path(CSEV).parent}:{os.environ['PATH']}",
            "TERM": "xterm",
        }
        self.env.pop("NO_COLOR", None)

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return name

    def execute(self, *words, code=None, stdin="", env=None, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        done = subprocess.run(
            list(map(str, words)), input=stdin, cwd=self.folder, env={**self.env, **(env or {})},
            encoding="utf-8", timeout=SECONDS, check=False, **options,
        )
        if code is not None:
            self.assertEqual(done.returncode, code, f"{words}\n{done.stdout}\n{done.stderr}")
        return done

    def csev(self, *words, **options):
        """Runs csev; with `code`, it must exit with that."""
        return self.execute(CSEV, *words, **options)

    def report(self, *words, **options):
        """The JSON report, which must fit the schema."""
        done = self.csev("--format=json", *words, **options)
        self.assertIn(done.returncode, (0, 1, 2, 3), done.stderr)
        report = json.loads(done.stdout)
        SCHEMA.validate(report)
        return report

    def refusal(self, *words, **options):
        """All that csev prints as it exits with 2."""
        done = self.csev(*words, code=2, **options)
        return done.stdout + done.stderr


def statuses(report):
    return {result["name"]: result["status"] for result in report["results"]}


def kinds(report):
    return [bug["kind"] for bug in report["bugs"]]


def options_by_command(help_text):
    commands, *sections = help_text.split("\nOptions")
    options = {command: set() for command in re.findall(r"^  ([a-z]+) ", commands, re.MULTILINE)}
    for section in sections:
        heading, *lines = section.split("\n")
        usages = " ".join(line[:23] for line in lines if line.startswith("  -"))
        for command in re.findall(r"\w+", heading)[1:] or options:
            options[command] |= set(re.findall(OPTION, usages))
    return options
