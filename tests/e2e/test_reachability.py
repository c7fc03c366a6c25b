"""Exported specifications are true: a sampled state of a postcondition is the end of a real run.

The search only supplies samples, as witnesses of `assert false` under a `requires`. The concrete
interpreter is the judge.
"""

import itertools
import re

from harness import CsevTest

CELLS = """\
fun swap(a, b) { t := lookup(a); mutate(a, lookup(b)); mutate(b, t); }
fun move(a, b) { mutate(b, lookup(a)); free(a); }
fun boxed(v) { p := new(); mutate(p, v); return p; }
fun ratio(a, b) { if (a < b) { fail a; } return a / b; }
"""

LIBRARIES = {
    "linear": CELLS,
    "frac": CELLS,
    "block": """\
fun copy(a, i, j) { mutate(a, i, lookup(a, j)); }
fun pop(s) { top := lookup(s, 0); mutate(s, 0, lookup(top, 1)); free(top); }
fun last(n, v) { a := new(n); mutate(a, n - 1, v); return a; }
fun count(x) { n := 0; while (x != null) { x := lookup(x, 1); n := n + 1; } return n; }
""",
    "object": """\
fun rename(o, a, b) { mutate(o, b, lookup(o, a)); deleteField(o, a); }
fun record(k) { o := newObj(); mutate(o, k, 1); return hasField(o, "id"); }
""",
    "cheri": """\
fun bump(p) { store(p, load(p) + 1); }
fun narrow(p, n) { return bounds_set(p, n); }
""",
}

MARK = re.compile(r' \*\* #(kind|adverse|reported) == ("\w+"|true)')
WORD = re.compile(r'"[^"]*"|#?[A-Za-z_]\w*')


def logicals(assertion):
    bound = re.findall(r"forall \((#\w+) in", assertion)
    return sorted({word for word in WORD.findall(assertion) if word[0] == "#" and word not in bound})


def substitute(assertion, values):
    return WORD.sub(lambda word: values.get(word[0], word[0]), assertion)


def arguments(call):
    found, depth = [""], 0
    for token in re.findall(r'"(?:\\.|[^"\\])*"|.', call[call.index("(") + 1:-1]):
        depth += (token in "[(") - (token in "])")
        if token == "," and not depth:
            found.append("")
        else:
            found[-1] += token
    return [f"({each.strip()})" for each in found]


class Triple:
    def __init__(self, name, parameters, spec):
        self.name, self.parameters = name, parameters
        self.returns = spec["outcome"] == "ok"
        self.pre, self.post = spec["anti_heap"], MARK.sub("", spec["post"])
        self.unknowns = [*parameters, *logicals(self.post), "ret" if self.returns else "err"]
        self.addresses = [each for each in logicals(self.post) if each not in logicals(self.pre)]

    def __repr__(self):
        return f"{self.name}: [{self.pre}] [{self.post}]"

    def questions(self):
        """The postcondition, and its parts in which two inputs are equal."""
        names = {each: f"x{i}" for i, each in enumerate(self.unknowns)}
        inputs = [names[each] for each in self.unknowns[:-1] if each not in self.addresses][:4]
        for extra in ["true", *(f"{a} == {b}" for a, b in itertools.combinations(inputs, 2))]:
            yield ", ".join(names.values()), f"{substitute(self.post, names)} ** {extra}"


class Reachability(CsevTest):
    def solve(self, model, questions):
        """For each pair of parameters and an assertion, a witness, or None."""
        program = "".join(f"fun q{i}({parameters}) requires {assertion} {{ assert false; }}\n"
                          for i, (parameters, assertion) in enumerate(questions))
        report = self.report("bugs", "--model", model, self.write("questions.cse", program))
        self.assertEqual([d for d in report["diagnostics"] if d["severity"] == "error"], [])
        witnesses = {bug["function"]: bug["witness"] for bug in report["bugs"]}
        return [witnesses.get(f"q{i}") for i in range(len(questions))]

    def is_reached(self, model, triple, values, heap):
        call = f"{triple.name}({', '.join(values[each] for each in triple.parameters)})"
        outcome = triple.unknowns[-1]
        post = substitute(triple.post, {k: v for k, v in values.items() if k != outcome})
        self.write("run.cse", f"{LIBRARIES[model]}fun main() requires {heap}\n"
                   f"{'ensures' if triple.returns else 'fails'} {post} ** {outcome} == {values[outcome]}\n"
                   f"{{ return {call}; }}\n")
        for order in itertools.permutations(values[each][1:-1] for each in triple.addresses):
            allocs = ["--allocs", ",".join(order)] if order else []
            report = self.report("run", "--model", model, "run.cse", "--check", "--heap", heap, *allocs)
            if report.get("contract") == "kept":
                return True
        return False

    def unreached(self, model, triples):
        asked = [(triple, question) for triple in triples for question in triple.questions()]
        samples = {}
        for (triple, _), witness in zip(asked, self.solve(model, [each for _, each in asked])):
            if witness:
                values = dict(zip(triple.unknowns, arguments(witness["call"])))
                samples[triple, str(values)] = triple, values
        self.assertEqual({triple for triple, _ in samples}, set(triples))
        starts = self.solve(model, [("", substitute(triple.pre, values))
                                    for triple, values in samples.values()])
        return [(triple, values) for (triple, values), start in zip(samples.values(), starts)
                if not start or not self.is_reached(model, triple, values, start["heap"])]

    def test_each_sampled_end_is_reached(self):
        for model, library in LIBRARIES.items():
            with self.subTest(model):
                report = self.report("biabduce", "--model", model, "--unroll=2",
                                     self.write("library.cse", library), code=0)
                parameters = dict(re.findall(r"fun (\w+)\((.*?)\)", library))
                triples = [Triple(each["name"], parameters[each["name"]].split(", "), spec)
                           for each in report["functions"] for spec in each["specs"]]
                self.assertGreater(len(triples), 10)
                self.assertEqual(self.unreached(model, triples), [])

    def test_a_postcondition_that_says_too_little_is_caught(self):
        for name, anti_heap, post in [
            ("ratio", "emp", "a is Int ** b > 0 ** a <= b ** ret == a / b"),
            ("move", "a |-> #v ** b |-> #w", "Freed(a) ** b |-> #w ** #v is Int ** ret == null"),
            ("move", "a |-> #v ** b |-> #w", "b |-> #v ** a is Nat ** ret == null"),
        ]:
            triple = Triple(name, ["a", "b"], {"outcome": "ok", "anti_heap": anti_heap, "post": post})
            self.assertNotEqual(self.unreached("linear", [triple]), [], triple)
