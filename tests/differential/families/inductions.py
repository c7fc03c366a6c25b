"""Entailments that need induction, between predicates that are drawn too.

Each is of a form that holds for the usual segments. Its predicates may differ from those in one
point, and so may its conclusion, which makes many of them false by a little.
"""

import re
from dataclasses import dataclass, replace
from random import Random

from case import Case
from families.shapes import Nodes
from families.templates import node_text, templates_of

INPUTS = 80

# An out: its value when there is no node, and with one more; and the outs of two parts, combined.
OUTS = [
    ("[]", "#v :: #r", "#a ++ #b"),
    ("[]", "#r ++ [#v]", "#b ++ #a"),
    ("0", "#r + 1", "#a + #b"),
    ("0", "#r + #v", "#a + #b"),
    ("1", "#r + 1", "#a + #b"),
]


@dataclass(frozen=True)
class Predicate:
    out: tuple[str, str, str]
    avoids_end: bool
    conditional: bool
    extra: str  # a conjunct of the recursive case
    form: str  # forward; backward, from its last node; or mutual, with a twin

    def text(self, name: str, ends: bool) -> str:
        end, ins = ("y", "{}, y") if ends else ("null", "{}")
        base = f"s == {self.out[0]}"
        if ends and self.form == "backward":
            step = f"{name}(x; #n, #r) ** node(#n; #v, y) ** s == {self.out[1]}{self.extra}"
            return f"pred {name}(x; y, s) {{ x == y ** {base} \\/ {step} }}"
        step = f"node(x; #v, #n) ** NEXT({ins.format('#n')}; #r) ** s == {self.out[1]}{self.extra}"
        if self.conditional and self.avoids_end:
            body = f"x == {end} ? {base} : ({step})"
        else:
            body = f"x == {end} ** {base} \\/ {f'x != {end} ** ' * self.avoids_end}{step}"
        group = [name, f"{name}_twin"] if self.form == "mutual" else [name]
        return "\n".join(f"pred {own}({ins.format('x')}; s) {{ {body.replace('NEXT', other)} }}"
                         for own, other in zip(group, reversed(group)))

    def spelled(self, name: str, text: str) -> str:
        """With the end of each instance as an out, if this predicate has it so."""
        if self.form != "backward":
            return text
        return re.sub(rf"\b{name}\((\w+), (#?\w+);", rf"{name}(\1; \2,", text)


def draw_predicate(random: Random) -> Predicate:
    extra = random.choice(["", "", "", " ** #v > 0", " ** #n != x"])
    form = random.choice(["forward", "forward", "forward", "backward", "mutual"])
    return Predicate(random.choice(OUTS), random.random() < 0.5, random.random() < 0.5, extra, form)


def relative(random: Random, predicate: Predicate) -> Predicate:
    other = draw_predicate(random)
    return random.choice([
        predicate, predicate, predicate, other,
        replace(predicate, avoids_end=other.avoids_end), replace(predicate, extra=other.extra),
        replace(predicate, form=other.form),
    ])


def draw_entailment(random: Random, both: str) -> tuple[str, str]:
    first, second = random.choices(["seg", "part"], k=2)
    if random.random() < 0.15:
        both = random.choice(["#a", "#b", "#c", *(out[2] for out in OUTS)])
    two = f"{first}(x, y; #a) ** {second}(y, z; #b)"
    whole = f"{second}(x, z; {both})"
    return random.choice([
        (two, whole),
        (f"{two} ** z == null", whole),
        (f"{two} ** z == null", f"all(x; {both})"),
        (f"{two} ** z != x", whole),
        (f"{two} ** node(z; #v, #n)", f"{whole} ** node(z; #v, #n)"),
        (f"{two} ** node(z; #v, #n)", f"node(z; #v, #n) ** {whole}"),
        (f"{two} ** node(z; #v, #n)", whole),
        (f"{two} ** node(z; #v, x)", f"{second}(z, x; #d) ** {whole}"),
        (f"{first}(x, y; #a) ** node(y; #v, z) ** {second}(z, y; #b)", f"{second}(x, y; #c)"),
        (f"{first}(x, y; #a) ** node(y; #v, z) ** {second}(z, y; #b)", f"{second}(x, y; #c) ** node(y; #v, z)"),
        (f"{two} ** all(z; #d)", f"{whole} ** all(z; #d)"),
        (f"{two} ** seg(z, x; #d)", f"{whole} ** seg(z, x; #d)"),
        (f"{first}(x, y; #a) ** all(y; #b)", f"all(x; {both})"),
        (f"{first}(x, y; #a) ** node(y; #v, z)", f"{second}(x, z; #c)"),
        (f"{first}(x, y; #a)", f"{second}(x, y; #a)"),
        ("all(x; #a)", f"{second}(x, {random.choice(['null', 'y'])}; #a)"),
    ])


def with_plain_nodes(model: str, text: str) -> str:
    """A lemma that gives back a node is a case of a fold only if the node is one resource."""
    return re.sub(
        r"(?<!pred )\bnode\((#?\w+); (#?\w+), (#?\w+)\)",
        lambda node: node_text(model, node[1], node[2], node[3], ""),
        text,
    )


def induction_case(random: Random, model: str) -> Case:
    seg = draw_predicate(random)
    part = relative(random, seg)
    requires, ensures = (
        part.spelled("part", seg.spelled("seg", side)) for side in draw_entailment(random, seg.out[2])
    )
    lines = [
        f"model {model};",
        templates_of(model).all["node"].text,
        seg.text("seg", ends=True),
        part.text("part", ends=True),
        relative(random, seg).text("all", ends=False),
        # A lemma that an input refutes would get no conjectures, and so would test none.
        f"fun f(x, y, z)\n  requires {requires}\n  ensures {ensures}\n{{}}\n",
    ]
    source = "\n".join(lines)
    if "**" not in node_text(model, "x", "v", "n", "k") and random.random() < 0.7:
        source = with_plain_nodes(model, source)
    shape = Nodes(model)
    states = [{name: random.choice(each) for name, each in shape.OPTIONS.items()} for _ in range(INPUTS)]
    for state in states:  # mostly one chain, which ends at null or anywhere on itself
        places = shape.PLACES[: int(state["count"])]
        last = random.choice([state["z"], state["z"], "null", *places])
        state |= {"next" + at: after for at, after in zip(places, [*places[1:], last])}
    return Case(source, "f", list(dict.fromkeys(map(shape.input, states))), "verify")
