"""The families of cases. A seed and a number fix a case."""

from collections.abc import Callable
from random import Random

from bodies import Body, program
from contracts import Guesser, postconditions
from domains import NOISE, Domain, draw_scalar
from expressions import Expressions
from judge import Input, Judge, Run
from memories import ADDRESSES, MEMORIES, NEED_UNIQUE_MATCH, NOT_OX, NOT_UX, draw_memory
from mutate import misread, mutate
from oracle import Case
from recursion import recursion_case
from shapes import shapes_case
from templates import templates_of


class Generator:
    def __init__(self, random: Random, judge: Judge, model: str) -> None:
        self.random = random
        self.judge = judge
        self.model = model

    def domain(self, finite: bool, with_memory: bool) -> Domain:
        random = self.random
        parts = draw_memory(random, MEMORIES[self.model], finite) if with_memory else []
        parts += [NOISE] if random.random() < 0.15 else []
        names = "xyz"[: random.randint(1, 2 if with_memory or finite else 3)]
        return Domain(random, parts + [draw_scalar(random, name, finite) for name in names])

    def body(self, domain: Domain, before: str, name: str) -> tuple[Body, list[Run]]:
        """A body that usually returns on some inputs, and its runs. It calls what is `before`."""
        while True:
            body = Body(self.random, self.model, domain, callee="g" if before else "")
            source = program(self.model, before + body.declaration(name, []))
            answer = self.judge.ask(source, domain.inputs(name), states=True)
            outcomes = [run.outcome for run in answer.runs]
            lively = "ok" in outcomes and "missing" not in outcomes
            if outcomes and "limit" not in outcomes and (lively or self.random.random() < 0.1):
                return body, answer.runs

    def specified(self, domain: Domain, before: str, name: str, truthful: bool) -> tuple[Body, str]:
        body, runs = self.body(domain, before, name)
        clauses = postconditions(Guesser(self.random, self.judge, domain), runs, truthful)
        return body, body.declaration(name, [f"requires {domain.requires}", *clauses])

    def inputs(self, domain: Domain, name: str) -> list[Input]:
        """Some are run again with allocations that return a used or a small address."""
        inputs = domain.inputs(name)
        addresses = ["0", "1", *ADDRESSES.values()]
        again = self.random.choices(inputs, k=4)
        return inputs + [given._replace(allocs=[a]) for given, a in zip(again, addresses)]

    def is_exhaustive(self, domain: Domain, body: Body) -> bool:
        computes_address = any("mutate((" in line for line in body.lines)
        undecided_match = (domain.aliases or computes_address) and self.model in NEED_UNIQUE_MATCH
        return domain.complete and not body.loops and not undecided_match

    def observed(self, finite: bool) -> Case:
        """Random code, with a contract that comes from its own runs."""
        random = self.random
        domain = self.domain(finite, with_memory=random.random() < 0.7)
        callee = self.specified(domain, "", "g", True)[1] if random.random() < 0.12 else ""
        fate = random.choice(["true", "true", "spoilt", "spoilt", "mutated", "misread"])
        body, text = self.specified(domain, callee, "f", truthful=fate != "spoilt")
        if fate == "mutated":
            text = mutate(random, text, keep_precondition=True)
        elif fate == "misread":
            text = misread(random, text)
        source = program(self.model, callee + text)
        inputs = self.inputs(domain, "f") + (domain.inputs("g") if callee else [])
        # A call is judged by the callee's contract, which may refuse an input that its body takes.
        by_contract = source.count("requires") > 1
        exhaustive = self.is_exhaustive(domain, body) and not by_contract and fate != "mutated"
        return Case(source, "f", inputs, "verify", exhaustive)

    def entailment(self) -> Case:
        """A lemma with no body, about values alone."""
        random = self.random
        domain = self.domain(finite=random.random() < 0.2, with_memory=False)
        guesser = Guesser(random, self.judge, domain)
        expressions = Expressions(random, domain.by_sort(with_logicals=True), logical=True)
        options = ["true", *(expressions.draw("bool") for _ in range(3))]
        truths = zip(options, guesser.truths(options, domain.rows))
        hypothesis, holds = [(option, truth) for option, truth in truths if any(truth)][-1]
        rows = [row for row, held in zip(domain.rows, holds) if held]
        facts = guesser.facts(rows, {}, truthful=random.random() < 0.4)
        text = (
            f"lemma f({', '.join(domain.parameters)})\n"
            f"  requires {domain.requires} ** {hypothesis}\n"
            f"  ensures {' ** '.join(facts) or hypothesis}\n{{\n}}\n"
        )
        return Case(program(self.model, text), "f", domain.inputs("f"), "verify")

    def template(self, analysis: str) -> Case:
        templates = templates_of(self.model)
        subject = self.random.choice(templates.subjects)
        return templates.case(self.random, subject, self.random.choice([1, 1, 2, 3]), analysis)

    def unspecified(self, with_precondition: bool) -> Case:
        """Random code for the bug finder."""
        random = self.random
        domain = self.domain(finite=with_precondition, with_memory=random.random() < 0.75)
        callee = ""
        if not with_precondition and random.random() < 0.4:
            callee = Body(random, self.model, domain).declaration("g", [])
        body = Body(random, self.model, domain, callee="g" if callee else "")
        clauses = [f"requires {domain.requires}"] if with_precondition else []
        source = program(self.model, callee + body.declaration("f", clauses))
        # A bug in a helper is reported there, and not again in its caller.
        exhaustive = with_precondition and self.is_exhaustive(domain, body)
        exhaustive &= source.count("fun ") == 1
        return Case(source, "f", domain.inputs("f") if exhaustive else [], "bugs", exhaustive)


# For each family: its analysis, its weight and its generator.
FAMILIES: dict[str, tuple[str, int, Callable[[Generator], Case]]] = {
    "table": ("verify", 25, lambda g: g.observed(finite=True)),
    "facts": ("verify", 15, lambda g: g.observed(finite=False)),
    "entailment": ("verify", 10, Generator.entailment),
    "shapes": ("verify", 12, lambda g: shapes_case(g.random, g.model)),
    "recursion": ("verify", 4, lambda g: recursion_case(g.random, g.model)),
    "mutant": ("verify", 20, lambda g: g.template("verify")),
    "enumerable": ("bugs", 10, lambda g: g.unspecified(with_precondition=True)),
    "abduced": ("bugs", 12, lambda g: g.unspecified(with_precondition=False)),
    "bugs-mutant": ("bugs", 3, lambda g: g.template("bugs")),
}


def choose(random: Random, families: list[str], models: list[str]) -> tuple[str, str]:
    """A family, and a model that is sound for its analysis."""
    pairs = [
        (family, model)
        for family in families
        for model in models
        if model not in (NOT_OX if FAMILIES[family][0] == "verify" else NOT_UX)
    ]
    return random.choices(pairs, [FAMILIES[family][1] for family, _ in pairs])[0]
