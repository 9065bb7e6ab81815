"""Plain text as LaTeX that prints it, with no package and on any engine."""

import re
import unicodedata

_RAISED, _LOWERED = "⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "₊₋₀₁₂₃₄₅₆₇₈₉"
_LEVEL = str.maketrans(_RAISED + _LOWERED, 2 * "+-0123456789")
_TEXT = {
    **{each: f"\\{each}" for each in "#$%&_{}"},
    # After the \\ or the rule that ends the row above, these would start its options.
    **{each: f"{{{each}}}" for each in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "…": r"\dots{}",
}
_LETTERS = {"ß": "ss", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "æ": "ae", "Æ": "AE", "œ": "oe"}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"  # those with a command, which is their name
_MATHEMATICS = {
    **{each: each for each in "<>|"},
    "−": "-",
    "×": r"\times",
    "·": r"\cdot",
    "±": r"\pm",
    "≤": r"\le",
    "≥": r"\ge",
    "≈": r"\approx",
    "→": r"\to",
    "∞": r"\infty",
    "°": r"^\circ",
}
# Combining marks, and the commands that put them on a letter.
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c",
}  # fmt: skip
_PIECE = re.compile(f"(?:×10)?[{_RAISED}]+|[{_LOWERED}]+|.")


def escaped(text: str) -> str:
    """On one line. A character that LaTeX's own fonts lack shows as its number, as in U+4E2D."""
    line = " ".join(unicodedata.normalize("NFC", text).split())
    return _PIECE.sub(_spelt, line)


def _spelt(match: re.Match[str]) -> str:
    piece = match[0]
    if piece[-1] in _RAISED:
        base = r"\times10" if piece.startswith("×10") else ""
        return f"${base}^{{{piece.removeprefix('×10').translate(_LEVEL)}}}$"
    if piece[-1] in _LOWERED:
        return f"$_{{{piece.translate(_LEVEL)}}}$"
    if piece in _TEXT:
        return _TEXT[piece]
    if piece in _MATHEMATICS:
        return f"${_MATHEMATICS[piece]}$"
    if piece in _LETTERS:
        return f"\\{_LETTERS[piece]}{{}}"
    if piece in _GREEK:
        name = unicodedata.name(piece).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{name.capitalize() if piece.isupper() else name}$"
    if piece in "-'" and match.string.startswith(piece, match.end()):
        return piece + "{}"  # or the two would join into a dash or a quotation mark
    if piece.isascii() and piece.isprintable():
        return piece
    letter, *marks = list(unicodedata.normalize("NFD", piece))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"(U+{ord(piece):04X})"
