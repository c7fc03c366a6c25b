"""Functions between two descriptions, with `each`, of one row of cells.

A cell has a position: an offset, an index into a list of addresses, or an address in a set. Each
description covers the positions in its own way, and most agree only under side conditions, of which
the precondition has some. Of several postconditions, one with no or the fewest counterexamples is
taken.
"""

import re
from collections.abc import Iterator
from functools import cache
from random import Random
from types import CodeType
from typing import Any, NamedTuple

from case import Case
from families.generator import Generator
from judge import Input
from writers.mutate import change_token

INPUTS = 30
ATTEMPTS = 300  # at drawing them
POSTCONDITIONS = 6
ADDRESSES = [10, 20, 30, 40]
SET_OPERATORS: dict[str, Any] = {
    "union": set.union, "inter": set.intersection, "minus": set.difference, "subset": set.issubset,
    "keys": set,
}

# A cover lists its pieces, each as `domain : position`, with `if guard` and `at permission`. One
# with no domain is one cell. Those of a group cover the same positions, if 0 <= k < j < n.
RANGES = [
    "0..n : #i", "0..n : #i", "0..n : #i", "0..k : #i; k..n : #i", "k..n : #i; 0..k : #i",
    "0..k : #i; : k; k + 1..n : #i", ": 0; 1..n : #i", "0..n - 1 : #i; : n - 1",
    "1..n + 1 : #i - 1", "0..n : n - 1 - #i", "0..n : #i if #i != k; : k",
    "0..k : #i; 0..n - k : #i + k", "0..j : #i if #i != k; : k; : j; j + 1..n : #i",
    "0..n : #i if #i < k; 0..n : #i if #i >= k", "0..k : #i; k..j : #i; j..n : #i",
    "0..n : #i if #i % 2 == 0; 0..n : #i if #i % 2 == 1",
]
PAIRS = [
    "0..2 * n : #i", "0..n : 2 * #i; 0..n : 2 * #i + 1", "0..n, 0..2 : 2 * #i + #h",
    "0..n, 0..2 : #i + n * #h",
]
SETS = [
    "s : #i", "s : #i", "s : #i", "inter(s, t) : #i; minus(s, t) : #i",
    "minus(s, set([k])) : #i; : k", "s : #i if #i != k; : k",
    "union(minus(s, set([k])), set([k])) : #i", "t : #i; minus(s, t) : #i",
    "s : #i if #i in t; minus(s, t) : #i", ": j; minus(s, set([k, j])) : #i; : k",
    "union(s, t) : #i",
]
SHARED = {
    "0..n : #i": [
        "0..n : #i at 0.5; 0..n : #i at 0.5",
        "0..n : #i at 0.25; 0..k : #i at 0.75; k..n : #i at 0.75", "0..2 * n : #i / 2 at 0.5",
        "0..n : #i at 0.5",
    ],
    "s : #i": [
        "s : #i at 0.5; s : #i at 0.5", "s : #i at 0.5; t : #i at 0.5", "s : #i at 0.5",
    ],
}
RANGE_FACTS = [
    "n is Nat", "0 <= k", "k < n", "k < j", "j < n", "0 <= j", "len(vs) == n", "len(ps) == n",
]
SET_FACTS = ["k in s", "j in s", "k != j", "subset(t, s)", "keys(vs) == s"]
RANGE_TYPES = "n is Int ** k is Int ** j is Int ** vs is List"
SET_TYPES = "s is Set ** t is Set ** vs is Map"

# What a cell holds, where `@` is its position; the taught variable is added where it can be.
CONTENTS = [
    "vs[@]", "vs[@]", "vs[@]", "_", "1", "#x ** #x > 0", "update(vs, k, 1)[@]",
    "(@ == k ? 1 : vs[@])",
]
CLAIMS = [
    "ret == vs[j]", "ret == 1", "ret == (j == k ? 1 : vs[j])", "ret is Int", "k != j", "{a} != {b}",
    "{a} != q", "{a} is Nat", "false", "forall (#m in {all}) {m} != q",
    "forall (#m in {all}) #m == k || {m} != {a}",
]
TAUGHT_CLAIMS = [
    "#ws == vs", "#ws == update(vs, k, 1)", "#ws[k] == 1", "#ws[j] == ret", "len(#ws) == n",
    "#ws[k] == #ws[j]", "forall (#m in {all}) #ws[#m] > 0",
    "forall (#m in {all}) #m == k || #ws[#m] == vs[#m]", "len(#ws) == len(vs)",
]


class Piece(NamedTuple):
    domains: list[str]
    position: str
    guard: str
    permission: str


def pieces(cover: str) -> Iterator[Piece]:
    for text in cover.split(";"):
        parts = re.fullmatch(r"(.*?) ?: (.*?)(?: if (.*?))?(?: at (.*))?", text.strip())
        assert parts
        domains = parts[1].split(", ") if ".." in parts[1] else [parts[1]] * bool(parts[1])
        yield Piece(domains, parts[2], parts[3] or "", parts[4] or "")


@cache
def compiled(text: str) -> CodeType:
    """Positions, guards and domains are written in what CSE and Python have in common."""
    python = text.replace("#", "").replace("/", "//").replace("is Nat", ">= 0")
    code: CodeType = compile(re.sub(r"(.*)\.\.(.*)", r"range(\1, \2)", python), text, "eval")
    return code


def evaluate(text: str, values: dict[str, Any]) -> Any:
    return eval(compiled(text), SET_OPERATORS, values)


def spelled(value: Any) -> str:
    if isinstance(value, set):
        return f"set({sorted(value)})"
    if isinstance(value, dict):
        return f"map({[list(pair) for pair in value.items()]})"
    return str(value)


class Row:
    """How one case writes its cells."""

    def __init__(self, random: Random, model: str) -> None:
        self.random = random
        self.model = model
        self.layout = random.choice(["table", "set"] + ["offset"] * (model != "object"))
        self.is_set = self.layout == "set"
        self.has_arrays = self.layout == "offset" and model in ("block", "cheri")
        self.boxed = self.layout != "offset" and random.random() < 0.3
        self.covers = SETS if self.is_set else PAIRS if random.random() < 0.12 else RANGES
        if model == "frac" and self.covers is not PAIRS:
            self.covers = self.covers + 2 * SHARED[self.covers[0]]

    def address(self, position: str) -> str:
        forms = {"table": f"ps[{position}]", "set": position, "offset": f"p + ({position})"}
        return forms[self.layout]

    def place(self, address: str, position: str = "0") -> str:
        if self.model in ("block", "cheri"):
            shifted = self.layout == "offset" and position != "0"
            return f"p, {position}" if shifted else f"{address}, 0"
        return f'{address}, "f"' if self.model == "object" else address

    def cell(self, place: str, permission: str, content: str) -> str:
        return f"({place}) |->{permission and '{' + permission + '}'} {content}"

    def piece(self, piece: Piece, content: str) -> str:
        address = self.address(piece.position)
        value, _, fact = content.replace("@", f"({piece.position})").partition(" ** ")
        text = self.cell(self.place(address, piece.position), piece.permission, value)
        if self.boxed and not piece.permission:
            text = f"box({address}; {value})"
        whole = len(piece.domains) == 1 and piece.position == "#i" and not piece.guard
        if whole and self.has_arrays and content in ("vs[@]", "_") and self.random.random() < 0.5:
            start, end = piece.domains[0].split("..")
            values = content.replace("@", piece.domains[0])
            return f"Array(p, {start}, {end} - ({start}); {values})"
        text = f"({text} ** {fact})" if fact else text
        text = f"({piece.guard} ==> {text})" if piece.guard else text
        for name, domain in reversed(list(zip(["#i", "#h"], piece.domains))):
            text = f"each ({name} in {domain}) {text}"
        return text if piece.domains else text.replace("#x", f"#x{piece.position[0]}")

    def assertion(self, cover: str, content: str, taught: str) -> list[str]:
        if taught and cover == self.covers[0]:
            return [self.piece(next(pieces(cover)), f"{taught}[#i]")]
        return [self.piece(piece, content) for piece in pieces(cover)]

    def commands(self) -> str:
        if self.model == "cheri":  # whose actions need registers
            return ""
        k, j = (self.place(self.address(name), name) for name in "kj")
        options = 2 * [f"mutate({k}, 1);", f"r := lookup({j});"]
        options += [f"if (k != j) {{ mutate({j}, lookup({k})); }}", "if (q == k) { r := 1; }"]
        return " ".join(self.random.choices(options, k=self.random.choice([0, 0, 1, 2, 2])))

    def values(self) -> dict[str, Any]:
        random = self.random
        n = random.choice([-1, 0, 1, 2, 2, 3, 3, 4])
        size = max(0, n) * (2 if self.covers is PAIRS else 1) + (random.random() < 0.2)
        addresses = [10 * (i + 1) for i in range(size)]
        ps = random.choices(addresses, k=size) if random.random() < 0.2 else addresses
        s, t = ({a for a in ADDRESSES if random.random() < share} for share in (0.65, 0.3))
        inside: list[int] = sorted(s) if self.is_set else list(range(n))
        k, j = random.choices(ADDRESSES if self.is_set else range(-1, max(0, n) + 2), k=2)
        if len(inside) > 1 and random.random() < 0.5:
            k, j = sorted(random.sample(inside, 2))
        contents = [random.choice([0, 1, 1, 2]) for _ in range(size + len(ADDRESSES))]
        keys = sorted(s | t if random.random() < 0.3 else s)
        vs = dict(zip(keys, contents)) if self.is_set else contents[:size]
        sets: dict[str, Any] = {"s": s, "t": t} if self.is_set else {"s": 0, "t": 0}
        q = random.choice([10, 11, 12, 20, 50])
        return {"p": 10, "ps": ps, "q": q, **sets, "n": n, "k": k, "j": j, "vs": vs}

    def cells(self, cover: str, values: dict[str, Any]) -> Iterator[tuple[int, float]]:
        """The positions that a cover owns, with their permissions."""
        for piece in pieces(cover):
            scopes = [values]
            for name, domain in zip("ih", piece.domains):
                scopes = [scope | {name: i} for scope in scopes for i in evaluate(domain, scope)]
            for scope in scopes:
                if not piece.guard or evaluate(piece.guard, scope):
                    yield evaluate(piece.position, scope), float(piece.permission or 1)

    def heap(self, cover: str, content: str, extra: bool, values: dict[str, Any]) -> str | None:
        """None if the cover is undefined for these values, or its pieces overlap."""
        shares: dict[str, float] = {self.place(str(values["q"])): 1} if extra else {}
        held: dict[str, int] = dict.fromkeys(shares, 1)
        for position, share in self.cells(cover, values):
            vs = values["vs"]
            known = position in (vs if self.is_set else range(len(vs)))
            if self.layout == "table" and position not in range(len(values["ps"])):
                return None
            if (position < 0 and self.has_arrays) or ("vs" in content and not known):
                return None
            address = str(evaluate(self.address(str(position)), values))
            place = self.place(address, str(position)).replace("p", "10")
            shares[place] = shares.get(place, 0) + share
            positive = 1 if content == "1" else self.random.randint(1, 2)
            held.setdefault(place, vs[position] if "vs" in content else positive)
        if any(share > 1 for share in shares.values()):
            return None
        cells = [self.cell(at, str(q) * (q < 1), str(held[at])) for at, q in shares.items()]
        return " ** ".join(cells) or "emp"

    def inputs(self, cover: str, content: str, facts: list[str], extra: bool) -> list[Input]:
        found: list[Input] = []
        for _ in range(ATTEMPTS):
            values = self.values()
            holds = all(evaluate(fact, values) for fact in facts)
            if heap := holds and self.heap(cover, content, extra, values):
                found.append(Input(f"f({', '.join(map(spelled, values.values()))})", heap))
            if len(found) == INPUTS:
                break
        return list(dict.fromkeys(found))

    def postcondition(self, content: str, frame: list[str]) -> str:
        random = self.random
        cover = random.choice(self.covers)
        content = content if random.random() < 0.5 else random.choice(CONTENTS)
        conjuncts = self.assertion(cover, content, "#ws" * (random.random() < 0.6))
        if random.random() < 0.3:
            change_token(random, conjuncts, random.randrange(len(conjuncts)))
        if random.random() < 0.2:
            conjuncts[random.randrange(len(conjuncts))] = random.choice(["emp", "anyheap"])
        claims = TAUGHT_CLAIMS if "#ws" in conjuncts[0] else CLAIMS + ["true"] * 8
        a, b, m = map(self.address, ["k", "j", "#m"])
        claim = random.choice(claims).format(a=a, b=b, m=m, all="s" if self.is_set else "0..n")
        conjuncts += [f"({claim})", *frame]
        random.shuffle(conjuncts)
        return " ** ".join(conjuncts)


def iterated_case(generator: Generator, analysis: str) -> Case:
    random = generator.random
    row = Row(random, generator.model)
    cover, content = random.choice(row.covers), random.choice(CONTENTS[:6])
    if ";" in cover and random.random() < 0.25:  # all but one piece
        cover = ";".join(random.sample(cover.split(";"), cover.count(";")))
    extra = random.random() < 0.25  # there is one more cell, at `q`
    pool = SET_FACTS if row.is_set else RANGE_FACTS[:6] if row.covers is PAIRS else RANGE_FACTS
    facts = [fact for fact in pool if random.random() < 0.85]
    frame = [row.cell(row.place("q"), "", "1")] * extra
    owned = row.assertion(cover, content, "#us" * (content == "_"))
    requires = " ** ".join([SET_TYPES if row.is_set else RANGE_TYPES, *facts, *owned, *frame])
    commands = row.commands()
    inputs = row.inputs(cover, content, facts, extra)

    def source(ensures: str) -> str:
        box = f"pred box(a; v) {{ {row.cell(row.place('a'), '', 'v')} }}\n" * row.boxed
        head = f"fun f(p, ps, q, s, t, n, k, j, vs)\n  requires {requires}\n  ensures {ensures}"
        return f"model {row.model};\n{box}{head}\n{{\n  r := 0; {commands}\n  return r;\n}}\n"

    if analysis == "bugs":
        return Case(source("anyheap"), "f", [], analysis)
    scored = []
    for _ in range(POSTCONDITIONS):
        text = source(row.postcondition(content, frame))
        answer = generator.judge.ask(text, inputs)
        breaches = sum(run.contract == "broken" for run in answer.runs)
        scored.append((bool(answer.refusal), breaches, text))
    wants_false = random.random() < 0.5
    best = min(scored, key=lambda each: (each[0], wants_false and not each[1], each[1]))
    return Case(best[2], "f", inputs, analysis)
