"""A wrong coefficient in a method, a bound, a norm or a printed cell changes the verdicts."""

from dataclasses import replace

import pytest
from flint import fmpq

from riskexact.bounds.dhaene_depril import family as dhaene_depril
from riskexact.bounds.dhaene_sundt import formulas as dhaene_sundt_formulas
from riskexact.bounds.hipp import formulas as hipp_formulas
from riskexact.bounds.kornya import formulas as kornya_formulas
from riskexact.bounds.pitts import formulas as pitts_formulas
from riskexact.methods import classical, collective
from riskexact.papers.finding import Verdict
from riskexact.papers.statements.dhaene_depril import table
from riskexact.papers.statements.judging import Judge
from riskexact.papers.statements.registry import statements
from riskexact.papers.statements.statement import Section
from riskexact.series import norms

DE_PRIL, HIPP, KORNYA, PITTS, SUNDT = "dhaene-depril1994", "hipp1986", "kornya2007", "pitts2004", "dhaene-sundt1997"
ONE_PERCENT_LESS = fmpq(99, 100)


def finding(paper, item):
    (statement,) = (each for each in statements(paper) if each.item == item)
    return Judge(paper).finding(statement)


def scale(monkeypatch, module, name, factor):
    right = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *args, **named: right(*args, **named) * factor)


def assert_newly_refuted(audit, paper, item):
    (before,) = (row for row in audit if (row["paper"], row["item"]) == (paper, item))
    after = finding(paper, item)
    assert before["verdict"] in ("proved", "tested")
    assert (after.verdict, after.cause) == (Verdict.REFUTED, None)
    assert "riskexact's own" in after.note


@pytest.mark.parametrize(
    ("method", "paper", "item"),
    [
        ("de-pril", DE_PRIL, "(50)"),
        ("de-pril", DE_PRIL, "Table 2, F(1), De Pril"),
        ("kornya", DE_PRIL, "Table 2, F'(1), Kornya"),
        ("kornya", KORNYA, "(1.20)"),
        ("hipp", HIPP, "section 1, lambda* and R*"),
        ("hipp", KORNYA, "(1.4), (1.27)"),
    ],
)
def test_a_wrong_second_term_in_a_method(audit, monkeypatch, method, paper, item):
    right = classical.TRUNCATIONS[method]
    wrong = replace(right, shape=lambda g, k: right.shape(g, k) * (fmpq(1_000_001, 1_000_000) if k == 2 else 1))
    monkeypatch.setitem(classical.TRUNCATIONS, method, wrong)
    assert_newly_refuted(audit, paper, item)


def test_a_wrong_poisson_rate(audit, monkeypatch):
    monkeypatch.setitem(collective.RATES, "poisson", lambda q: q * ONE_PERCENT_LESS)
    assert_newly_refuted(audit, PITTS, "(3.4)")


@pytest.mark.parametrize(
    ("module", "name", "paper", "item"),
    [
        (dhaene_depril, "l1_bound", DE_PRIL, "(17), Theorem 1"),
        (dhaene_depril, "theorem_bound", DE_PRIL, "(40), Theorem 3"),
        (dhaene_depril, "corollary_bound", DE_PRIL, "(27), Corollary 2"),
        (hipp_formulas, "poisson_set_share", HIPP, "(2)"),
        (hipp_formulas, "poisson_odds_set_share", HIPP, "(3)"),
        (hipp_formulas, "printed_kornya_set", HIPP, "(5), odd k"),
        (hipp_formulas, "printed_kornya_stop_loss", HIPP, "(10)"),
        (kornya_formulas, "hipp_width", KORNYA, "(1.6), (1.7), Theorem 1.1"),
        (kornya_formulas, "hipp_width_by_class", KORNYA, "(1.11), (1.12), Theorem 1.2"),
        (kornya_formulas, "poisson_shortfall_share", KORNYA, "(1.32)"),
        (norms, "negative_mass", KORNYA, "(3.21)-(3.24), Lemma 3.4"),
        (pitts_formulas, "l1_bound", PITTS, "(6.1)"),
        (dhaene_sundt_formulas, "counting_eta", SUNDT, "(5.3), Theorem 5.2"),
        (dhaene_sundt_formulas, "binomial_poisson_eta", SUNDT, "(6.25)-(6.27)"),
    ],
)
def test_a_bound_that_is_one_percent_too_small(audit, monkeypatch, module, name, paper, item):
    scale(monkeypatch, module, name, ONE_PERCENT_LESS)
    assert_newly_refuted(audit, paper, item)


def test_a_width_that_spans_one_term_too_many(audit, monkeypatch):
    right = norms.widths
    monkeypatch.setattr(norms, "widths", lambda a, k: right(a, k + 1))
    assert_newly_refuted(audit, KORNYA, "(3.5)-(3.8)")


def test_a_refutation_is_not_stored(monkeypatch):
    scale(monkeypatch, pitts_formulas, "printed_stop_loss_bound", 100)
    assert finding(PITTS, "Remark 4, the stop-loss bound").verdict is Verdict.TESTED


def test_a_correction_is_checked_too(monkeypatch):
    scale(monkeypatch, pitts_formulas, "stop_loss_bound", ONE_PERCENT_LESS)
    assert "is not confirmed (refuted" in finding(PITTS, "Remark 4, the stop-loss bound").note


@pytest.mark.parametrize(
    ("quantity", "method", "text", "verdict"),
    [
        ("F'(1)", "kornya", "mu * (q - p * (-q/p)**(r + 1))", Verdict.REFUTED),
        ("epsilon", "kornya", "p/(p - q) * (q/p)**(r + 1) / (r + 1)", Verdict.REFUTED),
        # This one is a true bound, but not the one that is derived and proved.
        ("delta", "hipp", "mu * (2*q)**(r + 1) / (p - q)", Verdict.TESTED),
    ],
)
def test_a_wrong_cell_of_table_2(quantity, method, text, verdict):
    table.add_cell(section := Section(), quantity, method, text)
    assert Judge(DE_PRIL).finding(section[0]).verdict is verdict
