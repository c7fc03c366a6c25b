"""Each limit of a concrete run: below it the run works, and past it the cause is given."""

import json
import resource
from pathlib import Path

from harness import CSEV, CsevTest

GIB = 1 << 30


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (GIB, GIB))


class RunLimits(CsevTest):
    def capped(self, source, call, *options):
        sanitised = b"__asan_init" in Path(CSEV).read_bytes()  # its shadow memory passes the cap
        done = self.csev(
            "run", "-", "--call", call, "--format=json", "--timeout=500", *options,
            stdin=source, preexec_fn=None if sanitised else cap_memory,
        )
        return done.returncode, json.loads(done.stdout)

    def works(self, source, call, value, *options):
        status, report = self.capped(source, call, *options)
        self.assertEqual((status, report.get("value")), (0, value), str(report)[:500])

    def stops(self, source, call, cause, *options):
        status, report = self.capped(source, call, *options)
        self.assertEqual(status, 3, str(report)[:500])
        self.assertIn(cause, json.dumps(report))

    def test_call_depth(self):
        source = "fun f(n) { return n == 0 ? 0 : 1 + f(n - 1); }"
        self.works(source, "f(999999)", "999999")
        self.stops(source, "f(1000000)", "1000000 nested calls")

    def test_steps(self):
        self.stops("fun f() { while (true) { } }", "f()", "200000000 steps")

    def test_reading_a_large_value_costs_steps(self):
        source = "fun f() { xs := repeat(0, 1000000); while (!(1 in xs)) { } }"
        self.stops(source, "f()", "200000000 steps")

    def test_number_size(self):
        source = "fun f(x, n) { while (n > 0) { x := x * x; n := n - 1; } return x > x - x; }"
        self.works(source, "f(2, 19)", "true")
        self.stops(source, "f(2, 20)", "1048576 bits")
        self.stops(source, "f(0.5, 20)", "1048576 bits")

    def test_list_length(self):
        source = "fun f(n) { return len(repeat(0, n)); }"
        self.works(source, "f(4194304)", "4194304")
        self.stops(source, "f(4194305)", "4194304 elements")
        self.stops("fun f() { xs := [0]; while (true) { xs := xs ++ xs; } }", "f()", "elements")
        self.stops("fun f() { xs := 0; while (true) { xs := [xs, xs]; } }", "f()", "elements")

    def test_list_depth(self):
        source = "fun f(n) { x := 0; while (n > 0) { x := [x]; n := n - 1; } return len(x); }"
        self.works(source, "f(1000)", "1")
        self.stops(source, "f(1001)", "1000 levels")

    def test_allocation_size(self):
        for model, action in (("block", "new"), ("chunks", "new"), ("cheri", "alloc")):
            with self.subTest(model):
                source = f"model {model}; fun f(n) {{ free({action}(n)); return 1; }}"
                self.works(source, "f(4194304)", "1")
                self.stops(source, "f(4194305)", "4194304")
                self.stops(source, f"f({10**30})", "4194304")

    def test_memory(self):
        self.stops("fun f() { while (true) { new(); } }", "f()", "400 MiB")
        self.stops("model block; fun f() { while (true) { new(4000000); } }", "f()", "400 MiB")
        many = " ".join(f"x{i} := 0;" for i in range(200))
        self.stops(f"fun f() {{ {many} f(); }}", "f()", "400 MiB")

    def test_long_function(self):
        self.works("fun f(x) {" + "x := x + 1;\n" * 100000 + "return x; }", "f(0)", "100000")

    def test_depth_of_pure_functions(self):
        source = "pure f(n) { n == 0 ? 0 : 1 + f(n - 1) }"
        self.works(source, "f(20000)", "20000")
        self.stops(source, "f(-1)", "depth of predicates and pure functions")

    def test_depth_of_predicates(self):
        source = """
            pred list(x; n) { x == null ** n == 0 \\/ x |-> #y ** list(#y; #m) ** n == #m + 1 }
            pred up(n) { up(n + 1) }
            fun g() ensures up(0) { skip; }
            fun f(n) ensures list(ret; n) {
              while (n > 0) { y := new(); mutate(y, x); x := y; n := n - 1; }
              return x;
            }"""
        status, report = self.capped(source, "f(20000)", "--check")
        self.assertEqual((status, report["diagnostics"]), (0, []))
        self.stops(source, "g()", "depth of predicates and pure functions", "--check")
