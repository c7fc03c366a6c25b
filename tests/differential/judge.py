"""The client of judge.c, which runs and analyses programs without a process for each."""

import json
import select
import signal
import subprocess
from collections.abc import Sequence
from typing import Any, NamedTuple

PATIENCE_SECONDS = 300
# How the judge ends when it is out of time or of memory. csev reports both as `unknown`.
EXHAUSTED = (-signal.SIGPROF, 3)


class Input(NamedTuple):
    """The arguments of `csev run`."""

    call: str
    heap: str = "emp"
    allocs: Sequence[str] = ()
    bindings: str = ""

    @property
    def function(self) -> str:
        return self.call.partition("(")[0]

    def __str__(self) -> str:
        text = f"--call '{self.call}' --heap '{self.heap}'"
        text += f" --allocs {','.join(self.allocs)}" if self.allocs else ""
        return text + (f" --bind '{self.bindings}'" if self.bindings else "")


class Run(NamedTuple):
    outcome: str
    contract: str
    kind: str
    message: str
    lines: list[int]  # the backtrace
    leak_lines: list[int]
    value: str  # this and the heap only with `states`
    heap: list[tuple[str, list[str], list[str], bool]]  # resource, ins, outs, droppable


class Witness(NamedTuple):
    input: Input
    run: Run


class Proof(NamedTuple):
    name: str
    status: str
    why: str
    assumes: list[str]
    witnesses: list[Witness]


class Bug(NamedTuple):
    kind: str
    definite: bool
    line: int
    witness: Witness


class Findings(NamedTuple):
    name: str
    bugs: list[Bug]
    cut_short: bool
    failed_replays: int


class Answer(NamedTuple):
    refusal: str  # the front end's first error, if any
    runs: list[Run]
    proofs: list[Proof]
    findings: list[Findings]


class JudgeDied(Exception):
    """The product crashed or hung on a request."""


class Exhausted(Exception):
    """An analysis passed its time or its memory."""


def read_witness(data: Any) -> Witness:
    return Witness(Input(*data[0]), Run(*data[1]))


def read_answer(line: bytes) -> Answer:
    refusal, runs, proofs, findings = json.loads(line)
    return Answer(
        refusal,
        [Run(*run) for run in runs],
        [Proof(p[0], p[1], p[2], p[3], [read_witness(w) for w in p[4]]) for p in proofs],
        [
            Findings(name, [Bug(b[0], b[1], b[2], read_witness(b[3])) for b in bugs], cut, failed)
            for name, bugs, cut, failed in findings
        ],
    )


class Judge:
    def __init__(self, path: str, milliseconds: int) -> None:
        """Each request for an analysis may use that much processor time."""
        self.milliseconds = milliseconds
        self.path = path
        self.process: subprocess.Popen[bytes] | None = None

    def ask(self, source: str, runs: Sequence[Input], **wanted: int) -> Answer:
        """`wanted` may set `states`, `verify`, `bugs` and `unroll`."""
        if not self.process:
            self.process = subprocess.Popen(
                [self.path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
            )
        requests, answers = self.process.stdin, self.process.stdout
        assert requests and answers
        milliseconds = self.milliseconds if "verify" in wanted or "bugs" in wanted else 0
        request = {"source": source, "runs": runs, "milliseconds": milliseconds, **wanted}
        requests.write(json.dumps(request).encode() + b"\n")
        requests.flush()
        answered = bool(select.select([answers], [], [], PATIENCE_SECONDS)[0])
        line = answers.readline() if answered else b""
        if line:
            return read_answer(line)
        status = self.close(kill=not answered)
        if status in EXHAUSTED:
            raise Exhausted
        raise JudgeDied(f"it ended with status {status}" if answered else "it did not answer")

    def close(self, kill: bool = False) -> int:
        process, self.process = self.process, None
        if not process:
            return 0
        if kill:
            process.kill()
        process.communicate()
        return process.returncode
