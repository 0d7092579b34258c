"""Turns a frame of grep.tsl into a call of grep and the files that it reads."""

import random

from relest import Frame, TestCase

from . import matching, reporting
from .patterns import WORDS
from .search import Search

# The arguments of each unusual call; WORD stands for a random word.
UNUSUAL_CALLS = {
    "no pattern": "-F --label=WORD",
    "two matchers": "-F -E WORD text",
    "unknown option": "-F --no-WORD WORD text",
    "unclosed bracket": "[WORD text",
    "unbalanced group": r"\(WORD text",
    "unclosed interval": r"WORD\{2 text",
    "trailing backslash": "WORD\\ text",
    "reference to no group": r"\(WORD\)\2 text",
    "reversed range": "-E WORD[z-a] text",
    "unknown class": "-E [[:WORD:]] text",
    "class outside a bracket": "-E WORD[:space:] text",
    "reversed interval": "-E WORD{3,1} text",
    "huge interval": "-E WORD{99999} text",
    "limit is no number": "-m many WORD text",
    "unknown colour mode": "--color=sometimes WORD text",
    "help": "--help WORD",
    "version": "-V WORD",
    "negative context": "-A -1 WORD text",
    "context is no number": "-C few WORD text",
    "too many context digits": "-1234567890123456789012345 WORD text",
    "missing pattern file": "-f WORD.missing text",
    "bad line in a pattern file": "-e WORD -f bad-patterns text",
    "unknown directory action": "-d ignore WORD text",
    "unknown device action": "-D ignore WORD text",
    "unknown binary mode": "--binary-files=maybe WORD text",
    "Perl syntax": "-P WORD text",
}


def make_inputs(rng: random.Random) -> dict[str, bytes]:
    return reporting.large_texts(rng)


def make_test(frame: Frame, rng: random.Random) -> TestCase:
    if call := frame["Unusual call"]:
        word = rng.choice(WORDS)
        return TestCase(
            arguments=tuple(UNUSUAL_CALLS[call].replace("WORD", word).split()),
            files={"text": f"{word}\n".encode(), "bad-patterns": b"good\nbad[\nfine\n"},
            environment={"LC_ALL": "C"},
        )
    search = Search(frame, rng)
    feature = str(frame["Feature"]).lower().replace(" ", "_")
    module = reporting if frame.properties & {"Output", "Context", "Files"} else matching
    getattr(module, feature)(search)
    return search.test()
