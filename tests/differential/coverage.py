#!/usr/bin/env python3
"""Fails if some syntax of the language is in no generated program that the front end accepts.

What has to be generated is read from the parser, the scanner, the syntax tree's header and the
models. Only what exists to report an error is exempt.
"""

import argparse
import re
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from families import FAMILIES, draw_cases
from judge import Judge
from writers.memories import MEMORIES

ROOT = Path(__file__).resolve().parents[2]
REPORTS_AN_ERROR = re.compile(r"\b(syntax_refuse|parser_stop|token_error|token_stray|BAD_STRING)\(")
FIRST_IN_NO_PROGRAM = "EXPR_TERM"  # summaries have it, and those after it are resolved away
LITERAL = r'"((?:[^"\\]|\\.)*)"'

# The name that census.c gives a piece of syntax, and one for people.
Piece = tuple[str, str]


def productions(grammar_report: str, parser: str) -> Iterator[Piece]:
    """A nonterminal whose rules all have the token `error` counts as that token."""
    rules: dict[int, tuple[str, list[str]]] = {}
    head = ""
    listing = re.split(r"(?m)^(?:Grammar|Terminals, .*)$", grammar_report)[1]
    for number, name, body in re.findall(r"(?m)^ +(\d+) +(?:(\S+):|\|) (.*)", listing):
        head = name or head
        rules[int(number)] = (head, body.split())
    errors = {head for head, _ in rules.values()}
    errors -= {head for head, body in rules.values() if "error" not in body}
    # The action of rule N is the case N + 1 of the parser's switch.
    actions = dict(re.findall(r"(?ms)^  case (\d+): /\*(.*?)^    break;", parser))
    for number, (head, body) in rules.items():
        refuses = REPORTS_AN_ERROR.search(actions.get(str(number + 1), ""))
        if head != "$accept" and not refuses and not {"error", *errors} & set(body):
            yield f"production {number}", f"{head}: {' '.join(body)}"


def tokens(specification: str, scanner: str) -> Iterator[Piece]:
    """A rule that lists spellings, as `"<="|"≤"` does, needs each of them."""
    section = re.split(r"(?m)^%%$", specification)[1]
    rules = re.findall(r"(?m)^(?!/\*|<<EOF>>)[^\s}].*(?:\n[ \t].*)*", section)
    # Flex counts its own default rule too.
    if f"#define YY_NUM_RULES {len(rules) + 1}\n" not in scanner:
        sys.exit(f"grammar/lexer.l seems to have {len(rules)} rules, but flex counts otherwise")
    for number, rule in enumerate(rules, 1):
        spellings = re.match(rf"{LITERAL}(\|{LITERAL})*(?=\s)", rule)
        if REPORTS_AN_ERROR.search(rule):
            continue
        if not spellings:
            yield f"token {number}", f"the token {rule.split('  ')[0]}"
        for quoted in re.findall(LITERAL, spellings[0] if spellings else ""):
            text = re.sub(r"\\(.)", r"\1", quoted)
            yield f"token {number} {text}", f"the token `{text}`"


def tree_kinds(header: str) -> Iterator[Piece]:
    """The built-in functions and the patterns are here, and have no production of their own."""
    for members, name in re.findall(r"typedef enum \{([^}]*)\} (\w+Kind);", header):
        for index, member in enumerate(re.findall(r"\w+", re.sub("//.*", "", members))):
            if member == FIRST_IN_NO_PROGRAM:
                break
            yield f"{name} {index}", member


def whole_syntax(generated: Path) -> dict[str, str]:
    def read(path: Path) -> str:
        return path.read_text(encoding="utf-8")

    return dict(
        [
            *productions(read(generated / "parser.output"), read(generated / "parser.c")),
            *tokens(read(ROOT / "grammar/lexer.l"), read(generated / "lexer.c")),
            *tree_kinds(read(ROOT / "src/syntax/ast.h")),
        ]
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("judge", help="the program built from judge.c")
    parser.add_argument("census", help="the program built from census.c")
    parser.add_argument("generated", type=Path, help="the folder that bison and flex wrote to")
    parser.add_argument("--count", type=int, default=5000, help="the most cases to draw")
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    options = parser.parse_args()
    judge, census = Judge(options.judge), Judge(options.census)
    wanted = whole_syntax(options.generated)
    seen: set[str] = set()
    unseen_models = set(MEMORIES)
    drawn = 0
    for _, _, model, case in islice(draw_cases(judge, 1, 0, options.families), options.count):
        used, offered = census.exchange(case.program, case.inputs)
        wanted |= {name: name for name in offered}
        seen.update(used)
        unseen_models -= {model} if offered else set()
        drawn += 1
        if not unseen_models and wanted.keys() <= seen:
            break
    missing = [text for name, text in wanted.items() if name not in seen]
    print("".join(f"never generated: {text}\n" for text in missing), end="")
    print(f"{drawn} cases have {len(wanted) - len(missing)} of the {len(wanted)} pieces of syntax")
    return int(any([judge.close(), census.close(), missing]))


if __name__ == "__main__":
    sys.exit(main())
