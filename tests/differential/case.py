"""A generated program, with what the oracle needs to know about it."""

from dataclasses import dataclass
from typing import NamedTuple

from judge import STEPS, Input, Program


class Extern(NamedTuple):
    """A specification of `g` that is true of a body. The reducer edits neither, to keep it so."""

    specification: str
    body: str
    hides: bool  # a precondition holds of several states, for the same values of its variables
    twin: str = ""  # the same specification, written otherwise


@dataclass(frozen=True)
class Case:
    source: str
    subject: str  # the generated declaration; the others support it
    inputs: list[Input]
    analysis: str  # "verify" or "bugs"
    exhaustive: bool = False  # the inputs are all that there are, and the subject has no loop
    total: bool = False  # each loop and recursion has a measure, so a proof promises an end
    unroll: int = 4
    summarises: bool = False  # `bugs` summarises even the callees that are cheaper to execute
    steps: int = STEPS  # if it is total, a longer run is taken for one that never ends
    extern: Extern | None = None  # it follows the source, whose lines therefore stay the same
    library: str = ""  # the text of the file that the source imports
    model: str = ""  # as `--model`
    plain: str = ""  # the same program, line by line, in other forms; it is run in its place

    @property
    def request(self) -> dict[str, int]:
        """What the judge is asked for."""
        return {self.analysis: True, "unroll": self.unroll, "summarises": self.summarises}

    @property
    def program(self) -> Program:
        if not self.extern:
            return Program(self.source, self.plain, self.library, self.model)
        analysed, linked = self.source + self.extern.specification, self.source + self.extern.body
        return Program(analysed, linked, self.library, self.model)


class Finding(NamedTuple):
    kind: str
    detail: str
