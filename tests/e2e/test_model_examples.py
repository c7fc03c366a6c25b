"""The programs that docs/models.md links to."""

import re

from harness import ROOT, CsevTest


class ModelExamples(CsevTest):
    def analyse(self, command, path, *options, code):
        return self.report(command, ROOT / path, *options, code=code)

    def assert_verified(self, path, *options):
        results = self.analyse("verify", path, *options, code=0)["results"]
        declared = re.findall(r"^(?:fun|lemma) (\w+)", (ROOT / path).read_text(), re.M)
        self.assertEqual(
            [(r["name"], r["status"], r["assumes"]) for r in results],
            [(name, "verified", []) for name in declared],
        )

    def test_libraries_verify(self):
        for name in "shared_list", "scope_chain", "chunk_list", "cheri/bump", "cheri/copy":
            with self.subTest(name):
                self.assert_verified(f"specs/{name}.cse")

    def test_the_stack_verifies_under_every_model_of_single_cells(self):
        for model in "linear", "linear-unique", "linear-ox", "frac":
            with self.subTest(model):
                self.assert_verified("specs/cell_stack.cse", "--model", model)

    def test_the_marked_bugs_are_found(self):
        names = "linear_pop_after_free frac_reader_frees object_rename block_bugs cheri_bugs"
        for name in names.split():
            with self.subTest(name):
                path = f"examples/{name}.cse"
                marked = [
                    (number, line.split()[-1], True)
                    for number, line in enumerate((ROOT / path).read_text().splitlines(), 1)
                    if "//~ bug" in line
                ]
                bugs = self.analyse("bugs", path, code=1)["bugs"]
                self.assertEqual([(b["line"], b["kind"], b["replayed"]) for b in bugs], marked)

    def test_touching_what_is_not_owned_is_refuted(self):
        for name in "chunks_overrun", "frac_reader_frees":
            with self.subTest(name):
                [result] = self.analyse("verify", f"examples/{name}.cse", code=1)["results"]
                self.assertEqual(
                    [(f["kind"], "witness" in f) for f in result["failures"]],
                    [("MissingResource", True)],
                )
