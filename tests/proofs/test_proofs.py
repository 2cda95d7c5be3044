import inspect
from dataclasses import replace

import pytest
import sympy
from click.testing import CliRunner

from proofs import __main__ as runner
from proofs.page import page
from riskexact.bounds.dhaene_depril import key_values
from riskexact.bounds.dhaene_sundt import formulas as dhaene_sundt_formulas
from riskexact.methods.truncation import Truncation
from riskexact.papers.proofs.registry import PROOFS, covering
from riskexact.symbolic.steps.argument import StepError

BY_NAME = {proof.name: proof for proof in PROOFS}


def formulas(proof):
    return {name: each.default for name, each in list(inspect.signature(proof.argue).parameters.items())[1:]}


def spoiled(formula, change):
    if isinstance(formula, Truncation):
        return replace(formula, ratio=spoiled(formula.ratio, change))

    def wrong(*arguments):
        value = formula(*arguments)
        if isinstance(value, list):
            return [*value[:-1], change(value[-1])]
        return sympy.S.One if value == 0 else change(value)

    return wrong


@pytest.mark.parametrize("proof", PROOFS, ids=BY_NAME)
def test_proof_holds(proof):
    steps = proof.check().steps
    assert steps
    assert all(step.links for step in steps)
    assert formulas(proof), "a proof must name the formulas that it is about"
    assert all(PROOFS.index(earlier) < PROOFS.index(proof) for earlier in proof.uses)


@pytest.mark.parametrize("change", [lambda x: x / sympy.Integer(2), lambda x: -x], ids=["halved", "flipped"])
@pytest.mark.parametrize(("name", "formula"), [(proof.name, each) for proof in PROOFS for each in formulas(proof)])
def test_wrong_claim_is_rejected(name, formula, change):
    proof = BY_NAME[name]
    with pytest.raises(StepError):
        proof.check_with(**{formula: spoiled(formulas(proof)[formula], change)})


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("kornya-epsilon", {"epsilon": key_values.de_pril_epsilon}),
        ("hipp-coefficients", {"weight": lambda q, k, j: (-1) ** (j + 1) * q**k / k}),
        ("sundt-binomial", {"upper": dhaene_sundt_formulas.printed_binomial_upper}),
        ("means", {"odds": lambda q, mu, r: mu * (q + (1 - q) * (q / (1 - q)) ** (r + 1))}),
        ("de-pril-exactness", {"method": formulas(BY_NAME["log-series"])["kornya"]}),
        ("hipp-cumulants", {"method": formulas(BY_NAME["log-series"])["kornya"]}),
    ],
)
def test_misprints_and_near_misses_are_rejected(name, wrong):
    with pytest.raises(StepError, match=name):
        BY_NAME[name].check_with(**wrong)


def test_every_cell_of_table_2_has_a_proof():
    for quantity in ("epsilon", "delta", "F(1)", "F'(1)"):
        for method in ("de-pril", "kornya", "hipp"):
            assert len(covering("dhaene-depril1994", f"Table 2 {quantity} {method}")) == 1
    assert covering("hipp1986", "5") == []
    assert len(BY_NAME) == len(PROOFS)


def test_assumptions_are_inherited():
    assert set(BY_NAME["log-series"].assumes) < set(BY_NAME["kornya-epsilon"].rests_on)
    assert any("section 5" in fact for fact in BY_NAME["sundt-poisson-negative-binomial"].rests_on)
    (lemma,) = covering("dhaene-sundt1997", "6.2")
    assert not any("section 5" in fact for fact in lemma.rests_on)


def test_page_is_current():
    assert runner.PAGE.read_text(encoding="utf-8") == page(PROOFS), "run: python -m proofs --write-docs"


def test_command_prints_what_is_established(monkeypatch, tmp_path):
    monkeypatch.setattr(runner, "PAGE", tmp_path / "proofs.md")
    result = CliRunner().invoke(runner.command, ["--write-docs"])
    assert result.exit_code == 0
    assert result.output.endswith(f"{len(PROOFS)} of {len(PROOFS)} proofs hold.\n")
    assert "Assumes: the triangle inequality." in result.output
    assert runner.PAGE.read_text(encoding="utf-8") == page(PROOFS)
    assert CliRunner().invoke(runner.command, ["hipp1986"]).output.endswith("3 of 3 proofs hold.\n")
    assert CliRunner().invoke(runner.command, ["nonsense"]).exit_code == 2


def test_failure_spreads_to_the_proofs_that_use_it(monkeypatch):
    broken = replace(PROOFS[0], argue=lambda by: by.chain("", 1).equals(2))
    monkeypatch.setattr(runner, "PROOFS", (broken, replace(PROOFS[1], uses=(broken,))))
    result = CliRunner().invoke(runner.command)
    assert result.exit_code == 1
    assert result.output.count("FAILED") == 2
