"""G-SWFIT's 13 fault operators (Durães and Madeira), applied to source code.

Each mutant comes with a trigger: a probe that the correct version must pass on any test where the
mutant could behave differently.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from tree_sitter import Node

from relest.subjects.faults.fault_list import Fault, OperatorName, source_digest
from relest.subjects.faults.languages import Language
from relest.subjects.faults.literals import is_constant, wrong_value, zero_for
from relest.subjects.faults.probes import Event, Probe
from relest.subjects.faults.syntax import (
    SourceFile,
    ancestors,
    contains,
    descendants,
    field,
    parts,
    text,
    unwrapped,
)
from relest.subjects.faults.variables import visible_variables

LONGEST_OMISSION = 5
"""G-SWFIT leaves out at most this many statements, and never a loop."""
WRONG_ARITHMETIC = {b"+": "-", b"-": "+", b"*": "+", b"/": "*", b"%": "/"}


@dataclass(frozen=True)
class Mutant:
    operator: OperatorName
    start: int
    end: int
    trigger: Probe
    put: str = ""
    variable: Node | None = None

    def as_fault(self, source: SourceFile, name: str) -> Fault:
        line, column = source.position(self.start)
        end_line, end_column = source.position(self.end)
        return Fault(
            name=name,
            operator=self.operator,
            file=source.name,
            line=line,
            column=column,
            end_line=end_line,
            end_column=end_column,
            put=self.put,
            variable_at=source.position(self.variable.start_byte) if self.variable else None,
            digest=source_digest(source.content),
        )


def find_mutants(source: SourceFile, statements: Iterable[Node] | None = None) -> list[Mutant]:
    """Every mutant of the file, or those of some of its statements, in a fixed order."""
    return [
        mutant
        for statement in (source.statements if statements is None else statements)
        if not statement.has_error
        for family in _FAMILIES
        for mutant in family(statement, source.language)
        if not source.has_directive(mutant.start, mutant.end)
    ]


def _missing_calls(statement: Node, language: Language) -> Iterator[Mutant]:
    """MFC."""
    if _expression_type(statement) == language.call and len(_block_around(statement, language)) > 1:
        yield Mutant("MFC", *statement.byte_range, Probe(statement), ";")


def _missing_ifs(statement: Node, language: Language) -> Iterator[Mutant]:
    """MIA, MIFS and MIEB."""
    condition, body = field(statement, "condition"), field(statement, "consequence")
    if statement.type != "if_statement" or not condition or not body or not _is_small(body, language):
        return
    start = statement.start_byte
    when_true = _trigger(statement, unwrapped(condition), Event.TRUE, language)
    if field(statement, "alternative") is None:
        when_false = _trigger(statement, unwrapped(condition), Event.FALSE, language)
        yield Mutant("MIA", start, condition.end_byte, when_false)
        yield Mutant("MIFS", start, statement.end_byte, when_true, ";")
    else:
        after_body = (node for node in descendants(statement) if node.start_byte >= body.end_byte)
        keyword = next(node for node in after_body if node.type == "else")
        yield Mutant("MIEB", start, keyword.end_byte, when_true)


def _missing_clauses(statement: Node, language: Language) -> Iterator[Mutant]:
    """MLAC and MLOC, in the condition of an `if` or a loop."""
    condition = field(statement, "condition")
    is_branch = statement.type == "if_statement" or statement.type in language.loops
    pending = [condition] if condition and is_branch else []
    while pending:
        node = unwrapped(pending.pop())
        sign, left, right = field(node, "operator"), field(node, "left"), field(node, "right")
        if text(sign) == b"!":
            pending += parts(node)
        elif sign and left and right and text(sign) in (b"&&", b"||"):
            operator: OperatorName = "MLAC" if text(sign) == b"&&" else "MLOC"
            decides = Event.FALSE if operator == "MLAC" else Event.TRUE
            # In `a && b && c` the left operand is two clauses, which are left out one at a time.
            if text(field(left, "operator")) != text(sign):
                yield Mutant(operator, left.start_byte, sign.end_byte, _trigger(statement, left, decides, language))
            yield Mutant(operator, sign.start_byte, right.end_byte, _trigger(statement, right, decides, language))
            pending += [right, left]


def _missing_parts(statement: Node, language: Language) -> Iterator[Mutant]:
    """MLPA: two or more calls and assignments in a row, but not a whole block."""
    block = _block_around(statement, language)
    if _expression_type(statement) is None or statement not in block:
        return
    longest = min(LONGEST_OMISSION, len(block) - 1)
    for last in block[block.index(statement) :][1:longest]:
        if _expression_type(last) is None or last.has_error:
            return
        yield Mutant("MLPA", statement.start_byte, last.end_byte, Probe(statement), ";")


def _assignments(statement: Node, language: Language) -> Iterator[Mutant]:
    """MVIV, MVAV, MVAE and WVAV."""
    trigger = Probe(statement)
    initial_values: list[Node | None] = []
    later_values: list[Node | None] = []
    if statement.type == language.declaration:
        initial_values = [field(part, "value") for part in statement.children_by_field_name("declarator")]
    elif _expression_type(statement) in ("assignment_expression", "update_expression"):
        assignment = parts(statement)[0]
        value = field(assignment, "right") if text(field(assignment, "operator")) == b"=" else None
        variable = visible_variables(statement, language).get(text(field(assignment, "left")))
        if variable and not variable.has_value_at(statement.start_byte):
            initial_values = [value]
        else:
            later_values = [value]
            if len(_block_around(statement, language)) > 1:
                operator: OperatorName = "MVAV" if value and is_constant(value, language) else "MVAE"
                yield Mutant(operator, *statement.byte_range, trigger, ";")
    for value in filter(None, initial_values):
        # The variable is left at zero: garbage would differ from run to run, and Java refuses it.
        zero = zero_for(value, language)
        if zero and not any(outer.type in language.loops for outer in ancestors(statement)):
            yield Mutant("MVIV", *value.byte_range, trigger, zero)
    for value in filter(None, initial_values + later_values):
        if wrong := wrong_value(value, language):
            yield Mutant("WVAV", *value.byte_range, trigger, wrong)


def _wrong_parameters(statement: Node, language: Language) -> Iterator[Mutant]:
    """WPFV and WAEP, in the statement's own calls: those of statements within it have nearer probes."""
    inner = language.statements | language.blocks
    calls = [node for node in descendants(statement, inner) if node.type == "argument_list"]
    # A jump into a loop's body reaches its condition without passing the loop's probe.
    if not calls or (statement.type in language.loops and _can_be_entered(statement, language)):
        return
    visible = visible_variables(statement, language)
    for argument in (unwrapped(argument) for call in calls for argument in parts(call)):
        sign = field(argument, "operator") if argument.type == "binary_expression" else None
        if sign and text(sign) in WRONG_ARITHMETIC and not contains(argument, ["string_literal"]):
            yield Mutant("WAEP", *sign.byte_range, Probe(statement), WRONG_ARITHMETIC[text(sign)])
        elif passed := visible.get(text(argument)):
            for other in visible.values():
                if other != passed and other.type == passed.type and other.has_value_at(statement.start_byte):
                    yield Mutant("WPFV", *argument.byte_range, Probe(statement), variable=other.name)


_FAMILIES: tuple[Callable[[Node, Language], Iterator[Mutant]], ...] = (
    _missing_calls,
    _missing_ifs,
    _missing_clauses,
    _missing_parts,
    _assignments,
    _wrong_parameters,
)


def _trigger(statement: Node, condition: Node, outcome: Event, language: Language) -> Probe:
    """Leaving out a condition that has no effects changes nothing unless it has the given outcome."""
    if contains(condition, language.bindings):
        return Probe(statement)
    return Probe(condition, Event.EVALUATED if _has_effects(condition, language) else outcome)


def _has_effects(condition: Node, language: Language) -> bool:
    return any(
        node.type in language.effects and not re.fullmatch(rb"this\.\w+", text(node)) for node in descendants(condition)
    )


def _expression_type(statement: Node) -> str | None:
    if statement.type == "expression_statement" and parts(statement):
        return parts(statement)[0].type
    return None


def _block_around(statement: Node, language: Language) -> list[Node]:
    """The statements of the block that this one stands in directly, if any."""
    block = statement.parent
    if block is None or block.type not in language.blocks:
        return []
    return [part for part in parts(block) if part != field(block, "value") and part.type != "switch_label"]


def _is_small(body: Node, language: Language) -> bool:
    statements = [node for node in descendants(body) if node.type in language.statements]
    return (
        0 < len(statements) <= LONGEST_OMISSION
        and not any(statement.type in language.loops for statement in statements)
        and not _can_be_entered(body, language)
    )


def _can_be_entered(node: Node, language: Language) -> bool:
    """Whether it holds a label, or a case of a switch that begins outside it."""
    return any(inner.type in language.labels for inner in descendants(node, ["switch_statement"])) or contains(
        node, language.labels - {"case_statement"}
    )
