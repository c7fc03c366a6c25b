#!/usr/bin/env python3
"""Times `csev lsp` from an edit of one function to its diagnostics, and watches its memory.

usage: bench/editing.py CSEV [EDITS]      (EDITS for the memory; 10000 by default)

The exit code is 1 if a diagnostic is wrong.
"""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

sys.dont_write_bytecode = True
from lsp_client import Client, Json

BENCH = Path(__file__).resolve().parent
SPECS = BENCH.parent / "specs"
FUNCTIONS, SAMPLE = 1000, 40
GOAL_MILLISECONDS = 50
HEAD = re.compile(r"^fun (?:\|->\{|[^{])*?(ensures)(?:\|->\{|[^{])*\{", re.MULTILINE)  # to the `{` of the body


@contextmanager
def server(csev: str) -> Iterator[Client]:
    with tempfile.TemporaryDirectory() as cache:
        client = Client([csev, "lsp", "--cache-dir", cache])
        try:
            client.initialize()
            yield client
        finally:
            client.stop()


def next_diagnostics(client: Client, uri: str) -> Json:
    while True:
        params = client.receive().get("params", {})
        if params.get("uri") == uri and params.get("version") == client.versions[uri]:
            return params["diagnostics"]


def time_edit(client: Client, uri: str, head: re.Match[str], breaks: bool) -> float:
    """Adds a false postcondition, or else a true `assert`, that the cache has never seen; then takes
    it out. A version's first diagnostics are those of the syntax, and the edited function's follow."""
    number = client.versions[uri]
    offset, added = (head.start(1), f"ensures {number} < 0 ") if breaks else (head.end(), f" assert {number} > 0;")
    start = time.perf_counter()
    client.splice(uri, offset, offset, added)
    next_diagnostics(client, uri)
    kinds = {diagnostic["code"] for diagnostic in next_diagnostics(client, uri)}
    seconds = time.perf_counter() - start
    if kinds != ({"Postcondition"} if breaks else set()):
        sys.exit(f"wrong diagnostics for {uri} with `{added}` at offset {offset}: {kinds}")
    client.splice(uri, offset, offset + len(added), "")
    client.settle()
    return seconds * 1000


def time_files(csev: str, files: dict[str, str], most: int) -> dict[bool, list[float]]:
    times: dict[bool, list[float]] = {False: [], True: []}
    with server(csev) as client:
        for uri, text in files.items():
            client.open(uri, text)
            client.settle()
            heads = list(HEAD.finditer(text))
            for head in heads[::max(1, len(heads) // most)]:
                for breaks, taken in times.items():
                    taken.append(time_edit(client, uri, head, breaks))
            client.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
    return times


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_times(name: str, times: dict[bool, list[float]], goal: int) -> None:
    for breaks, taken in times.items():
        median = statistics.median(taken)
        row(name, "breaks the proof" if breaks else "keeps the proof", len(taken), f"{median:.1f} ms",
            f"{statistics.quantiles(taken, n=10)[-1]:.0f} ms",
            f"at most {goal} ms: {'met' if median <= goal else 'missed'}")


def resident_kibibytes(client: Client) -> int:
    pages = int(Path(f"/proc/{client.process.pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGESIZE") // 1024


def print_memory(csev: str, edits: int) -> None:
    """Each edit brings a new name, every other one a syntax error too, and each is waited for."""
    uri, text = (SPECS / "list.cse").as_uri(), (SPECS / "list.cse").read_text(encoding="utf-8")
    with server(csev) as client:
        client.open(uri, text)
        sizes = []
        for number in range(1, edits + 1):
            client.change(uri, f"{text}fun new_{number}(p) {{ free(p); free(p){';' * (number % 2)} }}\n")
            next_diagnostics(client, uri)
            client.published.clear()
            if number in (edits // 100, edits):
                sizes.append(f"{resident_kibibytes(client):,} KiB after {number:,} edits")
    print(f"\nThe server holds {', and '.join(sizes)}.")


def main(csev: str, edits: str = "10000") -> None:
    print()
    row("File", "The edit", "Edits", "Median", "90th percentile", "Goal")
    row(*["---"] * 6)
    library = {path.as_uri(): path.read_text(encoding="utf-8") for path in sorted(SPECS.rglob("*.cse"))}
    print_times("each of `specs/`", time_files(csev, library, FUNCTIONS), GOAL_MILLISECONDS)
    lists = subprocess.check_output([BENCH / "workload", "lists", str(FUNCTIONS), "cse"], text=True)
    print_times(f"lists {FUNCTIONS}", time_files(csev, {"untitled:lists": lists}, SAMPLE), 2 * GOAL_MILLISECONDS)
    print_memory(csev, int(edits))


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
