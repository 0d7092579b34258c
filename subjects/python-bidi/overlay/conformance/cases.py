"""A seeded draw from BidiCharacterTest.txt. The draw, the domains and the classes see only a test's input."""

import hashlib
from pathlib import Path
from unicodedata import bidirectional, category

import pytest
from bidi.algorithm import get_display

SUITE = Path(__file__).parents[1] / "suite"
SIZE, SEED = 2000, 1
DIRECTIONS = {"0": "L", "1": "R", "2": None}


def records(name):
    lines = enumerate((SUITE / name).read_text(encoding="utf-8").split("\n"), 1)
    return [(number, line) for number, line in lines if line[:1] not in ("", "#")]


def characters(points):
    return "".join(chr(int(point, 16)) for point in points.split())


MIRRORS = dict(map(characters, line.partition("#")[0].split(";")) for _, line in records("BidiMirroring.txt"))


def case(number, line):
    points, direction, _, levels, order = line.split(";")
    text, levels, base = characters(points), levels.split(), DIRECTIONS[direction]
    # A character at an odd level is displayed as its mirror image.
    shown = [MIRRORS.get(text[at], text[at]) if int(levels[at]) % 2 else text[at] for at in map(int, order.split())]
    brackets = sum(category(character) in ("Ps", "Pe") for character in text)
    domain = f"{base or 'auto'} paragraph, brackets {'0-2' if brackets < 3 else '3' if brackets == 3 else '4+'}"
    strong = [kind for kind in map(bidirectional, text) if kind in ("L", "R", "AL")]
    letters = f"{strong[0]} to {strong[-1]}" if strong else "none"
    label = pytest.mark.relest(domain, f"{domain}, letters {letters}")
    return pytest.param(text, base, "".join(shown), id=f"{number} {base or 'auto'} {points}", marks=label)


def drawn():
    tests = records("BidiCharacterTest.txt")
    return sorted(sorted(tests, key=lambda test: hashlib.sha256(b"%d %d" % (SEED, test[0])).digest())[:SIZE])


@pytest.mark.parametrize(("text", "base", "expected"), [case(*test) for test in drawn()])
def test_display(text, base, expected):
    if (shown := get_display(text, base_dir=base)) != expected:
        pytest.fail(f"{shown!a} is not {expected!a}", pytrace=False)
