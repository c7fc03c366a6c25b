"""Checks that `csev bugs` finds the mutants of specs/, stripped of annotations, that err."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from harness import Analysis, Tally, analyse, happens, input_of, option_parser
from judge import Input, Judge, Run
from library import Module, load, modules
from mutants import mutants_of
from writers.memories import NOT_UX

MAINS = Path(__file__).parent / "mains"
LEAST_ERRING, LEAST_FOUND = 300, 0.95
# Without its precondition, this example has a true definite bug for a negative size.
LEFT_OUT = {"objects_are_apart"}
# Likewise this file, for a node whose stored height is wrong. Every mutant would count as found.
FILES_LEFT_OUT = {"avl.cse"}
# The mutants of these files take up to seconds each, so only every so many is taken.
STRIDES = {"graph.cse": 8, "hash_map.cse": 8, "quicksort.cse": 4, "union_find.cse": 4}
FAULTS = ["false-bug", "failed-replay", "bug-in-original"]
# What the run of `main` shows, each with those of them that get a definite bug.
COLUMNS = ["error", "error-found", "leak", "leak-found", "missing", "missing-found"]


class Trial(NamedTuple):
    file: str
    source: str
    label: str  # none for the unchanged program
    run: Run

    @property
    def symptom(self) -> str:
        if self.run.outcome in ("error", "missing"):
            return self.run.outcome
        return "leak" if self.run.leaks else ""


def with_main(module: Module) -> Module:
    """The module's code alone, and its `main`."""
    declarations = (module.visible | load(MAINS / module.name).visible).values()
    code = {each.name: each.stripped() for each in declarations if each.keyword == "fun"}
    code |= {each.name: each for each in declarations if each.keyword in ("struct", "const")}
    own = [code[each.name] for each in module.functions if each.name not in LEFT_OUT]
    return replace(module, own=own, visible=code)


def trials_of(judge: Judge, tally: Tally, module: Module, every: bool) -> Iterator[Trial]:
    source = module.program("main")
    answer = judge.ask(source, [Input("main()")])
    if answer.refusal or answer.runs[0].outcome != "ok" or answer.runs[0].leaks:
        raise SystemExit(f"{source}\nthe `main` of {module.name} is at fault: {answer}")
    yield Trial(module.name, source, "", answer.runs[0])
    for function in module.functions:
        if function.text not in source:
            raise SystemExit(f"the `main` of {module.name} does not reach `{function.name}`")
        stride = 1 if every else STRIDES.get(module.name, 1)
        for mutant in list(mutants_of(function, module.structs))[::stride]:
            changed = module.program("main", mutant.function)
            for run in judge.ask(changed, [Input("main()")]).runs:
                tally.count(module.name, "mutants")
                if (trial := Trial(module.name, changed, mutant.label, run)).symptom:
                    yield trial


def search(options: Namespace, cache: str, trial: Trial) -> tuple[Trial, Analysis]:
    arguments = ["--stats", "--timeout", str(options.timeout), "--cache-dir", cache]
    return trial, analyse(options.csev, trial.source, "bugs", *arguments)


def accounts_for(bug: Any, symptom: str) -> bool:
    """A leak does not stand for a fault, nor does a `main` that starts with memory."""
    given_memory = bug["function"] == "main" and bug["witness"]["heap"] != "emp"
    return (bug["kind"] == "Leak") == (symptom == "leak") and not given_memory


def record(judge: Judge, tally: Tally, trial: Trial, analysis: Analysis) -> None:
    bugs = [bug for bug in analysis.report["bugs"] if bug["class"] == "definite"]
    replays = judge.ask(trial.source, [input_of(bug["witness"]) for bug in bugs]).runs
    found = any(accounts_for(bug, trial.symptom) for bug in bugs)
    warned = any(each["kind"] == "MissingResource" for each in analysis.report["diagnostics"])
    # `bugs` abduces what is missing, so it only warns of a `main` that ends that way.
    excused = warned and trial.symptom == "missing"
    shown = [f"{trial.symptom}-found"] if found else ["warned"] if excused else []
    if trial.label:
        tally.count(trial.file, trial.symptom, *shown)
    remarks = {
        "false-bug": not all(map(happens, bugs, replays)),
        "failed-replay": any(entry["failed_replays"] for entry in analysis.report["stats"]),
        "bug-in-original": (bugs or warned) and not trial.label,
        f"missed-{trial.symptom}": trial.label and not shown,
    }
    for kind in (kind for kind, holds in remarks.items() if holds):
        others = [f"reports {bug['kind']} in {bug['function']}" for bug in bugs]
        details = [trial.label or trial.file, trial.run.kind, f"{analysis.seconds:.1f} s", *others]
        tally.note(kind, "; ".join(filter(None, details)), trial.source)


def main() -> int:
    parser = option_parser(__doc__, timeout=20)
    parser.add_argument("--all", action="store_true", help="do not sample the slow files")
    options = parser.parse_intermixed_args()
    judge = Judge(options.judge, 0)
    tally = Tally(["mutants", *COLUMNS, "warned"], options.out)
    programs = [with_main(each) for each in modules(options.files)
                if each.model not in NOT_UX and each.name not in FILES_LEFT_OUT]
    trials = (trial for module in programs for trial in trials_of(judge, tally, module, options.all))
    with TemporaryDirectory() as cache, ThreadPoolExecutor(options.jobs) as pool:
        for trial, analysis in pool.map(lambda trial: search(options, cache, trial), trials):
            record(judge, tally, trial, analysis)
    judge.close()
    erring, found = tally.total["error"], tally.total["error-found"]
    print(f"found {found} of the {erring} mutants that end in an error")
    return tally.finish(
        FAULTS,
        {
            f"fewer than {LEAST_ERRING} mutants err": not options.files and erring < LEAST_ERRING,
            f"under {LEAST_FOUND:.0%} are found": found < LEAST_FOUND * erring,
        },
    )


if __name__ == "__main__":
    sys.exit(main())
