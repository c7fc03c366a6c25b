"""A fault costs one function, and an interrupt or a failed write leaves nothing half done."""

import os
import pty
import resource
import signal
import subprocess
import time
from pathlib import Path

from harness import BUGS, CASES, CSEV, PROOFS, SECONDS, CsevTest, statuses

# Only `hard` needs the solver.
MIXED = """\
fun before() ensures ret == 1 { return 1; }
fun hard(a, b) requires a > 1 ** b > 1 ensures ret > a {
  assert a * b > b;
  return a * b;
}
fun after() ensures ret == 2 { return 2; }
"""
HANG = {"CSEV_SOLVER_FAULT": "hang"}
REASONS = {"crash": "crashed", "hang": "timed out", "memory": "memory"}


def children_of(pid):
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            if int(path.read_text().rpartition(")")[2].split()[1]) == pid:
                found.append(int(path.parent.name))
        except OSError:
            continue
    return found


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


class Solver(CsevTest):
    def faulty(self, fault, *words, **options):
        timeout = ["--timeout", "1"] if fault == "hang" else []
        return self.report(*words, *timeout, env={"CSEV_SOLVER_FAULT": fault}, **options)

    def test_a_fault_costs_one_proof(self):
        for fault, reason in {**REASONS, "unknown": "solver"}.items():
            with self.subTest(fault):
                report = self.faulty(fault, "verify", "-", "-j1", stdin=MIXED, code=3)
                self.assertEqual(statuses(report), {"before": "verified", "hard": "unknown", "after": "verified"})
                self.assertIn(reason, report["results"][1]["reason"])

    def test_a_fault_costs_one_search_for_bugs(self):
        for fault, reason in REASONS.items():
            with self.subTest(fault):
                report = self.faulty(fault, "bugs", "-", "-j1", stdin=MIXED + "fun late() { free(null); }", code=1)
                self.assertEqual([bug["function"] for bug in report["bugs"]], ["late"])
                self.assertEqual([entry["name"] for entry in report["undecided"]], ["hard"])
                self.assertIn(reason, report["undecided"][0]["reason"])

    def test_a_crash_of_the_main_process_is_exit_code_4(self):
        done = self.csev("verify", "-", "-j0", stdin=MIXED, env={"CSEV_SOLVER_FAULT": "crash"}, code=4)
        self.assertIn("internal error", done.stderr)

    def test_what_a_fault_touched_is_not_cached(self):
        self.write("a.cse", MIXED + "fun caller() { if (false) { hard(2, 2); } }")
        for command, redone in [("verify", ["hard"]), ("bugs", ["hard", "caller"])]:
            self.faulty("crash", command, "a.cse")
            rows = self.faulty("crash", command, "a.cse", "--stats")["stats"]
            self.assertEqual([row["name"] for row in rows if not row["cached"]], redone)

    def test_unknown_at_random_gives_no_false_verdict(self):
        proofs = [CASES / "verify" / name for name in ("values.cse", "loops.cse", "arrays.cse")]
        true_proofs = self.report("verify", *proofs)["results"]
        changed = 0
        for seed in range(3):
            results = self.faulty(f"random:{seed}", "verify", *proofs)["results"]
            for true, got in zip(true_proofs, results, strict=True):
                changed += got["status"] != true["status"]
                if true["status"] == "failed":
                    self.assertNotEqual(got["status"], "verified", true["name"])
        self.assertGreater(changed, 0)


class Interrupts(CsevTest):
    def until(self, condition):
        deadline = time.monotonic() + SECONDS
        while not (result := condition()):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)
        return result

    def start_hanging(self, **streams):
        self.write("out.json", "the last report")
        process = subprocess.Popen(
            [CSEV, "verify", self.write("a.cse", MIXED), "--no-cache", "--report", "out.json", "-j1"],
            cwd=self.folder, env={**self.env, **HANG}, stdout=subprocess.PIPE, **streams,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process, self.until(lambda: children_of(process.pid))[0]

    def test_no_worker_and_no_half_report_is_left(self):
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
            with self.subTest(number):
                process, worker = self.start_hanging()
                process.send_signal(number)
                self.assertEqual(process.wait(SECONDS), -number)
                self.until(lambda: not is_running(worker))
                self.assertEqual(process.stdout.read(), b"")
                self.assertEqual(sorted(os.listdir(self.folder)), ["a.cse", "out.json"])
                self.assertEqual((self.folder / "out.json").read_text(), "the last report")

    def test_a_terminal_shows_progress(self):
        ours, theirs = pty.openpty()
        self.start_hanging(stderr=theirs)
        os.close(theirs)
        with open(ours, "rb", buffering=0) as screen:
            self.until(lambda: b"1 of 3 done" in screen.read(4096))


class Writes(CsevTest):
    def test_a_full_disk_is_an_error(self):
        with open("/dev/full", "wb") as full:
            for words in (["--help"], ["models"], ["verify", "-", "--only", "good"]):
                self.assertIn("No space left", self.csev(*words, stdin=PROOFS, stdout=full, code=2).stderr)

    def test_a_closed_pipe_is_an_error(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        self.assertIn("Broken pipe", self.csev("models", stdout=writer, code=2).stderr)

    def test_a_closed_output_is_an_error(self):
        self.write("a.cse", BUGS)
        self.assertIn("cannot write", self.execute("sh", "-c", "csev bugs a.cse >&-", code=2).stderr)

    def test_a_report_that_does_not_fit_leaves_the_old_one(self):
        self.write("out.json", "the last report")
        said = self.refusal("models", "--report", "out.json",
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
        self.assertIn("cannot write the report `out.json`", said)
        self.assertEqual(os.listdir(self.folder), ["out.json"])
        self.assertEqual((self.folder / "out.json").read_text(), "the last report")

    def test_a_report_is_written_through_a_link(self):
        (self.folder / "link.json").symlink_to(self.write("real.json", ""))
        printed = self.csev("models", "--format=json", "--report", "link.json", code=0).stdout
        self.assertEqual((self.folder / "real.json").read_text(), printed)
