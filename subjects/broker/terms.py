"""Random filters and events, and their two notations: the commands' and the wire's."""

import struct
from random import Random
from typing import NamedTuple

Value = bool | int | float | bytes

METHODS = ["publish", "subscribe", "unsubscribe", "advertise", "unadvertise"]
OPERATORS = ["=", "!=", "<", "<=", ">", ">=", "prefix", "suffix", "contains", "any"]
NAMES = ["price", "size", "symbol", "zone", "kind", "geo.lat", "seq_no", "s"]
WORDS = [b"a", b"ab", b"abc", b"bc", b"cab", b"b", b"abab", b"abcab", b"ca"]

# Each list is in order, so that a run of it holds neighbours.
ORDINARY: dict[str, list[Value]] = {
    "integers": [*range(-3, 12), 20, 50, 100, 250, 1000],
    "reals": [quarter / 4 for quarter in range(-6, 20)],
    "strings": [*sorted(WORDS)],
    "booleans": [False, True],
}
EXTREME: dict[str, list[Value]] = {
    "integers": [
        -(2**31),
        1 - 2**31,
        -8193,
        -65,
        -64,
        -1,
        0,
        63,
        64,
        8191,
        8192,
        2**27,
        2**31 - 2,
        2**31 - 1,
    ],
    "reals": [
        -1.7e308,
        -1e-300,
        -0.0,
        0.0,
        5e-324,
        0.3,
        0.1 + 0.2,
        1 / 3,
        2.0**31 - 1,
        2.0**31,
        1e22,
        1.7e308,
    ],
    "strings": [
        b"",
        b"\0",
        b"\0a",
        b"\n",
        b'"',
        b"\\",
        b"a",
        b"a\0",
        b"a" * 39,
        b"a" * 40,
        "é".encode(),
        b"\xff",
    ],
    "booleans": [False, True],
}


class Term(NamedTuple):
    name: str
    operator: str
    value: Value


def operators_for(value: Value) -> list[str]:
    if isinstance(value, bool):
        return ["=", "!=", "any"]
    return OPERATORS if isinstance(value, bytes) else [*OPERATORS[:6], "any"]


class Vocabulary:
    """A few attributes with a few values each, so that a session's filters and events often meet."""

    def __init__(self, rng: Random, values: str, extreme: bool, terms: str) -> None:
        self.rng = rng
        self.terms = terms
        source = EXTREME if extreme else ORDINARY
        names = rng.sample(NAMES, rng.choice([3, 3, 8]) if extreme else rng.randint(2, 3))
        self.values: dict[str, list[Value]] = {}
        for name in names:
            kinds = rng.sample(list(source), 2) if values == "mixed types" else [values]
            self.values[name] = [value for kind in kinds for value in self._run(source[kind])]

    def _run(self, values: list[Value]) -> list[Value]:
        start = self.rng.randrange(max(1, len(values) - 3))
        return values[start : start + 4]

    def term(self, name: str, wanted: list[str] = OPERATORS) -> Term:
        value = self.rng.choice(self.values[name])
        possible = operators_for(value)
        return Term(name, self.rng.choice([op for op in possible if op in wanted] or possible), value)

    def filter(self, wanted: list[str] = OPERATORS) -> list[Term]:
        names = list(self.values)
        if self.terms == "on several attributes":
            names = self.rng.sample(names, self.rng.choice([2, 2, len(names)]))
        else:
            names = [self.rng.choice(names[:2])] * (1 if self.terms == "one" else self.rng.choice([2, 2, 3]))
        return [self.term(name, wanted) for name in names]

    def event(self, aimed_at: list[Term] | None = None) -> list[Term]:
        """Aiming borrows the filter's operands, which is where its operators differ."""
        values = {name: self.rng.choice(choices) for name, choices in self.values.items()}
        values |= {term.name: term.value for term in aimed_at or [] if self.rng.random() < 0.6}
        if self.rng.random() < 0.15:
            del values[self.rng.choice(list(values))]
        return [Term(name, "=", value) for name, value in values.items()]


def spell(terms: list[Term]) -> str:
    return "{" + ", ".join(map(spell_term, terms)) + "}"


def spell_term(term: Term) -> str:
    if term.operator == "any":
        return f"{term.name} any"
    if isinstance(term.value, bytes):
        return f'{term.name} {term.operator} "{"".join(map(_spell_byte, term.value))}"'
    return f"{term.name} {term.operator} {str(term.value).lower()}"


def _spell_byte(byte: int) -> str:
    plain = chr(byte) if 32 <= byte < 127 else f"\\x{byte:02x}"
    return {'"': '\\"', "\\": "\\\\", "\n": "\\n"}.get(chr(byte), plain)


def packet_body(method: str, terms: list[Term]) -> bytes:
    """The layout of source/wire.h, less the checksum."""
    body = bytes([METHODS.index(method), len(terms)])
    names = [term.name for term in terms]
    for index, (name, operator, value) in enumerate(terms):
        first = names.index(name)
        body += bytes([0x80 | first]) if first < index else bytes([len(name)]) + name.encode()
        kind, encoded = (0, b"") if operator == "any" else _encode_value(value)
        body += bytes([OPERATORS.index(operator) << 2 | kind]) + encoded
    return body


def _encode_value(value: Value) -> tuple[int, bytes]:
    if isinstance(value, bytes):
        return 3, bytes([len(value)]) + value
    if isinstance(value, bool):
        return 2, bytes([value])
    if isinstance(value, float):
        return 1, struct.pack(">d", value)
    zigzag = 2 * value if value >= 0 else -2 * value - 1
    groups = [zigzag >> shift & 0x7F for shift in range(0, zigzag.bit_length() or 1, 7)]
    return 0, bytes([*(group | 0x80 for group in groups[:-1]), groups[-1]])


def sealed(body: bytes) -> str:
    return (body + bytes([sum(body) % 256])).hex()
