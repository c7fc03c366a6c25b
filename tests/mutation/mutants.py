"""Every change of one place in the code of a function. Annotations stay as they are."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from library import DEPTH, Declaration, Token

COMPARISONS = {
    "<": ["<=", ">="],
    "<=": ["<", ">"],
    ">": [">=", "<="],
    ">=": [">", "<"],
    "==": ["!="],
    "!=": ["=="],
}
OPERATORS = {"+": ["-"], "-": ["+"], "&&": ["||"], "||": ["&&"], "!": [""]}
CONSTANTS = {"true": ["false"], "false": ["true"], "null": ["0"]}


class Edit(NamedTuple):
    operator: str
    start: int
    end: int
    text: str


class Mutant(NamedTuple):
    operator: str
    function: Declaration
    label: str


def token_edits(code: list[Token]) -> Iterator[Edit]:
    for token in code:
        word = token[0]
        shifted = [str(int(word) + step) for step in (1, -1)] if word.isdigit() else []
        for operator, rivals in [
            ("flip a comparison", COMPARISONS.get(word, [])),
            ("shift a constant", CONSTANTS.get(word, shifted)),
            ("change an operator", OPERATORS.get(word, [])),
        ]:
            yield from (Edit(operator, *token.span(), rival) for rival in rivals)


def changed_fields(code: list[Token], structs: Sequence[Declaration]) -> Iterator[Edit]:
    """Puts another field of the same struct in the place of one."""
    for struct in structs:
        fields = re.findall(r"\w+", struct.text)[2:]
        for before, dot, token in zip(code, code[1:], code[2:]):
            if token[0] in fields and dot[0] == "." != before[0]:
                yield from (Edit("change a field", *token.span(), other) for other in fields)


def dropped_statements(code: list[Token]) -> Iterator[Edit]:
    first = 0
    for index, token in enumerate(code):
        if token[0] == ";":
            yield Edit("drop a statement", code[first].start(), token.end(), "skip;")
        if token[0] in ("{", "}", ";"):
            first = index + 1


def swapped_arguments(code: list[Token]) -> Iterator[Edit]:
    """Swaps neighbours in a call or in a list."""
    brackets: list[list[int]] = []  # for each open one, its index and those of its commas
    for index, token in enumerate(code):
        if DEPTH.get(token[0]) == 1:
            brackets.append([index])
        elif token[0] == "," and code[brackets[-1][0]][0] != "{":
            brackets[-1].append(index)
        elif DEPTH.get(token[0]) == -1:
            marks = brackets.pop() + [index]
            spans = [(code[a + 1].start(), code[b - 1].end()) for a, b in zip(marks, marks[1:])]
            for (start, left_end), (right_start, end) in zip(spans, spans[1:]):
                swapped = f"{token.string[right_start:end]}, {token.string[start:left_end]}"
                yield Edit("swap arguments", start, end, swapped)


def mutants_of(function: Declaration, structs: Sequence[Declaration] = ()) -> Iterator[Mutant]:
    """Each has a text of its own. The front end may still refuse one."""
    code, old = function.code, function.text
    seen = {old}
    edits = [*token_edits(code), *dropped_statements(code), *swapped_arguments(code)]
    for edit in [*edits, *changed_fields(code, structs)]:
        new = old[: edit.start] + edit.text + old[edit.end :]
        if new not in seen:
            seen.add(new)
            line = old.count("\n", 0, edit.start)
            before, after = (text.split("\n")[line].strip() for text in (old, new))
            label = f"{function.name}: `{before}` to `{after}`"
            yield Mutant(edit.operator, replace(function, text=new), label)
