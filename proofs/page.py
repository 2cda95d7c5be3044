"""The proofs as a Markdown page. Its formulas are the very expressions that were checked."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

import sympy

from riskexact.papers.proofs.proof import Proof
from riskexact.symbolic.parsing import Expr
from riskexact.symbolic.steps.argument import Step

_PAPERS = {
    "dhaene-depril1994": "Dhaene and De Pril (1994)",
    "hipp1986": "Hipp (1986)",
    "kornya2007": "Kornya (2007)",
    "pitts2004": "Pitts (2004)",
    "dhaene-sundt1997": "Dhaene and Sundt (1997)",
}
_RELATIONS = {"=": "=", "<=": r"\le", "<": r"\lt"}
_INTRODUCTION = """\
# Proofs

Each proof is a chain of steps about the functions that the library evaluates. In a checkout, `python -m proofs`
checks them all, and `python -m proofs --write-docs` renders this page from the steps that it checked.

An equality is checked by sympy's algebra, after powers, exponentials, logs and sums are put in a normal form. Every
denominator must be proved nonzero and every series convergent, in the expressions as they are shown here, after sympy
has cancelled equal factors. An inequality is decided by `prove`, and a limit is read from a Laurent series. No step is
checked by trying numbers.

The sentences between the steps are not checked: they rest on the facts listed under "Assumes", there and in the proofs
under "Uses". A line marked "hypothesis" is taken as given, and only what follows from it is proved.

Unless a proof says otherwise, q is a policy's claim probability, p = 1 - q and z = q/p. G is the generating function
of its claim, mu the mean claim, and r the order. P is the true generating function and F its approximation; t(x) and
h(x) are the coefficients of their logs.
"""


def page(proofs: Sequence[Proof]) -> str:
    lines = [_INTRODUCTION, "| proof | paper | covers | scope |", "|---|---|---|---|"]
    for proof in proofs:
        cells = f"[{proof.name}](#{proof.name})", proof.paper, ", ".join(proof.equations), _prose(proof.scope)
        lines.append(f"| {' | '.join(cells)} |")
    for paper, group in groupby(proofs, lambda proof: proof.paper):
        lines += ["", f"## {_PAPERS[paper]}"]
        lines += [line for proof in group for line in _section(proof)]
    return "\n".join([*lines, ""])


def _section(proof: Proof) -> Iterator[str]:
    yield from ("", f"### {proof.name}", "", _prose(proof.claim), "", f"- Scope: {_prose(proof.scope)}.")
    yield from (f"- Uses: [{earlier.name}](#{earlier.name})." for earlier in proof.uses)
    yield from (f"- Assumes: {_prose(fact)}." for fact in proof.assumes)
    for step in proof.check().steps:
        yield from ("", _prose(step.remark), "", "```math", _display(step), "```")


def _display(step: Step) -> str:
    """A link to an expression that sympy writes in the very same way is shown by its reason alone."""
    rows: list[str] = []
    reached = step.left
    for link in step.links:
        is_repeated = link.relation == "=" and link.right == reached and bool(rows)
        if not is_repeated:
            reason = "" if link.reason == "algebra" else rf" && \text{{{link.reason}}}"
            rows.append(f"&{_RELATIONS[link.relation]} {_latex(link.right)}{reason}")
        elif link.reason != "algebra":
            rows.append(rf"& && \text{{this is {link.reason}}}")
        reached = link.right
    return "\n".join([r"\begin{aligned}", _latex(step.left), " \\\\\n".join(rows), r"\end{aligned}"])


def _latex(value: Expr) -> str:
    """A Dummy prints with a serial number in its sort key, which would make the page differ from run to run."""
    named = {dummy: sympy.Symbol(dummy.name) for dummy in value.atoms(sympy.Dummy)}
    return str(sympy.latex(value.xreplace(named)))


def _prose(text: str) -> str:
    """Formulas in running text must not be read as emphasis, or as a table's cells."""
    return re.sub(r"([*|])", r"\\\1", text)
