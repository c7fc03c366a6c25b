"""The report does not depend on the workers, and shards merge into the whole."""

import json

from harness import BUGS, CASES, PROOFS, CsevTest

# Proofs that rest on others in every way, so that `assumes` crosses the shards.
CHAINS = PROOFS + """\
extern fun outside() ensures emp;
pure wrong(n) ensures ret == 1 { 2 }
fun trusting() ensures emp { outside(); }
fun indirect(p) requires p |-> #v ensures p |-> 1 { trusting(); client(p); good(p); }
fun misled() ensures wrong(0) == 1 { }
"""


class Workers(CsevTest):
    def test_any_number_gives_the_same_report(self):
        for command, path in [("verify", "verify/lists.cse"), ("bugs", "bugs/paths.cse"), ("biabduce", "bugs/blocks.cse")]:
            reports = [self.report(command, CASES / path, "--no-cache", "-j", jobs) for jobs in (1, 0, 5)]
            self.assertGreater(sum(reports[0]["summary"].values()), 5)
            self.assertEqual(reports[1], reports[0])
            self.assertEqual(reports[2], reports[0])


class Shards(CsevTest):
    def split(self, count, *words, name="part"):
        paths = [f"{name}{i}.{'json' if i % 2 else 'yaml'}" for i in range(1, count + 1)]
        self.parts = [self.report(*words, "--shard", f"{i}/{count}", "--report", path) for i, path in enumerate(paths, 1)]
        return paths

    def assert_merges(self, count, *words):
        paths = self.split(count, *words)
        for form in ("json", "yaml", "text", "sarif"):
            whole = self.csev(*words, "--format", form)
            merged = self.csev("merge", *reversed(paths), "--format", form, code=whole.returncode)
            self.assertEqual(merged.stdout, whole.stdout)

    def test_proofs_merge_with_what_they_assume(self):
        self.write("a.cse", CHAINS)
        self.assertTrue(any("bad" in " ".join(r["assumes"]) for r in self.report("verify", "a.cse")["results"]))
        for count in (1, 3, 9):
            self.assert_merges(count, "verify", "a.cse")
            shares = [len(part["results"]) for part in self.parts]
            self.assertEqual(sum(shares), 7)
            self.assertLessEqual(max(shares) - min(shares), 1)
        self.assert_merges(2, "verify", "a.cse", "--only", "misled,client")

    def test_bugs_merge_with_their_options(self):
        self.write("src/lib.cse", BUGS)
        self.write("src/main.cse", 'import "lib.cse";\nfun main() { p := new(); release(p); release(p); new(); }')
        self.csev("bugs", "src", "--only", "twice", "--report", "old.yaml")
        self.assert_merges(3, "bugs", "src", "--latent", "--model", "frac", "--ignore", "Type", "--baseline", "old.yaml")
        self.assert_merges(2, "biabduce", "src/main.cse")

    def test_an_empty_shard_passes(self):
        self.write("a.cse", "fun f() ensures emp { }")
        for index in (1, 2):
            self.csev("verify", "a.cse", "--shard", f"{index}/2", code=0)

    def test_statistics_merge(self):
        paths = self.split(2, "verify", self.write("a.cse", PROOFS), "--stats")
        rows = [row for part in self.parts for row in part["stats"]]
        self.assertCountEqual(self.report("merge", *paths)["stats"], rows)

    def altered(self, index, **changes):
        part = json.loads((self.folder / f"part{index}.json").read_text())
        part["shard"].update(changes)
        return self.write(f"{'-'.join(changes)}.json", json.dumps(part))

    def test_anything_but_one_whole_set_is_refused(self):
        one, two, three = self.split(3, "verify", self.write("a.cse", CHAINS))
        damaged = self.parts[0]
        damaged["shard"]["data"] = "AAAA" + damaged["shard"]["data"][4:]
        other_option = self.split(3, "verify", "a.cse", "--unroll", "2", name="option")[2]
        other_count = self.split(2, "verify", "a.cse", name="count")[0]
        self.csev("verify", "a.cse", "--report", "whole.json")
        for paths, cause in [
            ([one, three], "incomplete; missing: 2/3"),
            ([one, two, two, three], "2/3 is given twice"),
            ([one, two, other_option], "another run"),
            ([other_count, two, three], "another run"),
            ([one, two, self.altered(3, encoding=99)], "in a later encoding"),
            ([one, two, self.altered(3, version="9.0.0")], "another release"),
            (["whole.json"], "a run with --shard"),
            ([self.write("damaged.json", json.dumps(damaged)), two, three], "damaged"),
        ]:
            with self.subTest(cause):
                self.assertIn(cause, self.refusal("merge", *paths))
        self.write("a.cse", CHAINS.replace("mutate(p, 2)", "mutate(p, 1)"))
        self.assertIn("other sources", self.refusal("merge", one, two, three))
