"""Verdicts and notes follow from the data files and the library: spoil either, and they change."""

import shutil
from dataclasses import replace

import pytest
from flint import fmpq

from riskexact.arithmetic.enclosure import Enclosure
from riskexact.arithmetic.precision import certify
from riskexact.bounds.kornya import formulas as kornya_formulas
from riskexact.errors import InputError
from riskexact.methods import classical, collective
from riskexact.papers.figures import printed
from riskexact.papers.figures.registry import findings
from riskexact.papers.figures.slips import slip_of_a_digit


def by_item(paper, digits=8):
    return {finding.item: finding for finding in findings(paper, digits)}


def changed_verdicts(before, after):
    return {item: after[item].verdict for item in before if before[item].verdict != after[item].verdict}


@pytest.fixture
def reprint(tmp_path, monkeypatch):
    """Replaces one figure in a copy of the data files, which the audit then reads."""
    shutil.copytree(printed.DATA, tmp_path / "data")
    monkeypatch.setattr(printed, "DATA", tmp_path / "data")

    def edit(paper, name, old, new):
        path = printed.DATA / paper / f"{name}.csv"
        text = path.read_text(encoding="utf-8")
        assert text.count(old) == 1
        path.write_text(text.replace(old, new), encoding="utf-8")

    return edit


@pytest.mark.parametrize(
    ("figure", "value", "verdict"),
    [
        ("0.125", fmpq(1254, 10**4), "match"),
        ("0.12", fmpq(1, 8), "match"),
        ("0.13", fmpq(1, 8), "last-digit"),
        ("0.125", fmpq(12699, 10**5), "last-digit"),
        ("0.125", fmpq(127, 1000), "mismatch"),
        ("0.125", fmpq(123, 1000), "mismatch"),
        ("0.12500", fmpq(1254, 10**4), "mismatch"),
        ("0.00000", fmpq(-1, 10**6), "match"),
        ("-0.03", fmpq(3, 100), "mismatch"),
        ("26,472", fmpq(264724, 10), "match"),
        ("1.7\N{MULTIPLICATION SIGN}10^{-5}", fmpq(174, 10**7), "match"),
        ("1.7\N{MULTIPLICATION SIGN}10^{-5}", fmpq(19, 10**6), "mismatch"),
        ("1/8", fmpq(1, 8), "match"),
        ("1/8", fmpq(1251, 10**4), "mismatch"),
        ("Less than 10^{-7}", fmpq(99, 10**9), "match"),
        ("Less than 10^{-7}", fmpq(1, 10**7), "mismatch"),
    ],
)
def test_verdict_on_an_exact_value(figure, value, verdict):
    assert printed.claim_of(figure).judge(Enclosure(value, value)) == verdict


@pytest.mark.parametrize(("low", "high"), [(0, 1000), (499, 560), (690, 710), (400, 600)])
def test_a_wide_enclosure_gets_no_verdict(low, high):
    assert printed.claim_of("0.5").judge(Enclosure(fmpq(low, 1000), fmpq(high, 1000))) is None


@pytest.mark.parametrize(
    ("figure", "words"),
    [
        ("0.124357", "swaps two digits of 0.123457"),
        ("0.129457", "changes one digit of 0.123457"),
        ("0.124568", "drops a digit of 0.1234568"),
        ("0.122346", "adds a digit to 0.12346"),
        ("0.123460", "0.12346 is padded"),
        ("0.123451", None),
        ("0.654321", None),
        ("0.193", None),
    ],
)
def test_slips(figure, words):
    note = slip_of_a_digit(figure, certify(lambda ring: ring(fmpq(12345678, 10**8)), 3))
    assert note is None if words is None else words in note


@pytest.mark.parametrize(
    ("paper", "name", "old", "new", "item", "verdict"),
    [
        ("pitts2004", "table-2", "0.0147337", "0.0147373", "Table 2, exact, mass at 1", "mismatch"),
        ("hipp1986", "table-1", "0.340663", "0.340664", "Table 1, G below 3", "last-digit"),
        ("hipp1986", "text", "portfolio,31", "portfolio,32", "Abstract, policies in the Gerber portfolio", "mismatch"),
        ("kornya2007", "table-5", "0.051566", "0.051666", "Table 5, width of F_K at l = 6", "mismatch"),
        ("kornya2007", "table-5", ",529,", ",528,", "Table 5, units at l = 5", "mismatch"),
        ("dhaene-sundt1997", "text", "1/8", "1/9", "Example in section 6.3, Pi_p(1) - Pi_q(1)", "mismatch"),
    ],
)
def test_a_wrong_figure_changes_its_verdict_and_no_other(reprint, paper, name, old, new, item, verdict):
    before = by_item(paper)
    reprint(paper, name, old, new)
    assert before[item].verdict == "match"
    assert changed_verdicts(before, by_item(paper)) == {item: verdict}


@pytest.mark.parametrize(
    ("figure", "verdict", "has_note"),
    [("0.008464", "match", False), ("0.008402", "mismatch", True), ("0.008302", "mismatch", False)],
)
def test_a_note_is_given_only_where_it_explains_a_mismatch(reprint, figure, verdict, has_note):
    reprint("hipp1986", "table-2", "0.008402", figure)
    finding = by_item("hipp1986")["Table 2, E(K) of H*_1"]
    assert (finding.verdict, bool(finding.note), bool(finding.cause)) == (verdict, has_note, has_note)


def test_a_figure_that_is_no_number_is_refused(reprint):
    reprint("hipp1986", "table-2", "0.008402", "0.0O8402")
    with pytest.raises(InputError, match="0O8402"):
        findings("hipp1986", 8)


@pytest.mark.parametrize(("paper", "spoiled"), [("hipp1986", ("H*_2", "H*_3")), ("kornya2007", ("",))])
def test_a_wrong_coefficient_in_hipps_method_changes_the_verdicts(monkeypatch, paper, spoiled):
    before = by_item(paper)
    wrong = replace(classical.HIPP, shape=lambda g, k: (g - 1) ** k * (fmpq(11, 10) if k == 2 else 1))
    monkeypatch.setattr(classical, "HIPP", wrong)
    changed = changed_verdicts(before, by_item(paper))
    assert list(changed.values()).count("mismatch") > 30
    assert all(item.endswith(spoiled) or any(f"{name} below" in item for name in spoiled) for item in changed)
    assert not any("F*" in item or "Table 1, F" in item for item in changed)


def test_a_wrong_rate_in_the_poisson_method_changes_the_verdicts(monkeypatch):
    before = by_item("pitts2004")
    monkeypatch.setitem(collective.RATES, "poisson", lambda q: q * 101 / 100)
    changed = changed_verdicts(before, by_item("pitts2004"))
    assert len(changed) > 30
    assert all("Poisson" in item for item in changed)


def test_a_wrong_constant_in_a_bound_changes_the_verdicts(monkeypatch):
    before = by_item("kornya2007")
    monkeypatch.setattr(kornya_formulas, "claim_count", lambda pi, total, peak: pi**2 / 9 * total * peak)
    changed = changed_verdicts(before, by_item("kornya2007"))
    assert list(changed.values()) == ["mismatch"] * 6
    assert all("(1.28)" in item for item in changed)


@pytest.mark.parametrize("digits", [1, 9, 60])
@pytest.mark.parametrize("paper", ["hipp1986", "kornya2007", "dhaene-sundt1997"])
def test_verdicts_and_notes_do_not_depend_on_the_digits_shown(paper, digits):
    usual, other = ([replace(finding, computed=None) for finding in findings(paper, n)] for n in (8, digits))
    assert usual == other
