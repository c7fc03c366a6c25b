"""The language server's life cycle, and what must never end it."""

import json
import os
import signal

from harness import BUGS, PROOFS, SECONDS
from lsp_harness import NEEDS_Z3, ServerTest, frame

HANGS = {"CSEV_SOLVER_FAULT": "hang"}


class LifeCycle(ServerTest):
    def error(self, method, params=None):
        return self.client.response(self.client.ask(method, params))["error"]["code"]

    def test_the_order_of_a_session(self):
        client = self.launch("--stdio")
        self.assertEqual(self.error("textDocument/hover"), -32002)
        early = self.open("early.cse", BUGS)
        self.assertEqual(client.initialize()["capabilities"]["positionEncoding"], "utf-16")
        self.assertEqual(self.error("initialize"), -32600)
        self.assertEqual(self.error("textDocument/rename"), -32601)
        self.assertEqual(self.error("textDocument/hover", {"textDocument": {"uri": early}}), -32602)
        self.assertIsNone(self.ask("hover", early, "$release"))
        self.assertIsNone(client.request("shutdown"))
        self.assertEqual(self.error("workspace/symbol"), -32600)
        client.notify("exit")
        self.assertEqual(client.process.wait(SECONDS), 0)
        self.assertEqual(client.published, [])

    def test_leaving_without_shutdown(self):
        for leave in (lambda: self.client.notify("exit"), lambda: self.client.input.close()):
            self.start()
            leave()
            self.assertEqual(self.client.process.wait(SECONDS), 1)

    def test_requests_before_shutdown_are_answered(self):
        client = self.start()
        uri = self.open("a.cse", PROOFS)
        asked = [client.ask("textDocument/definition", self.at(uri, "$bad(p);")) for _ in range(20)]
        last = client.ask("shutdown")
        client.notify("exit")
        answered = []
        while (message := client.read()).get("id") != last:
            answered += [message["id"]] if message.get("result") else []
        self.assertEqual(sorted(answered), asked)
        self.assertEqual(client.process.wait(SECONDS), 0)

    def test_it_asks_to_watch_files_only_where_it_may(self):
        for able in (False, True):
            client = self.start(capabilities={"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": able}}})
            client.settle()
            self.assertEqual([each["method"] for each in client.others], ["client/registerCapability"] * able)


class BadInput(ServerTest):
    def test_malformed_messages(self):
        client = self.start()
        uri = self.open("a.cse", PROOFS)
        client.settle()
        for data, code, number in [
            (frame(b"{"), -32700, None), (frame(b""), -32700, None), (frame(b"[" * 100000), -32700, None),
            (frame(b"\xff\0"), -32700, None), (frame([1]), -32600, None), (frame(7), -32600, None),
            (frame({"id": "x"}), -32600, "x"), (frame({"id": [], "method": "shutdown"}), -32600, None),
            (frame({"id": 0, "method": 3}), -32600, 0), (b"Content-Length: -1\r\n\r\n", -32700, None),
            (b"Content-Length: 99999999999999999999\r\n\r\n", -32700, None), (b"Content-Type: a\r\n\r\n{}", -32700, None),
            (b"Content-Length: 2\r\n\r\n" + b'{"jsonrpc": "2.0"}' + b"x" * 100000, -32700, None),
        ]:
            with self.subTest(data[:40]):
                client.write(data)
                response = client.receive()
                self.assertEqual((response["id"], response["error"]["code"]), (number, code))
                client.settle()
        self.assertIn("fun good", self.ask("hover", uri, "$good")["contents"]["value"])

    def test_a_message_may_come_byte_by_byte_with_other_headers(self):
        client = self.start()
        content = b'{"jsonrpc": "2.0", "id": "\xc3\xa9", "method": "shutdown"}'
        for byte in b"content-length:%d\r\nContent-Type: application/vscode-jsonrpc; charset=utf8\r\n\r\n%s" % (len(content), content):
            client.write(bytes([byte]))
        self.assertIsNone(client.response("é")["result"])

    def test_malformed_notifications_are_logged(self):
        client = self.start()
        uri = self.open("a.cse", PROOFS)
        item = {"uri": uri, "version": 1}
        backwards = {"start": {"line": 1, "character": 0}, "end": {"line": 0, "character": 0}}
        wrong = [("didOpen", {"textDocument": item}), ("didClose", {"textDocument": {"uri": "other"}}), ("didSave", [1]),
                 ("didChange", {"textDocument": item}), ("didChange", {"textDocument": item, "contentChanges": [3]}),
                 ("didChange", {"textDocument": item, "contentChanges": [{"range": backwards, "text": "x"}]})]
        for method, params in wrong:
            client.notify(f"textDocument/{method}", params)
        self.assertEqual(self.kinds(uri), ["Postcondition"])
        self.assertEqual([each["method"] for each in client.others], ["window/logMessage"] * len(wrong))

    def test_text_that_is_no_unicode_keeps_its_place(self):
        client = self.start()
        uri = self.open("a.cse", "fun f() { /* \ud83d \\ud83d \udc00 */ return nothing; }")
        self.assertEqual(self.shown(uri), [("UnknownName", "nothing")])
        client.texts[uri] = "fun f() { /* ? */ return none; }"
        change = {"textDocument": {"uri": uri, "version": 2}, "contentChanges": [{"text": client.texts[uri]}]}
        client.write(frame(json.dumps({"method": "textDocument/didChange", "params": change}).encode().replace(b"?", b"\xe9")))
        self.assertEqual(self.shown(uri), [("UnknownName", "none")])
        client.replace(uri, "?", "\0")
        self.assertEqual(self.kinds(uri), ["Encoding"])

    def test_half_typed_text(self):
        client = self.start()
        text = 'model block;\nstruct S { a }\nconst N = 1;\npred q(x; v) { S(x; v) }\nfun f(p) requires q(p; #v) { /* c */ p.a := "s"; }'
        uri = self.open("a.cse", "")
        for end in range(0, len(text), 9):
            client.change(uri, text[:end])
            place = {**self.at(uri, text[:end] + "$"), "context": {"includeDeclaration": True}}
            for method in ("hover", "references", "completion", "documentSymbol"):
                client.request(f"textDocument/{method}", place)
            self.assertNotIn("Unknown", self.kinds(uri))


class Faults(ServerTest):
    def test_a_crashed_worker_costs_one_function(self):
        self.start(env={"CSEV_SOLVER_FAULT": "crash"})
        uri = self.open("a.cse", NEEDS_Z3 + PROOFS)
        self.assertEqual(self.shown(uri), [("Unknown", "square"), ("Postcondition", "p |-> 1")])
        self.assertIn("crashed", self.client.diagnostics[uri][0]["message"])

    def test_a_killed_check_says_so(self):
        client = self.start(env=HANGS)
        uri = self.open("a.cse", PROOFS + NEEDS_Z3)
        self.wait_for(uri, ["Postcondition"])
        os.kill(self.wait_until(self.descendants)[0], signal.SIGKILL)
        self.assertEqual(self.kinds(uri), ["Postcondition", "Unknown"])
        client.change(uri, BUGS)
        self.assertEqual(self.kinds(uri), ["UseAfterFree", "DoubleFree"])

    def test_an_edit_cancels_stale_work(self):
        client = self.start("--timeout=1000", env=HANGS)
        uri = self.open("a.cse", NEEDS_Z3)
        self.wait_until(lambda: len(self.descendants()) == 2)
        client.change(uri, BUGS)
        self.assertEqual(self.kinds(uri), ["UseAfterFree", "DoubleFree"])
        self.wait_until(lambda: not self.descendants())

    def test_a_request_can_be_cancelled(self):
        client = self.start(env=HANGS)
        uri = self.open("a.cse", NEEDS_Z3)
        slow = client.ask("textDocument/hover", self.at(uri, "$skip"))
        self.assertIn("ensures", self.ask("hover", uri, "$square")["contents"]["value"])
        client.notify("$/cancelRequest", {"id": slow})
        self.assertEqual(client.response(slow)["error"]["code"], -32800)

    def test_a_client_that_writes_without_reading(self):
        client = self.start()
        uri = self.open("a.cse", PROOFS)
        client.settle()
        files = len(os.listdir(f"/proc/{client.process.pid}/fd"))
        client.write(frame({"id": 0, "method": "none"}) * 5000)
        for number in range(500):
            client.change(uri, f"{PROOFS}fun f{number}() {{ return x{number}; }}")
        self.assertEqual(self.shown(uri), [("UnknownName", "x499")])
        self.assertEqual(len(os.listdir(f"/proc/{client.process.pid}/fd")), files)
