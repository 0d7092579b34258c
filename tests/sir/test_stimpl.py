import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relest.errors import InputError
from relest.execution.model import TestCase
from relest.sir.formats.stimpl import read_stimpl_lines
from relest.sir.pools.scripted import TestWriter


def read(folder, text, name="v0.universe"):
    (folder / name).write_text(text)
    return list(map(TestWriter("program").test, read_stimpl_lines(folder / name)))


def test_lines_that_need_no_shell_become_plain_tests(tmp_path):
    tests = read(tmp_path, "-P[-e 'a b'] -I [f] -O[out] -C[Test Case 1]\n\n-C[nothing]\n-P[x < f]\n")
    assert tests == [TestCase(("-e", "a b"), "f"), TestCase(), TestCase(("x",), "f")]


@pytest.mark.parametrize(
    "line",
    ["-P[*.c]", '-P["$x"]', "-P[a > b]", "-P['a]", "-P[a] -F[a|b]", "-S[s]", "-X[s]", "-s[s]", "-x[s]", "-B"],
)
def test_other_lines_become_scripts(tmp_path, line):
    (test,) = read(tmp_path, line)
    assert test.script is not None


def test_setenv_is_no_test_and_holds_for_later_ones(tmp_path):
    tests = read(tmp_path, "-P[a]\nsetenv V 'x y'\n-P[b]\nsetenv V z\n-P[c]\nunsetenv V\n-P[d]\n")
    assert [test.environment for test in tests] == [{}, {"V": "x y"}, {"V": "z"}, {}]


def test_escapes_depend_on_the_file_name(tmp_path):
    line = r"-P['\[a\]\\b']"
    assert read(tmp_path, line)[0].arguments == (r"\[a]\\b",)
    assert read(tmp_path, line, "v0.universe.esc")[0].arguments == (r"[a]\b",)


def test_the_first_bracket_ends_an_item_whatever_the_quotes(tmp_path, capsys):
    assert read(tmp_path, "-C['a]' b] -P[c]") == [TestCase(("c",))]
    assert "line 1" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "complaint"), [("-P[a", "never closed"), ("-Q[a]", "unknown item -Q"), ("a < f", "not STImpL")]
)
def test_a_wrong_line_is_named(tmp_path, line, complaint):
    with pytest.raises(InputError, match=f"line 2: .*{complaint}"):
        read(tmp_path, f"-P[a]\n{line}")


@settings(derandomize=True, deadline=None)
@given(word=st.text(r"[]\-P $|a"))
def test_an_escaped_word_comes_back(tmp_path_factory, word):
    escaped = "".join(f"\\{letter}" if letter in "[]\\" else letter for letter in word)
    tests = read(tmp_path_factory.getbasetemp(), f"-P['{escaped}'] -I[f]", "universe.esc")
    assert tests == [TestCase((word,), "f")]
