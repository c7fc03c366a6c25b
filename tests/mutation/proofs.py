"""Checks that no mutant of specs/ which breaks its contract in a concrete run is `verified`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from random import Random
from typing import NamedTuple

from corpus import corpus_of
from harness import Analysis, Tally, analyse, input_of, option_parser
from judge import Input, Judge
from library import Declaration, Module, modules
from mutants import mutants_of

LEAST_MUTANTS, LEAST_BROKEN, LEAST_DECIDED = 300, 300, 0.8
SLOW_SECONDS = 2
ORIGINAL_SECONDS = 120
# For each function of these files, whose proofs are slow, only so many mutants are verified.
SAMPLES = {
    "graph.cse": 2, "hash_map.cse": 2, "heap.cse": 4, "insertion_sort.cse": 6, "merge_sort.cse": 6,
    "union_find.cse": 2, "avl.cse": 4, "quicksort.cse": 4,
}
VERDICTS = ["verified", "refuted", "failed", "unknown"]
FAULTS = ["false-proof", "false-witness", "unproved-original"]


class Trial(NamedTuple):
    file: str
    function: str
    source: str
    label: str = ""  # none for the unchanged function
    breach: Input | None = None  # on which it breaks its contract


def trials_of(judge: Judge, module: Module, function: Declaration, every: bool) -> Iterator[Trial]:
    original = Trial(module.name, function.name, module.program(function.name))
    corpus = corpus_of(judge, original.source, function)
    yield original
    mutants = list(mutants_of(function, module.structs))
    Random(function.name).shuffle(mutants)
    room = len(mutants) if every else SAMPLES.get(module.name, len(mutants))
    for mutant in mutants:
        source = module.program(function.name, mutant.function)
        if room and not (answer := judge.ask(source, corpus)).refusal:
            room -= 1
            runs = zip(corpus, answer.runs)
            breaches = [given for given, run in runs if run.contract == "broken"]
            breach = min(breaches, key=lambda given: len(given.heap), default=None)
            yield original._replace(source=source, label=mutant.label, breach=breach)


def verify(options: Namespace, trial: Trial) -> tuple[Trial, Analysis]:
    timeout = options.timeout if trial.label else ORIGINAL_SECONDS
    arguments = ["--only", trial.function, "--timeout", str(timeout), "--no-cache"]
    return trial, analyse(options.csev, trial.source, "verify", *arguments)


def record(judge: Judge, tally: Tally, trial: Trial, analysis: Analysis) -> None:
    [result] = [each for each in analysis.report["results"] if each["name"] == trial.function]
    if not trial.label:
        if result["status"] != "verified":
            tally.note("unproved-original", trial.function, trial.source)
        return
    witnesses = [input_of(each["witness"]) for each in result["failures"] if each.get("witness")]
    verdict = "refuted" if witnesses else result["status"]
    tally.count(trial.file, "mutants", verdict, *["broken"] * bool(trial.breach))
    replays = judge.ask(trial.source, witnesses).runs
    remarks = {
        "false-proof": verdict == "verified" and trial.breach,
        "false-witness": any(run.contract != "broken" for run in replays),
        "no-witness": verdict == "failed" and trial.breach,
        "not-in-corpus": verdict == "refuted" and not trial.breach,
        "unknown": verdict == "unknown",
        "slow": verdict != "unknown" and analysis.seconds > SLOW_SECONDS,
    }
    for kind in (kind for kind, holds in remarks.items() if holds):
        details = [trial.label, f"{analysis.seconds:.1f} s", result.get("reason"), trial.breach]
        tally.note(kind, "; ".join(str(detail) for detail in details if detail), trial.source)


def main() -> int:
    parser = option_parser(__doc__, timeout=5)
    parser.add_argument("--all", action="store_true", help="do not sample the slow files")
    options = parser.parse_intermixed_args()
    judge = Judge(options.judge, 0)
    tally = Tally(["mutants", "broken", *VERDICTS], options.out)
    trials = (
        trial
        for module in modules(options.files)
        for function in module.functions
        for trial in trials_of(judge, module, function, options.all)
    )
    with ThreadPoolExecutor(options.jobs) as pool:
        for trial, analysis in pool.map(lambda trial: verify(options, trial), trials):
            record(judge, tally, trial, analysis)
    judge.close()
    total, whole = tally.total, not options.files
    decided = total["mutants"] - total["unknown"]
    return tally.finish(
        FAULTS,
        {
            f"fewer than {LEAST_MUTANTS} mutants": whole and total["mutants"] < LEAST_MUTANTS,
            f"fewer than {LEAST_BROKEN} are broken": whole and total["broken"] < LEAST_BROKEN,
            f"under {LEAST_DECIDED:.0%} are decided": decided < LEAST_DECIDED * total["mutants"],
        },
    )


if __name__ == "__main__":
    sys.exit(main())
