"""The audit of each paper's printed figures. Dhaene and De Pril (1994) print none."""

from riskexact.papers.figures import dhaene_sundt, hipp, kornya, pitts
from riskexact.papers.figures.figure import judged
from riskexact.papers.finding import Finding
from riskexact.progress import track

FIGURES = {module.PAPER: module.figures for module in (pitts, hipp, kornya, dhaene_sundt)}


def findings(paper: str, digits: int) -> list[Finding]:
    figures = list(FIGURES[paper]()) if paper in FIGURES else []
    return [judged(paper, figure, digits) for figure in track(figures, f"figures of {paper}")]
