"""An exported rule has its digits, and its program shows its order."""

import csv
import re
import shutil
import subprocess
import sys

import mpmath as mp
import pytest
from singular import PAIRINGS

import nysapp as ny
from nysapp.export import rule_file
from nysapp.export.rule_code import FORMATS

COMMANDS = {
    "python": [[sys.executable, "my_rule_test.py"]],
    "c": [["cc", "-Wall", "-Werror", "my_rule_test.c", "-lm"], ["./a.out"]],
    "fortran": [["gfortran", "-std=f2008", "my_rule_test.f90"], ["./a.out"]],
    "matlab": [["octave", "--quiet", "--eval", "my_rule_test"]],
    "julia": [["julia", "my_rule_test.jl"]],
}


def run(text, language, folder):
    """The exit status, and the slope that it printed."""
    if language not in ("python", "c") and not shutil.which(COMMANDS[language][0][0]):
        pytest.skip(f"{language} is not installed")
    (folder / f"my_rule_test.{FORMATS[language]}").write_text(text, encoding="ascii")
    for command in COMMANDS[language]:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    return done.returncode, float(re.search(r"slope (\S+)", done.stdout + done.stderr)[1])


@pytest.mark.exhaustive
@pytest.mark.parametrize("language", ["python", "c"])
@pytest.mark.parametrize(("singularity", "family"), PAIRINGS, ids=str)
def test_a_program_integrates_its_test_to_the_order(singularity, family, language, tmp_path):
    rule = ny.design_rule(4, singularity=singularity, family=family)
    status, slope = run(ny.export_rule(rule, language), language, tmp_path)
    assert status == 0
    assert 3.7 < slope < (13 if family == "panel" else 6)  # a panel has no interpolation here


@pytest.mark.exhaustive
@pytest.mark.parametrize("order", [2, 8, 16])
@pytest.mark.parametrize(("singularity", "family"), PAIRINGS, ids=str)
def test_other_orders(singularity, family, order, tmp_path):
    rule = ny.design_rule(order, singularity=singularity, family=family)
    status, slope = run(ny.export_rule(rule, "c"), "c", tmp_path)
    assert (status, slope > order - 0.5) == (0, True)


@pytest.mark.exhaustive
@pytest.mark.parametrize("language", ["fortran", "matlab", "julia"])
@pytest.mark.parametrize("family", ["alpert", "zeta", "panel"])
def test_the_other_languages_agree_with_python(family, language, tmp_path):
    rule = ny.design_rule(4, singularity=ny.Power(0.5), family=family)
    theirs, ours = (run(ny.export_rule(rule, k), k, tmp_path) for k in (language, "python"))
    assert theirs == (0, pytest.approx(ours[1], abs=0.1))


@pytest.mark.exhaustive
@pytest.mark.parametrize("order", [24, 42])
@pytest.mark.parametrize("singularity", [each for each, k in PAIRINGS if k == "zeta"], ids=repr)
def test_a_zeta_rule_that_meets_rounding_early(singularity, order, tmp_path):
    rule = ny.design_rule(order, singularity=singularity, family="zeta")
    status, slope = run(ny.export_rule(rule, "c"), "c", tmp_path)
    assert (status, slope > 0.7 * order) == (0, True)


def test_a_wrong_digit_fails_the_programs_test(tmp_path):
    text = ny.export_rule("alpert-6", "c")
    assert run(text, "c", tmp_path)[0] == 0
    assert run(text.replace("1.67187969", "1.67187869"), "c", tmp_path)[0] == 1


def rows_of(rule):
    return list(csv.DictReader(ny.export_rule(rule).splitlines()))


@pytest.mark.parametrize("family", ["kapur-rokhlin", "alpert"])
def test_a_table_meets_its_equations_to_thirty_digits_and_reads_back(family):
    rule = ny.design_rule(8, singularity=ny.Power(0.9), family=family)
    with mp.workdps(50):
        table = [(mp.mpf(row["node"]), mp.mpf(row["weight"])) for row in rows_of(rule)]
        for power in (0, 6, -mp.mpf("0.9"), mp.mpf("5.1")):
            terms = [w * x**power for x, w in table]
            assert abs(sum(terms) + mp.zeta(-power, rule.skip)) < 5e-29 * sum(map(abs, terms))
    back = rule_file.read(ny.export_rule(rule), rule.singularity)
    assert (back.nodes, back.weights, back.order) == (rule.nodes, rule.weights, 8)
    for language in COMMANDS:
        assert rows_of(rule)[0]["weight"] in ny.export_rule(rule, language)


def test_zeta_weights_meet_theirs():
    rows = rows_of("zeta-16")
    with mp.workdps(50):
        for power in (0, 14):
            terms = [mp.mpf(row["weight"]) * mp.mpf(row["node"]) ** power for row in rows]
            assert abs(sum(terms) + mp.zeta(-power, derivative=1)) < 5e-29 * sum(map(abs, terms))


def test_a_table_that_was_only_given_is_not_padded_with_digits():
    rule = ny.TableRule("mine", [1, 2], [1.82575, -1.32575], 1)
    assert ny.export_rule(rule) == "node,weight,skip\n1,1.82575,1\n2,-1.32575,1\n"


@pytest.mark.parametrize("family", ["alpert", "zeta", "panel"])
def test_a_plugin_gives_the_same_rule(family, registry, tmp_path):
    rule = ny.design_rule(4, singularity=ny.Cauchy(), family=family, name="my-rule")
    (tmp_path / "mine.py").write_bytes(rule_file.as_plugin(rule))
    ny.load_plugin(tmp_path / "mine.py")
    assert ny.SCHEMES["my-rule"] == rule


def test_a_table_for_a_power_is_known_in_a_plain_list():
    rule = ny.design_rule(6, singularity=ny.Power(0.5), family="alpert")
    found = rule_file.read("\n".join(map(repr, (*rule.nodes, *rule.weights))))
    assert (found.nodes, found.skip) == (rule.nodes, rule.skip)
    assert "of the power |δ|^−0.5, and not those of a logarithm" in found.misdeclaration


@pytest.mark.parametrize(
    ("arguments", "words"), [(("kress",), "no table"), (("alpert-6", "cobol"), "Unknown format")]
)
def test_refusals(arguments, words):
    with pytest.raises(ny.InputError, match=words):
        ny.export_rule(*arguments)
