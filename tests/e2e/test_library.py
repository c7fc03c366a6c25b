"""The library in specs/: it verifies, trusts nothing, can be imported whole, and is nearly ghost-free."""

import re

from harness import ROOT, CsevTest, statuses

SPECS = ROOT / "specs"
FILES = sorted(SPECS.rglob("*.cse"))
COUNT_GHOSTS = ROOT / "tests/count-ghosts"

CLIENT = """
fun client()
  ensures ret == [1, 3, true, 7]
{
  h := heap_new();
  heap_insert(h, 3);
  heap_insert(h, 1);
  least := heap_take_least(h);
  next := heap_take_least(h);
  heap_dispose(h);
  t := tree_delete(tree_insert(tree_insert(null, 4), 5), 4);
  found := tree_contains(t, 5) && !tree_contains(t, 4);
  tree_dispose(t);
  q := queue_new();
  queue_put(q, 7);
  queue_put(q, 8);
  first := queue_take(q);
  queue_dispose(q);
  return [least, next, found, first];
}
"""

# Five lines of code, and four ghost statements.
GHOSTLY = """\
model frac;
pred cell(p) { p |->{0.5} #v }
lemma nothing(n) requires n is Nat { if (n > 0) { apply nothing(n - 1); } }
fun f(p, n)
  requires cell(p) // fold cell(p);
{
  unfold cell(p);
  while (n > 0)
    invariant p |->{0.5} #v
    decreases n
  {
    n := n - 1;
  }
  if (n == 0) {
    s := "check";
  } else {
    skip;
  }
  ghost { fold cell(p); }
}
"""


class Library(CsevTest):
    def test_every_file_verifies(self):
        report = self.report("verify", "--no-cache", *FILES, code=0)
        self.assertEqual(set(statuses(report).values()), {"verified"})

    def test_nothing_is_trusted_and_nothing_is_a_program(self):
        for file in FILES:
            code = re.sub(r"//.*", "", file.read_text())
            self.assertNotRegex(code, r"\b(assume|extern|main)\b", file)

    def test_a_client_imports_all_the_block_files_and_learns_exact_results(self):
        names = [f.name for f in SPECS.glob("*.cse") if "model block;" in f.read_text()]
        imports = "".join(f'import "{name}";\n' for name in sorted(names))
        client = self.write("client.cse", f"model block;\n{imports}{CLIENT}")
        self.csev("verify", "-I", SPECS, "--only", "client", client, code=0)
        self.csev("run", "-I", SPECS, client, "--call", "client()", "--check", code=0)

    def test_ghost_statements_are_within_the_limit(self):
        self.execute(COUNT_GHOSTS, SPECS, code=0)

    def test_too_many_ghost_statements_fail(self):
        done = self.execute(COUNT_GHOSTS, self.write("ghostly.cse", GHOSTLY), code=1)
        self.assertRegex(done.stdout, r"\n +5 +4  total")
