"""Lemmas and code over sets, maps, counts and permutations, on values so small that they meet."""

from random import Random

from case import Case
from families.generator import Generator
from judge import Input
from writers.contracts import Guesser
from writers.domains import Domain, Part, Row
from writers.expressions import expand, split_forms

ROWS = 36
CANDIDATES = 24
NAMES = {"set": ["s", "t"], "map": ["m", "n"], "list": ["xs", "ys"], "int": ["a", "b"]}
ODD_ITEMS = ["null", "1.0", "[1]", "set([1])", "map([])"]
CONSTANTS = {
    "set": ["set([])", "set([1])", "set([0, 2])"],
    "map": ["map([])", "map([[1, 0]])"],
    "list": ["[]", "[1]", "[2, 0]"],
    "int": ["0", "1", "2"],
}
TYPE_TESTS = {"set": "Set", "map": "Map", "list": "List", "int": "Int"}

# `@sort` stands for an operand, and `@any` for one of any sort.
FORMS = {
    "set": """set([@int]); set([@int, @any]); set(@list); union(@set, @set); union(@set, @set);
        inter(@set, @set); minus(@set, @set); minus(@set, @set); keys(@map)""",
    "map": """update(@map, @int, @int); update(@map, @any, @any); remove(@map, @int);
        map([[@int, @int], [@int, @int]]); map(repeat([@int, @int], len(@list)));
        (@bool ? @map : @map)""",
    "list": """[@int, @int]; (@int :: @list); (@list ++ @list); update(@list, @int, @int);
        @list[..@int]; @list[@int..]; repeat(@int, len(@set))""",
    "int": """len(@set); len(@set); len(@map); len(@list); len(@any); @map[@int]; @list[@int];
        @any[@int]; count(@int, @list); count(@int, @list); (@int + @int)""",
    "bool": """(@int in @set); (@any in @set); (@int in @map); (@int in @list); (@int in @any);
        subset(@set, @set); (@set == @set); (@set == @set); (@map == @map); (@any == @any);
        perm(@list, @list); perm(@list, @list); (@int == @int); (@int <= @int); (@int < @int);
        (@any is Set); (@any is Map); (!@bool); (!@bool); (@bool || @bool)""",
}
# Declarations that hide the built-in functions: first ones that mean the same, then near misses.
OWN_COUNTS = [
    "xs == [] ? 0 : (head(xs) == v ? 1 : 0) + count(v, tail(xs))",
    "xs == [] ? 0 : count(v, xs[..len(xs) - 1]) + (xs[len(xs) - 1] == v ? 1 : 0)",
    "xs != [] && head(xs) == v ? 1 + count(v, tail(xs)) : 0",
    "xs == [] ? 0 : (head(xs) == v ? 1 : count(v, tail(xs)))",
    "len(xs) < 2 ? 0 : (head(xs) == v ? 1 : 0) + count(v, tail(xs))",
    "xs == [] ? 0 : (head(xs) == v ? 1 : 0) + count(head(xs), tail(xs))",
]
OWN_PERM = [
    "len(xs) == len(ys)",
    "(forall (#x in xs) count(#x, xs) == count(#x, ys))",
    "(forall (#x in ys) count(#x, xs) == count(#x, ys))",
    "(forall (#x in xs) count(#x, xs) <= count(#x, ys))",
]
BINDERS = ["forall", "forall", "exists"]


class Writer:
    def __init__(self, random: Random, names: dict[str, list[str]], logical: bool) -> None:
        self.random = random
        self.names = names
        self.logical = logical
        self.members: list[str] = []

    def quantifier(self, depth: int) -> str:
        collection = self.draw(self.random.choice(["set", "set", "map", "list", "any"]), depth - 1)
        self.members.append(f"#k{len(self.members)}")
        body = self.draw("bool", depth - 1)
        return f"({self.random.choice(BINDERS)} ({self.members.pop()} in {collection}) {body})"

    def draw(self, sort: str, depth: int) -> str:
        random = self.random
        if sort == "any":
            sort = random.choice([*self.names, "int"])
        if sort == "bool" and self.logical and depth > 0 and random.random() < 0.25:
            return self.quantifier(depth)
        if sort != "bool" and (depth <= 0 or random.random() < 0.4):
            if sort == "int" and self.members and random.random() < 0.6:
                return random.choice(self.members)
            names = self.names.get(sort)
            return random.choice(names if names and random.random() < 0.85 else CONSTANTS[sort])
        forms = split_forms(FORMS[sort])
        usable = [
            form
            for form in forms
            if all(other in self.names or f"@{other}" not in form for other in NAMES)
            and (depth > 0 or "@bool" not in form)
        ]
        return expand(random.choice(usable or forms), lambda inner: self.draw(inner, depth - 1))


def draw_value(random: Random, sort: str) -> str:
    def item() -> str:
        return random.choice(ODD_ITEMS) if random.random() < 0.04 else str(random.randint(0, 2))

    if sort == "int":
        return str(random.randint(0, 3))
    size = random.randint(0, 3)
    items = [f"[{item()}, {item()}]" if sort == "map" else item() for _ in range(size)]
    return f"[{', '.join(items)}]" if sort == "list" else f"{sort}([{', '.join(items)}])"


def draw_domain(random: Random) -> Domain:
    """Ints and one or two sorts of collection. A variable may have no stated type."""
    sorts = ["int", *random.sample(["set", "set", "map", "list"], 2)]
    variables = {name: sort for sort in sorts for name in NAMES[sort]}
    loose = random.choice(list(variables)) if random.random() < 0.2 else ""
    facts = [f"{name} is {TYPE_TESTS[sort]}" for name, sort in variables.items() if name != loose]
    rows: list[Row] = [
        {
            name: draw_value(random, random.choice(list(NAMES)) if name == loose else sort)
            for name, sort in variables.items()
        }
        for _ in range(ROWS)
    ]
    # The last fact names `Set`, so that every operator of the file takes sets.
    requires = " ** ".join([*facts, "!(0 is Set)"])
    return Domain(random, [Part(variables, requires, rows, complete=False)])


def own_functions(random: Random) -> str:
    count = random.choice(OWN_COUNTS[:2] if random.random() < 0.5 else OWN_COUNTS)
    perm = " && ".join(random.sample(OWN_PERM, random.randint(1, 3)))
    return (
        f"pure count(v, xs) requires xs is List {{ {count} }}\n"
        f"pure perm(xs, ys) requires xs is List ** ys is List {{ {perm} }}\n"
    )


def lemma_case(generator: Generator) -> Case:
    """The conclusion is true of all the rows that meet the hypotheses, or of all but the fewest."""
    random, domain = generator.random, draw_domain(generator.random)
    writer = Writer(random, domain.by_sort(with_logicals=False), logical=True)
    facts = ["set([]) is Set"]
    facts += [writer.draw("bool", random.randint(1, 3)) for _ in range(CANDIDATES)]
    truths = Guesser(random, generator.judge, domain).truths(facts, domain.rows)
    meets = truths[0]
    hypotheses = [domain.requires]
    for fact, truth in list(zip(facts, truths))[1 : random.randint(1, 5)]:
        both = [old and new for old, new in zip(meets, truth)]
        if sum(both) >= 3:
            meets = both
            hypotheses.append(fact)
    misses = [sum(held and not true for held, true in zip(meets, truth)) for truth in truths]
    ranked = sorted(zip(misses[5:], facts[5:]), key=lambda pair: pair[0])
    false = [fact for count, fact in ranked if count]
    conclusion = false[0] if false and random.random() < 0.7 else ranked[0][1]
    before = own_functions(random) if "xs" in domain.sorts and random.random() < 0.3 else ""
    source = (
        f"model {generator.model};\n{before}lemma f({', '.join(domain.parameters)})\n"
        f"  requires {' ** '.join(hypotheses)}\n  ensures {conclusion}\n{{\n}}\n"
    )
    return Case(source, "f", domain.inputs("f"), "verify")


def code_case(generator: Generator, analysis: str) -> Case:
    """Assignments under tests, and then an assertion that most runs pass."""
    random, domain = generator.random, draw_domain(generator.random)
    writer = Writer(random, domain.by_sort(with_logicals=False), logical=False)
    lines = []
    for name in random.choices(domain.parameters, k=random.randint(1, 3)):
        step = f"{name} := {writer.draw(domain.sorts[name], 2)};"
        if random.random() < 0.5:
            step = f"if ({writer.draw('bool', 1)}) {{ {step} }}"
        lines.append(step)
    requires = domain.requires if analysis == "verify" or random.random() < 0.5 else "!(0 is Map)"
    inputs: list[Input] = domain.inputs("f")

    def source(claim: str) -> str:
        body = "".join(f"  {line}\n" for line in [*lines, f"assert {claim};"])
        head = f"fun f({', '.join(domain.parameters)})\n  requires {requires}\n"
        return f"model {generator.model};\n{head}{{\n{body}}}\n"

    def failures(claim: str) -> int:
        runs = generator.judge.ask(source(claim), inputs, states=True).runs
        return sum(run.outcome != "ok" for run in runs)

    claim = min((writer.draw("bool", 2) for _ in range(4)), key=failures)
    return Case(source(claim), "f", inputs, analysis)
