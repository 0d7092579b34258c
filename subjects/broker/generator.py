"""Turns a frame of pool.tsl into the router's commands."""

from random import Random

from relest import Frame, TestCase

from .sessions import network_session
from .terms import METHODS, OPERATORS, Term, Value, Vocabulary, packet_body, sealed, spell, spell_term

MATCHED_OPERATORS = {
    "equality and presence": ["=", "!=", "any"],
    "order and patterns": OPERATORS[2:9],
    "all operators": OPERATORS,
}


def match(scenario: str, words: Vocabulary) -> str:
    terms = words.filter(MATCHED_OPERATORS[scenario])
    return f"match {spell(terms)} {spell(words.event(terms))}"


def compare(scenario: str, words: Vocabulary) -> str:
    left = words.filter()
    if scenario == "unrelated filters":
        right = words.filter()
    else:
        same = scenario == "same operators"
        right = [words.term(term.name, [term.operator] if same else OPERATORS) for term in left]
    return f"compare {spell(left)} {spell(right)}"


def transcode(scenario: str, words: Vocabulary) -> str:
    rng = words.rng
    method = rng.choice(METHODS)
    terms = words.event() if method == "publish" else words.filter()
    if scenario == "encode":
        return f"encode {method} {spell(terms)}"
    body = bytearray(packet_body(method, terms))
    if scenario == "decode a damaged packet":
        # The checksum is made afterwards, so the damage reaches the decoder.
        place = rng.randrange(len(body))
        flipped = bytes([body[place] ^ 1 << rng.randrange(8)])
        body[place:] = rng.choice([b"", flipped + body[place + 1 :], body[place + 1 :], body[place:] + b"\0"])
    return f"decode {sealed(bytes(body))}"


def syntax_mistakes(words: Vocabulary) -> dict[str, list[str]]:
    terms, event = spell(words.filter()), spell(words.event())
    term = spell_term(words.term(next(iter(words.values))))
    bad_values = {
        "malformed value": ["", "nan", "inf", "0x1f", "truest", "yes", "1.2.3", "--1"],
        "malformed string": ['"ab', r'"a\q"', r'"\x4"', r'"\xg0"'],
        "number out of range": ["2147483648", "-2147483649", "1e999", "-1e999"],
        "text too long": [f'"{"a" * 41}"', f"1, {'n' * 41} = 1"],
    }
    bad_filters = {
        "malformed filter": [
            f"{term}}}",
            f"{{{term}",
            f"{{{term},}}",
            "{size ~ 1}",
            "{= 1}",
            f"{terms} {{}}",
        ],
        "operator of the wrong type": ["{s prefix 1}", "{s contains 1.5}", "{s < true}", "{s >= false}"],
        "too many terms": ["{" + ", ".join([term] * 9) + "}"],
    }
    return {
        **{name: [f"match {{s = {bad}}} {event}" for bad in values] for name, values in bad_values.items()},
        **{name: [f"compare {terms} {bad}" for bad in filters] for name, filters in bad_filters.items()},
        "malformed event": [f"match {terms} {bad}" for bad in ["{}", "{s < 1}", "{s = 1, s = 2}", '{s = "\\']],
    }


def network_mistakes(words: Vocabulary) -> dict[str, list[str]]:
    """Semicolons part the commands."""
    terms, event = spell(words.filter()), spell(words.event())
    start = f"link 0 1;link 1 2;attach 0 0;attach 1 2;subscribe 1 {terms}"
    mistakes = {
        "client not attached": [
            f"subscribe 2 {terms}",
            "detach 2",
            "suspend 2",
            f"detach 1;publish 1 {event}",
        ],
        "suspended twice or never": ["suspend 1;suspend 1", "resume 1"],
        "unknown command": ["", f"subscribed 1 {terms}", "detach 1 now", "traffic 1", "publish 0 {}"],
        "cycle": ["link 0 2", "link 1 1", "link 1 0"],
        "no such link": ["unlink 0 2", "unlink 0 1;unlink 1 0"],
        "no such broker": ["link 0 8", "attach 1 -1", "tables", "tables 9", "unlink 1 x"],
        "event not advertised": ["require advertisements", "require advertisements;advertise 1 {}"],
        "malformed requirement": ["require", "require subscriptions", "require advertisements now"],
    }
    return {name: [f"{start};{bad};publish 0 {event}" for bad in bads] for name, bads in mistakes.items()}


def wire_mistakes(words: Vocabulary) -> dict[str, list[str]]:
    terms = words.filter()
    packet = sealed(packet_body("subscribe", terms))
    impossible: list[Value] = [2**31, 2**40, float("inf"), float("nan"), b"a" * 41]
    bodies = [packet_body("subscribe", [*terms, Term("s", "=", value)]) for value in impossible]
    return {
        "wrong checksum": [f"decode {packet[:-2]}", f"decode 02{packet[2:]}", "decode"],
        "impossible value": [f"decode {sealed(body)}" for body in bodies],
        "malformed hexadecimal": [f"decode {packet}0", f"decode {packet}zz", f"decode {packet}{'00' * 700}"],
    }


def make_test(frame: Frame, rng: Random) -> TestCase:
    extreme = frame["Operands"] == "extreme"
    words = Vocabulary(rng, frame["Values"] or "mixed types", extreme, frame["Terms"] or "one")
    service, scenario = frame["Service"] or "", frame["Scenario"] or ""
    if frame.mark:
        mistakes = syntax_mistakes(words) | network_mistakes(words) | wire_mistakes(words)
        commands = rng.choice(mistakes[frame["Mistake"] or ""]).split(";")
    elif command := {"matching": match, "covering": compare, "encoding": transcode}.get(service):
        commands = [command(scenario, words) for _ in range(rng.randint(1, 3))]
    else:
        commands = network_session(service, scenario, words)
    return TestCase(arguments=tuple(commands))
