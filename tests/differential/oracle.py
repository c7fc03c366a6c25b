"""What must be true of the verdicts on a case, with the concrete interpreter as the judge."""

import re
from collections.abc import Iterator
from dataclasses import replace

from case import Case, Finding
from judge import Answer, Bug, Exhausted, Findings, Input, Judge, JudgeDied, Proof, Run
from routes import hidden_bugs

# The first element of the error value, for the kinds that say more than it does.
ERROR_NAMES = {
    "NullDereference": "Type",
    "DoubleFree": "UseAfterFree",
    "DivisionByZero": "ExprEval",
    "IndexOutOfRange": "ExprEval",
}

EXTERN_ALLOCATIONS = 12  # more than a generated body makes
NOT_RUN = Run("", "unchecked", "", "", [], [], [], "", [])

Trials = list[tuple[Input, Run]]


def verdict(proof: Proof) -> str:
    return "refuted" if proof.witnesses else proof.status


def judge_proof(case: Case, proof: Proof, trials: Trials) -> Iterator[Finding]:
    for given, run in proof.witnesses:
        if run.contract != "broken":
            yield Finding("false-witness", f"the contract is {run.contract} on {given}")
    broken = [(given, run) for given, run in trials if run.contract == "broken"]
    # A false `assume` drops the run, and the extern's specification is true.
    unproved = [a for a in proof.assumes if not a.startswith("assume")]
    if proof.status == "verified" and unproved in ([], ["g"] if case.extern else []):
        for given, run in broken[:1]:
            yield Finding("false-proof", f"{given}: {run.message}")
        for given, run in trials:
            endless = run.outcome == "limit" and ("steps" in run.message or "depth" in run.message)
            if case.total and endless and run.contract == "undecided":
                yield Finding("false-proof", f"{given} does not end")
                break
    if case.exhaustive and proof.name == case.subject and verdict(proof) in ("failed", "unknown"):
        if broken:
            yield Finding("missed-witness", f"{broken[0][0]}; {proof.why}")
        elif all(run.contract != "undecided" or run.outcome == "dropped" for _, run in trials):
            yield Finding("missed-proof", proof.why)


def shows(case: Case, run: Run, bug: Bug) -> bool:
    if bug.kind == "Leak":
        return any(bug.line in lines for lines in run.leaks)
    if run.outcome != "error" or bug.line not in run.lines:
        return False
    # A specification with no `#kind` gives only the error value.
    in_extern = case.extern and max(run.lines) > case.source.count("\n")
    names = {ERROR_NAMES.get(kind, kind) if in_extern else kind for kind in (bug.kind, run.kind)}
    return len(names) == 1


def other_allocations(given: Input) -> Iterator[Input]:
    """A witness does not list what an extern allocates, and so cannot choose those addresses, or
    keep its own in step. These inputs leave room for them, or give one allocation a small address
    or a number of the witness."""
    spare = [str(900000 + 100 * i) for i in range(EXTERN_ALLOCATIONS)]
    numbers = dict.fromkeys([*"012345", *re.findall(r"\d+", str(given))])
    for count in range(len(spare)):
        for place in range(len(given.allocs)):
            before, after = given.allocs[:place], given.allocs[place:]
            yield given._replace(allocs=[*before, *spare[:count], *after])
        yield from (given._replace(allocs=[*spare[:count], number]) for number in numbers)


def happens(judge: Judge, case: Case, bug: Bug) -> bool:
    if shows(case, bug.witness.run, bug):
        return True
    if not case.extern:
        return False
    runs = judge.ask(case.program, list(other_allocations(bug.witness.input))).runs
    return any(shows(case, run, bug) for run in runs)


def judge_findings(
    judge: Judge, case: Case, findings: Findings, trials: Trials
) -> Iterator[Finding]:
    for bug in findings.bugs:
        # Past a precondition that hides, a latent bug may need a state that the caller has not.
        claimed = bug.definite or not (case.extern and case.extern.hides)
        if claimed and not happens(judge, case, bug):
            given, run = bug.witness
            ending = f"{run.outcome} {run.kind}"
            yield Finding("false-bug", f"{bug.kind} at line {bug.line}, but {given}: {ending}")
    if findings.failed_replays:
        yield Finding("failed-replay", f"{findings.failed_replays} in {findings.name}")
    if not case.exhaustive or findings.name != case.subject:
        return
    reported = {(bug.kind, bug.line) for bug in findings.bugs if bug.definite}
    for given, run in trials:
        faults = [("Leak", lines[0]) for lines in run.leaks]
        faults += [(run.kind, run.lines[0])] if run.outcome == "error" else []
        for kind, line in faults:
            if run.contract != "inapplicable" and (kind, line) not in reported:
                yield Finding("missed-bug", f"{kind} at line {line} on {given}")
                return


def analyse(judge: Judge, case: Case) -> Answer:
    """Unless the case is exhaustive, only what was proved is run."""
    if case.analysis == "bugs" or case.exhaustive:
        return judge.ask(case.program, case.inputs, **case.request)
    answer = judge.ask(case.program, [], **case.request)
    proved = {proof.name for proof in answer.proofs if proof.status == "verified"}
    inputs = [given for given in case.inputs if given.function in proved]
    runs = judge.ask(case.program, inputs, steps=case.steps, timed=True).runs if inputs else []
    made = iter(runs)
    return answer._replace(
        runs=[next(made) if given.function in proved else NOT_RUN for given in case.inputs]
    )


def definite_places(answer: Answer) -> set[tuple[str, int]]:
    return {(bug.kind, bug.line) for each in answer.findings for bug in each.bugs if bug.definite}


def judge_twin(judge: Judge, case: Case, answer: Answer) -> Iterator[Finding]:
    """The way in which a specification is written changes no bug."""
    if not case.extern or not case.extern.twin:
        return
    extern = case.extern._replace(specification=case.extern.twin)
    twin = analyse(judge, replace(case, extern=extern))
    differences = definite_places(answer) ^ definite_places(twin)
    if differences and not any(each.cut_short for each in [*answer.findings, *twin.findings]):
        kind, line = min(differences)
        yield Finding("spelling", f"{kind} at line {line} is definite with only one of the twins")


def judge_plain(judge: Judge, case: Case) -> Iterator[Finding]:
    """A form that stands for others runs as they do."""
    if not case.plain:
        return
    sides = (case.program._replace(linked=""), case.program)
    endings = [
        [(run.outcome, run.kind, run.value, run.heap, run.contract) for run in answer.runs]
        for answer in (judge.ask(side, case.inputs, states=True) for side in sides)
    ]
    for given, written, plain in zip(case.inputs, *endings):
        if written != plain:
            yield Finding("spelling", f"{given} gives {written}, and in plain forms {plain}")
            return


def judge_answer(judge: Judge, case: Case, answer: Answer) -> Iterator[Finding]:
    trials: dict[str, Trials] = {}
    for given, run in zip(case.inputs, answer.runs):
        trials.setdefault(given.function, []).append((given, run))
    for proof in answer.proofs:
        yield from judge_proof(case, proof, trials.get(proof.name, []))
    for findings in answer.findings:
        yield from judge_findings(judge, case, findings, trials.get(findings.name, []))
    yield from judge_twin(judge, case, answer)
    yield from judge_plain(judge, case)
    if case.analysis == "bugs" and "main" in trials:
        yield from hidden_bugs(judge, case, answer)


def examine(judge: Judge, case: Case) -> tuple[Answer, list[Finding]]:
    try:
        answer = analyse(judge, case)
        return answer, [] if answer.refusal else list(judge_answer(judge, case, answer))
    except Exhausted:
        return Answer(""), [Finding("exhausted", "out of time or memory")]
    except JudgeDied as death:
        return Answer(""), [Finding("crash", str(death))]
