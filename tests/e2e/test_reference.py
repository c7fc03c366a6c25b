"""The language's reference pages and its highlighting agree with the front end."""

import re

from harness import ROOT, CsevTest, statuses

LANGUAGE = (ROOT / "docs/language.md").read_text(encoding="utf-8")
RESERVED = set(re.search(r"These words cannot be names:\n\n```\n(.*?)```", LANGUAGE, re.S)[1].split())


class Reference(CsevTest):
    def test_the_examples_verify(self):
        page = (ROOT / "man/cse.5").read_text(encoding="utf-8")
        examples = re.findall(r"^```cse\n(.*?)^```", LANGUAGE, re.M | re.S)
        examples.append(re.search(r"\.Sh EXAMPLES.*?\.Bd[^\n]*\n(.*?)\.Ed", page, re.S)[1].replace(r"\e", "\\"))
        for example in examples:
            with self.subTest(example):
                self.assertEqual(set(statuses(self.report("verify", "-", stdin=example)).values()), {"verified"})

    def test_the_reserved_words_are_those_listed(self):
        words = set(re.findall(r'"([a-z]+)"', (ROOT / "grammar/lexer.l").read_text(encoding="utf-8")))
        for word in words | RESERVED:
            self.write(f"words/{word}.cse", f"fun f({word}) {{ }}")
        refused = {error["file"] for error in self.report("check", "words")["diagnostics"]}
        self.assertEqual(refused, {f"words/{word}.cse" for word in RESERVED})

    def test_vim_knows_the_reserved_words(self):
        syntax = (ROOT / "editors/vim/syntax/cse.vim").read_text(encoding="utf-8")
        self.assertLessEqual(RESERVED, set(" ".join(re.findall(r"^syntax keyword .*", syntax, re.M)).split()))
