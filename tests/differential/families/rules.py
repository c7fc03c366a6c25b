"""Guesses for the rules that a proof trusts: loop contracts, `check … by`, and measures.

Each declaration promises just what its rule would give, so a wrong use of the rule shows in a run.
"""

import re
from random import Random

from case import Case
from judge import Input
from writers.expressions import expand

# `@symbol` stands for one of its forms; ` | ` separates them.
GRAMMAR = {
    # Of a loop over `n` and `s`, which were `#n` and `#s` where the rest of it began.
    "outcome": """n == 0 | n == 0 | n <= #n | n >= 0 | n == max(#n - 1, 0) | s == #s | s >= #s
        | s == #s + #n | s == #s + #n - n | s <= #s + 1 | s <= #s + 2 * #n | s + n >= #s + #n""",
    "guard": "true | true | true | true | s >= 0 | n <= 2 | s <= 1 | n != 1",
    "test": "n == 1 | n == 2 | s > 1 | s == n",
    "step": """s := s + 1; | s := s + 1; | s := s + 2; | skip; | if (@test) { break; }
        | if (@test) { continue; } | if (@test) { s := s - 1; } | if (@test) { n := n - 2; }""",
    "head": """while (n > 0) | while (n > 0) | while (n > 1) | while (n != 0)
        | for (i in 0..x)""",
    # Of the `check` of a lemma over `n` and `xs`.
    "binder": """forall (#i in 0..n) | forall (#i in -1..n) | forall (#i in 1..len(xs))
        | forall (#i in xs) | forall (#j in 0..n, #i in #j..2) | forall (#j in xs, #i in 0..#j)
        | forall (#j in 0..n) forall (#i in xs[#j..])""",
    "instance": """#i < n | #i >= 0 | #i is Int | n > 0 | xs != [] | twice(#i) == 2 * #i
        | twice(#i) >= #i | twice(#i) == #i | #i in xs""",
    "hint": """skip; | skip; | apply doubles(#i); | apply doubles(#i);
        | if (#i is Nat) { apply doubles(#i); } | if (n > 0) { apply f(n - 1, xs); }
        | apply f(n, xs);""",
    "closed": "n > 0 | xs != [] | n >= 0 | twice(n) == 2 * n | false",
    "given": """true | n >= 0 | n > 0 | xs is List(Nat) | xs is List(Int) | len(xs) == 1 ** n == 1
        | len(xs) < 2 ** n < 2""",
    # Of a recursion over the numbers `m` and `n` and the list `t`.
    "number": "$ | $ | $ - 1 | $ - 1 | $ - 1 | $ + 1 | 2 | $ / 2",
    "tree": """t | t[0] | t[0] | tail(t) | [t] | [t[0]] | t[len(t) - 1] | t[0] ++ tail(t)
        | tail(t) ++ [t[0]] | update(t, 0, []) | [t[0], t[0]] | update(t, 0, tail(t))""",
    "branch": "m > 0 | n > 0 | len(t) == 1 | len(t) > 1 | t[0] is List | m > n",
    "measure": "m, n | m, n | n, m | t | t | t | t, n | m, t | m, n, t | m + n, t",
    "domain": """m is Nat ** n is Nat | m is Nat ** n is Nat | m is Nat ** n is Int
        | m is Int ** n is Int""",
}
LOOP = """fun f(x, y)
  requires x is Nat ** y is Int ** {first}
  ensures {promise}
{{
  n, s := x, y;
  @head
    requires n is Int ** s is Int ** n == #n ** s == #s ** {guard}
    ensures n is Int ** s is Int ** {outcome}
  {{
    n := n - 1;
    @step
    @step
  }}
  return [n, s];
}}
"""
CHECK = """pure twice(n) requires n is Nat ensures ret is Int {{ n == 0 ? 0 : 2 + twice(n - 1) }}
lemma doubles(n) requires n is Nat ensures twice(n) == 2 * n {{
  if (n > 0) {{ apply doubles(n - 1); }}
}}
lemma f(n, xs)
  requires n is Int ** xs is List ** @given
  ensures {promise}
{{
  check {claim} by {{ {hint} }}
}}
"""
LIVE = "m >= 0 && n >= -3 && t is List && t != []"
RECURSIONS = [
    "fun f(m, n, t)\n  requires {domain}\n  decreases {measure}\n{{\n  if ({live}) {{\n"
    "    if ({first}) {{ f({one}); }} else if ({second}) {{ f({other}); }}\n  }}\n}}\n",
    "pure f(m, n, t)\n  requires {domain}\n  decreases {measure}\n"
    "{{\n  !({live}) ? 0 : {first} ? f({one}) : {second} ? f({other}) : 0\n}}\n",
    "fun f(m, n, t)\n  requires {domain}\n{{\n  while ({live})\n    invariant {domain}\n"
    "    decreases {measure}\n  {{\n    if ({first}) {{ m, n, t := {one}; }}\n"
    "    else if ({second}) {{ m, n, t := {other}; }} else {{ break; }}\n  }}\n}}\n",
]
# Two tests and their steps. Something falls at each step, but together they go round.
CYCLES = [
    ("len(t) == 1", "m, n, t[0]", "len(t) > 1", "m, n, [t]", "t"),
    ("m > 0", "m - 1, n + 1, t", "n > 0", "m + 1, n - 1, t", "m, n"),
]
TREES = ["[]", "[1]", "[1, 2]", "[[1, 2]]", "[[], []]", "[[[1]], 2]", "[[1], [2, 3], 4]"]
STEPS = 3000


def draw(random: Random, text: str) -> str:
    return expand(
        text, lambda symbol: draw(random, random.choice(re.split(r"\s+\| ", GRAMMAR[symbol])))
    )


def renamed(text: str, names: dict[str, str]) -> str:
    return re.sub(r"#?\w+", lambda word: names.get(word[0], word[0]), text)


def contract_case(random: Random, model: str) -> Case:
    guard, outcome = draw(random, "n >= 0 ** @guard"), draw(random, "@outcome")
    text = LOOP.format(
        guard=guard,
        outcome=outcome,
        first=random.choice(["true", *[renamed(guard, {"n": "x", "s": "y"})] * 3]),
        promise=renamed(outcome, {"n": "ret[0]", "s": "ret[1]", "#n": "x", "#s": "y"}),
    )
    inputs = [Input(f"f({x}, {y})") for x in (0, 1, 2, 3, 5) for y in (-1, 0, 1, 2)]
    return Case(f"model {model};\n{draw(random, text)}", "f", inputs, "verify")


def check_case(random: Random, model: str) -> Case:
    claim, hint = draw(random, "@binder @instance"), "@hint"
    if random.random() < 0.2:
        claim, hint = draw(random, "@closed"), draw(random, hint).replace("#i", "n")
    promise = random.choice([claim, claim, "@closed"])
    text = draw(random, CHECK.format(claim=claim, hint=hint, promise=promise))
    lists = ["[]", "[0]", "[2, 1]", "[-1, 3]", "[null]"]
    inputs = [Input(f"f({n}, {xs})") for n in (-1, 0, 1, 3) for xs in lists]
    return Case(f"model {model};\n{text}", "f", inputs, "verify")


def measure_case(random: Random, model: str) -> Case:
    def arguments() -> str:
        m, n = (draw(random, "@number").replace("$", name) for name in "mn")
        return f"{m}, {n}, {draw(random, '@tree')}"

    drawn = ("@branch", arguments(), "@branch", arguments(), "@measure")
    steps = random.choice([*CYCLES, *[drawn] * 8])
    holes = dict(zip(("first", "one", "second", "other", "measure"), steps))
    holes |= {"live": LIVE, "domain": draw(random, "@domain")}
    text = draw(random, random.choice(RECURSIONS).format(**holes))
    inputs = [Input(f"f({random.randint(0, 3)}, {random.randint(0, 3)}, {t})") for t in TREES * 2]
    return Case(f"model {model};\n{text}", "f", inputs, "verify", total=True, steps=STEPS)
