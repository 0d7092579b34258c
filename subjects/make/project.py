"""One call of make while it is being put together: the makefile, the files on disk, the options.

A faulty make may run any recipe even under -n, so the recipes only ever call echo, true and false.
"""

import random

from relest import Frame, TestCase

NAMES = """
    alpha audio beta board cache chart core delta engine frame gamma graph grid image input kernel layer lexer
    main matrix model mesh omega output parser pixel queue range scene shape socket store table token util
    vector widget
""".split()  # noqa: SIM905
SUFFIXES = [".c", ".c", ".h", ".o", ".txt", ".tar.gz", ""]
FOLDERS = ["", "", "", "src/", "lib/io/", "../"]


class Project:
    def __init__(self, frame: Frame, rng: random.Random) -> None:
        self.frame = frame
        self.rng = rng
        self.lines: list[str] = []
        self.options = ["-r", "-n"]
        self.environment: dict[str, str] = {}
        self.files: dict[str, bytes] = {}
        self.sources: list[str] = []
        self.targets: list[str] = []
        """Files that rules make, each after its prerequisites."""
        self.makefile = "Makefile"
        self._shown: list[str] = []
        self._unused = rng.sample(NAMES, len(NAMES))

    def name(self) -> str:
        """One that this project has not used."""
        return self._unused.pop()

    def names(self, suffix: str = "") -> list[str]:
        count = 1 if self.frame["Word lists"] == "one word" else self.rng.randint(2, 4)
        return [self.name() + suffix for _ in range(count)]

    def variable(self) -> str:
        return self.name().upper()

    def word(self) -> str:
        return self.rng.choice(FOLDERS) + self.rng.choice(NAMES) + self.rng.choice(SUFFIXES)

    def words(self) -> str:
        rng, shape = self.rng, self.frame["Word lists"]
        low, high = {"one word": (1, 1), "many words": (12, 40)}.get(shape or "", (2, 5))
        words = [self.word() for _ in range(rng.randint(low, high))]
        if shape == "repeated words":
            words = rng.choices(words, k=2 * len(words))
        return rng.choice([" ", " ", " ", "  "]).join(words)

    def define(self, value: str | None = None) -> str:
        """Gives the name of a new variable, which holds a word list unless told otherwise."""
        name = self.variable()
        self.add(f"{name} {self.rng.choice(['=', ':='])} {self.words() if value is None else value}")
        return name

    def add(self, *lines: str) -> None:
        self.lines += lines

    def add_option(self, *alternatives: str) -> None:
        self.options += self.rng.choice(alternatives).split()

    def some(self, *alternatives: str) -> list[str]:
        return self.rng.sample(alternatives, self.rng.randint(1, min(3, len(alternatives))))

    def show(self, *expressions: str) -> None:
        """Makes each value appear in the output, by the route that the frame names."""
        for expression in expressions:
            route, holder = self.frame["Expanded in"], f"shown{len(self.lines)}"
            if route == "a recipe":
                self._shown.append(f"\techo '[{expression}]'")
            elif route in ("a simple variable", "a recursive variable"):
                operator = ":=" if route == "a simple variable" else "="
                self.add(f"{holder} {operator} {expression}")
                self._shown.append(f"\techo '[$({holder})]'")
            else:
                self.add(f"$(info [{expression}])")

    def rule(self, head: str, text: str = "$@ from $^") -> None:
        if self.rng.random() < 0.25:
            self.add(f"{head} ; echo '{text}'")
        else:
            self.add(head, f"\t{self.rng.choice(['', '', '@', '-'])}echo '{text}'")

    def _on_disk(self) -> list[str]:
        """Oldest first."""
        state = self.frame["Targets on disk"]
        if state == "up to date":
            return self.sources + self.targets
        if state == "out of date":
            return self.targets + self.sources
        if state == "mixed":
            present = self.sources + [target for target in self.targets if self.rng.random() < 0.7]
            return self.rng.sample(present, len(present))
        return self.sources

    def _laid_out(self, lines: list[str]) -> str:
        layout, rng = self.frame["Layout"], self.rng
        result = [".RECIPEPREFIX = |"] if layout == "other recipe prefix" else []
        for line in lines:
            if layout == "other recipe prefix" and line.startswith("\t"):
                line = "|" + line[1:]
            elif layout == "comments and blank lines" and rng.random() < 0.4:
                result.append(rng.choice(["", "  ", f"# {self.word()}: $(unused)", "# one \\\n two"]))
            elif layout == "continued lines" and rng.random() < 0.6:
                start, blank, end = line.rpartition(" ")
                if blank and start.strip() and not start.endswith("\\"):
                    line = start + rng.choice([" \\\n\t", "\\\n  ", " \\\n \\\n "]) + end
            result.append(line)
        text = "\n".join(result) + rng.choice(["\n", "\n", "\n", ""])
        return text.replace("\n", "\r\n") if layout == "CRLF line ends" else text

    def test(self) -> TestCase:
        lines = [*self.lines, "shown:", *self._shown] if "Text" in self.frame.properties else self.lines
        if self.frame["Explanation"] == "trace":
            self.options.append("--trace")
        elif self.frame["Explanation"] == "debug":
            self.add_option("--debug=b", "--debug=v", "--debug=i", "--debug=v,i", "--debug=m")
        return TestCase(
            arguments=tuple(self.options),
            files={self.makefile: self._laid_out(lines).encode(), **dict.fromkeys(self._on_disk(), b"")} | self.files,
            environment=self.environment,
        )
