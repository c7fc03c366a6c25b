"""Programs in the forms that stand for others: records, chains, `_`, open slices and binders.

The interpreter shares their expansion with the analyses, so it could not judge that. Each program
is therefore written twice, and the one that is run has none of these forms.
"""

import re
from random import Random

from case import Case
from families.generator import Generator
from judge import Input
from writers.expressions import expand

MODELS = ("block", "chunks", "object")
CHOICE = re.compile(r"«([^«»¦]*)¦([^«»¦]*)»")  # «what is analysed¦what is run»
DRAFTS = 5

# For each model: a read, a write, an allocation, a cell, and what a record has beside its cells.
# `{0}` is the record, `{1}` the position, `{2}` the field's name and `{3}` a value.
PLAIN = {
    "block": ("lookup({0}, {1})", "mutate({0}, {1}, {3})", "new(2)", "({0}, {1}) |-> {3}", "Bound"),
    "chunks": (
        "lookup(at({0}, {1}))",
        "mutate(at({0}, {1}), {3})",
        "new(2)",
        "{0} + {1} |-> {3}",
        "Malloc",
    ),
    "object": (
        'lookup({0}, "{2}")',
        'mutate({0}, "{2}", {3})',
        "newObj()",
        '({0}, "{2}") |-> {3}',
        "",
    ),
}
STRUCTS = "«struct Pair { a, b } struct Swapped { c, a }¦»"
# The text after the record, and the position and the name that it means.
FIELDS = [("Pair.a", 0, "a"), ("b", 1, "b"), ("Pair.b", 1, "b")]
BY_POSITION = [("c", 0, "c"), ("Swapped.a", 1, "a")]

# `@symbol` stands for one of its forms. A record is `@r`, and ` | ` separates forms.
GRAMMAR = {
    "r": "p | p | q | r | r | same(q) | [p, q][1] | (x > 0 ? p : r)",
    "small": "x | x | s | 0 | 1 | 2 | len(ys)",
    "int": "@small | @small | @read | @read | (@small + @read) | tick(@r) | (@small - @small)",
    "list": """ys | ys | [@int, @int] | (@int :: ys) | «ys[..1]¦ys[0..1]» | «ys[x..]¦ys[x..len(ys)]»
        | «[tick(p), x][1..]¦tail([tick(p), x])» | [ys] | [-1]""",
    "order": "@small < @int | @int <= @small | @int == @int",
    "bool": """@order | @chain | @chain | @iff
        | «ys is List(Nat)¦nats(ys)» | «[ys] is List(List(Nat))¦nats(ys)»""",
    "statement": """s := @int; | s := s + @int; | ys := @list; | @write | @write | @write
        | r := @new; | r := @r; | if (@bool) { @write } else { s := s + 1; }
        | if (@bool) { r := @new; s := @read; @drop r := q; }""",
    "fault": "assert @bool; | r := null; | @drop | s := 1 / @int; | q := @new;",
}
HELPERS = """fun same(p) { return p; }
fun tick(p) { @bump return @first; }
«¦fun at(p, i) { return p is Int ? p + i : p; }»
«¦fun pair(a, b) { p := @allocation; @fill return p; }»
«¦fun rises(a, b, c) { return a <= b && b < c; }»
«¦fun falls(a, b, c) { return a > b && b >= c; }»
«¦fun nats(xs) { return xs == [] || head(xs) is Nat && nats(tail(xs)); }»
"""
# `ret` is `[s, ys]`, and `$` is a small number.
CLAIMS = [
    "«$ <= ret[0] < 5¦$ <= ret[0] && ret[0] < 5»",
    "«9 > ret[0] >= x > -1¦9 > ret[0] && ret[0] >= x && x > -1»",
    "«(x > $ <==> ret[0] > $)¦(x > $) == (ret[0] > $)»",
    "«ret[1] is List(Nat)¦forall (#i in 0..len(ret[1])) ret[1][#i] is Nat»",
    "«ret[1] is List(Int)¦forall (#i in 0..len(ret[1])) ret[1][#i] is Int»",
    "«forall (#v in ret[1]) #v != $¦!($ in ret[1])»",
    "«exists (#v in ret[1]) #v == x¦x in ret[1]»",
    "«forall (#v in xs, #w in ret[1][1..]) #v != #w + 1¦"
    "forall (#i in 0..len(xs)) ret[1] != [] && "
    "forall (#j in 1..len(ret[1])) xs[#i] != ret[1][#j] + 1»",
    "«forall (#i in 0..x, #j in #i..$) #i + #j != ret[0]¦"
    "forall (#i in 0..x) forall (#j in #i..$) #i + #j != ret[0]»",
    "ret == «[_, _ :: _]¦[#w1, #w2 :: #w3]»",
]


def spell(text: str, side: int) -> str:
    while CHOICE.search(text):
        text = CHOICE.sub(lambda choice: choice[side], text)
    return text


class Writer:
    def __init__(self, random: Random, model: str) -> None:
        self.random = random
        self.model = model
        self.read, self.write, self.allocation, self.cell, self.header = PLAIN[model]
        self.fields = FIELDS + BY_POSITION * (model != "object")

    def draw(self, symbol: str) -> str:
        random = self.random
        name, *field = random.choice(self.fields)
        if symbol in ("read", "write"):
            record = self.draw("r")
            if symbol == "read":
                return f"«{record}.{name}¦{self.read.format(record, *field)}»"
            value, target = self.draw("int"), f"({record})" if record[0] == "[" else record
            target = random.choice([target] * 4 + [f"same([{record}])[0]"])
            return f"«{target}.{name} := {value}¦{self.write.format(record, *field, value)}»;"
        if symbol == "new":
            values = f"{self.draw('int')}, {self.draw('int')}"
            return f"«new Pair({values})¦pair({values})»"
        if symbol == "iff":
            left, right = self.draw("order"), self.draw("order")
            return f"«{left} <==> {right}¦({left}) == ({right})»"
        if symbol == "chain":
            a, b, c = self.draw("int"), self.draw("int"), self.draw("small")
            # The twin evaluates the last operand where the chain would not, so that must not fail.
            c = c.replace("len(ys)", "(ys is List ? len(ys) : 0)")
            rising, falling = f"{a} <= {b} < {c}¦rises", f"{a} > {b} >= {c}¦falls"
            return f"«{random.choice([rising, falling])}({a}, {b}, {c})»"
        if symbol == "drop":
            return "skip;" if self.model == "object" else "free(r);"
        return expand(random.choice(re.split(r"\s+\| ", GRAMMAR[symbol])), self.draw)

    def cells(self, record: str, a: str, b: str) -> str:
        cells = [self.cell.format(record, 0, "a", a), self.cell.format(record, 1, "b", b)]
        return " ** ".join([f"{self.header}({record}; 2)"] * bool(self.header) + cells)

    def owns(self, record: str, a: str, b: str) -> str:
        whole, header = f"Pair({record}; {a}, {b})", f"{self.header}({record}; 2) ** "
        parts = header * bool(self.header) + f"{record}.b |-> {b} ** {record}.Pair.a |-> {a}"
        return f"«{self.random.choice([whole, whole, parts])}¦{self.cells(record, a, b)}»"

    def prelude(self) -> str:
        first = f"«p.Pair.a¦{self.read.format('p', 0, 'a')}»"
        holes = {
            "first": first,
            "bump": f"«p.Pair.a := {first} + 1¦{self.write.format('p', 0, 'a', first + ' + 1')}»;",
            "allocation": self.allocation,
            "fill": " ".join(self.write.format("p", i, f, f) + ";" for i, f in enumerate("ab")),
        }
        return f"model {self.model};\n{STRUCTS}\n{expand(HELPERS, holes.__getitem__)}"

    def body(self, faults: int) -> str:
        kinds = ["statement"] * self.random.randint(1, 4) + ["fault"] * faults
        self.random.shuffle(kinds)
        lines = ["r, s, ys := p, 0, xs;", *map(self.draw, kinds), "return [s, ys];"]
        return "{\n" + "".join(f"  {line}\n" for line in lines) + "}\n"

    def requires(self) -> str:
        owned = f"{self.owns('p', '#a', '#b')} ** {self.owns('q', '1', '#d')}"
        lists = "«xs is List(Int)¦xs is List ** forall (#i in 0..len(xs)) xs[#i] is Int»"
        return f"{owned} ** #a is Nat ** #b is Nat ** #d is Int ** x is Nat ** {lists}"

    def ensures(self) -> str:
        choice = self.random.choice
        blanks = [f"«_¦#u{i}»" for i in range(4)]
        a, b = choice([blanks[0], "#a", "#b"]), choice([blanks[1], blanks[1], "#b"])
        owned = f"{self.owns('p', a, b)} ** {self.owns('q', choice([blanks[2], '1']), blanks[3])}"
        claim = choice([*CLAIMS, "true"]).replace("$", choice("012"))
        return f"{owned} ** anyheap ** {claim}"

    def inputs(self) -> list[Input]:
        choice = self.random.choice
        return [
            Input(
                f"f(5100, 5200, {choice('0123')}, {choice(['[]', '[1]', '[0, 2]', '[3, -1, 2]'])})",
                f"{self.cells('5100', choice('014'), choice('012'))}"
                f" ** {self.cells('5200', '1', choice(['-1', '0', '3']))}",
            )
            for _ in range(16)
        ]


def both_ways(text: str, inputs: list[Input], analysis: str) -> Case:
    return Case(spell(text, 1), "f", inputs, analysis, plain=spell(text, 2))


def specified_case(generator: Generator) -> Case:
    """Of a few contracts, one that few runs break, or none."""
    writer = Writer(generator.random, generator.model)
    head = f"{writer.prelude()}fun f(p, q, x, xs)\n  requires {writer.requires()}\n"
    body, inputs = writer.body(faults=0), writer.inputs()
    drafts = []
    for _ in range(DRAFTS):
        text = f"{head}  ensures {writer.ensures()}\n{body}"
        runs = generator.judge.ask(spell(text, 2), inputs).runs
        drafts.append((sum(run.contract == "broken" for run in runs), text))
    return both_ways(generator.random.choice(sorted(drafts)[:2])[1], inputs, "verify")


def unspecified_case(generator: Generator) -> Case:
    writer = Writer(generator.random, generator.model)
    contract = generator.random.choice(["", f"  requires {writer.requires()}\n"])
    text = f"{writer.prelude()}fun f(p, q, x, xs)\n{contract}{writer.body(faults=1)}"
    return both_ways(text, writer.inputs(), "bugs")
