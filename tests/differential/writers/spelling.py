"""Other ways to write the same program."""

import re
from dataclasses import replace
from random import Random

from case import Case
from judge import LIBRARY

SYMBOLS = {"|->": "↦", "**": "∗", "\\/": "∨", "!=": "≠", "<=": "≤", ">=": "≥"}
OPERATOR = re.compile(r" (\|->|\*\*|\\/|==>|[=!<>]=|&&|\|\||\+|:=) ")
GAPS = ["", "", "  ", "\t", "\u00a0", " /* ** */ "]
# They are keywords only where a name cannot stand.
SOFT_KEYWORDS = ["model", "import", "under", "exact", "break", "continue", "const", "for"]
SOFT_KEYWORDS += ["struct", "new", "each", "by"]


def respell(random: Random, text: str) -> str:
    """Changes some operators and the gaps around them. Every line keeps its number."""

    def spell(match: re.Match[str]) -> str:
        if random.random() < 0.5:
            return match[0]
        gap = random.choice(GAPS)
        return gap + SYMBOLS.get(match[1], match[1]) + gap

    return OPERATOR.sub(spell, text)


def with_library(case: Case) -> Case:
    """Imports what precedes the subject."""
    parts = re.fullmatch(rf"(?s)(.*?\n)(.+\n)(\w+ {case.subject}\(.*)", case.source)
    if not parts:
        return case
    return replace(case, source=f'{parts[1]}import "{LIBRARY}";\n{parts[3]}', library=parts[2])


def disguise(random: Random, case: Case, model: str) -> Case:
    """Most cases stay as they are, which is how the reducer reads them best."""
    choice = random.random()
    if choice < 0.04:
        return replace(case, source=respell(random, case.source))
    if choice < 0.06:
        words = random.sample(SOFT_KEYWORDS, len(SOFT_KEYWORDS))
        source = re.sub(r"(?<!#)\bv([1-4])\b", lambda m: words[int(m[1]) - 1], case.source)
        return replace(case, source=f"{source}\nfun words({', '.join(words)}) {{ }}\n")
    if choice < 0.07:
        source = case.source.replace(f"model {model};", "model draft-2; // `--model` beats it")
        return replace(case, source=source, model=model)
    # A line of a bug would not say which file it is in.
    return with_library(case) if choice < 0.1 and case.analysis == "verify" else case
