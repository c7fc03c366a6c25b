"""A client of `csev lsp`, for the tests and the benchmark. It checks the form of what it reads."""

import json
import os
import select
import subprocess
from typing import Any

Json = Any

SECONDS = 120
ABLE: Json = {
    "window": {"workDoneProgress": True},
    "textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "publishDiagnostics": {"relatedInformation": True},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
    },
}
PLAIN = {"window": ABLE["window"]}


def frame(content: Json) -> bytes:
    content = content if isinstance(content, bytes) else json.dumps(content).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(content), content)


def position(text: str, offset: int) -> Json:
    lines = text[:offset].replace("\r\n", "\n").replace("\r", "\n").split("\n")
    return {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le", "surrogatepass")) // 2}


class Client:
    def __init__(self, command: list[str], **options: Any) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **options)
        assert self.process.stdin and self.process.stdout
        self.input, self.output = self.process.stdin, self.process.stdout
        self.unread = b""
        self.last_id = 0
        self.busy = False
        self.texts: dict[str, str] = {}
        self.versions: dict[str, int] = {}
        self.diagnostics: dict[str, Json] = {}
        self.published: list[Json] = []
        self.others: list[Json] = []

    def stop(self) -> None:
        self.process.kill()
        with self.process:
            pass

    def write(self, data: bytes) -> None:
        self.input.write(data)
        self.input.flush()

    def notify(self, method: str, params: Json = None) -> None:
        self.write(frame({"jsonrpc": "2.0", "method": method, "params": params or {}}))

    def ask(self, method: str, params: Json = None) -> int:
        """Sends a request, and gives its id."""
        self.last_id += 1
        self.write(frame({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params or {}}))
        return self.last_id

    def read(self) -> Json:
        while True:
            header, gap, rest = self.unread.partition(b"\r\n\r\n")
            if gap and len(rest) >= (length := int(header.removeprefix(b"Content-Length: "))):
                self.unread = rest[length:]
                return json.loads(rest[:length].decode())
            assert select.select([self.output], [], [], SECONDS)[0], "the server is silent"
            more = os.read(self.output.fileno(), 1 << 16)
            assert more, "the server has ended"
            self.unread += more

    def receive(self) -> Json:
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

    def response(self, number: Json) -> Json:
        while "method" in (message := self.receive()) or message["id"] != number:
            pass
        return message

    def request(self, method: str, params: Json = None) -> Json:
        response = self.response(self.ask(method, params))
        assert "result" in response, response
        return response["result"]

    def initialize(self, capabilities: Json = ABLE, **params: Json) -> Json:
        result = self.request("initialize", {"processId": None, "rootUri": None, "capabilities": capabilities, **params})
        self.notify("initialized")
        return result

    def settle(self) -> None:
        """Waits until the server has read all that was sent, and has ended every check."""
        self.response(self.ask("$/nothing"))
        while self.busy:
            self.receive()

    def open(self, uri: str, text: str, language: str = "cse") -> None:
        self.texts[uri], self.versions[uri] = text, 1
        self.notify("textDocument/didOpen", {"textDocument": {"uri": uri, "languageId": language, "version": 1, "text": text}})

    def change(self, uri: str, text: str, *changes: Json) -> None:
        """With no `changes`, it sends the whole text."""
        self.texts[uri] = text
        self.versions[uri] += 1
        self.notify("textDocument/didChange", {"textDocument": {"uri": uri, "version": self.versions[uri]},
                                               "contentChanges": changes or [{"text": text}]})

    def splice(self, uri: str, begin: int, end: int, new: str) -> None:
        text = self.texts[uri]
        span = {"start": position(text, begin), "end": position(text, end)}
        self.change(uri, text[:begin] + new + text[end:], {"range": span, "text": new})

    def replace(self, uri: str, old: str, new: str) -> None:
        begin = self.texts[uri].index(old)
        self.splice(uri, begin, begin + len(old), new)
