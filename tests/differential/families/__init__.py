"""The families of cases. A seed, a family and a number fix a case."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from random import Random
from typing import NamedTuple

from case import Case
from families import (
    externs, forms, inductions, iterated, observed, programs, recursion, rules, sets, shapes,
    spellings, templates, theories,
)
from families.generator import Generator
from judge import Exhausted, Judge
from writers.memories import MEMORIES, NOT_OX, NOT_UX
from writers.spelling import disguise


class Family(NamedTuple):
    analysis: str
    weight: int  # its share of the mix
    draw: Callable[[Generator], Case]
    models: Sequence[str] = tuple(MEMORIES)


FAMILIES = {
    "table": Family("verify", 22, lambda g: observed.specified_case(g, finite=True)),
    "facts": Family("verify", 13, lambda g: observed.specified_case(g, finite=False)),
    "entailment": Family("verify", 9, observed.entailment_case),
    "shapes": Family("verify", 11, lambda g: shapes.shapes_case(g.random, g.model)),
    "induction": Family("verify", 4, lambda g: inductions.induction_case(g.random, g.model)),
    "recursion": Family("verify", 4, lambda g: recursion.recursion_case(g.random, g.model)),
    "mutant": Family("verify", 17, lambda g: templates.mutant_case(g.random, g.model, "verify")),
    "theory": Family("verify", 14, lambda g: theories.theory_case(g.random, g.model)),
    "trusted": Family("verify", 4, externs.trusted_case),
    "forms": Family("verify", 8, forms.specified_case),
    "bits": Family("verify", 4, forms.bits_case),
    "sets": Family("verify", 6, sets.lemma_case),
    "sets-code": Family("verify", 2, lambda g: sets.code_case(g, "verify")),
    "sets-bugs": Family("bugs", 2, lambda g: sets.code_case(g, "bugs")),
    "each": Family("verify", 2, lambda g: iterated.iterated_case(g, "verify")),
    "each-bugs": Family("bugs", 1, lambda g: iterated.iterated_case(g, "bugs")),
    "spellings": Family("verify", 6, spellings.specified_case, spellings.MODELS),
    "contracts": Family("verify", 4, lambda g: rules.contract_case(g.random, g.model)),
    "checks": Family("verify", 3, lambda g: rules.check_case(g.random, g.model)),
    "measures": Family("verify", 3, lambda g: rules.measure_case(g.random, g.model)),
    "spellings-bugs": Family("bugs", 3, spellings.unspecified_case, spellings.MODELS),
    "forms-bugs": Family("bugs", 5, forms.unspecified_case),
    "enumerable": Family("bugs", 9, lambda g: observed.unspecified_case(g, precondition=True)),
    "abduced": Family("bugs", 9, lambda g: observed.unspecified_case(g, precondition=False)),
    "bugs-mutant": Family("bugs", 3, lambda g: templates.mutant_case(g.random, g.model, "bugs")),
    "derived": Family("bugs", 7, externs.derived_case),
    "exported": Family("bugs", 3, externs.exported_case),
    "program": Family("bugs", 5, programs.program_case),
}


class Drawn(NamedTuple):
    number: int
    family: str
    model: str
    case: Case


def sound_models(family: str, models: Sequence[str]) -> list[str]:
    unsound = NOT_OX if FAMILIES[family].analysis == "verify" else NOT_UX
    return [model for model in models if model in FAMILIES[family].models and model not in unsound]


def draw_cases(
    judge: Judge,
    seed: int,
    first: int,
    families: Sequence[str],
    models: Sequence[str] = tuple(MEMORIES),
) -> Iterator[Drawn]:
    """The other families only decide which numbers a family gets, so a case can be drawn alone."""
    families = [family for family in families if sound_models(family, models)]
    weights = [FAMILIES[family].weight for family in families]
    for number in count(first) if families else ():
        family = Random(f"{seed}-{number}").choices(families, weights)[0]
        random = Random(f"{seed}-{family}-{number}")
        model = random.choice(sound_models(family, models))
        try:
            case = FAMILIES[family].draw(Generator(random, judge, model))
        except Exhausted:  # by a draft whose values are too large to print, or by an export
            continue
        unroll = 4 if case.exhaustive else random.choice([1, 2, 4])
        case = disguise(random, replace(case, unroll=unroll), model)
        yield Drawn(number, family, model, replace(case, summarises=random.random() < 0.5))
