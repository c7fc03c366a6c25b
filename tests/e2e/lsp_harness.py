"""What the tests of the language server share."""

import sys
import time
from pathlib import Path

from harness import CSEV, ROOT, SECONDS, CsevTest

sys.path.append(str(ROOT / "bench"))
from lsp_client import ABLE, PLAIN, Client, frame, position

# Its proof asks Z3, so CSEV_SOLVER_FAULT decides how it ends.
NEEDS_Z3 = "fun square(x) requires x is Int ensures x * x + 1 > x { skip; }\n"


def offset_of(text, point):
    return next(offset for offset in range(len(text) + 1) if position(text, offset) == point)


class ServerTest(CsevTest):
    def launch(self, *options, env=None):
        self.client = Client([CSEV, "lsp", *options], cwd=self.folder, env={**self.env, **(env or {})})
        self.addCleanup(self.client.stop)
        return self.client

    def start(self, *options, capabilities=ABLE, env=None):
        self.launch(*options, env=env).initialize(capabilities, rootUri=self.folder.as_uri())
        return self.client

    def uri(self, name):
        return (self.folder / name).as_uri()

    def open(self, name, text, language="cse"):
        self.client.open(self.uri(name), text, language)
        return self.uri(name)

    def text(self, uri):
        if uri in self.client.texts:
            return self.client.texts[uri]
        return next(path for path in self.folder.rglob("*") if path.as_uri() == uri).read_text(encoding="utf-8")

    def quoted(self, uri, span):
        text = self.text(uri)
        return text[offset_of(text, span["start"]):offset_of(text, span["end"])]

    def shown(self, uri):
        """The kind of each diagnostic, with the text that it marks, once all checks have ended."""
        self.client.settle()
        return [(each["code"], self.quoted(uri, each["range"])) for each in self.client.diagnostics[uri]]

    def kinds(self, uri):
        return [kind for kind, _ in self.shown(uri)]

    def wait_for(self, uri, kinds):
        while (not self.client.published or self.client.published[-1].get("version") != self.client.versions[uri]
               or [each["code"] for each in self.client.diagnostics[uri]] != kinds):
            self.client.receive()

    def at(self, uri, place):
        """`place` is a part of the text, with `$` at the cursor."""
        text = self.text(uri)
        offset = text.index(place.replace("$", "")) + place.index("$")
        return {"textDocument": {"uri": uri}, "position": position(text, offset)}

    def ask(self, method, uri, place, **params):
        return self.client.request(f"textDocument/{method}", {**self.at(uri, place), **params})

    def descendants(self, pid=None):
        found = []
        for children in Path(f"/proc/{pid or self.client.process.pid}/task").glob("*/children"):
            for child in map(int, children.read_text().split()):
                found += [child, *self.descendants(child)]
        return found

    def wait_until(self, condition):
        """A process may end while it is being looked at."""
        deadline = time.monotonic() + SECONDS
        while time.monotonic() < deadline:
            try:
                if result := condition():
                    return result
            except (FileNotFoundError, ProcessLookupError):
                pass
            time.sleep(0.01)
        self.fail("the condition never held")
