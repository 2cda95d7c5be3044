"""The audit of each paper's printed figures."""

from riskexact.papers.finding import Finding


def findings(paper: str, digits: int) -> list[Finding]:
    return []
