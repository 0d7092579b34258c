"""One call of grep while it is being put together, and the text that it searches."""

import random

from relest import Frame, TestCase

from .patterns import WORDS, Grammar, Pattern

SELECTIONS = {"ignoring case": "-i", "whole words": "-w", "whole lines": "-x", "inverted": "-v"}
LONG_NAMES = {
    "-i": "--ignore-case",
    "-w": "--word-regexp",
    "-x": "--line-regexp",
    "-v": "--invert-match",
    "-c": "--count",
    "-o": "--only-matching",
    "-n": "--line-number",
    "-E": "--extended-regexp",
    "-F": "--fixed-strings",
}


def encode(text: str) -> bytes:
    """A lone surrogate stands for a byte that is not UTF-8."""
    return text.encode("utf-8", "surrogateescape")


class Search:
    def __init__(self, frame: Frame, rng: random.Random) -> None:
        self.frame = frame
        self.rng = rng
        syntax = {"fixed strings": "-F", "basic expressions": "-G", "extended expressions": "-E"}
        self.syntax = syntax.get(frame["Domain"] or "") or rng.choice(["-G", "-E"])
        self.grammar = Grammar(rng, extended=self.syntax == "-E")
        self.patterns: list[Pattern] = []
        self.pattern_options: list[str] | None = None
        self.options = self._selection()
        self.operands: list[str] = []
        self.files: dict[str, bytes] = {}
        self.stdin: str | None = None
        self.environment = {"LC_ALL": "C.UTF-8" if rng.random() < 0.2 else "C"}
        self.vocabulary = WORDS
        self.line_end = "\n"
        if frame["Report"] == "positions":
            self.options += rng.choice([["-o"], ["-o", "-b"], ["-o", "-n"], ["--color=always"]])

    def _selection(self) -> list[str]:
        choice = self.frame["Selection"]
        if choice == "two of these":
            return self.rng.sample(list(SELECTIONS.values()), 2)
        return [SELECTIONS[choice]] if choice in SELECTIONS else []

    def add_one(self, *alternatives: str) -> None:
        """Adds one of these runs of options; an empty one adds nothing."""
        self.options += self.rng.choice(alternatives).split()

    def add_file(self, name: str) -> str:
        self.files[name] = self.text()
        return name

    def use_pattern_file(self, ending: str = "\n") -> None:
        self.files["patterns"] = encode("\n".join(pattern.text for pattern in self.patterns) + ending)
        self.pattern_options = ["-f", "patterns"]

    def text(self) -> bytes:
        """Lines with and without an example of the patterns, as many of each as the frame asks."""
        rng = self.rng
        self.patterns = self.patterns or [self.grammar.everyday()]
        count = rng.randint(6, 24)
        planted = {
            "none": [],
            "one": [rng.randrange(count)],
            "first and last": [0, count - 1],
            "some": rng.sample(range(count), count // 3),
            "most": rng.sample(range(count), count - 2),
        }[self.frame["Matching lines"] or "some"]
        lines = [self._matching_line() if index in planted else self._other_line() for index in range(count)]
        ending = "" if self.frame["Last line"] == "unterminated" else self.line_end
        return encode(self.line_end.join(lines) + ending)

    def _filler(self) -> list[str]:
        return self.rng.choices(self.vocabulary, k=self.rng.randint(0, 5))

    def _example(self) -> str:
        example = self.rng.choice(self.rng.choice(self.patterns).examples)
        if "-i" in self.options:
            return self.rng.choice([example, example.upper(), example.title()])
        return example

    def _matching_line(self) -> str:
        rng = self.rng
        if rng.random() < (0.8 if "-x" in self.options else 0.15):
            return self._example()
        words = self._filler()
        for _ in range(rng.choice([1, 1, 2, 3])):
            example = rng.choice(["", "", "", "x", "(", "_"]) + self._example() + rng.choice(["", "", "s", ","])
            words.insert(rng.randint(0, len(words)), example)
        return " ".join(words)

    def _other_line(self) -> str:
        """Often holds a near miss: an example with one character dropped, changed or in the other case."""
        rng = self.rng
        words = self._filler()
        if rng.random() < 0.4 and (example := self._example()):
            place = rng.randrange(len(example))
            changed = rng.choice(["", "q", "-", example[place].swapcase()])
            words.insert(rng.randint(0, len(words)), example[:place] + changed + example[place + 1 :])
        return " ".join(words)

    def test(self) -> TestCase:
        rng = self.rng
        if not self.files and not self.operands:
            self.operands.append(self.add_file("text"))
        texts = [pattern.text for pattern in self.patterns]
        if self.pattern_options is not None:
            patterns = self.pattern_options
        elif rng.random() < 0.5 or texts[0].startswith("-"):
            patterns = [word for text in texts for word in ("-e", text)]
        else:
            patterns = ["\n".join(texts)]
        syntax = [] if self.syntax == "-G" and rng.random() < 0.8 else [self.syntax]
        options = [LONG_NAMES.get(each, each) if rng.random() < 0.1 else each for each in syntax + self.options]
        return TestCase(
            arguments=(*options, *patterns, *self.operands),
            stdin=self.stdin,
            files=self.files,
            environment=self.environment,
        )
