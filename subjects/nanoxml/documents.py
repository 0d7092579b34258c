"""A test in the making: a document's parts, the files beside it, and the driver's commands."""

from dataclasses import dataclass, field
from random import Random

NAMES = ["item", "book", "title", "note", "row", "a", "x1", "line-item"]
KEYS = ["id", "lang", "size", "ref", "kind"]
WORDS = ["alpha", "beta", "7", "42", "tea for two", "x.y", "café", "N/A", "a=b", "1 > 0"]
# Names only: a namespace is never opened.
NAMESPACES = ["urn:shop", "urn:tax", "urn:x"]


@dataclass
class Draft:
    rng: Random
    depth: int
    doctype: str = ""
    """What follows the root's name in the document type declaration."""
    prolog: str = ""
    root_attributes: str = ""
    body: str = ""
    files: dict[str, bytes] = field(default_factory=dict)
    commands: list[str] = field(default_factory=list)

    def pick(self, *options: str) -> str:
        return self.rng.choice(options)

    def some(self, *options: str, most: int = 3) -> list[str]:
        return self.rng.choices(options, k=self.rng.randint(1, most))

    def name(self) -> str:
        return self.pick(*NAMES)

    def word(self) -> str:
        return self.pick(*WORDS)

    def quoted(self, text: str) -> str:
        quote = self.pick('"', '"', "'")
        return quote + text + quote

    def attributes(self, *values: str, least: int = 0) -> str:
        keys = self.rng.sample(KEYS, self.rng.randint(least, 3))
        return "".join(f" {key}={self.quoted(self.pick(*values or WORDS))}" for key in keys)

    def element(self, content: str = "", attributes: str = "", name: str = "") -> str:
        name = name or self.name()
        if not content and self.rng.random() < 0.6:
            return f"<{name}{attributes}/>"
        return f"<{name}{attributes}>{content}</{name}>"

    def lines(self, parts: list[str]) -> str:
        return self.pick("", "\n", "\n  ").join(parts)

    def nest(self, content: str) -> None:
        """Makes the body, with the content at the frame's depth."""
        for _ in range(self.depth - 1):
            siblings = [self.element(content), *[self.element(self.word())] * self.rng.randint(0, 1)]
            content = self.lines(siblings)
        self.body = content

    def nest_and_enter(self, content: str) -> None:
        """Also moves the driver's cursor to the element that holds the content."""
        self.nest(content)
        self.commands += ["down 0"] * (self.depth - 1)

    def declare(self, *declarations: str) -> None:
        self.doctype = f" [{self.lines(['', *declarations, ''])}]"

    def external_id(self, file: str, content: str) -> str:
        self.files[file] = content.encode()
        return self.pick("SYSTEM ", "SYSTEM ", 'PUBLIC "-//Shop//EN" ') + self.quoted(file)

    def text(self) -> str:
        doctype = f"<!DOCTYPE doc{self.doctype}>\n" if self.doctype else ""
        return f"{self.prolog}{doctype}<doc{self.root_attributes}>{self.body}</doc>\n"
