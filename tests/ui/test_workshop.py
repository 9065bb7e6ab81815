"""The Workshop's settings: the singularity, the family and the benches, and what gives way."""

import pytest

import nysapp as ny
from nysapp.compute.limits import Limits
from nysapp.export import rule_file
from nysapp.export.script import script
from nysapp.ui.address import texts
from nysapp.ui.changes import run_here, scene_for
from nysapp.ui.editor import Editor, Request

LIMITS = Limits()
ALPERT_6 = rule_file.for_link(ny.SCHEMES["alpert-6"].as_table())


def edit(editor, **words):
    editor.apply(Request(words))
    return editor.reply


@pytest.fixture
def editor():
    found = Editor(LIMITS)
    edit(found, tab="workshop", curve="kite", wavenumber=3)
    return found


def test_another_singularity_brings_the_model_and_the_problem_comes_back(editor):
    before = editor.reply.scene.problem
    reply = edit(editor, singularity="power")
    assert reply.scene.problem == ny.ModelEquation(singularity=ny.Power(0.5))
    assert "1D model equation" in reply.notices[0]
    assert edit(editor, alpha=0.9).scene.rule.singularity == ny.Power(0.9)
    assert edit(editor, tab="explore").scene.singularity == ny.Power(0.9)
    edit(editor, tab="workshop")
    assert edit(editor, singularity="log").scene.problem == before
    editor.apply(Request(travel="undo"))
    assert editor.reply.scene.singularity == ny.Power(0.9)


def test_a_problem_that_has_the_singularity_stays(editor):
    hard = edit(editor, material="hard", formulation="hypersingular").scene
    assert hard.rule.singularity == ny.Hypersingular()
    assert edit(editor, singularity="log").scene.problem == ny.ModelEquation()
    assert edit(editor, singularity="hypersingular").scene.problem == hard.problem


def test_a_pairing_that_does_not_exist_is_refused_or_gives_way(editor):
    edit(editor, family="alpert", published="alpert-6")
    reply = edit(editor, singularity="hypersingular")
    assert (reply.scene.settings.family, reply.scene.settings.published[:5]) == (
        "kapur-rokhlin",
        "kapur",
    )
    assert any("positive weights" in notice for notice in reply.notices)
    refused = edit(editor, family="panel")
    assert "negative finite part" in refused.errors[0]
    assert refused.scene.rule == reply.scene.rule
    assert edit(editor, singularity="cauchy").scene.settings.family == "alpert"


def test_a_pasted_table_is_judged_for_the_chosen_singularity(editor):
    table = ny.design_rule(6, singularity=ny.Power(0.5), family="alpert")
    rule = edit(editor, rule=rule_file.for_editing(table)).scene.rule
    assert (rule.order, "|δ|^−0.5" in rule.misdeclaration) == (1, True)
    rule = edit(editor, singularity="power").scene.rule
    assert (rule.order, rule.nodes, rule.misdeclaration) == (6, table.nodes, None)
    assert any("put aside" in each for each in edit(editor, singularity="hypersingular").notices)
    assert edit(editor, singularity="power").scene.rule == rule


def test_an_integrand_that_does_not_suit_is_put_aside_and_a_bad_one_refused(editor):
    typed = "log(abs(sin(s/2)))"
    good = edit(editor, bench="integral", integrand=typed, integral_rule="kress").scene
    assert good.settings.integral_rule == "alpert-10"  # as that formula has no split
    assert edit(editor, integrand="log(s)").scene.integral == good.integral
    assert edit(editor, singularity="power").scene.settings.integrand != typed
    assert edit(editor, singularity="log").scene.settings.integrand == typed


def test_a_long_design_is_a_chain_of_jobs_that_know_their_place(editor):
    stages = []

    def resolve(job):
        stages.append(job.stage)
        return run_here(job)

    editor.apply(Request({"family": "alpert", "order": 8}), resolve)
    assert [stage[1:] for stage in stages if stage] == [(0, 4), (1, 4), (2, 4), (3, 4)]
    assert editor.reply.scene.rule.nodes == ny.design_rule(8, family="alpert").nodes


VIEWS = [
    "tab=workshop singularity=power alpha=-0.25 family=zeta order=8 n=60",
    "tab=workshop singularity=cauchy family=panel order=4 n=60 published=zeta-16",
    f"tab=workshop singularity=cauchy rule={ALPERT_6} n=60",
    "tab=workshop bench=nodes singularity=hypersingular",
    "tab=workshop bench=integral singularity=power integrand=cos(s)K integral_rule=kress",
    "tab=workshop bench=near curve=ellipse a=2 n=64",
    "problem=model singularity=hypersingular n=60",
    "problem=model singularity=power tab=advice digits=2 order=4",
    "material=hard formulation=hypersingular wavenumber=2 n=60 tab=anatomy",
]


@pytest.mark.parametrize("view", VIEWS, ids=lambda view: view[:60])
def test_the_address_holds_the_view_and_the_script_runs(view, capsys):
    scene = scene_for(dict(each.split("=") for each in view.split()), LIMITS)
    again = scene_for(texts(scene), LIMITS)
    assert (again.case, again.integral, again.bench) == (scene.case, scene.integral, scene.bench)
    names = {}
    exec(script(scene), names)
    assert capsys.readouterr().out
    if scene.shows_problem:
        assert names["solution"].error == ny.solve(*scene.case).error
