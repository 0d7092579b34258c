import os
import shlex
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relest.errors import InputError
from relest.execution.model import TestCase
from relest.sir.formats.universe import read_universe
from relest.subjects.pools.shell_words import parse_command


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "universe").write_bytes(content)
        return read_universe(tmp_path / "universe", **options)

    return read


@pytest.mark.parametrize(
    ("line", "arguments", "stdin"),
    [
        ("1 2 < in/f", ("1", "2"), "in/f"),
        ("<f", (), "f"),
        ("'x'< f", ("x",), "f"),
        ("<f a", ("a",), "f"),
        ("<f <g", (), "g"),
        ("'2'< f", ("2",), "f"),
        ("12<f", ("12",), "f"),
        (" \ta \t b\t ", ("a", "b"), None),
        ("'<' '>' '|' ';' '$x' '`id`' '' < 'a b'", ("<", ">", "|", ";", "$x", "`id`", ""), "a b"),
        (r"'it'\''s'", ("it's",), None),
        ("[a-z] a=b : @ * ? $ $HOME ~", ("[a-z]", "a=b", ":", "@", "*", "?", "$", "$HOME", "~"), None),
        (r'"a \" \n" a\ b', (r'a " \n', "a b"), None),
        ("../inputs/x", ("../inputs/x",), None),
        ("a#b '#' # it's a comment", ("a#b", "#"), None),
        ("", (), None),
    ],
)
def test_a_line_becomes_arguments_and_standard_input(line, arguments, stdin):
    assert parse_command(line) == TestCase(arguments=arguments, stdin=stdin)


def test_repeated_and_empty_lines_are_tests(read):
    assert [test.arguments for test in read(b"a\na\n\nb")] == [("a",), ("a",), (), ("b",)]


def test_bytes_survive(read):
    (test,) = read(b"'\xe9\xff' '\x0c\x1c\r\xc2\x85' \xc3\xa9\n")
    assert [os.fsencode(word) for word in test.arguments] == [b"\xe9\xff", b"\x0c\x1c\r\xc2\x85", b"\xc3\xa9"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_byte_order_marks_and_line_ends(read, encoding, ending):
    tests = read(f"é < f{ending}b{ending}".encode(encoding))
    assert tests == [TestCase(("é",), "f"), TestCase(("b",))]


@pytest.mark.parametrize(
    ("line", "complaint"),
    [(b"a 'b", "column 3"), (b"a <", "no file"), (b"< < f", "no file"), (b"a | b", "Quote"), (b"a\0", "NUL")],
)
def test_a_wrong_line_is_named(read, line, complaint):
    with pytest.raises(InputError, match=f"universe, line 2: .*{complaint}"):
        read(b"fine\n" + line)


def test_an_empty_file_is_refused(read):
    with pytest.raises(InputError, match="empty"):
        read(b"")


def test_a_pipe_becomes_a_script_whose_wildcards_stay_literal(read):
    (test,) = read(b"b * | tr b c\n", program_name="echo")
    assert subprocess.check_output(["sh", "-c", test.script]) == b"c *\n"


@settings(derandomize=True, deadline=None)
@given(st.lists(st.text(st.characters(exclude_characters="\0\n"))))
def test_quoted_words_come_back(words):
    assert parse_command(shlex.join(words)).arguments == tuple(words)


PIECES = ["a", " ", "\t", "''", "'<; $x`'", r"\'", r"\\", r"\ ", '"a \'"', r'"\$\a\\"', "*", "[", "=", "#"]


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_words_are_split_as_the_shell_splits_them(line):
    printed = subprocess.check_output(["sh", "-fc", rf"printf '%s\0' first {line}"], text=True)
    assert parse_command(line).arguments == tuple(printed.split("\0")[1:-1])
