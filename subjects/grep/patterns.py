"""Random patterns that come with strings they match, so that a text can be made to match them."""

import random
import string
from collections.abc import Callable
from dataclasses import dataclass

WORDS = """
    able anchor banana basin bell better bit cab cable candle cart catalog coffee dab data deed delta echo
    edge else field file fill garden gate hill in index inn it jazz kettle key label letter level line list
    matter mississippi moon name no node noon note on one open paper path pepper queue rain read ring river
    sea seed sister state station stone table test text the then there to token tree unit value was wax yes
    zero a1 b52 x86 2024 404 0x1f max_size tmp_2 _id Alice Bob HTTP README
""".split()  # noqa: SIM905
EXAMPLES = 4
CLASSES = {
    "alpha": "aeqZK",
    "digit": "0379",
    "alnum": "b4Xz",
    "upper": "AMZ",
    "lower": "amz",
    "space": " \t",
    "blank": " \t",
    "punct": ".,;-!",
    "xdigit": "09afC",
    "print": "a ~5",
    "graph": "a~5",
    "cntrl": "\t\x01",
}


@dataclass(frozen=True)
class Pattern:
    text: str
    examples: tuple[str, ...] = ("",) * EXAMPLES
    """Strings that it matches, or is meant to come close to where it has assertions."""

    def __add__(self, other: "Pattern") -> "Pattern":
        return Pattern(self.text + other.text, tuple(map(str.__add__, self.examples, other.examples)))


def literal(text: str, meaning: str | None = None) -> Pattern:
    return Pattern(text, (text if meaning is None else meaning,) * EXAMPLES)


class Grammar:
    """Pieces of basic or extended regular expressions."""

    def __init__(self, rng: random.Random, extended: bool) -> None:
        self.rng = rng
        self.extended = extended

    def operator(self, symbol: str) -> str:
        return symbol if self.extended or symbol == "*" else "\\" + symbol

    def one_of(self, text: str, characters: str) -> Pattern:
        return Pattern(text, tuple(self.rng.choice(characters) for _ in range(EXAMPLES)))

    def word(self) -> Pattern:
        return literal(self.rng.choice(WORDS))

    def fragment(self) -> Pattern:
        word = self.rng.choice(WORDS)
        start = self.rng.randrange(len(word) - 1)
        return literal(word[start : start + self.rng.randint(2, 4)])

    def letter(self) -> Pattern:
        return literal(self.rng.choice("abcdelnorst"))

    def wildcard(self) -> Pattern:
        return self.one_of(".", "aeiostx1 -_")

    def bracket(self) -> Pattern:
        rng = self.rng
        members = text = "".join(rng.sample(string.ascii_lowercase, rng.randint(0, 3)))
        for _ in range(rng.randint(0 if members else 1, 2)):
            alphabet = rng.choice([string.ascii_lowercase, string.ascii_uppercase, string.digits])
            first, last = sorted(rng.randrange(len(alphabet)) for _ in range(2))
            members += alphabet[first : last + 1]
            text += f"{alphabet[first]}-{alphabet[last]}"
        if rng.random() < 0.3:
            return self.one_of(f"[^{text}]", "".join(c for c in "aeiost159 -_" if c not in members))
        return self.one_of(f"[{text}]", members)

    def named_class(self) -> Pattern:
        name = self.rng.choice(list(CLASSES))
        text, members = self.rng.choice(
            [
                (f"[[:{name}:]]", CLASSES[name]),
                (f"[[:{name}:]_]", CLASSES[name] + "_"),
                (f"[^[:{name}:]]", "a5 ;"),
                self.rng.choice([(r"\w", "az_5"), (r"\W", " -."), (r"\s", " \t"), (r"\S", "a5.")]),
            ]
        )
        return self.one_of(text, members)

    def atom(self) -> Pattern:
        return self.rng.choice([self.letter, self.letter, self.wildcard, self.bracket, self.named_class])()

    def group(self, inner: Pattern) -> Pattern:
        return Pattern(self.operator("(") + inner.text + self.operator(")"), inner.examples)

    def either(self, *branches: Pattern) -> Pattern:
        return Pattern(
            self.operator("|").join(branch.text for branch in branches),
            tuple(self.rng.choice(branches).examples[index] for index in range(EXAMPLES)),
        )

    def repeated(self, atom: Pattern, symbols: str = "*+?") -> Pattern:
        symbol = self.rng.choice(symbols)
        return self._times(atom, self.operator(symbol), int(symbol == "+"), 1 if symbol == "?" else 4)

    def counted(self, atom: Pattern) -> Pattern:
        low = self.rng.randint(0, 3)
        high = low + self.rng.randint(1, 3)
        bounds, low, high = self.rng.choice(
            [
                (f"{high}", high, high),
                (f"{low},", low, high),
                (f"{low},{high}", low, high),
                (f",{high}", 0, high),
            ]
        )
        return self._times(atom, self.operator("{") + bounds + self.operator("}"), low, high)

    def _times(self, atom: Pattern, suffix: str, low: int, high: int) -> Pattern:
        examples = tuple(example * self.rng.randint(low, high) for example in atom.examples)
        return Pattern(atom.text + suffix, examples)

    def sequence(self, *makers: Callable[[], Pattern]) -> Pattern:
        """One piece from each maker, in any order."""
        return sum((make() for make in self.rng.sample(makers, len(makers))), Pattern(""))

    def expression(self, depth: int) -> Pattern:
        if depth == 0:
            return self.rng.choice([self.fragment, self.fragment, self.atom])()
        first, second = self.expression(depth - 1), self.expression(self.rng.randrange(depth))
        shape = self.rng.randrange(4)
        if shape == 0:
            return self.group(self.either(first, second))
        if shape == 1:
            return self.repeated(self.group(first)) + second
        if shape == 2:
            return first + self.repeated(self.group(self.either(second, self.fragment())))
        return first + second

    def everyday(self) -> Pattern:
        """For tests that are about something other than the pattern."""
        return self.rng.choice(
            [
                self.word,
                self.word,
                lambda: self.either(self.word(), self.word()),
                lambda: self.fragment() + self.repeated(self.atom()) + self.letter(),
                lambda: self.fragment() + self.bracket(),
            ]
        )()
