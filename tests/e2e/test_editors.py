"""The files of editors/ work with the real server."""

import json
import re
import tomllib

from harness import ROOT, CsevTest

EDITORS = ROOT / "editors"
MAIN = """\
import "cell.cse";
fun reset(p) requires p |-> #v ensures p |-> 1
{
  n := 1;
  /* \U0001F600 */ store(p, n);
  return;
}
"""


class Editors(CsevTest):
    def test_a_session_in_neovim(self):
        self.write("cell.cse", "fun store(p, v) requires p |-> #old ensures p |-> v { mutate(p, v); }\n")
        self.write("main.cse", MAIN)
        homes = {f"XDG_{name}_HOME": str(self.folder / ".home") for name in ("CONFIG", "DATA", "STATE")}
        done = self.execute("nvim", "--headless", "--clean", "-n", "-S", EDITORS / "neovim/csev.lua",
                            "-S", ROOT / "tests/e2e/neovim.lua", env={**homes, "LC_ALL": "C.UTF-8"}, code=0)
        self.assertEqual(done.stdout, "passed\n")
        self.assertEqual((self.folder / "main.cse").read_text(encoding="utf-8"), MAIN)

    def test_helix_starts_the_server(self):
        settings = tomllib.loads((EDITORS / "helix/languages.toml").read_text())
        server = settings["language-server"][settings["language"][0]["language-servers"][0]]
        request = '{"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {}}'
        done = self.execute(server["command"], *server["args"], stdin=f"Content-Length: {len(request)}\r\n\r\n{request}")
        self.assertIn('"hoverProvider":true', done.stdout)

    def test_vs_code_highlights_each_keyword(self):
        package = json.loads((EDITORS / "vscode/package.json").read_text())
        self.assertIn(f"csev {package['version']}\n", self.csev("--version").stdout)
        grammar = json.loads((EDITORS / "vscode" / package["contributes"]["grammars"][0]["path"]).read_text(encoding="utf-8"))
        patterns = [re.compile(rule["match"]).pattern for rule in grammar["patterns"] if "match" in rule]
        keywords = set(re.findall(r'^"([a-z]+)" ', (ROOT / "grammar/lexer.l").read_text(encoding="utf-8"), re.MULTILINE))
        self.assertIn("requires", keywords)
        self.assertEqual(keywords - set(re.findall(r"[(|]([a-z]+)", " ".join(patterns))), set())
