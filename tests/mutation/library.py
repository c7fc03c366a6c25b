"""The files of specs/ as declarations, and self-contained programs made of them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from writers.mutate import TOKEN

SPECS = Path(__file__).resolve().parents[2] / "specs"
DECLARATION = re.compile(r"^(fun|pred|pure|lemma|struct|const) (\w+).*?(?=^\w|\Z)", re.MULTILINE | re.DOTALL)
# Each word that starts an annotation in a body, with the token that ends it.
ANNOTATION_ENDS = {
    **dict.fromkeys(["invariant", "requires", "ensures", "decreases"], "{"),
    **dict.fromkeys(["fold", "unfold", "apply", "check"], ";"),
    "ghost": "}",
}
DEPTH = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}

Token = re.Match[str]


def annotation_end(tokens: list[Token], start: int, last: str) -> int:
    """The index of the first token after the annotation. The `{` of a body is no part of it."""
    depth = 0
    for index in range(start, len(tokens)):
        word = tokens[index][0]
        if word == "{" and tokens[index - 1][0] == "by":
            last = "}"
        if word == last == "{" and not depth and tokens[index - 1][0] != "|->":
            return index
        depth += DEPTH.get(word, 0)
        if word == last != "{" and not depth:
            return index + 1
    raise ValueError(f"an annotation does not end: {tokens[start].string}")


@dataclass(frozen=True)
class Declaration:
    keyword: str
    name: str
    text: str

    @cached_property
    def uses(self) -> set[str]:
        """Its words, fields aside."""
        code = "" if self.keyword == "struct" else re.sub(r"(?<!\.)\.[A-Za-z_]\w*", "", self.text)
        return set(TOKEN.findall(code))

    @property
    def header(self) -> str:
        return self.text[: self.text.index(")") + 1]

    @cached_property
    def code(self) -> list[Token]:
        """The tokens of a function's body that have a meaning at run time."""
        tokens = list(TOKEN.finditer(self.text))
        index, code = annotation_end(tokens, 0, "{"), []
        while index < len(tokens):
            if last := ANNOTATION_ENDS.get(tokens[index][0]):
                index = annotation_end(tokens, index, last)
            else:
                code.append(tokens[index])
                index += 1
        return code

    def stripped(self) -> "Declaration":
        """A function with no annotation left."""
        text, end = self.header, len(self.header)
        for token in self.code:
            gap = self.text[end : token.start()]
            text += gap[len(gap.rstrip()) :] + token[0]
            end = token.end()
        return replace(self, text=text)


@dataclass(frozen=True)
class Module:
    name: str  # the path below specs/
    model: str
    own: list[Declaration]
    visible: dict[str, Declaration]  # with those of its imports

    @property
    def functions(self) -> list[Declaration]:
        return [declaration for declaration in self.own if declaration.keyword == "fun"]

    @property
    def structs(self) -> list[Declaration]:
        return [each for each in self.visible.values() if each.keyword == "struct"]

    def program(self, root: str, *changed: Declaration) -> str:
        """`root` and all that it names, with `changed` in place of their namesakes."""
        known = self.visible | {declaration.name: declaration for declaration in changed}
        needed = [root, *(struct.name for struct in self.structs)]
        for name in needed:
            needed += sorted((known[name].uses & known.keys()).difference(needed))
        texts = [known[name].text for name in reversed(needed)]
        return "\n\n".join([f"model {self.model};", *texts]) + "\n"


def load(path: Path, name: str = "") -> Module:
    text = re.sub(r" *//.*", "", path.read_text(encoding="utf-8"))
    own = [Declaration(each[1], each[2], each[0].strip()) for each in DECLARATION.finditer(text)]
    visible = {declaration.name: declaration for declaration in own}
    for imported in re.findall(r'^import "(.*)";', text, re.MULTILINE):
        visible |= load(path.parent / imported).visible
    model = re.search(r"^model ([\w-]+);", text, re.MULTILINE)
    return Module(name, model[1] if model else "linear", own, visible)


def modules(names: list[str]) -> Iterator[Module]:
    """The files of these names that hold code, or all of them if no name is given."""
    for path in [SPECS / name for name in names] or sorted(SPECS.rglob("*.cse")):
        module = load(path, str(path.relative_to(SPECS)))
        if module.functions:
            yield module
