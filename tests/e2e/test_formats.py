"""Text, YAML and JSON say the same, and keep users' text as text."""

import json
import os
import pty
import re
import shutil
import unittest
import xml.etree.ElementTree as ElementTree

import jsonschema
import yaml

from harness import BUGS, CASES, PROOFS, SCHEMA, CsevTest

HOSTILE_NAMES = [
    "a b", "it's", '"; touch pwned; "', "$(touch pwned)`touch pwned`", "null", "- x: [", "#1 &a *b",
    "new\nline", "\x1b[31mred\x07", "\u202ecse", "%s%n\\n", "日本語😀", "-rf",
]
UNSAFE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e]")


def reproductions(text):
    return re.findall(r"^  reproduce: (.*)$", text, re.MULTILINE)


class Data(CsevTest):
    def both(self, *words):
        report = self.report(*words, "--report", "copy.yaml", "--report", "copy.json")
        self.assertEqual(yaml.safe_load((self.folder / "copy.yaml").read_bytes()), report)
        self.assertEqual(json.loads((self.folder / "copy.json").read_bytes()), report)
        return report

    def test_yaml_and_json_agree_and_fit_the_schema(self):
        for words in [
            ["verify", CASES / "verify/cells.cse", "--stats"],
            ["verify", self.write("a.cse", PROOFS), "--trace", "good", "--shard", "1/1"],
            ["bugs", CASES / "bugs/blocks.cse", "--latent", "--stats"],
            ["biabduce", CASES / "bugs/cells.cse"],
            ["run", "a.cse", "--call", "bad(1)", "--heap", "1 |-> 0", "--check"],
            ["check", CASES / "errors"],
            ["models"],
        ]:
            with self.subTest(words[0]):
                self.assertEqual(self.both(*words)["command"], words[0])

    def test_the_schema_can_fail(self):
        report = self.report("verify", "-", stdin=PROOFS)
        report["results"][0]["status"] = "proved"
        self.assertRaises(jsonschema.ValidationError, SCHEMA.validate, report)

    def test_values_that_look_like_yaml_stay_strings(self):
        self.write("a.cse", "fun id(x) { return x; }")
        for value in ["null", "true", "12", "0.5", "[]", '"no"', '"a: b # c"', '"\\n\\t"']:
            self.assertEqual(self.both("run", "a.cse", "--call", f"id({value})")["value"], value)

    def test_names_that_look_like_yaml_stay_strings(self):
        names = ["no", "Yes", "NULL", "on", "y", "e1", "inf", "_"]
        self.write("a.cse", "".join(f"fun {name}() ensures emp {{ }}\n" for name in names))
        self.assertEqual([r["name"] for r in self.both("verify", "a.cse")["results"]], names)

    def test_hostile_paths_stay_text(self):
        for name in HOSTILE_NAMES:
            with self.subTest(name):
                path = self.write(f"./{name}", PROOFS)
                self.assertEqual(self.both("verify", path)["results"][0]["file"], path)

    def test_a_path_that_is_no_utf8(self):
        path = self.write(os.fsdecode(b"caf\xe9.cse"), PROOFS)
        self.assertEqual(self.both("verify", path)["results"][0]["file"], "caf\ufffd.cse")
        self.execute("sh", "-c", reproductions(self.csev("verify", path).stdout)[0], code=1)


class Text(CsevTest):
    def test_a_bug_reads_like_a_compiler_error(self):
        text = self.csev("bugs", self.write("a.cse", BUGS), code=1).stdout
        self.assertRegex(text, r"\na\.cse:5:10: error: .* \[UseAfterFree\]\n"
                               r"    5 \|   return lookup\(p\);\n      \|          \^~{8}\n")
        self.assertRegex(text, r"\na\.cse:4:3: note: ")
        self.assertTrue(text.endswith("\n2 definite bugs in 3 functions\n"), text)

    def test_quiet_is_a_line_for_each_error(self):
        self.write("a.cse", PROOFS)
        self.assertRegex(self.csev("verify", "a.cse", "-q", code=1).stdout,
                         r"\Aa\.cse:2:\d+: error: .* \[Postcondition\]\n\Z")
        self.assertEqual(self.csev("verify", "a.cse", "-q", "--only", "good", code=0).stdout, "")

    def test_the_printed_command_reproduces_from_any_path(self):
        program = 'import "lib.cse";\nfun f(s) { if (s == "\'$(touch pwned)\\\\\x1b!") { twice(new()); free(null); } }'
        self.write("some lib/lib.cse", "fun twice(p) { free(p); }")
        for name in HOSTILE_NAMES:
            with self.subTest(name):
                self.write(name, program)
                text = self.csev("bugs", "-I", "some lib", "--model", "frac", "--", name, code=1).stdout
                self.assertNotRegex(text, UNSAFE)
                (command,) = reproductions(text)
                self.assertIn("--model frac", command)
                self.assertIn("[NullDereference]", self.execute("sh", "-c", command, code=1).stdout)
                self.assertFalse((self.folder / "pwned").exists())

    def test_the_command_for_a_proof_checks_the_specification(self):
        (command,) = reproductions(self.csev("verify", self.write("a.cse", PROOFS)).stdout)
        self.assertIn("specification: broken", self.execute("sh", "-c", command, code=1).stdout)

    def test_the_caret_follows_tabs_wide_characters_and_escapes(self):
        text = self.refusal("check", "-", stdin='fun f() {\n\treturn ["日本\x1b", oops];\n}')
        self.assertIn('    2 |     return ["日本\\x1b", oops];\n      | ' + " " * 24 + "^~~~\n", text)

    def test_a_long_line_is_windowed(self):
        items = "1, " * 5000
        text = self.refusal("check", "-", stdin=f"fun f() {{ return [{items}oops, {items}1]; }}")
        line, caret = text.split("\n")[1:3]
        self.assertRegex(line, r"\| \.\.\..{160}\.\.\.$")
        self.assertEqual(line.index("oops"), caret.index("^~~~"))

    def on_terminal(self, *words, **options):
        ours, theirs = pty.openpty()
        with open(ours, "rb", buffering=0) as screen:
            self.csev(*words, stdout=theirs, stderr=theirs, **options)
            os.close(theirs)
            return screen.read(1 << 16).decode()

    def test_colour_is_for_terminals(self):
        words = ["check", self.write("a.cse", "fun")]
        self.assertIn("\x1b[1;31merror:", self.on_terminal(*words))
        self.assertIn("\x1b[1;31merror:", self.refusal(*words, "--color", "always"))
        self.assertNotIn("\x1b", self.on_terminal(*words, env={"NO_COLOR": "1"}))
        self.assertNotIn("\x1b", self.on_terminal(*words, "--color=never"))
        self.assertNotIn("\x1b", self.refusal(*words))

    def test_inferred_specifications_are_escaped_for_a_terminal_alone(self):
        self.write("a.cse", 'fun f() { return "\x1b[2J"; }')
        self.assertIn('"\\x1b[2J"', self.on_terminal("biabduce", "a.cse"))
        self.assertIn('"\x1b[2J"', self.csev("biabduce", "a.cse").stdout)

    def test_trace_shows_a_state_for_each_command(self):
        text = self.csev("verify", "-", "--only", "good", "--trace", "good", stdin=PROOFS, code=0).stdout
        self.assertRegex(text, r"<stdin>:1:49: note: (?s:.*)p \|-> 1")

    def test_inferred_specifications_are_a_program(self):
        self.write("lib.cse", BUGS + "fun never() { assume false; }\nextern fun dark() ensures emp;\nfun f() { dark(); }")
        specs = self.csev("biabduce", "lib.cse", code=0).stdout
        self.assertTrue(specs.startswith("model linear;\n"), specs)
        self.write("specs.cse", specs)
        self.csev("check", "-", stdin='import "specs.cse";\nfun g(p) { never(); release(p); }', code=0)


@unittest.skipUnless(shutil.which("dot"), "needs Graphviz")
class Drawings(CsevTest):
    def words_of(self, name):
        picture = self.execute("dot", "-Tsvg", name, code=0)
        self.assertEqual(picture.stderr, "")
        return [e.text for e in ElementTree.fromstring(picture.stdout).findall(".//{*}text")]

    def test_each_witness_is_drawn(self):
        self.csev("bugs", self.write("a.cse", BUGS), "--dot", "out/here", code=1)
        self.csev("verify", self.write("b.cse", PROOFS), "--dot", "out/here", code=1)
        names = sorted(os.listdir(self.folder / "out/here"))
        self.assertEqual(names, ["bad-Postcondition.dot", "stale-UseAfterFree.dot", "twice-DoubleFree.dot"])
        words = self.words_of("out/here/twice-DoubleFree.dot")
        self.assertLessEqual({"at the start", "at the fault (line 9)", "DoubleFree"}, set(words))

    def test_strings_stay_text(self):
        self.write("a.cse", "fun f(p) { return lookup(p); }")
        heap = '1 |-> "</td>&amp;\\\\N\\"]>"'
        self.csev("run", "a.cse", "--call", "f(2)", "--heap", heap, "--dot", ".", code=1)
        self.assertIn(heap, self.words_of("run.dot"))

    def test_a_folder_that_cannot_be_made_is_an_error(self):
        self.assertIn("cannot write the drawing", self.refusal("bugs", self.write("a.cse", BUGS), "--dot", "a.cse"))
