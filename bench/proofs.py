#!/usr/bin/env python3
"""Times the proofs of bench/proofs beside their twins in Dafny, each as it is and broken.

usage: bench/proofs.py CSEV FOLDER      (FOLDER receives the broken programs)

The first line of each file, `// broken: OLD => NEW`, says how to break it. The exit code is 1 if a
tool rejects a proof or accepts a broken one.
"""

import re
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path

PROOFS = Path(__file__).resolve().parent / "proofs"
RUNS = 3
GOAL = 0.1


def broken(path: Path, folder: Path) -> Path:
    first, body = path.read_text(encoding="utf-8").split("\n", 1)
    old, new = first.removeprefix("// broken: ").split(" => ")
    if body.count(old) != 1:
        sys.exit(f"{path}: `{old}` is not there exactly once")
    copy = folder / path.name
    copy.write_text(body.replace(old, new), encoding="utf-8")
    return copy


def seconds(command: list[str], verdict: str) -> float:
    """The median of whole-process runs, each of which must print the verdict."""
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
        times.append(time.perf_counter() - start)
        if not re.search(verdict, done.stdout):
            sys.exit(f"wrong verdict from {' '.join(command)}:\n{done.stdout[-2000:]}")
    return statistics.median(times)


def compare(csev: str, ours: Path, theirs: Path, holds: bool) -> tuple[float, float]:
    count = "0" if holds else "[1-9][0-9]*"
    return (seconds([csev, "verify", "-j1", "--no-cache", str(ours)], f" verified, {count} failed, 0 unknown"),
            seconds(["dafny", "/compile:0", str(theirs)], f" verified, {count} errors?\n"))


def row(name: str, times: list[float]) -> None:
    print(f"| {name} |", " | ".join(f"{1000 * each:,.0f} ms" for each in times), "|", flush=True)


def main(csev: str, folder: Path) -> None:
    if not shutil.which("dafny"):
        sys.exit("dafny is not on PATH; `make setup bench` installs it")
    folder.mkdir(parents=True, exist_ok=True)
    print("\n| Proof | csev | Dafny | csev, broken | Dafny, broken |\n| --- | --- | --- | --- | --- |")
    totals = [0.0] * 4
    for ours in sorted(PROOFS.glob("*.cse")):
        theirs = ours.with_suffix(".dfy")
        times = [*compare(csev, ours, theirs, True),
                 *compare(csev, broken(ours, folder), broken(theirs, folder), False)]
        row(ours.stem.replace("_", " "), times)
        totals = [total + each for total, each in zip(totals, times)]
    row("all", totals)
    for name, ratio in [("proved", totals[0] / totals[1]), ("broken", totals[2] / totals[3])]:
        print(f"\n{name}: {ratio:.3f} of Dafny's time; at most {GOAL}: {'met' if ratio <= GOAL else 'missed'}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]))
