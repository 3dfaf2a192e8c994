"""What is fuzzed of `dfvs-break imports`: the scanner, on any bytes, against `ast`."""

from types import SimpleNamespace

from tests.adapters.imports.snippets import SNIPPETS, WORDS, check_scanner

TARGETS = {
    "scanner": SimpleNamespace(run=check_scanner, words=WORDS, seeds=lambda: [text.encode() for text in SNIPPETS])
}
