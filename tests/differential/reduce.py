"""Shrinks a case for as long as it gives a finding of the same kind."""

import re
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from case import Case, Finding
from judge import Judge
from oracle import examine

MAX_SECONDS = 30
SEPARATOR = re.compile(r" (?:\*\*|\\/|\|\||&&) ")


def groups(text: str) -> list[tuple[int, int]]:
    """The ranges of matching brackets, longest first."""
    opened: list[int] = []
    ranges = []
    for index, character in enumerate(text):
        if character in "([{":
            opened.append(index)
        elif character in ")]}" and opened:
            ranges.append((opened.pop(), index + 1))
    return sorted(ranges, key=lambda bounds: bounds[0] - bounds[1])


def operands(text: str) -> list[tuple[int, int]]:
    """The ranges that hold a connective and the operand after it."""
    ranges = []
    for match in SEPARATOR.finditer(text):
        depth, end = 0, match.end()
        while end < len(text) and text[end] != "\n":
            depth += (text[end] in "([{") - (text[end] in ")]}")
            if depth < 0 or (depth == 0 and SEPARATOR.match(text, end)):
                break
            end += 1
        ranges.append((match.start(), end))
    return ranges


def edits(text: str) -> Iterator[tuple[int, int, str]]:
    """Ranges, each with something shorter to put there."""
    starts = [match.start() for match in re.finditer(r"(?m)^", text)]
    for size in (16, 8, 6, 5, 4, 3, 2, 1):
        yield from ((begin, end, "") for begin, end in zip(starts[1:], starts[1 + size :]))
    for match in re.finditer(r"(?ms)^( +)if [^\n]*\{\n(.*?)^\1\}\n", text):
        yield match.start(), match.end(), match[2]
    yield from ((begin, end, "") for begin, end in operands(text))
    for begin, end in groups(text):
        inside = text[begin + 1 : end - 1]
        begin -= len(re.split(r"\W", text[:begin])[-1])
        parts = [inside[a:b] for a, b in groups(inside)[:3]] + re.findall(r"#?\w+", inside)[:3]
        yield from ((begin, end, part) for part in [*parts, "0", "true"])


def reduce(judge: Judge, case: Case, finding: Finding) -> tuple[Case, Finding]:
    """Each pass goes on from the edit that succeeded. It ends after a pass in which none did."""
    if case.plain:  # an edit would part the two spellings
        return case, finding
    deadline = time.monotonic() + MAX_SECONDS
    endless = finding.detail.endswith("does not end")
    # The inputs are exhaustive only for their precondition, and totality needs measures.
    fixed = r"requires.*" if finding.kind.startswith("missed") else r"$^"
    fixed += r"|decreases" if endless else ""
    tried = {case.source}
    position = 0
    while True:
        text = case.source
        for index, (begin, end, part) in islice(enumerate(edits(text)), position, None):
            smaller = replace(case, source=text[:begin] + part + text[end:], total=endless)
            if smaller.source in tried or len(smaller.source) >= len(text):
                continue
            if time.monotonic() > deadline:
                return case, finding
            tried.add(smaller.source)
            if re.findall(fixed, smaller.source) != re.findall(fixed, text):
                continue
            same = [f for f in examine(judge, smaller)[1] if f.kind == finding.kind]
            if same:
                case, finding, position = smaller, same[0], index
                break
        else:
            if not position:
                return case, finding
            position = 0
