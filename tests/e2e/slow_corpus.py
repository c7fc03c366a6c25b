"""What holds of all the cases of `bugs` at once, and of the library. Only CI runs these."""

from harness import CASES, ROOT, CsevTest


def failed_replays(report):
    return [each["name"] for each in report["stats"] if each["failed_replays"]]


def places(report):
    return {(bug["file"], bug["line"], bug["kind"]) for bug in report["bugs"]}


class Corpus(CsevTest):
    def test_no_candidate_of_the_cases_fails_its_replay(self):
        report = self.report("bugs", "--latent", "--stats", CASES / "bugs", code=1)
        self.assertGreater(len(report["stats"]), 100)
        self.assertEqual(failed_replays(report), [])

    def test_the_verified_library_has_no_bug(self):
        files = [path for path in sorted((ROOT / "specs").rglob("*.cse"))
                 if "model chunks" not in path.read_text()]
        report = self.report("bugs", "--stats", *files, code=0)
        self.assertEqual((report["bugs"], failed_replays(report)), ([], []))

    def test_the_specifications_of_every_case_load(self):
        for case in sorted((CASES / "bugs").glob("*.cse")):
            with self.subTest(case.name):
                self.write("specs.cse", self.csev("biabduce", "--unroll=1", case).stdout)
                self.assertEqual(self.report("check", "specs.cse", code=0)["diagnostics"], [])

    def test_any_number_of_workers_gives_the_same_report(self):
        reports = [self.report("bugs", CASES / "bugs", "--no-cache", "-j", jobs) for jobs in (1, 0, 5)]
        self.assertGreater(len(reports[0]["bugs"]), 100)
        self.assertEqual(reports[1], reports[0])
        self.assertEqual(reports[2], reports[0])

    def test_unknown_at_random_gives_no_false_bug(self):
        true_bugs = places(self.report("bugs", CASES / "bugs"))
        for seed in range(3):
            fault = {"CSEV_SOLVER_FAULT": f"random:{seed}"}
            self.assertLessEqual(places(self.report("bugs", CASES / "bugs", env=fault, code=1)), true_bugs)
