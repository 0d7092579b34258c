"""Tables as LaTeX, for `\\input` with the booktabs package."""

import re
from collections.abc import Sequence

_GREEK = "α alpha β beta γ gamma δ delta ε varepsilon θ theta ϑ vartheta λ lambda μ mu ξ xi π pi ρ rho "
_GREEK += "σ sigma τ tau φ phi χ chi Δ Delta Σ Sigma Φ Phi"
_SIGNS = "≤ leq ≥ geq ≈ approx ≠ neq × times ± pm ∞ infty √ surd → rightarrow"
_WORDS = f"{_GREEK} {_SIGNS}".split()
_ESCAPES = str.maketrans(
    {
        **{symbol: rf"$\{name}$" for symbol, name in zip(_WORDS[::2], _WORDS[1::2], strict=True)},
        **{symbol: f"$^{digit}$" for digit, symbol in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
        **{symbol: f"$_{digit}$" for digit, symbol in enumerate("₀₁₂₃₄₅₆₇₈₉")},
        **{symbol: "\\" + symbol for symbol in "&%$#_{}"},
        **{chr(code): " " for code in range(32)},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # At the start of a row, these would be read as options of the `\\` before it.
        "[": "{[}",
        "*": "{*}",
        "ᵢ": "$_i$",
        "⁻": "$^-$",
        "−": "$-$",
        "–": "--",
        "…": r"\dots{}",
    }
)


def escape(text: str) -> str:
    return re.sub("(.)\u0302", "\\\\^{\\1}", text.translate(_ESCAPES))


def tabular(header: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool], caption: str) -> str:
    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(escape, cells)) + r" \\"

    alignment = "".join("r" if is_number else "l" for is_number in numeric)
    return "\n".join(
        [
            r"\begin{table}",
            r"\centering",
            rf"\caption{{{escape(caption)}}}",
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\toprule",
            line(header),
            r"\midrule",
            *map(line, rows),
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table}",
            "",
        ]
    )
