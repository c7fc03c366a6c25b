"""The programs of the benchmarks get the right verdicts, and what makes them fast stays so."""

import re
import sys

from harness import ROOT, CsevTest, statuses

# The pattern of a client changes after each ten. Each is the kind, and where on the line it shows.
PLANTED = [("UseAfterFree", "lookup("), ("DoubleFree", "rel_"), ("UseAfterFree", "get_"),
           ("DoubleFree", "free("), ("UseAfterFree", "lookup(")]


class Workloads(CsevTest):
    def analyse(self, command, workload, size, code):
        text = self.execute(sys.executable, ROOT / "bench/workload", workload, size, "cse", code=0).stdout
        report = self.report(command, self.write("a.cse", text), "--stats", "--no-cache", code=code)
        self.assertEqual([row["name"] for row in report["stats"] if row["solver_calls"]], [])
        return text.splitlines(), report

    def test_exactly_the_planted_bugs_are_found_without_the_solver(self):
        lines, report = self.analyse("bugs", "bugs", 1000, code=1)
        # A client's second line is its end, and that of every tenth is faulty.
        ends = [number + 1 for number, line in enumerate(lines, 1) if re.match(r"fun f_\d+\(", line)]
        planted = []
        for client in range(9, 1000, 10):
            kind, text = PLANTED[client // 10 % len(PLANTED)]
            column = lines[ends[client] - 1].rindex(text) + 1
            planted.append((f"f_{client}", kind, ends[client], column, True))
        self.assertEqual(
            [(bug["function"], bug["kind"], bug["line"], bug["column"], bug["replayed"]) for bug in report["bugs"]],
            planted,
        )
        self.assertEqual(sum(row["failed_replays"] for row in report["stats"]), 0)

    def test_proofs_need_no_solver(self):
        for workload, size, results in [("lists", 8, 9), ("ifs", 200, 1), ("cells", 1000, 1)]:
            with self.subTest(workload):
                _, report = self.analyse("verify", workload, size, code=0)
                self.assertEqual(list(statuses(report).values()), ["verified"] * results)
