"""Functions with 2^60 paths, which only merging can decide."""

from harness import CsevTest, statuses

TESTS = 60


class Merging(CsevTest):
    def verify(self, post, statement):
        names = [f"a{i}" for i in range(TESTS)]
        program = (
            f"fun f({', '.join(names)}) requires {' ** '.join(f'{name} is Int' for name in names)}\n"
            f"ensures {post} {{ s := 0;\n"
            + "".join(statement.replace("$", name) + "\n" for name in names)
            + "return s; }\n"
        )
        return self.report("verify", self.write("paths.cse", program))

    def proves(self, post, statement):
        self.assertEqual(statuses(self.verify(post, statement)), {"f": "verified"})

    def test_a_sum_of_absolute_values_is_not_negative(self):
        self.proves("ret >= 0", "if ($ > 0) { s := s + $; } else { s := s - $; }")

    def test_a_sum_of_twos_is_even(self):
        self.proves("ret % 2 == 0", "if ($ > 0) { s := s + 2; }")

    def test_a_branch_may_allocate_and_free(self):
        self.proves("ret == 0", "if ($ > 0) { p := new(); mutate(p, 1); free(p); }")

    def test_a_sum_of_threes_need_not_be_even(self):
        report = self.verify("ret % 2 == 0", "if ($ > 0) { s := s + 3; }")
        self.assertEqual(statuses(report), {"f": "failed"})

    def test_a_leak_in_a_branch_is_not_dropped(self):
        report = self.verify("ret == 0", "if ($ > 0) { new(); }")
        self.assertEqual(report["results"][0]["failures"][0]["kind"], "Leak")

    def test_the_one_bad_path_has_a_witness(self):
        report = self.verify("ret != 37", "if ($ > 0) { s := s + 1; }")
        self.assertIn("witness", report["results"][0]["failures"][0])
