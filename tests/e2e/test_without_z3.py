"""Where Z3 cannot be loaded, only what needs it is undecided, and it is not cached as such."""

from harness import BUGS, CsevTest, kinds, statuses

PROGRAM = """\
fun easy() ensures ret == 1 { return 1; }
fun hard(a, b) requires a > 1 ** b > 1 ensures ret > a {
  assert a * b > b;
  return a * b;
}
"""


class WithoutZ3(CsevTest):
    def setUp(self):
        super().setUp()
        # The loader stops at the first file of the name, even one that is no library.
        self.write("lib/libz3.so.4", "")
        self.write("lib/libz3.so", "")
        self.broken = {"LD_LIBRARY_PATH": str(self.folder / "lib")}

    def test_a_proof_that_needs_it_is_unknown_until_it_is_back(self):
        self.write("a.cse", PROGRAM)
        report = self.report("verify", "a.cse", env=self.broken, code=3)
        self.assertEqual(statuses(report), {"easy": "verified", "hard": "unknown"})
        self.assertRegex(report["results"][1]["reason"], "Z3 cannot be loaded: .*libz3")
        self.report("verify", "a.cse", code=0)

    def test_plain_bugs_are_still_found(self):
        report = self.report("bugs", "-", stdin=BUGS, env=self.broken, code=1)
        self.assertEqual(kinds(report), ["UseAfterFree", "DoubleFree"])
