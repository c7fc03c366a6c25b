"""Hovers, definitions, references, symbols and completion."""

import re

from lsp_harness import PLAIN, ServerTest, offset_of

LIBRARY = """\
model block;
const LIMIT = 3;
struct Node { value, next }
struct Pair { next, other }

// The values from `x` on. ``` is no fence here.
pred list(x; vs) { x == null ** vs == [] \\/ Node(x; #v, #n) ** list(#n; #r) ** vs == #v :: #r }
lemma trivial(x) requires list(x; #vs) ensures list(x; #vs) { skip; }

fun first(x) requires list(x; #vs) ** len(#vs) > 0
  ensures list(x; #vs) ** ret == #vs[0]
{
  return x.value;
}
"""
MAIN = """\
model block;
import "library.cse";

fun sum(x, n) requires list(x; #vs) ** len(#vs) > 0 ** n is Nat ensures list(x; #vs)
  also requires x == null ** n == -1 ** #vs == 0 ensures #vs == 0
{
  if (n < 0) { return 0; }
  total := LIMIT; // total
  for (i in 0..n) invariant total is Int { total := total + i; }
  check forall (#k in 0..n) #k >= 0;
  check forall (#k in 0..2) #k < 2;
  head := first(x);
  return total;
}

fun bump(p, LIMIT) {
  old := p.Pair.next;
  p.value := old + LIMIT;
  return new Node(1, "first");
}
"""


class Names(ServerTest):
    def setUp(self):
        super().setUp()
        self.write("library.cse", LIBRARY)
        self.start()
        self.main, self.library = self.open("main.cse", MAIN), self.uri("library.cse")

    def place(self, location):
        """The file's name, and its line with `$` at the location."""
        text = self.text(location["uri"])
        offset = offset_of(text, location["range"]["start"])
        return location["uri"].rsplit("/", 1)[1], text[:offset].rsplit("\n", 1)[-1] + "$" + text[offset:].split("\n")[0]

    def hover(self, place):
        return self.ask("hover", self.main, place)["contents"]["value"]

    def test_definitions(self):
        for use, name, definition in [
            (":= $first(x)", "library", "fun $first"), ("requires li$st(", "library", "pred $list"),
            (":= LIMIT$;", "library", "const $LIMIT"), ("+ $LIMIT", "main", "bump(p, $LIMIT)"),
            ("new $Node", "library", "struct $Node"), ("p.$value", "library", "Node { $value"),
            ("p.$Pair", "library", "struct $Pair"), ("Pair.$next", "library", "Pair { $next"),
            ("return $total", "main", "  $total := LIMIT"), ("+ $i;", "main", "for ($i in"),
            ("in 0..$n) inv", "main", "sum(x, $n)"), ("ensures list(x; $#vs)", "main", "requires list(x; $#vs)"),
            ("ensures $#vs == 0", "main", "** $#vs == 0"), ("$#k < 2", "main", "($#k in 0..2)"),
            ("$#k >= 0", "main", "($#k in 0..n)"), ('"lib$rary', "library", "$model block"),
        ]:
            with self.subTest(use):
                file, line = self.place(self.ask("definition", self.main, use))
                self.assertEqual(file, f"{name}.cse")
                self.assertIn(definition, line)
        for use in ["$return 0", "// $total", '"$first"', "$len(", "is $Nat", "model $block"]:
            self.assertIsNone(self.ask("definition", self.main, use), use)

    def references(self, uri, place, declaration):
        found = self.ask("references", uri, place, context={"includeDeclaration": declaration})
        return sorted((each["uri"].rsplit("/", 1)[1], each["range"]["start"]["line"] + 1) for each in found)

    def test_references(self):
        self.write("deep/user.cse", 'model block;\nimport "../library.cse";\nfun f(x) { return first(x); }')
        self.write("stranger.cse", "fun first(x) { return first(x); }")
        self.write(".hidden/user.cse", 'model block;\nimport "../library.cse";\nfun f(x) { return first(x); }')
        uses = [("main.cse", 12), ("user.cse", 3)]
        self.assertEqual(self.references(self.main, ":= $first", False), uses)
        self.open("library.cse", "\n" + LIBRARY)
        self.assertEqual(self.references(self.library, "fun $first", True), [("library.cse", 11), *uses])
        self.assertEqual(self.references(self.library, "const $LIMIT", False), [("main.cse", 8)])
        self.assertEqual([line for _, line in self.references(self.main, "return $total", True)], [8, 9, 9, 9, 13])

    def test_symbols(self):
        self.open("library.cse", LIBRARY)
        outline = self.client.request("textDocument/documentSymbol", {"textDocument": {"uri": self.library}})
        self.assertEqual([(each["detail"], self.quoted(self.library, each["selectionRange"]), each["kind"]) for each in outline],
                         [("const", "LIMIT", 14), ("struct", "Node", 23), ("struct", "Pair", 23), ("pred", "list", 11),
                          ("lemma", "trivial", 12), ("fun", "first", 12)])
        self.assertEqual([each["name"] for each in outline[1]["children"]], ["value", "next"])
        self.write("other.cse", "fun fair_start( {\nfun FIRST_too() { }")
        found = self.client.request("workspace/symbol", {"query": "frst"})
        self.assertEqual([(each["name"], self.place(each["location"])[0]) for each in found],
                         [("first", "library.cse"), ("FIRST_too", "other.cse")])

    def test_a_plain_client(self):
        self.start(capabilities=PLAIN)
        self.open("library.cse", LIBRARY)
        outline = self.client.request("textDocument/documentSymbol", {"textDocument": {"uri": self.library}})
        self.assertEqual((outline[2]["containerName"], self.quoted(self.library, outline[2]["location"]["range"])), ("Node", "value"))
        self.assertEqual(self.ask("hover", self.library, "$LIMIT")["contents"], {"kind": "plaintext", "value": "const LIMIT = 3;"})

    def test_hover_on_a_name(self):
        self.assertEqual(self.hover(":= $first"), "```cse\n" + re.search(r"fun first[^{]*", LIBRARY)[0] + "```")
        self.assertRegex(self.hover("requires $list"), r"\A(`{4,})cse\n// The values .*\npred list.* }\n\1\Z")
        self.assertIn("struct Node { value, next }", self.hover("p.$value"))
        self.assertIn("built-in function", self.hover("$len("))
        self.assertIsNone(self.ask("hover", self.main, "$import"))

    def test_hover_infers_a_specification(self):
        uri = self.open("a.cse", "fun zero(p) { mutate(p, 0); }")
        self.assertRegex(self.ask("hover", uri, "$zero")["contents"]["value"], r"under requires p \|-> #\w+\s+ensures p \|-> 0")

    def test_hover_shows_no_variable_that_the_program_cannot_name(self):
        uri = self.open("hidden.cse", "fun f(p, k) requires p |-> _ ** k is Nat ensures p |-> _ {\n"
                                      "  for (i in 0..k + 1) invariant p |-> _ { skip; } }\n")
        state = self.ask("hover", uri, "$skip")["contents"]["value"]
        self.assertIn("store: nothing new\nowned: p |-> _\n", state)

    def test_hover_on_a_statement(self):
        uri = self.open("a.cse", """\
fun f(p, n) requires p |-> #v ** n is Int ensures p |-> #w {
  mutate(p, 7);
  if (n > 0) { m := 1; } else { m := 2; }
  if (m == 3) { skip; }
  return;
}
fun g(q) { mutate(q, 5); free(q); }
fun h(b) requires b == 1 also requires b == 2 { c := b; }
fun k() ensures emp { check false; d := 1; }
""")
        def hover(place):
            return self.ask("hover", uri, place)["contents"]["value"]
        self.assertIn("owned: p |-> #v\n", hover("$mutate(p"))
        self.assertIn("owned: p |-> 7\n", hover("$  if (n"))
        self.assertRegex(hover("$m := 1"), "known: .*(0 < n|n > 0|1 <= n|n >= 1)")
        self.assertEqual(re.findall(r"m == (\d)", hover("$return")), ["1", "2"])
        self.assertEqual(hover("$skip"), "No path of the proof comes here.")
        self.assertIn("it fails", hover("$d := 1"))
        self.assertIn("owned: q |-> 5\n", hover("free($q)"))
        self.assertRegex(self.hover("$total := total"), r"owned: emp\nknown: .*\bi\b")
        self.assertEqual(re.findall(r"// specification (\d)\n.*b == (\d)", hover("$c := b")), [("1", "1"), ("2", "2")])

    def labels(self, typed, place="  return total;"):
        self.client.change(self.main, MAIN.replace(place, typed.replace("$", "")))
        return {each["label"]: each for each in self.ask("completion", self.main, typed)}

    def test_completion_in_half_typed_text(self):
        offers = self.labels("  x := fir$")
        self.assertLessEqual({"first", "list", "LIMIT", "Node", "total", "x", "#vs", "lookup", "Block", "len", "while", "each"}, set(offers))
        self.assertFalse({"fir", "p", "next", "Nat", "name"} & set(offers))
        self.assertEqual(self.quoted(self.main, offers["first"]["textEdit"]["range"]), "fir")
        self.assertIn("requires list(x; #vs)", offers["first"]["detail"])
        logicals = self.labels("  check 0 < #$")
        self.assertEqual(set(logicals), {"#vs", "#k"})
        self.assertEqual(self.quoted(self.main, logicals["#vs"]["textEdit"]["range"]), "#")
        self.assertEqual(set(self.labels("  return x.$")), {"value", "next", "other", "Pair"})
        self.assertEqual(set(self.labels("  unfold $")), {"list"})
        self.assertEqual(set(self.labels("  apply t$")), {"trivial"})
        self.assertLessEqual({"Int", "Nat"}, set(self.labels("  assert x is $")))
        self.assertEqual(self.labels("  // fir$"), {})
        self.assertIn("fresh", self.labels("pred lost(fresh) { fr$\nfun bump", "fun bump"))
        self.assertIn("linear", self.labels("model li$", "model block;"))
