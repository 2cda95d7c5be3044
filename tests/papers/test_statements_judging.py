"""A verdict follows from the evidence of this run."""

from dataclasses import replace

import pytest
from flint import arb, fmpq

from riskexact.errors import LimitError
from riskexact.papers.finding import Cause, Verdict
from riskexact.papers.proofs import registry as proofs
from riskexact.papers.statements.judging import Judge
from riskexact.papers.statements.laws import infinite_sum
from riskexact.papers.statements.polynomials import grid
from riskexact.papers.statements.relation import RING, Outcome, Relation, at_most, shown
from riskexact.papers.statements.statement import Claim, Statement

PAPER = "dhaene-depril1994"
NARROW, WIDE = arb(0, 1e-60), arb(0, 1e-9)


def squares_up_to(limit, **evidence):
    return Claim(f"n^2 <= {limit}", lambda: grid(n=range(1, 5)), lambda c: [at_most(c.n**2, limit)], **evidence)


def judged(claim, **rest):
    return Judge(PAPER).finding(Statement("item", claim, **rest))


@pytest.mark.parametrize(
    ("sign", "gap", "outcome"),
    [
        ("<=", fmpq(0), Outcome.EXACT),
        ("<", fmpq(0), Outcome.FALSE),
        ("=", fmpq(0), Outcome.EXACT),
        ("=", fmpq(1, 10**90), Outcome.FALSE),
        ("<=", fmpq(-1, 10**90), Outcome.FALSE),
        ("<=", arb(1e-50, 1e-60), Outcome.CERTIFIED),
        ("<=", arb(-1e-50, 1e-60), Outcome.FALSE),
        ("=", arb(1e-50, 1e-60), Outcome.FALSE),
        ("<=", NARROW, Outcome.TIE),
        ("=", NARROW, Outcome.TIE),
        ("<", NARROW, Outcome.UNDECIDED),
        ("<=", WIDE, Outcome.UNDECIDED),
        ("=", WIDE, Outcome.UNDECIDED),
        ("=", arb("nan"), Outcome.UNDECIDED),
    ],
)
def test_outcomes(sign, gap, outcome):
    assert Relation(0, sign, gap).outcome is outcome


def test_a_true_claim_is_tested_and_counted():
    finding = judged(squares_up_to(20), correction=squares_up_to(30), cause=Cause.SLIP, note="Why it is false.")
    assert finding.verdict is Verdict.TESTED
    assert finding.computed == "4 cases; comparisons: 4 exact; left/right up to 0.800"
    assert (finding.cause, finding.note) == (None, "")


def test_a_false_claim_gets_its_counterexample_and_correction_even_if_a_proof_passes():
    finding = judged(squares_up_to(8, proof=["44"]), correction=squares_up_to(16), cause=Cause.SLIP)
    assert (finding.verdict, finding.computed, finding.cause) == (Verdict.REFUTED, "n = 3: 9 > 8", Cause.SLIP)
    assert finding.note == "Corrected: n^2 <= 16 (tested; 4 cases)."


def test_a_false_correction_is_not_offered():
    finding = judged(squares_up_to(8), correction=squares_up_to(15), cause=Cause.SLIP)
    assert finding.note == "The correction n^2 <= 15 is not confirmed (refuted: n = 4: 16 > 15)."


def too_large(case):
    raise LimitError("too large")


@pytest.mark.parametrize(
    ("test", "reason"),
    [(lambda case: [], "No case"), (lambda case: [at_most(0, WIDE)], "too close"), (too_large, "too large")],
)
def test_no_evidence_is_no_verdict(test, reason):
    finding = judged(replace(squares_up_to(16, proof=["44"]), test=test))
    assert finding.verdict is Verdict.NOT_CHECKED
    assert reason in finding.note


def test_only_a_whole_proof_that_passes_proves(monkeypatch):
    assert judged(squares_up_to(16, proof=["44"])).verdict is Verdict.PROVED
    assert judged(squares_up_to(16, reduction=["44"])).verdict is Verdict.TESTED
    assert judged(squares_up_to(16, proof=["44", "17"])).note == "Not proved on this run: no proof covers 17."
    broken = replace(proofs.covering(PAPER, "44")[0], argue=lambda by: by.chain("", 1).equals(2))
    monkeypatch.setattr(proofs, "PROOFS", (broken,))
    finding = judged(squares_up_to(16, proof=["44"]))
    assert finding.verdict is Verdict.TESTED
    assert "not established: 1 = 2" in finding.note


def test_an_infinite_sum_is_enclosed():
    with RING.active():
        total = infinite_sum(lambda k: arb(2) ** -k, fmpq(1, 2), 3)
        assert total.contains(arb(1) / 4)
        assert total.rad() < 1e-45


def test_shown_digits_are_certain():
    assert [shown(x) for x in (fmpq(9, 100), fmpq(1, 9), fmpq(2000000, 3000001))] == ["0.09", "1/9", "0.666666"]
    assert "+/-" in shown(arb(1, 1e-3))
