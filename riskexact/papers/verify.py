"""Auditing the papers."""

from riskexact.arithmetic.precision import DEFAULT_DIGITS, checked_digits
from riskexact.errors import InputError
from riskexact.papers.audit import Audit
from riskexact.papers.figures import registry as figures
from riskexact.papers.finding import PAPERS, Finding
from riskexact.papers.statements import registry as statements
from riskexact.progress import track


def verify(paper: str | None = None, *, digits: int = DEFAULT_DIGITS) -> Audit:
    """Recompute every figure that a paper prints, and check its statements; by default, for all five papers.

    The papers are "pitts2004", "dhaene-depril1994", "hipp1986", "kornya2007" and "dhaene-sundt1997". Recomputed
    figures are given to `digits` significant digits, on which no verdict depends.
    """
    digits = checked_digits(digits)
    if paper is not None and not (isinstance(paper, str) and paper in PAPERS):
        raise InputError(f"there is no paper {paper!r}: choose from {', '.join(PAPERS)}")
    papers = list(PAPERS) if paper is None else [paper]
    return Audit(finding for name in track(papers, "papers") for finding in _findings(name, digits))


def _findings(paper: str, digits: int) -> list[Finding]:
    return [*figures.findings(paper, digits), *statements.findings(paper)]
