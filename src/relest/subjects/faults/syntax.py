"""A parsed source file, and the questions about its tree that several modules ask."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import tree_sitter
from tree_sitter import Node

from relest.subjects.faults.directives import compiled_view, find_directives
from relest.subjects.faults.languages import C, Language, language_of

# Nodes under which a statement may stand without a block around it.
_HOLDERS = ("if_statement", "else_clause")


@dataclass(frozen=True)
class SourceFile:
    name: str
    content: bytes
    language: Language
    root: Node
    directives: list[int]
    """Where each preprocessor directive starts."""

    def position(self, offset: int) -> tuple[int, int]:
        """The line and the column, from 1."""
        return self.content.count(b"\n", 0, offset) + 1, offset - self.content.rfind(b"\n", 0, offset)

    def has_directive(self, start: int, end: int) -> bool:
        return bisect_left(self.directives, start) < bisect_left(self.directives, end)

    @cached_property
    def statements(self) -> list[Node]:
        """Those that do something when they run and that can take a probe, in the order of the text."""
        kinds = self.language.statements | {self.language.declaration}
        return [node for node in self.find(kinds) if self._takes_probe(node)]

    def find(self, kinds: Collection[str]) -> list[Node]:
        # A query walks the tree in C, many times faster than `descendants`.
        pattern = "[" + " ".join(f"({kind})" for kind in sorted(kinds)) + "] @found"
        query = tree_sitter.Query(tree_sitter.Language(self.language.grammar()), pattern)
        found = tree_sitter.QueryCursor(query).captures(self.root).get("found", [])
        return sorted(found, key=lambda node: (node.start_byte, -node.end_byte))

    def _takes_probe(self, node: Node) -> bool:
        language, parent = self.language, node.parent
        if parent is None or not parts(node):
            return node.type in ("return_statement", "break_statement", "continue_statement")
        if node.type == language.declaration:
            gives_value = any(field(part, "value") for part in node.children_by_field_name("declarator"))
            is_static = any(text(part) == b"static" for part in parts(node))
            if is_static or not gives_value or parent.type not in language.blocks:
                return False
        if parent.type in language.blocks:
            return not _follows_unknown_macro(node)
        if parent.type in language.loops:
            return node == field(parent, "body")
        return parent.type in _HOLDERS or parent.type in language.labels


def parse(name: str, content: bytes, active: Collection[int] = (), blank: Sequence[str] = ()) -> SourceFile:
    """Parse a file. For C, `active` numbers the directives whose branches the compiler takes."""
    language = language_of(name)
    view = compiled_view(content, active, blank) if language is C else content
    directives = [directive.start for directive in find_directives(content)] if language is C else []
    tree = tree_sitter.Parser(tree_sitter.Language(language.grammar())).parse(view)
    return SourceFile(name, content, language, tree.root_node, directives)


def _follows_unknown_macro(statement: Node) -> bool:
    """As in `FOR_EACH (item) use (item);`, where the statement only seems to stand in the block."""
    before = statement.prev_sibling
    while before is not None and before.type == "comment":
        before = before.prev_sibling
    while before is not None and before.has_error and not before.is_error and before.children:
        before = before.children[-1]
    return before is not None and (before.is_error or before.is_missing)


def field(node: Node, name: str) -> Node | None:
    return node.child_by_field_name(name)


def text(node: Node | None) -> bytes:
    return (node.text or b"") if node else b""


def line_of(node: Node) -> int:
    return node.start_point[0] + 1


def parts(node: Node) -> list[Node]:
    """The named children, without comments."""
    return [child for child in node.named_children if not child.type.endswith("comment")]


def descendants(node: Node, stop_at: Collection[str] = ()) -> Iterator[Node]:
    """The node and all below it, in the order of the text, leaving out subtrees of the types `stop_at`."""
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending.extend(child for child in reversed(current.children) if child.type not in stop_at)


def ancestors(node: Node) -> Iterator[Node]:
    current = node.parent
    while current is not None:
        yield current
        current = current.parent


def contains(node: Node, kinds: Collection[str]) -> bool:
    return any(inner.type in kinds for inner in descendants(node))


def unwrapped(node: Node) -> Node:
    while node.type == "parenthesized_expression" and len(parts(node)) == 1:
        node = parts(node)[0]
    return node
