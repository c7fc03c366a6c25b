"""The lemmas that verify finds by itself. tests/cases/induction says what they prove."""

import json
import re

from harness import CASES, CsevTest

FOLDER = CASES / "induction/verify"
EVERY_SCHEME = ["counted_segments", "cut_at_constant", "dlist_concat", "shared_iterator"]


class Induction(CsevTest):
    def results(self, *words):
        done = self.execute("csev", "verify", "--format", "json", "--show-lemmas", *words)
        return {each["name"]: each for each in json.loads(done.stdout)["results"]}

    def test_shown_lemmas_verify_with_no_further_lemma(self):
        for name in EVERY_SCHEME:
            with self.subTest(name):
                path = FOLDER / f"{name}.cse"
                shown = self.execute("csev", "verify", "--show-lemmas", str(path), code=0).stdout
                lemmas = re.findall(r"^lemma (\w+)", shown, re.M)
                self.assertTrue(lemmas)
                results = self.results(self.write("both.cse", path.read_text() + shown))
                self.assertEqual({each["status"] for each in results.values()}, {"verified"})
                self.assertEqual([results[lemma]["lemmas"] for lemma in lemmas], [[]] * len(lemmas))

    def test_a_result_depends_on_no_other_function_and_not_on_the_cache(self):
        path = str(FOLDER / "shared_iterator.cse")
        together = self.results(path, "-j", "1", "--no-cache")
        self.assertTrue(together["it_close"]["lemmas"])
        self.assertEqual(self.results(path, "-j", "3"), together)
        self.assertEqual(self.results(path), together)
        for name, result in together.items():
            alone = self.results(path, "--only", name, "--no-cache")[name]
            self.assertEqual((alone["status"], alone["lemmas"]), (result["status"], result["lemmas"]))

    def test_a_cached_lemma_is_not_shown_under_a_name_that_is_now_taken(self):
        text = (FOLDER / "cut_at_constant.cse").read_text()
        path = self.write("grown.cse", text)
        shown = self.execute("csev", "verify", "--show-lemmas", path, code=0).stdout
        self.write("grown.cse", text + shown)
        again = self.execute("csev", "verify", "--show-lemmas", path, code=0).stdout
        self.assertIn("lemma", again)
        self.execute("csev", "verify", self.write("grown.cse", text + shown + again), code=0)

    def test_a_proof_that_runs_out_of_rounds_is_unknown(self):
        def status(count):
            kinds = range(count)
            text = "".join(
                f"pred s{i}(x, y) {{ x == y \\/ x |-> #n ** s{i}(#n, y) }}\n"
                f"lemma use{i}(x, z) requires s{i}(x, z) ensures s{i}(x, z) {{}}\n" for i in kinds
            )
            held = " ** ".join(f"s{i}(x, y) ** s{i}(y, z)" for i in kinds)
            uses = " ".join(f"apply use{i}(x, z);" for i in kinds)
            text += f"fun f(x, y, z) requires {held} ensures anyheap {{ {uses} }}"
            return self.results(self.write("rounds.cse", text), "--only", "f")["f"]["status"]

        self.assertEqual((status(12), status(13)), ("verified", "unknown"))

    def test_lemmas_are_shown_only_on_request(self):
        done = self.execute("csev", "verify", str(FOLDER / "cut_at_constant.cse"), code=0)
        self.assertNotIn("lemma", done.stdout)
