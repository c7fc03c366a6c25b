"""No verdict depends on the names of logical variables, or on the order of conjuncts or binders.

With CSEV_SEEDS=N it tries N variants of the whole library and of all the cases that verify.
"""

import os
import random
import re
import shutil

from harness import CASES, ROOT, CsevTest

SEEDS = int(os.environ.get("CSEV_SEEDS", "0"))
SAMPLE = [ROOT / "specs/binary_search.cse", ROOT / "specs/dlist.cse",
          *(CASES / f"challenges/verify/{name}.cse" for name in ("saddleback_flat", "small_facts")),
          CASES / "induction/verify/directions.cse"]
EVERYTHING = [*sorted(ROOT.glob("specs/*.cse")), *sorted(CASES.glob("induction/verify/*.cse")),
              *sorted(CASES.glob("challenges/verify/*.cse"))]

# A clause that is all of its line, and does not go on in the next.
CLAUSE = re.compile(r"^( +(?:requires|ensures|invariant) )([^\n/{]*)"
                    r"(?=\n *(?:requires|ensures|invariant|decreases|fails|\{))", re.M)
LOOSER = r"\\/|exists \((?!#\w+ in)|\b(?:each|requires|ensures|fails|invariant|decreases|also)\b"
BINDERS = re.compile(r"(forall \((#\w+) in [^()]*\)) (forall \(#\w+ in [^()]*\))")


def renamed(text, chance):
    names = sorted(set(re.findall(r"#\w+", text)))
    numbers = chance.sample(range(1000), len(names))
    fresh = {name: f"#{chance.choice('akz')}{number}" for name, number in zip(names, numbers)}
    return re.sub(r"#\w+", lambda found: fresh[found[0]], text)


def conjuncts(assertion):
    """Its operands of `**`, or itself alone if it has a looser operator or another clause."""
    parts, depth, start = [], 0, 0
    for token in re.finditer(rf"[(\[]|[)\]]|\*\*|{LOOSER}", assertion):
        if token[0] in "([":
            depth += 1
        elif token[0] in ")]":
            depth -= 1
        elif token[0] != "**":
            return [assertion]
        elif not depth:
            parts.append(assertion[start:token.start()].strip())
            start = token.end()
    return [*parts, assertion[start:].strip()]


def reordered(text, chance):
    def shuffled(clause):
        parts = conjuncts(clause[2])
        return clause[1] + " ** ".join(chance.sample(parts, len(parts)))

    def swapped(pair):
        independent = not re.search(pair[2] + r"\b", pair[3])
        return f"{pair[3]} {pair[1]}" if independent and chance.random() < 0.5 else pair[0]

    return BINDERS.sub(swapped, CLAUSE.sub(shuffled, text))


class Metamorphic(CsevTest):
    def verdicts(self, text):
        report = self.report("verify", "--timeout=100", self.write("specs/variant.cse", text))
        return {each["name"]: each["status"] for each in report["results"]}

    def test_names_and_order_change_no_verdict(self):
        shutil.copytree(ROOT / "specs", self.folder / "specs")
        for path in EVERYTHING if SEEDS else SAMPLE:
            text = path.read_text()
            expected = self.verdicts(text)
            self.assertTrue(expected, path)
            for seed in range(SEEDS or 1):
                with self.subTest(file=path.name, seed=seed):
                    chance = random.Random(seed)
                    variant = reordered(renamed(text, chance), chance)
                    self.assertEqual(self.verdicts(variant), expected, variant)
