"""Every statement of each paper, and its finding."""

from importlib import import_module

from riskexact.papers.finding import Finding
from riskexact.papers.statements.judging import Judge
from riskexact.papers.statements.statement import Statement, Unchecked
from riskexact.progress import track

_MODULES = {
    "pitts2004": ("pitts", "approximations expansions bounds"),
    "dhaene-depril1994": ("dhaene_depril", "recursions bounds methods table"),
    "hipp1986": ("hipp", "forms bounds"),
    "kornya2007": ("kornya", "theorems remarks widths lemmas log_tails"),
    "dhaene-sundt1997": ("dhaene_sundt", "convolutions compounds cuts finite_counts named_counts"),
}


def statements(paper: str) -> list[Statement | Unchecked]:
    package, names = _MODULES[paper]
    return [each for name in names.split() for each in import_module(f"{__package__}.{package}.{name}").SECTION]


def findings(paper: str) -> list[Finding]:
    judge = Judge(paper)
    return [judge.finding(statement) for statement in track(statements(paper), "statements")]
