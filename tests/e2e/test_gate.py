"""Baselines and ignored bugs."""

import json

import yaml

from harness import BUGS, PROOFS, CsevTest, kinds

NEW_BUG = "fun fresh() { return lookup(null); }\n"


class Baseline(CsevTest):
    def setUp(self):
        super().setUp()
        self.csev("bugs", self.write("a.cse", BUGS), "--report", "old.yaml", "--report", "old.json", code=1)

    def test_known_bugs_pass_after_lines_move(self):
        self.write("a.cse", "// moved\n\nfun other() { }\n" + BUGS.replace("  p := new();", "\n  p := new();"))
        for baseline in ("old.yaml", "old.json"):
            report = self.report("bugs", "a.cse", "--baseline", baseline, code=0)
            self.assertEqual([bug["new"] for bug in report["bugs"]], [False, False])
            self.assertEqual(report["summary"]["baselined"], 2)

    def test_a_new_bug_fails_and_is_shown_alone(self):
        text = self.csev("bugs", self.write("a.cse", NEW_BUG + BUGS), "--baseline", "old.yaml", code=1).stdout
        self.assertEqual(text.count(": error: "), 1)
        self.assertIn("[NullDereference]", text)
        self.assertIn("2 in the baseline", text)

    def test_a_known_bug_excuses_one_bug_in_its_own_file_first(self):
        report = self.report("bugs", self.write("copy.cse", BUGS), "a.cse", "--baseline", "old.yaml", code=1)
        self.assertEqual({bug["file"] for bug in report["bugs"] if bug["new"]}, {"copy.cse"})
        self.csev("bugs", "copy.cse", "--baseline", "old.yaml", code=0)

    def test_as_editors_and_tools_save_it(self):
        text = (self.folder / "old.yaml").read_text()
        data = yaml.safe_load(text)
        data["bugs"][0]["message"] = "😀"
        data["bugs"][1]["witness"] = data["bugs"][0]["witness"]
        for name, contents in {
            "mark": text.encode("utf-8-sig"),
            "utf-16": text.replace("\n", "\r\n").encode("utf-16"),
            "comment": b"# caf\xe9\n---\n" + text.encode().rstrip(),
            "aliases and sorted keys": yaml.safe_dump(data),
            "flow": yaml.safe_dump(data, default_flow_style=True),
            "a point in a whole number": json.dumps({**data, "format": 1.0}),
            "json with tabs and surrogates": json.dumps(data, indent="\t").encode("utf-16"),
        }.items():
            with self.subTest(name):
                self.csev("bugs", "a.cse", "--baseline", self.write("saved", contents), code=0)

    def test_it_may_be_larger_than_a_program(self):
        for name in ("old.yaml", "old.json"):
            padded = (self.folder / name).read_text() + (" " * 1023 + "\n") * (17 << 10)
            self.csev("bugs", "a.cse", "--baseline", self.write(name, padded), code=0)
        self.assertIn("the limit is 64 MiB", self.refusal("bugs", "a.cse", "--baseline", "/dev/zero"))

    def test_reading_it_leaves_the_memory_to_the_analysis(self):
        data = json.loads((self.folder / "old.json").read_text())
        data["padding"] = [{}] * 2_200_000  # as a tree, more than a replay may use
        self.write("old.json", json.dumps(data))
        report = self.report("bugs", "a.cse", "--baseline", "old.json", "--no-cache", code=0)
        self.assertEqual(report["summary"]["baselined"], 2)

    def test_anything_else_is_refused_with_the_cause(self):
        for contents, cause in [
            ("", "it is empty"),
            (b"\0\1\2", "binary"),
            ("bugs:\n- [", "line 3: it is neither YAML nor JSON"),
            (b"bugs: []\n# \x82\xa0", "line 2: it is neither YAML nor JSON (control characters"),
            ('{"bugs": [],\n// no\n"format": 1}', "line 2: it is not JSON"),
            ("[" * 100000, "nested too deeply"),
            ("bugs: []\nbugs: []", "`bugs` is repeated"),
            ("bugs: []\n---\nbugs: []", "second document"),
            ("format: 2\nbugs: []", "`format` is not 1"),
            ("bugs: [{kind: Leak}]", "bug 1 has no `fingerprint`"),
            (self.csev("verify", "-", "--format=yaml", stdin=PROOFS).stdout, "a report of `verify`"),
            (self.csev("bugs", "a.cse", "--format=sarif").stdout, "no list `bugs`"),
        ]:
            with self.subTest(cause):
                self.assertIn(cause, self.refusal("bugs", "a.cse", "--baseline", self.write("bad", contents)))
        self.assertIn("No such file", self.refusal("bugs", "a.cse", "--baseline", "none.yaml"))


class Ignore(CsevTest):
    def test_a_comment_silences_one_kind_on_one_line(self):
        self.csev("bugs", self.write("a.cse", BUGS), code=1)
        for comment, left in [("UseAfterFree", ["DoubleFree"]), ("DoubleFree", ["UseAfterFree", "DoubleFree"])]:
            self.write("a.cse", BUGS.replace("lookup(p);", f"lookup(p); // csev: ignore {comment}"))
            report = self.report("bugs", "a.cse", code=1)
            self.assertEqual(kinds(report), left)
            self.assertEqual(report["summary"].get("ignored", 0), 2 - len(left))

    def test_the_option_silences_a_kind(self):
        text = self.csev("bugs", "-", "--ignore", "DoubleFree,Leak", "--ignore=UseAfterFree", stdin=BUGS, code=0).stdout
        self.assertEqual(text, "0 definite bugs in 3 functions, 2 ignored\n")

    def test_a_mistyped_kind_gets_a_warning(self):
        said = self.csev("bugs", "-", "--ignore", "DoubleFre", stdin=BUGS, code=1).stderr
        self.assertIn("did you mean `DoubleFree`?", said)
