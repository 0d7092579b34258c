"""What the operators and the probes need to know about C and about Java.

The sets hold node types of tree-sitter's grammars. Those that both grammars name alike, such as
`if_statement`, are not listed here.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePosixPath

import tree_sitter_c
import tree_sitter_java

from relest.errors import InputError


def _types(names: str) -> frozenset[str]:
    return frozenset(names.split())


@dataclass(frozen=True)
class Language:
    name: str
    suffixes: tuple[str, ...]
    grammar: Callable[[], object]
    blocks: frozenset[str]
    """Hold a sequence of statements."""
    statements: frozenset[str]
    """Get a probe. Declarations get one if they give a value."""
    loops: frozenset[str]
    labels: frozenset[str]
    """Places that control can jump to from outside the statement that holds them."""
    declaration: str
    parameter: str
    call: str
    effects: frozenset[str]
    """Expressions that may do more than yield a value."""
    bindings: frozenset[str]
    """Expressions that give a variable its value, which a probe would hide from Java's flow analysis."""
    zeros: dict[str, str]
    """For each type of literal, what a variable of that type holds before it is given a value."""
    opposites: dict[str, str]
    integers: frozenset[str]
    character: str
    mark: str
    """An expression that marks byte {slot} of the trace, and is true."""
    around_statement: tuple[str, str]
    """Put a {mark} before a statement that stands alone, such as the body of an `if` without braces."""
    runtime: str
    """Defines what `mark` uses, for a trace of {size} bytes. It goes at the end of a file."""
    preamble: str = ""


_STATEMENTS = "expression_statement if_statement return_statement break_statement continue_statement "
_LOOPS = "for_statement while_statement do_statement "

C = Language(
    name="C",
    suffixes=(".c", ".h"),
    grammar=tree_sitter_c.language,
    blocks=_types("compound_statement case_statement"),
    statements=_types(_STATEMENTS + _LOOPS + "switch_statement goto_statement"),
    loops=_types(_LOOPS),
    labels=_types("labeled_statement case_statement"),
    declaration="declaration",
    parameter="parameter_declaration",
    call="call_expression",
    effects=_types("call_expression assignment_expression update_expression compound_statement"),
    bindings=frozenset(),
    zeros=dict.fromkeys(("number_literal", "char_literal", "string_literal", "true", "false", "null"), "0"),
    opposites={"true": "0", "false": "1"},
    integers=_types("number_literal"),
    character="char_literal",
    mark="(relest_trace{unit}[{slot}] = 1)",
    # No closing brace, so a statement that the parser took to end too soon is still safe.
    around_statement=("if (!{mark}) ; else ", ""),
    preamble="static unsigned char relest_spare{unit}[{size}], *relest_trace{unit} = relest_spare{unit};\n",
    # Declared under a name of our own: old programs clash with the system's headers.
    runtime="""
extern void *relest_mmap(void *, unsigned long, int, int, int, long) __asm__("mmap");
__attribute__((constructor)) static void relest_attach{unit}(void) {{
  void *trace = relest_mmap(0, {size}, 3 /* read, write */, 1 /* shared */, {descriptor}, 0);
  if (trace != (void *) -1) relest_trace{unit} = trace;
}}
""",
)

JAVA = Language(
    name="Java",
    suffixes=(".java",),
    grammar=tree_sitter_java.language,
    blocks=_types("block constructor_body switch_block_statement_group"),
    statements=_types(
        _STATEMENTS + _LOOPS + "enhanced_for_statement switch_expression throw_statement yield_statement "
        "labeled_statement synchronized_statement try_with_resources_statement"
    ),
    loops=_types(_LOOPS + "enhanced_for_statement"),
    labels=frozenset(),
    declaration="local_variable_declaration",
    parameter="formal_parameter",
    call="method_invocation",
    # Whatever can throw has an effect.
    effects=_types(
        "method_invocation object_creation_expression array_creation_expression assignment_expression "
        "update_expression array_access field_access cast_expression switch_expression / %"
    ),
    bindings=_types("assignment_expression instanceof_expression"),
    zeros={
        **dict.fromkeys(("decimal_integer_literal", "hex_integer_literal", "character_literal"), "0"),
        **dict.fromkeys(("true", "false"), "false"),
        **dict.fromkeys(("string_literal", "null_literal"), "null"),
        "decimal_floating_point_literal": "0",
    },
    opposites={"true": "false", "false": "true"},
    integers=_types("decimal_integer_literal hex_integer_literal"),
    character="character_literal",
    mark="RelestTrace{unit}.mark({slot})",
    around_statement=("{{ {mark}; ", " }"),
    # A class in the same file is compiled whatever the subject's build command is.
    runtime="""
final class RelestTrace{unit} {{
  private static final java.nio.ByteBuffer TRACE = attach();
  static boolean mark(int slot) {{ TRACE.put(slot, (byte) 1); return true; }}
  private static java.nio.ByteBuffer attach() {{
    try (java.io.RandomAccessFile file = new java.io.RandomAccessFile("/proc/self/fd/{descriptor}", "rw")) {{
      return file.getChannel().map(java.nio.channels.FileChannel.MapMode.READ_WRITE, 0, {size});
    }} catch (java.io.IOException error) {{
      return java.nio.ByteBuffer.allocate({size});
    }}
  }}
}}
""",
)

LANGUAGES = (C, JAVA)


def language_of(file: str) -> Language:
    for language in LANGUAGES:
        if PurePosixPath(file).suffix in language.suffixes:
            return language
    raise InputError(
        f"{file}: faults can be injected only into C (.c, .h) and Java (.java). "
        "Give other programs their faulty versions as folders or patches."
    )
