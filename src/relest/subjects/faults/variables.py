"""The local variables that a statement can see."""

from collections.abc import Iterator
from dataclasses import dataclass

from tree_sitter import Node

from relest.subjects.faults.languages import Language
from relest.subjects.faults.syntax import ancestors, descendants, field, parts, text


@dataclass(frozen=True)
class Variable:
    name: Node
    type: bytes
    """As declared, without spaces or leading qualifiers. Aliases of one type count as different."""
    scope: Node
    starts_with_value: bool

    def has_value_at(self, offset: int) -> bool:
        """Whether the text before `offset` gives it a value, or passes its address."""
        if self.starts_with_value:
            return True
        for node in descendants(self.scope):
            if node.start_byte >= offset:
                break
            if node.type == "assignment_expression" and text(field(node, "left")) == text(self.name):
                return True
            if node.type == "pointer_expression" and text(node) == b"&" + text(self.name):
                return True
        return False


def visible_variables(node: Node, language: Language) -> dict[bytes, Variable]:
    """Parameters and local variables by name, the innermost first."""
    visible: dict[bytes, Variable] = {}
    for scope in ancestors(node):
        parameters = _parameters(scope, language)
        is_local = scope.type in language.blocks or scope.type in language.loops
        declarations = [part for part in parts(scope) if is_local and part.type == language.declaration]
        for declaration in parameters + declarations:
            if declaration.end_byte <= node.start_byte:
                for variable in _declared(declaration, scope, language):
                    visible.setdefault(text(variable.name), variable)
        if parameters:
            break
    return visible


def _parameters(function: Node, language: Language) -> list[Node]:
    head: Node | None = function
    while head is not None and field(head, "parameters") is None:
        head = field(head, "declarator")
    listed = field(head, "parameters") if head else None
    return [part for part in parts(listed) if part.type == language.parameter] if listed else []


def _declared(declaration: Node, scope: Node, language: Language) -> Iterator[Variable]:
    # A Java parameter is its own declarator.
    for declarator in declaration.children_by_field_name("declarator") or [declaration]:
        name: Node | None = declarator
        shape = b""
        while name is not None and name.type != "identifier":
            if name.type in ("pointer_declarator", "array_declarator") or field(name, "dimensions"):
                shape += b"*"
            name = field(name, "name") or field(name, "declarator")
        if name is not None:
            yield Variable(
                name,
                b"".join(text(field(declaration, "type")).split()) + shape,
                scope,
                declaration.type == language.parameter
                or field(declarator, "value") is not None
                or text(declaration).startswith(b"static"),
            )
