"""What the audit finds of the statements."""

import re

import pytest

from riskexact.papers.audit import findings_of
from riskexact.papers.finding import PAPERS, Cause, Verdict
from riskexact.papers.statements.registry import statements
from riskexact.papers.statements.statement import Unchecked

# The last equation number of each section.
EQUATIONS = {
    "pitts2004": {"1.": 4, "2.": 3, "3.": 8, "6.": 2},
    "dhaene-depril1994": {"": 60},
    "hipp1986": {"": 10},
    "kornya2007": {"1.": 33, "2.": 4, "3.": 26, "4.": 21, "5.": 23},
    "dhaene-sundt1997": {"3.": 4, "4.": 3, "5.": 16, "6.": 33},
}
ERRORS = {
    "pitts2004": ["section 1.2, the variances", "Remark 4, the stop-loss bound"],
    "dhaene-depril1994": ["remark after (44)", "(54.b)", "(55.b), the range of k"],
    "hipp1986": ["(5), even k", "proof of (5), the norm of M_0 - R_k", "proof of (5), the norm of G - H_k"],
    "kornya2007": ["proof of Lemma 4.3", "(4.12), (4.15), Theorem 4.6"],
    "dhaene-sundt1997": ["section 2"],
}
SLIPS = {
    "pitts2004": ["Remark 3, the expansion"],
    "dhaene-depril1994": ["(33), Theorem 2", "(55.b), the binomial coefficient", "(56.a)", "(57.a)"],
    "hipp1986": [],
    "kornya2007": ["(1.28)", "Example 1, the scalar", "(3.9)", "(3.25), (3.26)", "(5.11)"],
    "dhaene-sundt1997": [
        "the display after (5.13)",
        "Theorem 5.5 with h(0) > 0",
        "(6.10)",
        "section 6.3, the example",
        "(6.17)",
        "(6.32)",
    ],
}


def found(audit, paper):
    by_item = {finding.item: finding for finding in findings_of(audit) if finding.paper == paper}
    return {statement.item: by_item[statement.item] for statement in statements(paper)}


@pytest.mark.parametrize("paper", PAPERS)
def test_every_numbered_equation_is_listed(paper):
    items = [statement.item for statement in statements(paper)]
    spans = re.findall(r"(?<!\w)\((\d\.)?(\d+)(?:\.[ab])?\)(?:-\((?:\d\.)?(\d+)\))?", " ".join(items))
    listed = {(section, n) for section, first, last in spans for n in range(int(first), int(last or first) + 1)}
    assert listed == {(section, n) for section, last in EQUATIONS[paper].items() for n in range(1, last + 1)}
    assert len(set(items)) == len(items)


@pytest.mark.parametrize("paper", PAPERS)
def test_refutations_with_their_causes_and_confirmed_corrections(audit, paper):
    refuted = [finding for finding in found(audit, paper).values() if finding.verdict is Verdict.REFUTED]
    assert [finding.item for finding in refuted if finding.cause is Cause.MATHEMATICS] == ERRORS[paper]
    assert [finding.item for finding in refuted if finding.cause is not Cause.MATHEMATICS] == SLIPS[paper]
    assert all(finding.note.startswith("Corrected: ") for finding in refuted)


@pytest.mark.parametrize("paper", PAPERS)
def test_every_check_runs_and_every_proof_passes(audit, paper):
    for statement, finding in zip(statements(paper), found(audit, paper).values(), strict=True):
        assert (finding.verdict is Verdict.NOT_CHECKED) == isinstance(statement, Unchecked), finding
        assert "Not proved on this run" not in finding.note, finding


def test_table_2_is_proved_cell_by_cell(audit):
    cells = [finding for item, finding in found(audit, "dhaene-depril1994").items() if item.startswith("Table 2")]
    assert [cell.verdict for cell in cells] == [Verdict.PROVED] * 12
    assert all("derive gives" in cell.computed for cell in cells)


@pytest.mark.parametrize(
    ("paper", "items"),
    [
        ("hipp1986", ["(4)", "(7)", "(8)", "(9)", "(10)"]),
        ("dhaene-depril1994", ["(17), Theorem 1", "(27), Corollary 2", "(43), Corollary 6"]),
        ("dhaene-sundt1997", ["(6.5)-(6.7)", "(6.33)"]),
    ],
)
def test_a_prose_proof_or_a_reduction_is_not_called_a_proof(audit, paper, items):
    assert {found(audit, paper)[item].verdict for item in items} == {Verdict.TESTED}
