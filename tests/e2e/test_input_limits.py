"""Under a memory cap, every command takes an input within the limits and refuses one past them."""

import resource
from pathlib import Path

from harness import CSEV, CsevTest

GIB = 1 << 30
COMMANDS = ("verify", "bugs", "run")


def program(body, result):
    return f"fun main() ensures ret == {result} {{\n{body}\n}}\n"


def bracketed(depth):
    return program(f"return {'(' * depth}1{')' * depth};", 1)


def nested(depth):
    return program(f"{'if (true) {' * depth} return 1; {'}' * depth}", 1)


def chain(links):
    return program(f"x := 1; return x{' + x' * links};", links + 1)


def number(digits):
    return program(f"return {'9' * digits} % 10;", 9)


def padded(size):
    return program("return 1;", 1).ljust(size)


class InputLimits(CsevTest):
    def capped(self, command, code):
        sanitised = b"__asan_init" in Path(CSEV).read_bytes()  # its shadow memory passes the cap
        cap = None if sanitised else lambda: resource.setrlimit(resource.RLIMIT_AS, (GIB, GIB))
        return self.report(command, "a.cse", code=code, preexec_fn=cap)

    def test_each_side_of_each_limit(self):
        for make, within, past in [(bracketed, 990, 1001), (nested, 990, 1001), (chain, 29_990, 30_001),
                                   (number, 315_000, 316_000), (padded, 16 << 20, (16 << 20) + 1)]:
            with self.subTest(make.__name__):
                self.write("a.cse", make(within))
                for command in COMMANDS:
                    self.capped(command, code=0)
                self.write("a.cse", make(past))
                for command in COMMANDS:
                    self.assertEqual([error["kind"] for error in self.capped(command, code=2)["diagnostics"]], ["Limit"])

    def test_a_function_of_100000_statements(self):
        self.write("a.cse", program("x := 0;\n" + "x := x + 1;\n" * 100_000 + "return x;", 100_000))
        for command in COMMANDS:
            self.capped(command, code=0)

    def test_repeated_squaring_does_not_hold_up_the_solver(self):
        for start in ["3", "n"]:
            body = f"x := {start};" + "x := x * x;" * 50
            self.write("a.cse", f"fun f(n) requires n is Int ensures ret == 5 {{ {body} return x; }}")
            result = self.report("verify", "a.cse")["results"][0]
            self.assertEqual(result["status"], "failed")
