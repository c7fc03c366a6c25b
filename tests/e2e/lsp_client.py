"""A client of `csev lsp`, for the tests and the benchmark. It checks the form of what it reads."""

import json
import os
import select
import subprocess

SECONDS = 120
ABLE = {
    "window": {"workDoneProgress": True},
    "textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "publishDiagnostics": {"relatedInformation": True},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
    },
}
PLAIN = {"window": ABLE["window"]}


def frame(content):
    content = content if isinstance(content, bytes) else json.dumps(content).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(content), content)


def position(text, offset):
    lines = text[:offset].replace("\r\n", "\n").replace("\r", "\n").split("\n")
    return {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le", "surrogatepass")) // 2}


class Client:
    def __init__(self, command, **options):
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **options)
        self.unread = b""
        self.last_id = 0
        self.busy = False
        self.texts, self.versions, self.diagnostics = {}, {}, {}
        self.published, self.others = [], []

    def stop(self):
        self.process.kill()
        with self.process:
            pass

    def write(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def notify(self, method, params=None):
        self.write(frame({"jsonrpc": "2.0", "method": method, "params": params or {}}))

    def ask(self, method, params=None):
        """Sends a request, and gives its id."""
        self.last_id += 1
        self.write(frame({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params or {}}))
        return self.last_id

    def read(self):
        while True:
            header, gap, rest = self.unread.partition(b"\r\n\r\n")
            if gap and len(rest) >= (length := int(header.removeprefix(b"Content-Length: "))):
                self.unread = rest[length:]
                return json.loads(rest[:length].decode())
            assert select.select([self.process.stdout], [], [], SECONDS)[0], "the server is silent"
            more = os.read(self.process.stdout.fileno(), 1 << 16)
            assert more, "the server has ended"
            self.unread += more

    def receive(self):
        message = self.read()
        assert message["jsonrpc"] == "2.0"
        method, params = message.get("method"), message.get("params")
        if method is None:
            assert "id" in message and ("result" in message) != ("error" in message), message
        elif "id" in message:
            self.write(frame({"jsonrpc": "2.0", "id": message["id"], "result": None}))
        if method == "textDocument/publishDiagnostics":
            self.diagnostics[params["uri"]] = params["diagnostics"]
            self.published.append(params)
        elif method in ("window/workDoneProgress/create", "$/progress"):
            self.busy = params.get("value", {}).get("kind") != "end"
        elif method:
            self.others.append(message)
        return message

    def response(self, number):
        while "method" in (message := self.receive()) or message["id"] != number:
            pass
        return message

    def request(self, method, params=None):
        response = self.response(self.ask(method, params))
        assert "result" in response, response
        return response["result"]

    def initialize(self, capabilities=ABLE, **params):
        result = self.request("initialize", {"processId": None, "rootUri": None, "capabilities": capabilities, **params})
        self.notify("initialized")
        return result

    def settle(self):
        """Waits until the server has read all that was sent, and has ended every check."""
        self.response(self.ask("$/nothing"))
        while self.busy:
            self.receive()

    def open(self, uri, text, language="cse"):
        self.texts[uri], self.versions[uri] = text, 1
        self.notify("textDocument/didOpen", {"textDocument": {"uri": uri, "languageId": language, "version": 1, "text": text}})

    def change(self, uri, text, *changes):
        """With no `changes`, it sends the whole text."""
        self.texts[uri] = text
        self.versions[uri] += 1
        self.notify("textDocument/didChange", {"textDocument": {"uri": uri, "version": self.versions[uri]},
                                               "contentChanges": changes or [{"text": text}]})

    def splice(self, uri, begin, end, new):
        text = self.texts[uri]
        span = {"start": position(text, begin), "end": position(text, end)}
        self.change(uri, text[:begin] + new + text[end:], {"range": span, "text": new})

    def replace(self, uri, old, new):
        begin = self.texts[uri].index(old)
        self.splice(uri, begin, begin + len(old), new)
