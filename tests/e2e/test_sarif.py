"""SARIF. `make sarif-test` also holds every log here to the standard's schema, $SARIF_SCHEMA."""

import json
import os
import urllib.parse
from pathlib import Path

import jsonschema

from harness import BUGS, CASES, PROOFS, CsevTest


class Sarif(CsevTest):
    def sarif(self, *words, **options):
        log = json.loads(self.csev("--format=sarif", *words, **options).stdout)
        if "SARIF_SCHEMA" in os.environ:
            schema = json.loads(Path(os.environ["SARIF_SCHEMA"]).read_text(encoding="utf-8-sig"))
            validator = jsonschema.validators.validator_for(schema)(schema)
            validator.validate(log)
            self.assertFalse(validator.is_valid({**log, "runs": [{}]}))
        self.assertEqual(log["version"], "2.1.0")
        (run,) = log["runs"]
        for result in run["results"]:
            self.assertEqual(run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"], result["ruleId"])
        return run

    def test_every_rule_of_the_cases_has_help(self):
        for command, folder in [("verify", "verify/cells.cse"), ("bugs", "bugs"), ("check", "errors")]:
            rules = self.sarif(command, CASES / folder)["tool"]["driver"]["rules"]
            self.assertGreater(len(rules), 3)
            self.assertEqual([rule["id"] for rule in rules if "help" not in rule], [])

    def test_a_bug_has_its_place_flow_and_fingerprint(self):
        result = self.sarif("bugs", self.write("a.cse", BUGS), code=1)["results"][0]
        self.assertEqual((result["ruleId"], result["level"]), ("UseAfterFree", "error"))
        self.assertEqual(result["locations"][0]["physicalLocation"], {
            "artifactLocation": {"uri": "a.cse"},
            "region": {"startLine": 5, "startColumn": 10, "endLine": 5, "endColumn": 19},
        })
        steps = result["codeFlows"][0]["threadFlows"][0]["locations"]
        lines = [step["location"]["physicalLocation"]["region"]["startLine"] for step in steps]
        self.assertEqual((lines[0], lines[-1]), (3, 5))
        fingerprint = self.report("bugs", "a.cse")["bugs"][0]["fingerprint"]
        self.assertEqual(result["partialFingerprints"], {"csev/v1": fingerprint})

    def test_the_fingerprint_of_a_failed_proof_survives_a_move(self):
        before, after = (self.sarif("verify", "-", stdin=text)["results"][0] for text in (PROOFS, "\n\n" + PROOFS))
        self.assertNotEqual(before["locations"], after["locations"])
        self.assertEqual(before["partialFingerprints"], after["partialFingerprints"])

    def test_latent_and_known_bugs_are_marked(self):
        self.csev("bugs", self.write("a.cse", BUGS), "--only", "stale", "--report", "old.json")
        results = self.sarif("bugs", "a.cse", "--latent", "--baseline", "old.json")["results"]
        marks = {(result["level"], result["baselineState"]) for result in results}
        self.assertEqual(marks, {("error", "unchanged"), ("error", "new"), ("note", "new")})

    def test_a_path_becomes_a_uri(self):
        path = self.write("a:b #1%/é?.cse", BUGS)
        for given, prefix in [(path, ""), (str(self.folder / path), "file://")]:
            place = self.sarif("bugs", given)["results"][0]["locations"][0]["physicalLocation"]
            self.assertEqual(place["artifactLocation"]["uri"], prefix + urllib.parse.quote(given))

    def test_the_other_outcomes(self):
        self.assertEqual(self.sarif("verify", "-", "--only", "good", stdin=PROOFS, code=0)["results"], [])
        self.assertFalse(self.sarif("verify", "none.cse", code=2)["invocations"][0]["executionSuccessful"])
        self.assertEqual(self.sarif("verify", code=2)["results"][0]["ruleId"], "Usage")
        run = self.sarif("run", "-", "--call", "release(null)", stdin=BUGS, code=1)
        self.assertEqual(run["results"][0]["ruleId"], "NullDereference")
