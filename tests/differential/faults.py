#!/usr/bin/env python3
"""Plants soundness faults, one at a time, in a copy of the source, and has the fuzzer find each."""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from generate import FAMILIES

ROOT = Path(__file__).resolve().parents[2]
JUDGE = "build/tests/differential/judge"
VERIFYING = [family for family, (analysis, _, _) in FAMILIES.items() if analysis == "verify"]


class Fault(NamedTuple):
    name: str
    path: str
    right: str  # white space in it matches any white space
    wrong: str


FAULTS = [
    Fault(
        "a loop's variables are not havocked",
        "src/engine/loop.c",
        "env_without(frame->store, loop->targets)",
        "frame->store",
    ),
    Fault(
        "an invariant is not checked after the body",
        "src/engine/loop.c",
        "require_invariant(engine, *end, loop, false)",
        "{0}",
    ),
    Fault(
        "an iteration may leak",
        "src/engine/loop.c",
        "invariant->binds), !entry",
        "invariant->binds), false",
    ),
    Fault(
        "paths past the unrolling bound are forgotten",
        "src/engine/loop.c",
        "else cut_loop(engine, state, loop);",
        "",
    ),
    Fault(
        "a measure need not fall strictly",
        "src/engine/loop.c",
        "term_lt(term_as(TYPE_INT, after)",
        "term_le(term_as(TYPE_INT, after)",
    ),
    Fault(
        "the else branch is dropped",
        "src/engine/command.c",
        "execute_from(engine, fork.otherwise, stmt->otherwise, ghost, out);",
        "",
    ),
    Fault(
        "a callee's errors are dropped",
        "src/engine/call.c",
        "if (!spec->has_fails) return;",
        "return;",
    ),
    Fault(
        "a divisor is not checked",
        "src/engine/eval.c",
        'need(eval, term_not(zero), "DivisionByZero", expr);',
        "",
    ),
    Fault(
        "an index may equal the length",
        "src/engine/eval.c",
        "term_lt(index, length)",
        "term_le(index, length)",
    ),
    Fault(
        "`is` ignores whether its operand is defined",
        "src/engine/eval.c",
        "term_and(operand.defined, eval_type_test(expr, operand.value))",
        "eval_type_test(expr, operand.value)",
    ),
    Fault(
        "a merge swaps the variables of its two sides",
        "src/engine/merge.c",
        "merge_stores(test, a.state, b.state)",
        "merge_stores(term_not(test), a.state, b.state)",
    ),
    Fault(
        "`::` matches the empty list",
        "src/engine/pattern.c",
        "ALL_OF(term_lt(term_int(0), length), head, tail)",
        "ALL_OF(head, tail)",
    ),
    Fault(
        "a consumed predicate stays in the state",
        "src/engine/fold.c",
        "rest->instances = instances_replace(rest->instances, instance, NULL);",
        "",
    ),
    Fault(
        "`anyheap` is not a leftover",
        "src/engine/leftover.c",
        "bool leaks = state->anyheap;",
        "bool leaks = false;",
    ),
    Fault(
        "only the first case of an assertion is produced",
        "src/engine/produce.c",
        "produce_expr(producer, state, expr->args[i], out);",
        "produce_expr(producer, state, expr->args[0], out);",
    ),
]


def planted(source: str, fault: Fault) -> str:
    pattern = r"\s+".join(map(re.escape, fault.right.split()))
    faulty, count = re.subn(pattern, lambda _: fault.wrong, source)
    if count != 1:
        sys.exit(f"{fault.path} has {count} places for the fault: {fault.name}")
    return faulty


def hunt(copy: Path, count: int) -> str:
    """The first false proof that the fuzzer finds in the copy, or nothing."""
    subprocess.run(["make", "-s", "-C", copy, "BUILD=build", "CFLAGS=-O1 -w", JUDGE], check=True)
    command = [sys.executable, "-B", str(Path(__file__).with_name("fuzz.py")), str(copy / JUDGE)]
    command += ["--count", str(count), "--stop", "--families", *VERIFYING]
    output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False).stdout
    found = re.search(r"(?m)^\d+-(\d+) (\w+) ([\w-]+): false-proof", output)
    return f"case {found[1]} ({found[2]}, {found[3]})" if found else ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20000, help="functions to try for each fault")
    parser.add_argument("words", nargs="*", help="plant only the faults whose names have one")
    options = parser.parse_args()
    faults = [f for f in FAULTS if any(word in f.name for word in options.words or [""])]
    for fault in faults:  # one whose place has moved is reported before the long search
        planted((ROOT / fault.path).read_text(encoding="utf-8"), fault)
    caught = 0
    with tempfile.TemporaryDirectory(prefix="csev-faults-") as folder:
        copy = Path(folder) / "csev"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".git", "build", "build-*"))
        for fault in faults:
            source = (copy / fault.path).read_text(encoding="utf-8")
            (copy / fault.path).write_text(planted(source, fault), encoding="utf-8")
            found = hunt(copy, options.count)
            (copy / fault.path).write_text(source, encoding="utf-8")
            print(f"{fault.name}: {found or 'NOT CAUGHT'}", flush=True)
            caught += bool(found)
    print(f"caught {caught} of {len(faults)}")
    return int(not faults or caught < len(faults))


if __name__ == "__main__":
    sys.exit(main())
