from hypothesis import given
from hypothesis import strategies as st
from support.latex import compile_tables

from relest.reporting.latex import tabular
from relest.reporting.latex_text import escape

AWKWARD = [
    "[1]",
    "*",
    "=<b>$x_$ & 5%{/}\\end",
    "Émile Żółć",
    "中文🙂\0\x7f",
    "\u0302R̂₂",
    "✓ ✗✗ ½ ÷ “a”",
    "--flag",
    "W" * 300,
]


def test_awkward_long_wide_and_empty_tables_fit_the_page(tmp_path):
    many = [f"column {place}" for place in range(60)]
    tables = {
        "awkward": (AWKWARD, [AWKWARD] * 3 + [AWKWARD[::-1]], [False] * len(AWKWARD), " ".join(AWKWARD)),
        "long": (["Name", "Value"], [[f"row{place}x", "1"] for place in range(2500)], [False, True], "Long."),
        "wide": (many, [["key", *(f"cell{place}x" for place in range(59))]], [False] + [True] * 59, "Wide."),
        "no rows, é": (["Name"], [], [True], "Empty."),
    }
    for place, (name, table) in enumerate(tables.items()):
        (tmp_path / f"{place}.tex").write_text(tabular(*table, f"tab:{name}"))
    text = compile_tables(sorted(tmp_path.glob("*.tex")), tmp_path)
    assert all(f"row{place}x" in text for place in range(2500))
    assert all(f"cell{place}x" in text for place in range(59))
    assert "(U+4E2D)" in text and "--flag" in text and "Table 2, continued" in text


@given(st.text())
def test_any_text_becomes_printable_ascii(text):
    assert escape(text).isascii() and escape(text).isprintable()


def test_accents_are_kept():
    assert escape("é e\u0301 R\u0302 ß") == r"\'{e} \'{e} \^{R} {\ss}"


def test_a_name_that_is_spelt_by_code_points_is_wrapped_at_its_printed_width():
    assert r"(U+043C)(U+0435)(U+0442)\\(U+043E)(U+0434)" in tabular(["Name"], [["метод"]], [False], "", "tab:a")
