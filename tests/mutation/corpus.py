"""Concrete inputs for a function, drawn from small shapes without the help of the verifier.

Each predicate or resource that a precondition names has a builder here. A builder need not get the
pure facts right: only the inputs that the unchanged function's checked run accepts are kept.
"""

import re
from collections.abc import Callable, Iterator
from itertools import count as count_from
from random import Random

from judge import Input, Judge
from library import Declaration

WANTED, BATCH, MOST_BATCHES = 100, 100, 40
CAPABILITY_CELLS = 16
VARIABLE = re.compile(r"[#a-z]\w*")
ATOM = re.compile(r"\b(\w+)\(((?:[^()]|\([^()]*\))*)\)")


def listed(*values: object) -> str:
    return f"[{', '.join(map(str, values))}]"


def capability(block: int, base: int, length: int) -> str:
    return listed(block, base, base, length, "[true, true, true, true]", "true")


class Draw:
    """One input. A builder takes the source text of its predicate's arguments."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.variables: dict[str, object] = {}
        self.atoms: list[str] = []
        self.bindings = ""
        self.last_address = 1000

    def small(self) -> int:
        return self.random.randint(0, 5)

    def values(self, count: int | None = None) -> list[int]:
        """Chance alone would give few long lists that are sorted, or sorted but for the head."""
        count = self.random.randint(0, 7) if count is None else count
        values = [self.random.randint(-1, 6) for _ in range(count)]
        unsorted = self.random.choice([0, 1, count])
        return values[:unsorted] + sorted(values[unsorted:])

    def fresh(self) -> int:
        self.last_address += 100
        return self.last_address

    def address(self, variable: str) -> int:
        return int(str(self.variables.setdefault(variable, self.fresh())))

    def number(self, expression: str) -> int:
        """Arithmetic, which Python reads as csev does, on variables that are drawn at first use."""
        for name in VARIABLE.findall(expression):
            self.variables.setdefault(name, self.small())
        closed = VARIABLE.sub(lambda name: str(self.variables[name[0]]), expression)
        return int(eval(closed, {"__builtins__": {}}))

    def block(self, *cells: object, at: int | None = None) -> int:
        at = at or self.fresh()
        self.atoms.append(f"Block({at}; {listed(*cells)})")
        return at

    def chain(self, values: list[int], node: str, end: object = "null") -> object:
        """Linked nodes, each of them the assertion `node`."""
        for value in reversed(values):
            at = self.fresh()
            self.atoms.append(node.format(at=at, after=at + 1, value=value, next=end))
            end = at
        return end


BLOCK_NODE = "Block({at}; [{value}, {next}])"


def tree(draw: Draw, keys: list[int]) -> object:
    if not keys:
        return "null"
    root = draw.random.randrange(len(keys))
    return draw.block(keys[root], tree(draw, keys[:root]), tree(draw, keys[root + 1 :]))


def avl(draw: Draw, height: int, keys: Iterator[int]) -> object:
    """It takes its keys in order."""
    if height <= 0:
        return "null"
    lower = draw.random.choice([[1, 1], [1, 2], [2, 1]])
    left, key = avl(draw, height - lower[0], keys), next(keys)
    return draw.block(key, left, avl(draw, height - lower[1], keys), height)


def avl_named(draw: Draw, name: str) -> object:
    """The two sides of a node lie below and above its key, which is zero."""
    keys = count_from({"left": -50, "right": 1}.get(name, -1), draw.random.randint(1, 2))
    return avl(draw, draw.random.randint(0, 3), keys)


def dlist(draw: Draw) -> object:
    values = draw.values()
    links = ["null", *(draw.fresh() for _ in values), "null"]
    for index, value in enumerate(values):
        draw.block(value, links[index], links[index + 2], at=int(str(links[index + 1])))
    return draw.block(links[1], links[-2])


def queue(draw: Draw) -> object:
    values, spare = draw.values(), draw.block("null", "null")
    return draw.block(draw.chain(values, BLOCK_NODE, spare), spare, len(values))


def vector(draw: Draw) -> object:
    values, spare = draw.values(), draw.values(draw.random.randint(0, 2))
    return draw.block(draw.block(*values, *spare), len(values), len(values + spare))


def ring(draw: Draw) -> object:
    cells = draw.values()
    return draw.block(draw.block(*cells), len(cells), draw.small(), draw.small())


def hash_chain(draw: Draw, keys: list[int]) -> object:
    return draw.chain(keys, "Block({at}; [{value}, 1{value}, {next}])")


def hash_map(draw: Draw, variable: str) -> object:
    keys, count = list(dict.fromkeys(abs(v) for v in draw.values())), draw.random.randint(1, 3)
    draw.bindings = f"{variable}=map({listed(*(listed(key, f'1{key}') for key in keys))})"
    heads = [hash_chain(draw, [key for key in keys if key % count == i]) for i in range(count)]
    return draw.block(draw.block(*heads), count)


def partition(draw: Draw, variable: str) -> object:
    parents = [draw.random.randint(0, i) for i in range(draw.random.randint(1, 6))]
    roots = list(parents)
    for i, parent in enumerate(parents):
        roots[i] = roots[parent]
    draw.bindings = f"{variable}={roots}"
    return draw.block(draw.block(*parents), draw.block(*(draw.small() for _ in parents)))


def graph(draw: Draw) -> object:
    vertices = [draw.fresh() for _ in range(draw.random.randint(1, 4))]
    for vertex in vertices:
        successors = draw.random.choices(vertices, k=draw.random.randint(0, 2))
        draw.block(draw.random.choice(["true", "false", "false"]), successors, at=vertex)
    draw.variables.update(x=draw.random.choice(vertices), y=draw.random.choice(vertices))
    return f"set({vertices})"


def cell_stack(draw: Draw) -> object:
    top, at = draw.chain(draw.values(), "{at} |-> [{value}, {next}]"), draw.fresh()
    draw.atoms.append(f"{at} |-> {top}")
    return at


def shared(draw: Draw, permission: str) -> object:
    if permission.startswith("#"):
        variable, permission = permission, draw.random.choice(["0.25", "1.0"])
        draw.bindings = f"{variable}={permission}"
    values = [value % 2 for value in draw.values(draw.random.randint(0, 3))]
    return draw.chain(values, "{at} |->{{" + permission + "}} [{value}, {next}]")


def scopes(draw: Draw, variable: str) -> object:
    name = draw.variables[variable] = '"n"'
    parent: object = "null"
    for value in draw.values(draw.random.randint(0, 3)):
        scope, table = draw.fresh(), draw.fresh()
        field = f"({table}, {name})"
        held = [f"{field} |-> {value}", f"Absent{field}", f"Domain({table}; [])"]
        draw.atoms += [f'({scope}, "table") |-> {table}', f'({scope}, "parent") |-> {parent}']
        draw.atoms.append(draw.random.choice(held))
        parent = scope
    return parent


def array(draw: Draw, block: str, start: str, count: str) -> object:
    at, values = draw.address(block), draw.values(draw.number(count))
    draw.atoms.append(f"Array({at}, {draw.number(start)}, {len(values)}; {listed(*values)})")
    return at


def register(draw: Draw, block: str, base: str, length: str) -> object:
    at = draw.fresh()
    held = capability(draw.address(block), draw.number(base), draw.number(length))
    draw.atoms.append(f"Reg({at}; {held})")
    return at


def arena(draw: Draw, block: str, used: str, size: str) -> object:
    at = draw.address(block)
    draw.atoms += [f"Bound({at}; {draw.number(size) + 1})", f"({at}, 0) |-> {draw.number(used)}"]
    array(draw, block, f"{used} + 1", f"{size} - {used}")
    return register(draw, block, "0", f"{size} + 1")


def buffer(draw: Draw, block: str, size: str) -> object:
    draw.variables[size] = CAPABILITY_CELLS * draw.random.randint(0, 3) + draw.small()
    return register(draw, block, "0", size)


def slots(draw: Draw, block: str, first: str, end: str) -> object:
    at = draw.address(block)
    for slot in range(draw.number(first), draw.number(end)):
        held = capability(draw.fresh(), 0, draw.small())
        draw.atoms.append(f"CapAt({at}, {CAPABILITY_CELLS * slot}; {held})")
    return at


CHUNK_NODE = "Malloc({at}; 2) ** {at} |-> {value} ** {after} |-> {next}"
# Each gives the value of the first argument.
BUILDERS: dict[str, Callable[[Draw, list[str]], object]] = {
    "Array": lambda draw, arguments: array(draw, *arguments[:3]),
    "AvlNode": lambda draw, _: draw.block(0, "null", "null", 0),
    "Block": lambda draw, _: draw.block(*draw.values()),
    "arena": lambda draw, arguments: arena(draw, *arguments[1:]),
    "avl": lambda draw, arguments: avl_named(draw, arguments[0]),
    "buffer": lambda draw, arguments: buffer(draw, *arguments[1:]),
    "cell_stack": lambda draw, _: cell_stack(draw),
    "chunk_list": lambda draw, _: draw.chain(draw.values(), CHUNK_NODE),
    "dlist": lambda draw, _: dlist(draw),
    "graph": lambda draw, _: graph(draw),
    "hash_chain": lambda draw, _: hash_chain(draw, list({abs(v): 0 for v in draw.values()})),
    "hash_map": lambda draw, arguments: hash_map(draw, arguments[1]),
    "heap": lambda draw, _: vector(draw),
    "list": lambda draw, _: draw.chain(draw.values(), BLOCK_NODE),
    "object": lambda draw, arguments: register(draw, *arguments[1:]),
    "partition": lambda draw, arguments: partition(draw, arguments[1]),
    "queue": lambda draw, _: queue(draw),
    "ring": lambda draw, _: ring(draw),
    "scopes": lambda draw, arguments: scopes(draw, arguments[1]),
    "shared": lambda draw, arguments: shared(draw, arguments[1]),
    "slots": lambda draw, arguments: slots(draw, *arguments[:3]),
    "stack": lambda draw, _: draw.block(draw.chain(draw.values(), BLOCK_NODE)),
    "tree": lambda draw, _: tree(draw, sorted(set(draw.values()))),
    "vector": lambda draw, _: vector(draw),
}


def draw_input(random: Random, function: Declaration) -> Input:
    draw = Draw(random)
    precondition = " ".join(re.findall(r"requires (.*)", function.text))
    draw.variables.update(dict.fromkeys(re.findall(r"(\w+) is Str", precondition), '"n"'))
    for name, inside in ATOM.findall(precondition):
        if name in BUILDERS:
            arguments = re.split(r"[,;] ", inside)
            draw.variables[arguments[0]] = BUILDERS[name](draw, arguments)
    parameters = re.findall(r"\w+", function.header)[2:]
    values = ", ".join(str(draw.variables.get(name, draw.small())) for name in parameters)
    return Input(f"{function.name}({values})", " ** ".join(draw.atoms) or "emp", (), draw.bindings)


def corpus_of(judge: Judge, source: str, function: Declaration) -> list[Input]:
    """Distinct inputs that satisfy the precondition, and on which `function` keeps its contract."""
    random = Random(function.name)
    seen: set[Input] = set()
    kept: list[Input] = []
    for _ in range(MOST_BATCHES):
        drawn = dict.fromkeys(draw_input(random, function) for _ in range(BATCH))
        batch = [given for given in drawn if given not in seen]
        seen.update(batch)
        for given, run in zip(batch, judge.ask(source, batch).runs):
            if run.contract == "broken":
                raise SystemExit(f"the library breaks its contract on {given}: {run.message}")
            kept += [given] if run.contract == "kept" else []
        if len(kept) >= WANTED or not batch:
            break
    if not kept:
        raise SystemExit(f"no input satisfies `{function.name}`: add a builder to {__file__}")
    return kept[:WANTED]
