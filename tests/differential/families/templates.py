"""Mutants of the proofs in templates/, which need invariants, predicates or induction.

There, declarations are separated by empty lines. `//~ models A B` restricts a file, and
`//~ draw f({int}, {cell})` says how to draw the inputs of the declaration that follows it. `$1`
and `$2` are small constants.
"""

import re
from functools import cache
from pathlib import Path
from random import Random
from typing import NamedTuple

from writers.domains import ANYTHING, LISTS
from judge import Input
from writers.memories import ALL_PERMISSIONS, MEMORIES
from writers.mutate import mutate
from case import Case

DRAWS = 24
NODE_HEADS = [
    "pred node(x; v, n)",
    "fun make(v, n)",
    "fun value(x)",
    "fun next(x)",
    "fun link(x, n)",
    "fun drop(x)",
]


class Template(NamedTuple):
    name: str
    text: str
    draw: str


def parse(text: str) -> Template:
    code = re.sub(r"(?m)^//.*\n?", "", text).strip()
    name = re.match(r"\w+ (\w+)", code)
    draw = re.search(r"//~ draw (.*)", text)
    return Template(name[1] if name else "", code, draw[1] if draw else "")


def load(model: str) -> dict[str, Template]:
    nodes = zip(NODE_HEADS, MEMORIES[model].node)
    templates = [parse(f"{head} {{ {body} }}") for head, body in nodes]
    for path in sorted((Path(__file__).parents[1] / "templates").glob("*.cse")):
        text = path.read_text(encoding="utf-8")
        models = re.search(r"//~ models (.*)", text)
        if not models or model in models[1].split():
            templates += map(parse, text.split("\n\n"))
    return {template.name: template for template in templates if template.name}


def node_text(model: str, here: str, value: str, rest: str, block: str) -> str:
    """The resources of a node. Only a capability has a `block` apart from its address."""
    parts = {"x": here, "v": value, "n": rest, "#k": block}
    return re.sub(r'#k|\b[xvn]\b(?!")', lambda name: parts[name[0]], MEMORIES[model].node[0])


class Drawer:
    """Draws the arguments of one call, and builds the heap that they need."""

    def __init__(self, random: Random, model: str) -> None:
        self.random = random
        self.model = model
        self.atoms: list[str] = []
        self.addresses: list[str] = []
        self.length = 0

    def address(self) -> str:
        self.addresses.append(str(10 * len(self.addresses) + 10))
        return self.addresses[-1]

    def node(self, value: str, rest: str) -> str:
        here = self.address()
        self.atoms.append(node_text(self.model, here, value, rest, str(int(here) + 1)))
        return here

    def array(self) -> str:
        self.length = self.random.randint(0, 4)
        values = [self.random.randint(-1, 3) for _ in range(self.length)]
        here = self.address()
        self.atoms.append(f"Block({here}; {values})")
        return here

    def cell(self, permissions: list[str]) -> str:
        here = self.address()
        permission = self.random.choice(permissions)
        self.atoms.append(f"{here} |->{permission} {self.random.choice([-1, 0, 1, 2, 'null'])}")
        return here

    def draw(self, kind: str) -> str:
        random = self.random
        if kind == "list":
            head = "null"
            for _ in range(random.randint(0, 3)):
                head = self.node(self.draw("int"), head)
            return head
        if kind == "row":
            self.length = random.randint(0, 3)
            nodes = [self.node(self.draw("int"), "null") for _ in range(self.length)]
            return f"[{', '.join(nodes)}]"
        if kind == "buffer":
            block, register = self.array(), self.address()
            capability = f"[{block}, 0, 0, {self.length}, {ALL_PERMISSIONS}, true]"
            self.atoms.append(f"Reg({register}; {capability})")
            return register
        if kind == "alias":
            return random.choice(self.addresses or ["null"])
        if kind == "either":
            return self.draw(random.choice(["alias", "cell"]))
        if kind in ("cell", "part"):
            return self.cell([""] if kind == "cell" else ["", "{0.5}", "{0.5}", "{0.25}"])
        if kind == "array":
            return self.array()
        if kind == "length":
            return str(self.length)
        if kind == "index":
            return str(random.randint(-1, self.length))
        pools = {"int": "-2; -1; 0; 0; 1; 1; 2; 3; 4; 7", "ints": LISTS, "any": ANYTHING}
        return random.choice(pools[kind].split("; "))


def draw_input(random: Random, model: str, pattern: str) -> Input:
    drawer = Drawer(random, model)
    call = re.sub(r"\{(\w+)\}", lambda kind: drawer.draw(kind[1]), pattern)
    reused = [random.choice(["0", "1", *drawer.addresses])] if random.random() < 0.15 else []
    return Input(call, " ** ".join(drawer.atoms) or "emp", reused)


class Templates:
    def __init__(self, model: str) -> None:
        self.model = model
        self.all = load(model)
        self.subjects = [name for name, template in self.all.items() if template.draw]

    def needed_by(self, subject: str) -> list[Template]:
        names = [subject]
        for name in names:
            used = dict.fromkeys(re.findall(r"(\w+)\(", self.all[name].text))
            names += [other for other in used if other in self.all and other not in names]
        return [self.all[name] for name in names]

    def case(self, random: Random, subject: str, edits: int, analysis: str) -> Case:
        needed = self.needed_by(subject)
        constants = [str(random.randint(1, 3)) for _ in range(3)]
        texts = [re.sub(r"\$(\d)", lambda n: constants[int(n[1])], t.text) for t in needed]
        for _ in range(edits):
            index = 0 if random.random() < 0.75 else random.randrange(len(texts))
            texts[index] = mutate(random, texts[index])
        source = f"model {self.model};\n" + "\n".join(reversed(texts)) + "\n"
        if analysis == "bugs":
            return Case(source, subject, [], analysis)
        patterns = [template.draw for template in needed if template.draw]
        inputs = [draw_input(random, self.model, p) for p in patterns for _ in range(DRAWS)]
        total = all(t.text.startswith(("pure", "lemma")) or "decreases" in t.text for t in needed)
        return Case(source, subject, inputs, analysis, total=total)


templates_of = cache(Templates)


def mutant_case(random: Random, model: str, analysis: str) -> Case:
    templates = templates_of(model)
    subject = random.choice(templates.subjects)
    return templates.case(random, subject, random.choice([1, 1, 2, 3]), analysis)
