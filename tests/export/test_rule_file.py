"""A rule's table, as we write it and as people have it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import nysapp as ny
from nysapp.export import rule_file
from nysapp.ui.address import LONGEST_TEXT

A, B = 1.825748064736159, -1.325748064736159


def table(rule):
    return rule.nodes, rule.weights, rule.skip


@st.composite
def rules(draw):
    count, skip = draw(st.integers(1, rule_file.MOST_NODES)), draw(st.integers(1, 9))
    nodes = draw(st.lists(st.floats(1e-12, 100), min_size=count, max_size=count))
    weights = draw(st.lists(st.floats(-1e9, 1e9), min_size=count - 1, max_size=count - 1))
    return ny.TableRule("any", nodes, [*weights, skip - 0.5 - sum(weights)], skip)


@given(rules())
def test_every_digit_comes_back(rule):
    link = rule_file.for_link(rule)
    assert len(link) <= LONGEST_TEXT
    for text in (link, rule_file.for_editing(rule), rule_file.as_csv(rule).decode()):
        assert table(rule_file.read(text)) == table(rule)


@pytest.mark.parametrize(
    "text",
    [
        f"{A}\n{B}",
        f"My rule\r\n\r\n1\t{A}\r\n2\t{B}\r\n\r\n",
        f"node;weight\n1;{A}\n2;{B}".replace(".", ","),
        f'node,weight\n1,"{A}"\n2,"{B}"'.replace(".", ","),
        f"Weight,Node\n{A},1\n{B},2",
        f"weight,node,skip\nh,h,-\n{A},1,1\n{B},2,1",
        f",node,weight\n0,1,{A}\n1,2,{B}",
        f"1 1 {A}\n2 2 {B}",
        f"l & $\\gamma_l$ \\\\\n\\hline\n1 & ${A}$ \\\\\n2 & ${B}$ \\\\\n\\hline",
        f"| l | w |\n|---|---|\n| 1 | {A} |\n| 2 | {B} |",
        f"# order 2\n1 {A}D+00\n2 −{-B}d0  # the last",
        f"[(1, {A}),\n (2, {B})]",
        f"```\nnode,weight,note\n1,{A},checked\n2,{B},checked\n```",
        f"{A}\t{B}",
        f"1:1,{A}d0,2,–{-B}",
        f"１ {A}\n２ －{-B}",
        "1 1.82574 80647 36159\n2 -1.32574 80647 36159",
        f"skip: 1\n1, {A}\n2, {B}",
    ],
)
def test_a_table_as_people_have_it(text):
    assert table(rule_file.read(text)) == ((1, 2), (A, B), 1)


def test_the_skip_follows_from_the_weights():
    rows = zip(*ny.SCHEMES["alpert-6"].rule, strict=True)
    assert rule_file.read("\n".join(f"{x} {w}" for x, w in rows)).skip == 3


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hello", "holds no numbers"),
        ("1 0.5\n2", "Line 2 of the table differs"),
        ("1 0.5\n2 x", "On line 2 of the table, an entry cannot be 'x'"),
        ("1 nan", "finite"),
        ("\x89PNG\r\n\x1a\n\x02", "no table in plain text"),
        ("1 1.8257\n2 (1.3257)", r"cannot be '\(1.3257\)'"),
        ("#DIV/0! 1.8257\n2 -1.3257", "On line 1"),
        ("node\n1\n2", "no weights"),
        ("1 2 3 4.0", "ambiguous"),
        ("1 2 3 4.0\n" * 3, "4 columns"),
        ("skip = 3\n1 0.5", "must sum to 2.5"),
        ("skip = 1\nskip = 2\n1 0.5", "several skips"),
        ("skip = 1.5\n1 0.5", "skip cannot be"),
        ("-1 0.5", "one side only"),
        ("0.01\n" * 61, "the page takes 60"),
        ("1 " * 20_000, "characters long"),
        ("1:1,0.5,2", "differs"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text, words):
    with pytest.raises(ny.InputError, match=words):
        rule_file.read(text)
