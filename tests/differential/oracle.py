"""What must be true of the verdicts on a case, with the concrete interpreter as the judge."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from judge import Answer, Exhausted, Findings, Input, Judge, JudgeDied, Proof, Run


@dataclass(frozen=True)
class Case:
    source: str
    subject: str  # the generated declaration; the others support it
    inputs: list[Input]
    analysis: str  # "verify" or "bugs"
    exhaustive: bool = False  # the inputs are all that there are, and the subject has no loop
    total: bool = False  # each loop and recursion has a measure, so a proof promises an end
    unroll: int = 4


class Finding(NamedTuple):
    kind: str
    detail: str


Trials = list[tuple[Input, Run]]


def verdict(proof: Proof) -> str:
    return "refuted" if proof.witnesses else proof.status


def judge_proof(case: Case, proof: Proof, trials: Trials) -> Iterator[Finding]:
    for given, run in proof.witnesses:
        if run.contract != "broken":
            yield Finding("false-witness", f"the contract is {run.contract} on {given}")
    broken = [(given, run) for given, run in trials if run.contract == "broken"]
    if proof.status == "verified" and all(a.startswith("assume") for a in proof.assumes):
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


def judge_findings(case: Case, findings: Findings, trials: Trials) -> Iterator[Finding]:
    for kind, _, line, (given, run) in findings.bugs:
        if kind == "Leak":
            happens = line in run.leak_lines
        else:
            happens = run.outcome == "error" and run.kind == kind and line in run.lines
        if not happens:
            yield Finding("false-bug", f"{kind} at line {line}, but {given}: {run.outcome}")
    if findings.failed_replays:
        yield Finding("failed-replay", f"{findings.failed_replays} in {findings.name}")
    if not case.exhaustive or findings.name != case.subject:
        return
    reported = {(bug.kind, bug.line) for bug in findings.bugs if bug.definite}
    for given, run in trials:
        faults = [("Leak", line) for line in run.leak_lines]
        faults += [(run.kind, run.lines[0])] if run.outcome == "error" else []
        for kind, line in faults:
            if run.contract != "inapplicable" and (kind, line) not in reported:
                yield Finding("missed-bug", f"{kind} at line {line} on {given}")
                return


def examine(judge: Judge, case: Case) -> tuple[Answer, list[Finding]]:
    try:
        answer = judge.ask(case.source, case.inputs, unroll=case.unroll, **{case.analysis: True})
    except Exhausted:
        return Answer("", [], [], []), [Finding("exhausted", "out of time or memory")]
    except JudgeDied as death:
        return Answer("", [], [], []), [Finding("crash", str(death))]
    trials: dict[str, Trials] = {}
    for given, run in zip(case.inputs, answer.runs):
        trials.setdefault(given.function, []).append((given, run))
    found: list[Finding] = []
    for proof in answer.proofs:
        found += judge_proof(case, proof, trials.get(proof.name, []))
    for findings in answer.findings:
        found += judge_findings(case, findings, trials.get(findings.name, []))
    return answer, found
