"""Any text as ASCII that pdflatex sets with its default fonts."""

import re
import unicodedata

_GREEK = "α alpha β beta γ gamma δ delta ε varepsilon θ theta ϑ vartheta λ lambda μ mu ξ xi π pi ρ rho "
_GREEK += "σ sigma τ tau φ phi χ chi Δ Delta Σ Sigma Φ Phi"
_SIGNS = "≤ leq ≥ geq ≈ approx ≠ neq × times ÷ div ± pm ∞ infty √ surd → rightarrow · cdot ✓ checkmark ✗ times"
_LETTERS = "ß ss æ ae Æ AE œ oe Œ OE ø o Ø O ł l Ł L ı i"


def _pairs(text: str) -> list[tuple[str, str]]:
    words = text.split()
    return list(zip(words[::2], words[1::2], strict=True))


_ESCAPES = {
    **{symbol: rf"$\{name}$" for symbol, name in _pairs(f"{_GREEK} {_SIGNS}")},
    **{symbol: rf"{{\{name}}}" for symbol, name in _pairs(_LETTERS)},
    **{symbol: f"$^{digit}$" for digit, symbol in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{symbol: f"$_{digit}$" for digit, symbol in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{symbol: "\\" + symbol for symbol in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": "{}`{}",
    # At the start of a row, these would be read as options of the `\\` before it.
    "[": "{[}",
    "*": "{*}",
    "ᵢ": "$_i$",
    "⁻": "$^-$",
    "−": "$-$",
    "½": "$1/2$",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "…": r"\dots{}",
    "“": "{``}",
    "”": "{''}",
    "‘": "{`}",
    "’": "{'}",
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def escape(text: str) -> str:
    """A character that the fonts lack is spelt by its code point, as (U+4E2D), so that no two names become one."""
    pieces: list[str] = []
    for character in unicodedata.normalize("NFC", text):
        for part in _parts(character):
            if part in _ACCENTS and pieces and len(pieces[-1]) == 1 and pieces[-1].isalpha():
                pieces[-1] = rf"\{_ACCENTS[part]}{{{pieces[-1]}}}"
            elif part.isspace():
                pieces.append(" ")
            else:
                pieces.append(_ESCAPES.get(part, part if " " < part <= "~" else f"(U+{ord(part):04X})"))
    return re.sub("-(?=-)", "-{}", "".join(pieces))


def spelt(text: str) -> str:
    """The text with the code points that `escape` would show, so that its length is that of what is set."""
    composed = unicodedata.normalize("NFC", text)
    return "".join(code if one not in _ACCENTS and (code := escape(one)).startswith("(U+") else one for one in composed)


def _parts(character: str) -> str:
    """A Latin letter and its accent, or else the character itself."""
    parts = unicodedata.normalize("NFD", character)
    return parts if len(parts) == 2 and parts[0].isascii() and parts[1] in _ACCENTS else character
