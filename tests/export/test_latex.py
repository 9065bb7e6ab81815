"""Text as LaTeX."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nysapp.export.latex import escaped


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("[12] Alpert", "{[}12{]} Alpert"),
        ("*new*", "{*}new{*}"),
        (r"$x^2$ \bad", r"\$x\textasciicircum{}2\$ \textbackslash{}bad"),
        ("Kapur–Rokhlin --fast", "Kapur--Rokhlin -{}-fast"),
        ("Nyström, Gauß, Lanczos’s", r"Nystr\"{o}m, Gau\ss{}, Lanczos's"),
        ("ζ, λ and Γ ≥ |h₀|", r"$\zeta$, $\lambda$ and $\Gamma$ $\ge$ $|$h$_{0}$$|$"),
        ("4.8×10⁻¹², h²", r"4.8$\times10^{-12}$, h$^{2}$"),
        ("two\n\nparagraphs", "two paragraphs"),
        ("中\x07", "(U+4E2D)(U+0007)"),
    ],
)
def test_spellings(text, latex):
    assert escaped(text) == latex


@given(st.text() | st.text("\\{}$%&#_^~[]*-× 10⁻²é\n"))
def test_no_text_can_end_a_cell_or_leave_a_group_open(text):
    latex = escaped(text)
    assert latex.isascii()
    assert not latex.startswith(("[", "*"))
    active = re.sub(r"\\[^a-zA-Z\\]", "", latex)
    assert not re.search(r"[&%#~\n]|\\\\", active)
    assert active.count("{") == active.count("}")
    assert active.count("$") % 2 == 0
